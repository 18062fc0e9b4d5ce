"""The asymmetric travelling salesman problem on a distance matrix, solved by PyVRP."""

from typing import Any

import numpy as np

from gapcore.model.arrays import Floats, Ints
from gapcore.model.tour_bounds import patched_tour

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

    size = len(metres)
    decimetres: Any = (metres * 10).round().astype(np.int64)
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
        initial_solution=pyvrp.Solution(data, [[row - 1 for row in patched_tour(metres)[1:]]]),
    )
    (route,) = result.best.routes()
    return np.array([0, *(visit.idx + 1 for visit in route if visit.is_client())])
