"""Small made-up instances."""

from dataclasses import replace

import numpy as np

from gapcore.model import PAPER_BINS, Generators, Instance, Neighbours, Pairs, Plan, Sites

DEGREES_PER_M = 1 / 111_195


def made_up(homes_xy, waste_m3, sites_xy, *, space_m2=5.0, bins=PAPER_BINS, today=None, **more):
    """Generators g0.. and sites s0.. at (x, y) metres near the equator, on a street grid."""
    homes, sites = np.array(homes_xy, float), np.array(sites_xy, float)
    waste = np.array(np.broadcast_to(waste_m3, len(homes)), float)
    metres = np.abs(homes[:, None] - sites[None]).sum(axis=2).round(1)
    generator, site = np.nonzero(metres <= more.get("reach_m", 300))
    return Instance(
        Generators(
            tuple(f"g{k}" for k in range(len(homes))),
            *(homes.T * DEGREES_PER_M).copy(),
            waste / 0.012,
            waste,
        ),
        Sites(
            tuple(f"s{k}" for k in range(len(sites))),
            *(sites.T * DEGREES_PER_M).copy(),
            np.array(np.broadcast_to(space_m2, len(sites)), float),
            tuple(f"Street {k}" for k in range(len(sites))),
        ),
        Pairs.ordered(generator, site, metres[generator, site]),
        bins,
        None if today is None else Plan(today),
        **{"name": "Made-up area", "schematic": True, **more},
    )


def along_a_street(homes_m, waste_m3, sites_m, **more):
    return made_up([(x, 0) for x in homes_m], waste_m3, [(x, 0) for x in sites_m], **more)


def scattered(seed, generators=12, sites=8, side_m=400, **more):
    rng = np.random.default_rng(seed)
    return made_up(
        rng.uniform(0, side_m, (generators, 2)),
        rng.uniform(0.1, 1.5, generators),
        rng.uniform(0, side_m, (sites, 2)),
        **more,
    )


def with_open_edge(instance):
    """The last two sites become neighbours, and the last two generators live outside."""
    rows = np.arange(len(instance.sites), dtype=np.int32)[-2:]
    space_m2, outside = instance.sites.space_m2.copy(), instance.generators.outside.copy()
    space_m2[rows], outside[-2:] = 0, True
    return replace(
        instance,
        sites=replace(instance.sites, space_m2=space_m2),
        generators=replace(instance.generators, outside=outside),
        neighbours=Neighbours(rows, np.array([3.0, 2.0]), np.array([1.2, 2.5])),
    )


def town():
    """Six blocks by four, whose eight containers all stand along its southern edge."""
    sites = [(x, y) for y in range(0, 241, 60) for x in range(0, 361, 60)]
    homes = [(x + 25, y + 5) for x, y in sites if x < 360]
    today = np.zeros((len(sites), 3), dtype=int)
    today[[0, 1, 2, 3, 4, 5, 6, 10], 2] = 1
    return made_up(homes, 0.6 + 0.05 * (np.arange(len(homes)) % 3), sites, today=today, reach_m=500)
