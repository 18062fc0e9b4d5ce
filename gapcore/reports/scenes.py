"""The maps: of an area, a layout, the changes, and who gains or loses."""

from collections.abc import Sequence

import numpy as np

from gapcore.messages import Message, Text, msg
from gapcore.model import Flows, Instance, Plan
from gapcore.model.arrays import Bools, Floats
from gapcore.planning import fairness
from gapcore.planning.changes import Changes
from gapcore.planning.scenario import Scenario
from gapcore.planning.settings import Zone
from gapcore.reports import palette
from gapcore.reports.headline import baseline_title
from gapcore.reports.shapes import Dots, Lines, MapLayer, Scene, Shape, StreetPieces
from gapcore.reports.tables import BAND_TITLES, site_name

_MOST_HOMES = 6000


def area_scene(instance: Instance) -> Scene:
    """Streets, homes, candidate sites and today's containers, and what is out of reach."""
    homes = instance.homes or instance.generators
    step = len(homes.lon) // _MOST_HOMES + 1
    layers: list[MapLayer] = [
        Dots(msg("Homes"), palette.WALK_BANDS[0], homes.lon[::step], homes.lat[::step], 1.4),
        candidate_sites(instance),
    ]
    if instance.streets is not None and instance.streets.cut_off.any():
        rows = np.flatnonzero(instance.streets.cut_off).tolist()
        layers.append(StreetPieces(msg("Streets cut off from the rest"), palette.EDITED, rows))
    if instance.today is not None:
        layers.append(_sites(instance, msg("Containers today"), palette.TODAY, instance.today.used))
    stranded = ~instance.reachable & (instance.generators.residents > 0)
    if stranded.any():
        layers.append(_crosses(instance, msg("Homes that no site reaches"), stranded))
    return Scene(msg("The area"), layers)


def candidate_sites(instance: Instance) -> Dots:
    sites = instance.sites
    return Dots(msg("Candidate sites"), palette.MUTED, sites.lon, sites.lat, 2.2, "ring")


def baseline_scene(scenario: Scenario) -> Scene:
    title = baseline_title(scenario) if scenario.has_today else msg("Rule of thumb (made up)")
    return layout_scene(title, scenario.instance, scenario.baseline.plan, scenario.baseline_flows)


def layout_scene(title: Text, instance: Instance, plan: Plan, flows: Flows) -> Scene:
    served = ~np.isnan(flows.walk_m)
    band = fairness.band_of(flows.walk_m)
    walks = [
        _homes(instance, msg("Walk: {band}", band=label) if k == 0 else label, colour, chosen)
        for k, (label, colour) in enumerate(zip(BAND_TITLES, palette.WALK_BANDS, strict=True))
        for chosen in [served & (band == k)]
    ]
    unserved = _crosses(instance, msg("Homes not fully served"), flows.uncollected_m3 > 0)
    return Scene(title, [*walks, _bins(instance, plan, flows), unserved])


def shift_scene(scenario: Scenario, plan: Plan, flows: Flows) -> Scene:
    instance = scenario.instance
    shift = fairness.shift(instance, scenario.baseline_flows, flows)
    worse = instance.generators.residents[shift.worse].sum()
    return Scene(
        msg("Plan: {count:,.0f} residents worse off", count=worse),
        [
            _homes(instance, msg("Better off"), palette.WALK_BANDS[0], shift.better, 3.0),
            _homes(instance, msg("Worse off"), palette.BAD, shift.worse, 6.0),
            _bins(instance, plan, flows),
        ],
    )


