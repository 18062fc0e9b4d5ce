"""A city's best moves as the sentences, tables and map that the page and the report share."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from gapcore.batch.moves.result import UNUSED_FILL, CityMoves, RankedTask
from gapcore.batch.together import WALKING_NORM_M, Service
from gapcore.messages import Message, Text, amount, metres, msg, plural
from gapcore.model import Note
from gapcore.model.arrays import Floats
from gapcore.planning.changes import Changes
from gapcore.reports import assumptions, cards, palette, summary
from gapcore.reports.amounts import cash, overflow
from gapcore.reports.places import place
from gapcore.reports.scenes import changes_scene
from gapcore.reports.shapes import Dots, Extent, Scene, around
from gapcore.reports.tables import TextTable
from gapcore.reports.titles import ACTION_TITLES

Outlines = Sequence[Sequence[Floats]]  # each neighbourhood's rings

BEYOND_NORM = msg("Residents over {norm:,.0f} m", norm=WALKING_NORM_M)
CURVE_TITLE = msg("What the first tasks achieve")
CURVE_AXES = (msg("Tasks done, in order"), msg("Walking saved (km)"))
SAVED_HINT = msg("Walking saved adds up one trip, one way, for every resident.")


def headline(moves: CityMoves) -> dict[str, object]:
    """Return the values of the template headline.html."""
    return {
        "summary": summary.summary(moves.scenario, moves.chosen),
        "cards": cards.cards(moves.scenario, moves.chosen),
        "warnings": warnings(moves),
    }


def warnings(moves: CityMoves) -> list[Message]:
    found, allowed = [], moves.asked.moves + moves.asked.new
    if len(moves.tasks) < allowed:
        found.append(
            msg(
                "The list has {count:,} of the {allowed:,} tasks allowed: no other was found that "
                "saves walking without more overflow than today.",
                count=len(moves.tasks),
                allowed=allowed,
            )
        )
    newly_served = sum(task.newly_served for task in moves.tasks)
    if (
        newly_served
        and moves.chosen.figures.mean_walk_m > moves.scenario.baseline.figures.mean_walk_m
    ):
        found.append(
            msg(
                "The mean walk rises because it now includes {count:,.0f} residents who have no "
                "container within reach today.",
                count=newly_served,
            )
        )
    if unused := sum(map(serves_no_homes, moves.tasks)):
        found.append(
            plural(
                "Check first the container marked *: almost no known home uses it, but newer "
                "homes, shops or a park may.",
                "Check first the {count:,} containers marked *: almost no known home uses them, "
                "but newer homes, shops or a park may.",
                unused,
            )
        )
    return found


def serves_no_homes(task: RankedTask) -> bool:
    return task.from_fill is not None and task.from_fill < UNUSED_FILL


def shift_sentence(moves: CityMoves) -> Message:
    return msg(
        "{nearer:,.0f} residents walk less and {further:,.0f} walk further; nobody loses service. "
        "Over {norm:,.0f} m from a container: {after:,.0f}, against {before:,.0f} today.",
        nearer=moves.nearer,
        further=moves.further,
        norm=WALKING_NORM_M,
        after=sum(each.beyond_norm for each in moves.after),
        before=sum(each.beyond_norm for each in moves.before),
    )


def scope_sentence(moves: CityMoves) -> Message:
    return plural(
        "{count:,} neighbourhood, with {residents:,.0f} residents. Moves allowed: {moves:,}. "
        "New containers allowed: {new:,}.",
        "{count:,} neighbourhoods, with {residents:,.0f} residents. Moves allowed: {moves:,}. "
        "New containers allowed: {new:,}.",
        len(moves.names),
        residents=moves.instance.residents,
        moves=moves.asked.moves,
        new=moves.asked.new,
    )


def notes(moves: CityMoves) -> list[Note]:
    """Return the method, the model's limits, and the data's sources."""
    edge = assumptions.edge_sentence(moves.instance)
    lines = [
        msg(
            "Each task's figures hold once those before it are done. Wherever you stop, overflow "
            "over all the neighbourhoods is no higher than today, though it may rise in some. So a "
            "task that adds overflow waits until others have made room for it."
        ),
        msg(
            "The truck's time is that of one tour through every container, found in the same way "
            "for both layouts. The city's own circuits are not known, and may need redrawing."
        ),
        msg(
            "Homes with no container in reach draw one only in a neighbourhood where over a third "
            "of the residents have none. There they count as walking the limit."
        ),
        # The instance's own notes tell of the edge.
        *(line for line in assumptions.limits(moves.instance) if line != edge),
    ]
    if moves.asked.keep_unused:
        lines.insert(0, msg("Containers that almost no known home uses stay where they are."))
    if left_out := moves.asked.left_out:
        names = "; ".join(left_out).rstrip(".")
        lines.insert(0, msg("Left out, for having few or no containers: {names}.", names=names))
    return [*map(Note, lines), *sorted(moves.instance.notes, key=lambda note: not note.warning)]


def curve(moves: CityMoves) -> list[float]:
    """Return the kilometres of walking saved, by the number of tasks done."""
    return list(accumulate((task.saved_m / 1000 for task in moves.tasks), initial=0.0))


def stages_table(moves: CityMoves, ranks: Sequence[int]) -> TextTable:
    """Return the state of the city after each of some numbers of tasks."""
    saved_km = curve(moves)
    rows = [
        [
            amount(task.rank),
            _kilometres(saved_km[task.rank]),
            metres(task.mean_walk_m),
            overflow(task.overflow_share),
            cash(moves.instance, task.spent),
        ]
        for task in (moves.tasks[rank - 1] for rank in ranks)
    ]
    header = [msg("Tasks"), CURVE_AXES[1], msg("Mean walk"), msg("Overflow"), msg("New money now")]
    return TextTable(header, rows, text_columns=0)


def tasks_table(moves: CityMoves, most: int | None = None) -> TextTable:
    def end(row: int | None, area: str, mark: str = "") -> Text:
        if row is None:
            return "–"
        where = place(moves.instance, row)
        return Message("{place} ({area}){mark}", {"place": where, "area": area, "mark": mark})

    rows: list[list[Text]] = [
        [
            amount(each.rank),
            ACTION_TITLES[each.task.action],
            end(each.task.origin, each.from_area, " *" if serves_no_homes(each) else ""),
            end(each.task.destination, each.area),
            _kilometres(each.saved_m / 1000),
            amount(each.nearer),
            amount(each.further),
        ]
        for each in moves.tasks[:most]
    ]
    header: list[Text] = ["#", msg("Task"), msg("From"), msg("To"), CURVE_AXES[1]]
    people = msg("Residents who walk less"), msg("Residents who walk further")
    return TextTable([*header, *people], rows, text_columns=4)


def container_counts(moves: CityMoves) -> list[tuple[int, int]]:
    """Return how many containers each neighbourhood gives up, and how many it gets."""
    taken = Counter(task.from_area for task in moves.tasks if task.task.origin is not None)
    placed = Counter(task.area for task in moves.tasks)
    return [(taken[name], placed[name]) for name in moves.names]


def neighbourhoods_table(moves: CityMoves) -> TextTable:
    """Return the neighbourhoods where anything changes, those that get most containers first."""

    def figures(service: Service) -> list[Text]:
        walk = "–" if service.mean_walk_m is None else metres(service.mean_walk_m)
        return [walk, amount(service.beyond_norm), overflow(service.overflow_share)]

    each = zip(moves.names, container_counts(moves), moves.before, moves.after, strict=True)
    rows = [
        [name, amount(taken), amount(placed), *map(_change, figures(old), figures(new))]
        for name, (taken, placed), old, new in sorted(each, key=lambda row: -row[1][1])
        if taken or placed or [*map(str, figures(old))] != [*map(str, figures(new))]
    ]
    header = [msg("Neighbourhood"), msg("Taken away"), msg("Placed"), msg("Mean walk")]
    return TextTable([*header, BEYOND_NORM, msg("Overflow")], rows)


def scene(moves: CityMoves, numbered: int) -> Scene:
    """Return the tasks' two ends, with the numbers of the first few."""
    kept = np.zeros(len(moves.instance.sites), dtype=np.int32)
    drawn = changes_scene(moves.instance, Changes(kept, tuple(each.task for each in moves.tasks)))

    def shown(numbers: str) -> str:
        ranks = map(int, filter(None, numbers.split(", ")))
        return ", ".join(str(rank) for rank in ranks if rank <= numbered)

    def restyled(dots: Dots) -> Dots:
        # At a city's scale, a ring and a disc of one colour look alike.
        colour = palette.TODAY if dots.shape == "ring" else dots.colour
        return replace(dots, colour=colour, radius_px=6.5, numbers=[*map(shown, dots.numbers)])

    # Lines between the ends would cross the whole city.
    return Scene("", [restyled(layer) for layer in drawn.layers if isinstance(layer, Dots)])


def extent(moves: CityMoves) -> Extent:
    """Frame the tasks, since a neighbourhood's outline may be mostly fields."""
    ends = {row for each in moves.tasks for row in (each.task.origin, each.task.destination)}
    rows, sites = [row for row in ends if row is not None] or slice(None), moves.instance.sites
    return around(sites.lon[rows], sites.lat[rows], 400)


def _kilometres(value: float) -> Message:
    return Message("{value:,.1f}", {"value": value})


def _change(old: Text, new: Text) -> Text:
    return new if str(old) == str(new) else Message("{old} → {new}", {"old": old, "new": new})
