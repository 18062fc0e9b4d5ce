"""The survey and the best moves on a whole city: their time, memory and quality."""

import json
import math
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from gapcore.areas.equipment import with_equipment
from gapcore.areas.named import Area, list_areas, load_area
from gapcore.batch.moves.run import MovesRequest, best_moves, built_for_moves
from gapcore.batch.survey import Survey, survey
from gapcore.batch.together import by_city
from gapcore.model import Rules, assign, score
from gapcore.planning.bill import today_or_nothing
from gapcore.progress import Progress
from gapcore.research.benchmark.timing import timed_command
from gapcore.solvers import Options, Problem, local_search

_EQUIPMENT = "side"
_CITY_MOVES = 200
_GROUP_SIZE = 3
_GROUP_TOTALS = ((20, 0), (60, 10))  # each group's moves and new containers
_TOUCHING_DEGREES = 0.0001


def city_tables(folder: Path) -> Iterator[Iterator[str]]:
    """Yield three tables, each a header and then its rows, with cells between " | "."""
    areas = by_city(list_areas(folder))[0]
    surveyed = survey(areas, _EQUIPMENT, Progress())
    groups = _groups(areas, surveyed)
    yield _survey_table([area for group in groups for area in group], surveyed)
    yield _quality_table(groups)  # which also compiles the search, off the clock
    yield _speed_table(folder)


def _groups(areas: Sequence[Area], surveyed: Survey) -> list[tuple[Area, ...]]:
    """Return the most populous neighbourhood, and that of median walk, each with its neighbours."""
    rows = [
        (area, row.service)
        for area, row in zip(areas, surveyed.rows, strict=True)
        if not row.flag and row.service.mean_walk_m
    ]
    populous = max(rows, key=lambda row: row[1].residents)[0]
    median = sorted(rows, key=lambda row: row[1].mean_walk_m or 0)[len(rows) // 2][0]

    def group(first: Area) -> tuple[Area, ...]:
        around = first.boundary.buffer(_TOUCHING_DEGREES)
        others = (area for area, _ in rows if area != first and around.intersects(area.boundary))
        longest = sorted(others, key=lambda area: -around.intersection(area.boundary).area)
        return first, *longest[: _GROUP_SIZE - 1]

    return [group(first) for first in dict.fromkeys((populous, median))]


def _survey_table(areas: Sequence[Area], surveyed: Survey) -> Iterator[str]:
    yield "neighbourhood | survey_walk_m | own_instance_walk_m | survey / own"
    walks = {row.name: row.service.mean_walk_m or math.nan for row in surveyed.rows}
    for area in dict.fromkeys(areas):
        instance = with_equipment(load_area(area), _EQUIPMENT)
        walk_m, generators = (
            assign(instance, today_or_nothing(instance)).walk_m,
            instance.generators,
        )
        own = ~generators.outside & np.isfinite(walk_m)
        own_m, ours_m = (
            np.average(walk_m[own], weights=generators.residents[own]),
            walks[area.title],
        )
        yield f"{area.title} | {ours_m:.2f} | {own_m:.2f} | {ours_m / own_m:.4f}"


def _quality_table(groups: Sequence[tuple[Area, ...]]) -> Iterator[str]:
    yield "neighbourhoods | moves | new | today_m | ranked_m | one_search_m | gain / one search's"
    for group, (moves, new) in zip(groups, _GROUP_TOTALS, strict=False):
        request = MovesRequest(group, moves, new, _EQUIPMENT)
        ranked_m = best_moves(request, Progress()).chosen.figures.mean_walk_m
        instance = built_for_moves(request, Progress()).instance
        start = today_or_nothing(instance)
        today = score(instance, start)
        rules = Rules(bins=instance.today_bin_types, max_moves=moves, max_new=new)
        front = local_search.improve(
            Problem(instance, rules), start, math.inf, today.collected_m3, Options(), Progress()
        )
        one_m = min(
            scored.figures.mean_walk_m
            for scored in front
            if scored.figures.collected_m3 >= today.collected_m3 - 1e-6
        )
        gain_m, its_gain_m = today.mean_walk_m - ranked_m, today.mean_walk_m - one_m
        yield (
            f"{'; '.join(area.title for area in group)} | {moves} | {new} "
            f"| {today.mean_walk_m:.2f} | {ranked_m:.2f} | {one_m:.2f} "
            f"| {gain_m / its_gain_m if its_gain_m else math.nan:.3f}"
        )


def _speed_table(folder: Path) -> Iterator[str]:
    yield "command | cache | seconds | cpu_seconds | peak_mb | result"
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        surveying = ("survey", folder, "-o", out / "survey.csv")
        moving = (
            "city",
            folder,
            "--equipment",
            _EQUIPMENT,
            "--total-moves",
            _CITY_MOVES,
            "-o",
            out,
        )
        for arguments, cache in ((surveying, "empty"), (surveying, "filled"), (moving, "empty")):
            own_cache = {"GAP_PLANNER_CACHE": str(Path(scratch, arguments[0]))}
            used = timed_command(*arguments, environment=own_cache)
            name, result = "survey", ""
            if arguments is moving:
                name, result = f"city --total-moves {_CITY_MOVES}", _result(out / "summary.json")
            yield (
                f"{name} | {cache} | {used.seconds:.1f} | {used.cpu_seconds:.1f} "
                f"| {used.peak_mb:.0f} | {result}"
            )


def _result(path: Path) -> str:
    summary = json.loads(path.read_bytes())
    today, plan = summary["today"], summary["plan"]
    return (
        f"walk {today['mean_walk_m']:.2f} to {plan['mean_walk_m']:.2f} m, "
        f"overflow {today['overflow_share']:.2%} to {plan['overflow_share']:.2%}, "
        f"cost a year {plan['yearly_cost'] / today['yearly_cost'] - 1:+.2%}"
    )
