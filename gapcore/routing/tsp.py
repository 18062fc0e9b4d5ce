"""The asymmetric travelling salesman problem on a distance matrix, solved by PyVRP."""

import numpy as np

from gapcore.model.arrays import Floats, Ints

ITERATIONS = 500
_SEED = 1
_NEIGHBOURS = 30
# PyVRP's default of 300 suits long runs. A short one needs to accept fewer worse tours.
_HISTORY = 10


def solve_tsp(metres: Floats, iterations: int = ITERATIONS) -> Ints:
    """Return the rows of a matrix in the order of a short closed tour, the same every time."""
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
    result = pyvrp.solve(
        data,
        MaxIterations(iterations),
        seed=_SEED,
        collect_stats=False,
        params=pyvrp.SolveParams(
            ils=pyvrp.IteratedLocalSearchParams(history_length=_HISTORY, exhaustive_on_best=False),
            neighbourhood=NeighbourhoodParams(num_neighbours=_NEIGHBOURS),
        ),
        # From a random tour, it would need many times the iterations.
        initial_solution=pyvrp.Solution(data, [[row - 1 for row in _patched(decimetres)[1:]]]),
    )
    (route,) = result.best.routes()
    return np.array([0, *(visit.idx + 1 for visit in route if visit.is_client())])


def _patched(lengths: Ints) -> list[int]:
    """Return a first tour from row 0: the cheapest set of cycles, joined by Karp's patching."""
    from scipy.optimize import linear_sum_assignment

    following = linear_sum_assignment(lengths + np.diag(np.full(len(lengths), np.inf)))[1]
    cycle = np.full(len(lengths), -1)
    for row in range(len(lengths)):
        if cycle[row] < 0:
            cycle[_cycle_from(row, following)] = row
    while (sizes := np.bincount(cycle)[cycle]).min() < len(lengths):
        smallest = cycle == cycle[sizes.argmin()]
        a, b = np.flatnonzero(smallest), np.flatnonzero(~smallest)
        added = lengths[np.ix_(a, following[b])] + lengths[np.ix_(b, following[a])].T
        removed = lengths[a, following[a]][:, None] + lengths[b, following[b]]
        row, column = divmod(int((added - removed).argmin()), len(b))
        following[[a[row], b[column]]] = following[[b[column], a[row]]]
        cycle[a] = cycle[b[column]]
    return _cycle_from(0, following)


def _cycle_from(row: int, following: Ints) -> list[int]:
    rows = [row]
    while following[rows[-1]] != row:
        rows.append(int(following[rows[-1]]))
    return rows
