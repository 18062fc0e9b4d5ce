"""The maps: of an area, a layout, overflow, the route, the changes, and who gains or loses."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gapcore.areas.equipment import bin_title
from gapcore.messages import Message, Text, msg
from gapcore.model import Flows, Instance, Plan, assign
from gapcore.planning import fairness
from gapcore.planning.changes import Changes
from gapcore.planning.scenario import Scenario
from gapcore.planning.settings import Zone
from gapcore.reports import palette
from gapcore.reports.marks import (
    bin_marks,
    home_marks,
    present,
    site_marks,
    surroundings,
    unserved_marks,
)
from gapcore.reports.places import place
from gapcore.reports.shapes import Dots, Lines, MapLayer, Scene, Shape, StreetPieces
from gapcore.reports.titles import action_title, band_titles, baseline_title
from gapcore.routing import Route

_MOST_HOMES = 6000
_CHANCE_EDGES = (0.05, 0.2, 0.5)
_CHANCE_TITLES: tuple[Text, ...] = (
    msg("Chance of overflowing: under 5%"),
    "5–20%",
    "20–50%",
    msg("over 50%"),
)


def area_scene(instance: Instance) -> Scene:
    """Streets, homes, candidate sites and today's containers, and what is out of reach."""
    homes = instance.homes or instance.generators
    step = len(homes.lon) // _MOST_HOMES + 1
    layers: list[MapLayer] = [
        Dots(msg("Homes"), palette.WALK_BANDS[0], homes.lon[::step], homes.lat[::step], 1.4),
        candidate_sites(instance),
        *surroundings(instance),
    ]
    if instance.streets is not None and instance.streets.cut_off.any():
        rows = np.flatnonzero(instance.streets.cut_off).tolist()
        layers.append(StreetPieces(msg("Streets cut off from the rest"), palette.EDITED, rows))
    if (today := instance.today) is not None:
        layers.append(site_marks(instance, msg("Containers today"), palette.TODAY, today.used))
    stranded = ~instance.reachable & (instance.generators.residents > 0)
    layers += unserved_marks(instance, msg("Homes that no site reaches"), stranded)
    return Scene(msg("The area"), layers)


def candidate_sites(instance: Instance) -> Dots:
    own = instance.neighbour_capacity_m3 == 0
    return site_marks(instance, msg("Candidate sites"), palette.MUTED, own, 2.2, "ring")


def baseline_scene(scenario: Scenario) -> Scene:
    title = baseline_title(scenario) if scenario.has_today else msg("Rule of thumb (made up)")
    return layout_scene(title, scenario.instance, scenario.baseline_plan, scenario.baseline_flows)


def layout_scene(title: Text, instance: Instance, plan: Plan, flows: Flows) -> Scene:
    """The bins, and the area's streets coloured by their walk."""
    served = ~np.isnan(flows.walk_m) & ~instance.generators.outside
    band, layers = fairness.band_of(instance, flows.walk_m), []
    for k, (label, colour) in enumerate(
        zip(band_titles(instance), palette.WALK_BANDS, strict=True)
    ):
        label = label if k else msg("Walk: {band}", band=label)
        layers += home_marks(instance, label, colour, served & (band == k))
    unserved = unserved_marks(instance, msg("Homes not fully served"), flows.uncollected_m3 > 0)
    return Scene(title, [*layers, *_containers(instance, plan, flows), *unserved])


def overflow_scene(title: Text, instance: Instance, plan: Plan, flows: Flows) -> Scene:
    """The bins, coloured by their chance of overflowing if nobody walks on from a full one."""
    if instance.model != "street":
        instance = instance.under("street")
        flows = assign(instance, plan)
    band = np.searchsorted(_CHANCE_EDGES, flows.overflow_chance)
    bins = [
        bin_marks(instance, label, colour, plan, flows, band == k)
        for k, (label, colour) in enumerate(zip(_CHANCE_TITLES, palette.CHANCE_BANDS, strict=True))
    ]
    larger = [replace(marks, radius_px=1.3 * marks.radius_px) for marks in bins]
    unserved = unserved_marks(instance, msg("Homes not fully served"), flows.uncollected_m3 > 0)
    return Scene(title, [*surroundings(instance), *larger, *unserved])


def route_scene(title: Text, instance: Instance, plan: Plan, route: Route | None) -> Scene:
    """The stops, and the truck's route through them once it is known."""
    stops = site_marks(instance, msg("Truck stops"), palette.INK, plan.used, 3.0)
    if route is None:
        return Scene(title, [*surroundings(instance), stops])
    stranded = site_marks(
        instance,
        msg("The truck cannot reach or leave"),
        palette.BAD,
        route.stranded.tolist(),
        7,
        "ring",
    )
    line = Lines(msg("Route"), palette.PLAN, [route.path] if len(route.path) else [], 2.2)
    return Scene(
        Message("{title}: {km:,.1f} km", {"title": title, "km": route.metres / 1000}),
        [*surroundings(instance), line, stops, *present(stranded)],
    )


