"""PageRank-Vol, PageRank-Dist and PageRank-Cost. Each gives one plan."""

from collections.abc import Sequence

from gapcore.model import Front
from gapcore.model.arrays import Floats
from gapcore.progress import Progress
from gapcore.solvers.paper.construction import Candidates, construct
from gapcore.solvers.problem import Options, Problem


def solve_volume(problem: Problem, options: Options, progress: Progress) -> Front:
    return construct("pagerank-vol", [_most_waste], problem, options, progress)


def solve_distance(problem: Problem, options: Options, progress: Progress) -> Front:
    return construct("pagerank-dist", [_least_distance], problem, options, progress)


def solve_cost(problem: Problem, options: Options, progress: Progress) -> Front:
    return construct("pagerank-cost", [_least_cost], problem, options, progress)


def _most_waste(choices: Candidates) -> Sequence[Floats]:
    enough_m3 = choices.collected_m3.max() - choices.negligible_m3
    return -choices.collected_m3.clip(max=enough_m3), choices.cost


def _least_distance(choices: Candidates) -> Sequence[Floats]:
    """Some bin, wherever one fits."""
    empty = (choices.capacity_m3 == 0).astype(float)
    return empty, choices.distance_m, -choices.collected_m3, choices.cost


def _least_cost(choices: Candidates) -> Sequence[Floats]:
    """All the waste of the nearest generator, or as much of it as the site can take."""
    left_m3 = choices.nearest_left_m3
    return left_m3.clip(left_m3.min() + choices.negligible_m3), choices.cost, -choices.collected_m3