def changes_scene(instance: Instance, changes: Changes) -> Scene:
    def marked(action: str, end: str) -> Bools:
        rows = [getattr(task, end) for task in changes.tasks if task.action == action]
        return np.isin(np.arange(len(instance.sites)), rows)

    moves = [[task.origin, task.destination] for task in changes.tasks if task.action == "move"]
    points = np.column_stack([instance.sites.lon, instance.sites.lat])
    return Scene(
        msg("What changes"),
        [
            Lines(None, palette.PLAN, [points[np.array(move)] for move in moves], 1.5),
            _sites(instance, msg("Kept"), palette.KEPT, changes.kept > 0, 3.8),
            _sites(
                instance, msg("Moved from"), palette.PLAN, marked("move", "origin"), 4.0, "ring"
            ),
            _sites(instance, msg("Moved to"), palette.PLAN, marked("move", "destination"), 5.0),
            _sites(instance, msg("Added"), palette.ADDED, marked("add", "destination"), 3.2),
            _sites(instance, msg("Removed"), palette.BAD, marked("remove", "origin"), 4.0, "cross"),
        ],
    )


def rule_layers(
    scenario: Scenario, zones: Sequence[Zone], forbidden: frozenset[str]
) -> list[MapLayer]:
    instance, layers = scenario.instance, list[MapLayer]()
    if zones:
        outlines = [np.array(zone) for zone in zones]
        layers.append(Lines(msg("No-go zone"), palette.BAD, outlines, 1.5, filled=True))
    for label, colour, sites in (
        (msg("Required"), palette.GOOD, scenario.rules.required),
        (msg("Forbidden"), palette.BAD, forbidden),
    ):
        if sites:
            chosen = np.isin(instance.sites.ids, list(sites))
            layers.append(_sites(instance, label, colour, chosen, 7.0, "ring"))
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
        _sites(instance, None, palette.EDITED, np.arange(len(sites)) == row, 10.0, "ring"),
    ]


def contents(instance: Instance, plan: Plan, flows: Flows, row: int) -> Message:
    """A site's bins, and how full they get."""
    if not plan.counts[row].any():
        return msg("No bins")
    held = zip(instance.bins.names, plan.counts[row].tolist(), strict=True)
    return msg(
        "{bins}: {load:,.1f} of {capacity:,.1f} m³, {fill:.0%} full",
        bins=[f"{count} × {name}" for name, count in held if count],
        load=flows.load_m3[row],
        capacity=flows.capacity_m3[row],
        fill=flows.load_m3[row] / flows.capacity_m3[row],
    )


def _bins(instance: Instance, plan: Plan, flows: Flows) -> Dots:
    rows = np.flatnonzero(plan.used)
    # Area in proportion to capacity, on one scale for every layout of the instance.
    radius_px = 3.8 * np.sqrt(flows.capacity_m3[rows] / instance.bins.capacity_m3.max())
    return Dots(
        msg("Bins, sized by capacity"),
        palette.INK,
        instance.sites.lon[rows],
        instance.sites.lat[rows],
        np.clip(radius_px, 1.5, 10),
        tips=[
            (site_name(instance, row), contents(instance, plan, flows, row))
            for row in rows.tolist()
        ],
    )


def _sites(
    instance: Instance,
    label: Text | None,
    colour: str,
    chosen: Bools,
    radius_px: Floats | float = 4.0,
    shape: Shape = "disc",
) -> Dots:
    sites = instance.sites
    return Dots(label, colour, sites.lon[chosen], sites.lat[chosen], radius_px, shape)


def _homes(
    instance: Instance, label: Text, colour: str, chosen: Bools, width_px: float = 3.5
) -> MapLayer:
    """The streets of the chosen generators; their centres where the instance has no streets."""
    if instance.streets is None:
        generators = instance.generators
        return Dots(label, colour, generators.lon[chosen], generators.lat[chosen], width_px)
    lived_in = instance.streets.generator
    rows = np.flatnonzero((lived_in >= 0) & chosen[lived_in])
    return StreetPieces(label, colour, rows.tolist(), width_px)


def _crosses(instance: Instance, label: Text, chosen: Bools) -> Dots:
    generators = instance.generators
    return Dots(label, palette.BAD, generators.lon[chosen], generators.lat[chosen], 3.2, "cross")
