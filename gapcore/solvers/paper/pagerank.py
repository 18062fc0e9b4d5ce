"""Weighted PageRank of the sites, on the complete graph with weights (b_j + b_k) / d_jk."""

import numpy as np

from gapcore.model import Instance
from gapcore.model.arrays import Floats, Ints, kernel
from gapcore.solvers.stopping import Deadline

DAMPING = 0.85
LEAST_DISTANCE_M = 1.0
EARTH_RADIUS_M = 6_371_008.8
_TOLERANCE = 1e-7
_MAX_ITERATIONS = 200
_EDGES_AT_ONCE = 20_000_000  # between two looks at the clock


def ranked_sites(instance: Instance, deadline: Deadline) -> Ints:
    """Site rows, the highest PageRank first; equal ones by row."""
    rank = pagerank(site_positions_m(instance), site_waste_m3(instance), deadline)
    return np.argsort(-rank.round(9), kind="stable").astype(np.int32)


def site_waste_m3(instance: Instance) -> Floats:
    """The waste of the generators whose nearest site this is."""
    pairs = instance.pairs
    generator, first = np.unique(pairs.generator, return_index=True)
    waste_m3 = instance.generators.waste_m3[generator]
    return np.bincount(pairs.site[first], waste_m3, len(instance.sites)).astype(float)


def site_positions_m(instance: Instance) -> Floats:
    """Rows x, y and z from the Earth's centre, so that no map projection is needed."""
    lon, lat = np.radians(instance.sites.lon), np.radians(instance.sites.lat)
    unit = (np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))
    return EARTH_RADIUS_M * np.array(unit)


def pagerank(positions_m: Floats, waste_m3: Floats, deadline: Deadline) -> Floats:
    """The paper's iteration. If it must stop, it keeps its last values."""
    sites = len(waste_m3)
    step = max(_EDGES_AT_ONCE // max(sites, 1), 1)

    def weighted_sums(values: Floats) -> Floats | None:
        sums = np.zeros(sites)
        for first in range(0, sites, step):
            if deadline.overdue:
                return None
            _add_edges(positions_m, waste_m3, values, first, min(first + step, sites), sums)
        return sums

    rank, outgoing = np.full(sites, DAMPING), weighted_sums(np.ones(sites))
    if outgoing is None:
        return rank
    outgoing[outgoing == 0] = 1.0
    for _ in range(_MAX_ITERATIONS):
        votes = weighted_sums(rank / outgoing)
        if votes is None:
            break
        rank, before = 1 - DAMPING + DAMPING * votes, rank
        if np.abs(rank - before).max(initial=0.0) < _TOLERANCE:
            break
    return rank


@kernel
def _add_edges(
    positions_m: Floats, waste_m3: Floats, values: Floats, first: int, end: int, sums: Floats
) -> None:
    """Adds weight × value at both ends of these sites' edges to earlier sites.

    Weights are worked out anew each time: stored, they would grow with the square of the sites.
    """
    x, y, z = positions_m[0], positions_m[1], positions_m[2]
    weights = np.empty(end)
    for j in range(first, end):
        for k in range(j):
            squared = (x[j] - x[k]) ** 2 + (y[j] - y[k]) ** 2 + (z[j] - z[k]) ** 2
            weights[k] = (waste_m3[j] + waste_m3[k]) / max(np.sqrt(squared), LEAST_DISTANCE_M)
        total, value = 0.0, values[j]
        for k in range(j):
            total += weights[k] * values[k]
            sums[k] += weights[k] * value
        sums[j] += total
