"""The asymmetric travelling salesman problem on a distance matrix, solved by PyVRP."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from gapcore import turns
from gapcore.model.arrays import Floats, Ints
from gapcore.model.tour_bounds import patched_tour, two_opt

_ROUNDS = 3  # PyVRP never reverses part of a route, so 2-opt runs between its rounds
# PyVRP's defaults suit long runs with many vehicles. These suit a short run with one.
_HISTORY = 10
_NEIGHBOURS = 40
_PERTURBED_STOPS = (10, 40)


def usual_iterations(stops: int) -> int:
    """Return the work that a route gets, which depends on its size alone."""
    return min(max(2 * stops, 90), 450)


def solve_tsp(metres: Floats, iterations: int) -> Ints:
    """Return the rows of a matrix in the order of a short closed tour, the same every time."""
    import pyvrp
    from pyvrp.search import NeighbourhoodParams, PerturbationParams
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
    params = pyvrp.SolveParams(
        ils=pyvrp.IteratedLocalSearchParams(history_length=_HISTORY, exhaustive_on_best=False),
        neighbourhood=NeighbourhoodParams(num_neighbours=_NEIGHBOURS),
        perturbation=PerturbationParams(*_PERTURBED_STOPS),
    )
    # From a random tour, the search would need many times the iterations.
    tour = two_opt(decimetres, patched_tour(decimetres))
    for seed in range(_ROUNDS):
        start = pyvrp.Solution(data, [(tour[1:] - 1).tolist()])
        stop = partial(_stop, MaxIterations(iterations // _ROUNDS))
        found = pyvrp.solve(
            data, stop, seed, collect_stats=False, params=params, initial_solution=start
        )
        (route,) = found.best.routes()
        tour = two_opt(decimetres, [0, *(visit.idx + 1 for visit in route if visit.is_client())])
    return tour


def _stop(criterion: Callable[[int], bool], best_cost: int) -> bool:
    turns.give_way()  # in the dashboard, a click goes before a route
    return criterion(best_cost)
