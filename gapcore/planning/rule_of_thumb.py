"""What to compare with where there are no containers today."""

import math

import numpy as np

from gapcore.model import Instance, Plan, assign
from gapcore.model.arrays import Floats, Ints
from gapcore.model.bins import SPACE_TOLERANCE_M2
from gapcore.model.ground import xy_m

_SPACING_ROUNDS = 15


def rule_of_thumb(instance: Instance) -> Plan:
    """Equal bins, evenly spaced among the homes, then more until the waste is collected.

    The bin is the largest type that fits a usual site.
    """
    bins, sites, pairs = instance.bins, instance.sites, instance.pairs
    fitting = bins.space_m2 <= np.median(sites.space_m2) + SPACE_TOLERANCE_M2
    column = int((bins.capacity_m3 * fitting).argmax() if fitting.any() else bins.space_m2.argmin())
    room = np.floor((sites.space_m2 + SPACE_TOLERANCE_M2) / bins.space_m2[column])
    counts = np.zeros((len(sites), len(bins)), dtype=np.int32)
    placed, usable = counts[:, column], np.flatnonzero(room)
    if not len(usable) or not instance.reachable_m3:
        return Plan(counts)

    homes = xy_m(instance, instance.generators.lon, instance.generators.lat)[instance.reachable]
    wanted = math.ceil(instance.reachable_m3 / bins.capacity_m3[column])
    spots = _evenly_among(homes, min(wanted, len(homes)))
    placed[usable[_nearest(xy_m(instance, sites.lon, sites.lat)[usable], spots)]] = 1

    closeness = 1 - pairs.metres / (2 * instance.assumptions.max_walk_m)
    while True:
        left_m3 = assign(instance, Plan(counts)).uncollected_m3
        need = np.bincount(pairs.site, left_m3[pairs.generator] * closeness, len(sites))
        need = need * (placed < room)
        if not need.any():
            return Plan(counts)
        # Several at once while much is missing, which keeps a large area quick.
        at_once = max(int(left_m3[instance.reachable].sum() / bins.capacity_m3[column] / 20), 1)
        neediest = np.argsort(-need, kind="stable")[:at_once]
        placed[neediest[need[neediest] > 0]] += 1


def _evenly_among(points: Floats, count: int) -> Floats:
    """Centres far from each other, each then moved to the middle of the points nearest to it."""
    gap = np.linalg.norm(points - points.mean(axis=0), axis=1)
    chosen = [int(gap.argmin())]
    gap[:] = np.inf
    for _ in range(count - 1):
        gap = np.minimum(gap, np.linalg.norm(points - points[chosen[-1]], axis=1))
        chosen.append(int(gap.argmax()))
    centres = points[chosen]
    for _ in range(_SPACING_ROUNDS):
        nearest = _nearest(centres, points)
        members = np.bincount(nearest, minlength=count)[:, None]
        sums = np.column_stack([np.bincount(nearest, axis, count) for axis in points.T])
        centres = np.where(members > 0, sums / np.maximum(members, 1), centres)
    return centres


def _nearest(targets: Floats, points: Floats) -> Ints:
    # Slow to import, and an area that has containers never gets here.
    from scipy.spatial import KDTree

    return KDTree(targets).query(points)[1]
