"""The order of a tour's stops on the roads, for any number of them."""

import functools

import numpy as np

from gapcore.model.arrays import Ints
from gapcore.model.road_network import RoadNetwork
from gapcore.model.road_paths import distance_matrix
from gapcore.routing.tsp import ITERATIONS, solve_tsp

MAX_STOPS_AT_ONCE = 1000
MAX_STOPS_A_PART = 500
_ITERATIONS_A_PART = 210  # a city has dozens of parts
_SEAM_STOPS = 12


def shortest_tour(network: RoadNetwork, nodes: Ints) -> Ints:
    """Return some distinct nodes of sites in the order of a short closed tour."""
    if len(nodes) <= MAX_STOPS_AT_ONCE:
        return _at_once(network, nodes, ITERATIONS)
    return _in_parts(network, nodes, np.unique(network.site_node))


def _at_once(network: RoadNetwork, nodes: Ints, iterations: int) -> Ints:
    if len(nodes) < 3:
        return nodes
    return nodes[solve_tsp(distance_matrix(network, nodes), iterations)]


def _in_parts(network: RoadNetwork, nodes: Ints, cell: Ints) -> Ints:
    """Halve a cell of sites until its stops fit one matrix, and join the halves' tours.

    The cuts do not depend on the plan, so two plans get the same tour where they are the same.
    """
    if len(nodes) <= MAX_STOPS_A_PART:
        return _cached_part(network, tuple(nodes.tolist()))
    xy = network.node_xy[cell]
    halves = np.array_split(cell[xy[:, np.ptp(xy, axis=0).argmax()].argsort(kind="stable")], 2)
    tours = [
        _in_parts(network, own, half) for half in halves if len(own := np.intersect1d(nodes, half))
    ]
    return _joined(network, *tours) if len(tours) == 2 else tours[0]


@functools.lru_cache(maxsize=128)
def _cached_part(network: RoadNetwork, nodes: tuple[int, ...]) -> Ints:
    return _at_once(network, np.array(nodes), _ITERATIONS_A_PART)


def _joined(network: RoadNetwork, first: Ints, second: Ints) -> Ints:
    """Join two tours by the cheapest exchange of one leg of each, near where they are closest."""
    from scipy.spatial import KDTree

    xy = network.node_xy
    seam = xy[first[KDTree(xy[second]).query(xy[first])[0].argmin()]]
    a, b = (
        np.hypot(*(xy[tour] - seam).T).argsort(kind="stable")[:_SEAM_STOPS]
        for tour in (first, second)
    )
    ends = [first[a], np.roll(first, -1)[a], second[b], np.roll(second, -1)[b]]
    nodes = np.unique(np.concatenate(ends))
    metres = distance_matrix(network, nodes)
    at_a, after_a, at_b, after_b = (np.searchsorted(nodes, end) for end in ends)
    added = metres[np.ix_(at_a, after_b)] + metres[np.ix_(at_b, after_a)].T
    removed = metres[at_a, after_a][:, None] + metres[at_b, after_b]
    row, column = divmod(int((added - removed).argmin()), len(b))
    return np.concatenate([np.roll(first, -a[row] - 1), np.roll(second, -b[column] - 1)])
