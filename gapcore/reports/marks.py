"""The layers that maps are made of: homes, sites, bins, and what stands around the area."""

from collections.abc import Sequence

import numpy as np

from gapcore.areas.equipment import bin_title
from gapcore.messages import Message, Text, msg
from gapcore.model import Flows, Instance, Plan
from gapcore.model.arrays import Bools, Floats
from gapcore.readers import fractions
from gapcore.reports import palette
from gapcore.reports.places import place
from gapcore.reports.shapes import Dots, MapLayer, Shape, StreetPieces


def site_marks(
    instance: Instance,
    label: Text | None,
    colour: str,
    rows: Bools | Sequence[int],
    radius_px: Floats | float = 4.0,
    shape: Shape = "disc",
) -> Dots:
    sites = instance.sites
    return Dots(label, colour, sites.lon[rows], sites.lat[rows], radius_px, shape)


def bin_marks(
    instance: Instance, label: Text, colour: str, plan: Plan, flows: Flows, chosen: Bools
) -> Dots:
    """Return the plan's bins at the chosen sites, with what each holds as its tooltip."""
    rows = np.flatnonzero(plan.used & chosen)
    # Area in proportion to capacity, on one scale for every layout of the instance.
    radius_px = 3.8 * np.sqrt(flows.capacity_m3[rows] / instance.bins.capacity_m3.max())
    return Dots(
        label,
        colour,
        instance.sites.lon[rows],
        instance.sites.lat[rows],
        np.clip(radius_px, 1.5, 10),
        tips=[
            (place(instance, row), contents(instance, plan, flows, row)) for row in rows.tolist()
        ],
    )


def contents(instance: Instance, plan: Plan, flows: Flows, row: int) -> Message:
    """Return a site's bins, and how full they get."""
    capacity_m3 = flows.capacity_m3[row]
    if not capacity_m3:
        return msg("No bins")
    held = zip(instance.bins.names, plan.counts[row].tolist(), strict=True)
    bins = [Message("{n} × {bin}", {"n": n, "bin": bin_title(name)}) for name, n in held if n]
    load_m3 = flows.load_m3[row] + instance.background_m3[row]
    text = msg(
        "{bins}: {load:,.1f} of {capacity:,.1f} m³, {fill:.0%} full",
        bins=bins or msg("Outside the area"),
        load=load_m3,
        capacity=capacity_m3,
        fill=load_m3 / capacity_m3,
    )
    if instance.model == "paper":
        return text
    chance = flows.overflow_chance[row]
    return msg("{contents}; overflows on {chance:.0%} of days", contents=text, chance=chance)


def home_marks(
    instance: Instance, label: Text, colour: str, chosen: Bools, width_px: float = 3.5
) -> list[MapLayer]:
    """Return the streets of the chosen generators, and the centres of those that have none."""
    generators = instance.generators
    if instance.streets is None:
        return [Dots(label, colour, generators.lon[chosen], generators.lat[chosen], width_px)]
    lived_in = instance.streets.generator
    rows = np.flatnonzero((lived_in >= 0) & chosen[lived_in])
    loose = chosen & ~np.isin(np.arange(len(generators)), lived_in)
    return [
        StreetPieces(label, colour, rows.tolist(), width_px),
        *present(Dots(None, colour, generators.lon[loose], generators.lat[loose], 0.7 * width_px)),
    ]


def unserved_marks(instance: Instance, label: Text, chosen: Bools) -> list[MapLayer]:
    generators = instance.generators
    rows = chosen & ~generators.outside
    return present(
        Dots(label, palette.BAD, generators.lon[rows], generators.lat[rows], 4.2, "triangle")
    )


def surroundings(instance: Instance) -> list[MapLayer]:
    """Return the containers that no plan changes: across the edge, and of other fractions."""
    sites, rows, others = instance.sites, instance.neighbours.site, instance.other_containers
    outside = msg("Outside the area")
    lon, lat = np.array([(each.lon, each.lat) for each in others]).reshape(-1, 2).T
    return present(
        Dots(
            msg("Containers outside the area"),
            palette.OUTSIDE,
            sites.lon[rows],
            sites.lat[rows],
            3.0,
            "square",
            tips=[(place(instance, row), outside) for row in rows.tolist()],
        ),
        Dots(
            msg("Other fractions"),
            palette.OUTSIDE,
            lon,
            lat,
            3.2,
            "diamond",
            tips=[(fractions.title(each.fraction),) for each in others],
        ),
    )


def present(*layers: Dots) -> list[MapLayer]:
    """Return the layers that have a dot, so that a legend names only what is there."""
    return [layer for layer in layers if len(layer.lon)]
