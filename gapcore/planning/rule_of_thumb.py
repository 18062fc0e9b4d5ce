"""What to compare with where there are no containers today."""

import math

import numpy as np

from gapcore.model import Flows, Instance, Plan, assign
from gapcore.model.arrays import Bools, Floats, Ints
from gapcore.model.bins import SPACE_TOLERANCE_M2
from gapcore.model.ground import xy_m

_SPACING_ROUNDS = 15
_NEXT_DOOR_M = 60.0  # a container further away takes next to nothing from a full one
# Under the street model. Montevideo's containers are 72% full on average when they are emptied.
USUAL_FILL = 0.72
MOST_OVERFLOW = 0.05  # assumed: a department adds containers until complaints are rare


def rule_of_thumb(instance: Instance) -> Plan:
    """Return equal bins, evenly spaced among the homes, then more where they fall short.

    The bin is the largest type that fits a usual site.
    """
    bins, sites = instance.bins, instance.sites
    usual_m2 = np.median(np.delete(sites.space_m2, instance.neighbours.site))
    fitting = bins.space_m2 <= usual_m2 + SPACE_TOLERANCE_M2
    column = int((bins.capacity_m3 * fitting).argmax() if fitting.any() else bins.space_m2.argmin())
    room = np.floor((sites.space_m2 + SPACE_TOLERANCE_M2) / bins.space_m2[column])
    counts = np.zeros((len(sites), len(bins)), dtype=np.int32)
    placed, usable = counts[:, column], np.flatnonzero(room)
    own = instance.reachable & ~instance.generators.outside
    own_m3 = float(instance.generators.waste_m3[own].sum())
    if not len(usable) or not own_m3:
        return Plan(counts)

    street = instance.model == "street"
    homes = xy_m(instance, instance.generators.lon, instance.generators.lat)[own]
    wanted = math.ceil(own_m3 / bins.capacity_m3[column] / (USUAL_FILL if street else 1.0))
    weights = instance.generators.waste_m3[own] if street else np.ones(len(homes))
    spots = _evenly_among(homes, weights, min(wanted, len(homes)))
    sites_xy = xy_m(instance, sites.lon, sites.lat)
    placed[usable[_nearest(sites_xy[usable], spots)]] = 1

    while True:
        flows, free = assign(instance, Plan(counts)), placed < room
        rows = _for_the_unserved(instance, flows, free, bins.capacity_m3[column])
        if not len(rows):
            rows = _for_the_overflow(instance, flows, free, sites_xy, bins.capacity_m3[column])
        if not len(rows):
            return Plan(counts)
        placed[rows] += 1


def _for_the_unserved(instance: Instance, flows: Flows, free: Bools, bin_m3: float) -> Ints:
    """Return the sites with room that are nearest to most of the waste that finds no bin."""
    pairs, left_m3 = instance.pairs, flows.uncollected_m3 * ~instance.generators.outside
    closeness = 1 - pairs.metres / (2 * instance.assumptions.max_walk_m)
    need = np.bincount(pairs.site, left_m3[pairs.generator] * closeness, len(free)) * free
    return _neediest(need, left_m3[instance.reachable].sum() / bin_m3)


def _for_the_overflow(
    instance: Instance, flows: Flows, free: Bools, sites_xy: Floats, bin_m3: float
) -> Ints:
    """Return the sites that overflow most, or the nearest with room, while too much overflows."""
    own = instance.neighbour_capacity_m3 == 0
    excess_m3 = flows.overflow_m3[own].sum() - MOST_OVERFLOW * flows.load_m3[own].sum()
    overflowing = np.flatnonzero(own & (flows.overflow_m3 > MOST_OVERFLOW * flows.load_m3))
    if excess_m3 <= 0 or not free.any():
        return np.zeros(0, dtype=np.int32)
    nearest = np.flatnonzero(free)[_nearest(sites_xy[free], sites_xy[overflowing])]
    metres = np.linalg.norm(sites_xy[nearest] - sites_xy[overflowing], axis=1)
    relieved_m3 = flows.overflow_m3[overflowing] * (metres <= _NEXT_DOOR_M)
    return _neediest(np.bincount(nearest, relieved_m3, len(free)), excess_m3 / bin_m3)


def _neediest(need: np.ndarray, bins_missing: float) -> Ints:
    # Several at once while much is missing, which keeps a large area quick.
    rows = np.argsort(-need, kind="stable")[: max(int(bins_missing / 20), 1)]
    return rows[need[rows] > 0].astype(np.int32)


def _evenly_among(points: Floats, weights: Floats, count: int) -> Floats:
    """Return the centres of weighted k-means, started from the farthest-first points."""
    gap = np.linalg.norm(points - points.mean(axis=0), axis=1)
    chosen = [int(gap.argmin())]
    gap[:] = np.inf
    for _ in range(count - 1):
        gap = np.minimum(gap, np.linalg.norm(points - points[chosen[-1]], axis=1))
        chosen.append(int(gap.argmax()))
    centres = points[chosen]
    for _ in range(_SPACING_ROUNDS):
        nearest = _nearest(centres, points)
        members = np.bincount(nearest, weights, count)[:, None]
        sums = np.column_stack([np.bincount(nearest, axis * weights, count) for axis in points.T])
        centres = np.where(members > 0, sums / np.where(members > 0, members, 1), centres)
    return centres


def _nearest(targets: Floats, points: Floats) -> Ints:
    # Slow to import, and an area that has containers never gets here.
    from scipy.spatial import KDTree

    return KDTree(targets).query(points)[1]
