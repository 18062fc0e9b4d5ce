"""The order of a tour's stops: an asymmetric travelling salesman problem, solved by PyVRP."""

import numpy as np

from gapcore.model.arrays import Floats, Ints
from gapcore.model.road_network import RoadNetwork
from gapcore.routing.paths import distance_matrix

MAX_STOPS_AT_ONCE = 600
_ITERATIONS = 600
_SEAM_STOPS = 12
_SEED = 1


def shortest_tour(network: RoadNetwork, nodes: Ints) -> Ints:
    """Return distinct nodes in the order of a short closed tour. The same nodes give the same.

    Too many for one matrix are halved, and the halves' tours joined (Karp's partitioning).
    """
    if len(nodes) < 3:
        return nodes
    if len(nodes) <= MAX_STOPS_AT_ONCE:
        return nodes[solve_tsp(distance_matrix(network, nodes))]
    xy = network.node_xy[nodes]
    halves = np.array_split(nodes[xy[:, np.ptp(xy, axis=0).argmax()].argsort(kind="stable")], 2)
    return _joined(network, *(shortest_tour(network, half) for half in halves))


def solve_tsp(metres: Floats) -> Ints:
    """Return the rows of a distance matrix in the order of a short closed tour."""
    import pyvrp
    from pyvrp.search import NeighbourhoodParams
    from pyvrp.stop import MaxIterations

    size, decimetres = len(metres), (metres * 10).round().astype(np.int64)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0)] * size,
        clients=[pyvrp.Client(row) for row in range(1, size)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType()],
        distance_matrices=[decimetres],
        duration_matrices=[np.zeros_like(decimetres)],
    )
    params = pyvrp.SolveParams(neighbourhood=NeighbourhoodParams(num_neighbours=15))
    result = pyvrp.solve(data, MaxIterations(_ITERATIONS), _SEED, False, params=params)
    (route,) = result.best.routes()
    return np.array([0, *(visit.idx + 1 for visit in route if visit.is_client())])


def _joined(network: RoadNetwork, first: Ints, second: Ints) -> Ints:
    """Join two tours by the cheapest exchange of one leg of each, near where they are closest."""
    from scipy.spatial import KDTree

    xy = network.node_xy
    seam = xy[first[KDTree(xy[second]).query(xy[first])[0].argmin()]]
    a, b = (
        np.hypot(*(xy[tour] - seam).T).argsort(kind="stable")[:_SEAM_STOPS]
        for tour in (first, second)
    )
    ends = np.concatenate([first[a], np.roll(first, -1)[a], second[b], np.roll(second, -1)[b]])
    metres = distance_matrix(network, ends).reshape(4, _SEAM_STOPS, 4, _SEAM_STOPS)
    added = metres[0, :, 3] + metres[2, :, 1].T
    removed = metres[0, :, 1].diagonal()[:, None] + metres[2, :, 3].diagonal()
    row, column = divmod(int((added - removed).argmin()), _SEAM_STOPS)
    return np.concatenate([np.roll(first, -a[row] - 1), np.roll(second, -b[column] - 1)])
