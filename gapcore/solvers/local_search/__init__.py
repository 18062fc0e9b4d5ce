"""The default method: simulated annealing, with an incremental evaluator for each scoring model.

See docs/local-search.md. Budgets are in the model's own cost.
"""

import importlib
from collections.abc import Sequence
from types import ModuleType

from gapcore.model import Front, Plan, ScoredPlan
from gapcore.progress import Progress
from gapcore.solvers.problem import Options, Problem


def solve(problem: Problem, options: Options, progress: Progress) -> Front:
    """Find the whole front."""
    return _search_for(problem).solve(problem, options, progress)


def improve(
    problem: Problem,
    start: Plan,
    budget: float,
    least_m3: float,
    options: Options,
    progress: Progress,
) -> Front:
    """Find the shortest walk that collects `least_m3` within `budget`, beginning at `start`."""
    return _search_for(problem).improve(problem, start, budget, least_m3, options, progress)


def walk_by_moves(
    problem: Problem, budget: float, moves: Sequence[int], options: Options, progress: Progress
) -> list[tuple[int, ScoredPlan]]:
    """Find the best plan within `budget` for each limit on moves."""
    return _search_for(problem).walk_by_moves(problem, budget, moves, options, progress)


def _search_for(problem: Problem) -> ModuleType:
    return importlib.import_module(f"{__name__}.{problem.instance.model}_model")
