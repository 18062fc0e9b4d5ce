"""The order of a tour's stops on the roads, for any number of them."""

import functools

import numpy as np

from gapcore.model.arrays import Ints
from gapcore.model.road_network import RoadNetwork
from gapcore.model.road_paths import distance_matrix
from gapcore.routing.tsp import solve_tsp, usual_iterations

MAX_STOPS_AT_ONCE = 1200
MAX_STOPS_A_PART = 500
_ITERATIONS_A_PART = 210  # a city has dozens of parts
_SEAM_STOPS = 60  # of each tour
_ITERATIONS_A_SEAM = 90


def shortest_tour(network: RoadNetwork, nodes: Ints) -> Ints:
    """Return some distinct nodes of sites in the order of a short closed tour."""
    if len(nodes) <= MAX_STOPS_AT_ONCE:
        return _at_once(network, nodes, usual_iterations(len(nodes)))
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
    """Cut two tours after their stops nearest to each other, and order the pieces as one tour."""
    from scipy.spatial import KDTree

    xy, pieces = network.node_xy, []
    for tour, other in ((first, second), (second, first)):
        gap_m = KDTree(xy[other]).query(xy[tour])[0]
        cuts = np.sort(gap_m.argsort(kind="stable")[:_SEAM_STOPS]) + 1
        pieces += np.split(np.roll(tour, -cuts[0]), cuts[1:] - cuts[0])
    if len(pieces) > 2:
        nodes, row = np.unique([(piece[-1], piece[0]) for piece in pieces], return_inverse=True)
        metres = distance_matrix(network, nodes)[np.ix_(row[:, 0], row[:, 1])]
        np.fill_diagonal(metres, 0)
        pieces = [pieces[k] for k in solve_tsp(metres, _ITERATIONS_A_SEAM)]
    return np.concatenate(pieces)