def shift_scene(scenario: Scenario, plan: Plan, flows: Flows) -> Scene:
    instance, generators = scenario.instance, scenario.instance.generators
    shift = fairness.shift(instance, scenario.baseline_flows, flows)
    worse = generators.residents[shift.worse & ~generators.outside].sum()
    layers = [
        *home_marks(instance, msg("Better off"), palette.WALK_BANDS[0], shift.better, 3.0),
        *home_marks(
            instance, msg("Worse off"), palette.BAD, shift.worse & ~generators.outside, 5.0
        ),
    ]
    if (outside := shift.worse & generators.outside).any():
        layers += home_marks(
            instance, msg("Worse off, outside the area"), palette.ADDED, outside, 5.0
        )
    title = msg("Plan: {count:,.0f} residents worse off", count=worse)
    return Scene(title, [*layers, *_containers(instance, plan, flows)])


def changes_scene(instance: Instance, changes: Changes) -> Scene:
    """The tasks, each numbered where it ends."""
    moves = [task for task in changes.tasks if task.origin is not None and task.action == "move"]
    points = np.column_stack([instance.sites.lon, instance.sites.lat])
    origins = [task.origin for task in moves if task.origin is not None]
    styles: dict[str, tuple[Message, str, Shape]] = {
        "move": (msg("Moved to"), palette.PLAN, "disc"),
        "add": (msg("Added"), palette.GOOD, "disc"),
        "remove": (msg("Removed"), palette.BAD, "cross"),
        "lift": (msg("Moved from"), palette.PLAN, "ring"),
    }
    # A site's numbers share one label, which its most useful task carries.
    at: dict[int, list[int]] = defaultdict(list)
    rows: dict[str, list[int]] = {kind: [] for kind in styles}
    first: dict[int, str] = {}
    for number, task in enumerate(changes.tasks, 1):
        row = task.origin if task.destination is None else task.destination
        assert row is not None
        kind = task.action if not task.held else "move" if task.action == "add" else "lift"
        at[row].append(number)
        first.setdefault(row, kind)
        rows[kind] += [row] * (row not in rows[kind])

    def tip(row: int) -> list[Text]:
        tasks = ((number, changes.tasks[number - 1]) for number in at[row])
        return [place(instance, row)] + [
            Message("{n}. {do}: {bin}", {"n": n, "do": action_title(t), "bin": bin_title(t.bin)})
            for n, t in tasks
        ]

    numbered = [
        replace(
            site_marks(instance, label, colour, rows[kind], 4.0, shape),
            tips=[tip(row) for row in rows[kind]],
            numbers=[", ".join(map(str, at[row])) * (first[row] == kind) for row in rows[kind]],
        )
        for kind, (label, colour, shape) in styles.items()
    ]
    lines = [points[np.array([task.origin, task.destination])] for task in moves]
    return Scene(
        msg("What changes"),
        [
            *surroundings(instance),
            Lines(None, palette.PLAN, lines, 1.3),
            *present(
                site_marks(instance, msg("Kept"), palette.KEPT, changes.kept > 0, 3.4),
                site_marks(instance, msg("Moved from"), palette.PLAN, origins, 3.2, "ring"),
                *numbered,
            ),
        ],
    )


def rule_layers(
    scenario: Scenario, zones: Sequence[Zone], forbidden: frozenset[str]
) -> list[MapLayer]:
    instance, rules, layers = scenario.instance, scenario.rules, list[MapLayer]()
    if zones:
        outlines = [np.array(zone) for zone in zones]
        layers.append(Lines(msg("No-go zone"), palette.BAD, outlines, 1.5, filled=True))
    for label, colour, sites in (
        (msg("Kept by a rule"), palette.GOOD, rules.kept),
        (msg("Required"), palette.ADDED, rules.required),
        (msg("Forbidden"), palette.BAD, forbidden),
    ):
        rows = sorted(map(instance.sites.row, sites))
        layers += present(site_marks(instance, label, colour, rows, 7.0, "ring"))
    return layers


def catchment_layers(instance: Instance, flows: Flows | None, row: int) -> list[MapLayer]:
    """One site, and the homes that it serves."""
    generators, sites = instance.generators, instance.sites
    served = flows.generator[flows.site == row] if flows else np.empty(0, dtype=np.int32)
    here = [sites.lon[row], sites.lat[row]]
    spokes = [np.array([here, [generators.lon[k], generators.lat[k]]]) for k in served]
    lon, lat = generators.lon[served], generators.lat[served]
    if instance.homes is not None:
        living = np.isin(instance.homes.generator, served)
        lon, lat = instance.homes.lon[living], instance.homes.lat[living]
    return [
        Lines(None, palette.EDITED, spokes, 1.5),
        Dots(msg("Homes that this site serves"), palette.EDITED, lon, lat, 2.4),
        site_marks(instance, None, palette.EDITED, [row], 10.0, "ring"),
    ]


def _containers(instance: Instance, plan: Plan, flows: Flows) -> list[MapLayer]:
    bins = bin_marks(instance, msg("Bins, sized by capacity"), palette.INK, plan, flows, plan.used)
    return [*surroundings(instance), bins]
