"""Local search under the paper's model: simulated annealing over a sweep of budgets."""

from gapcore.solvers.local_search.paper_model.focus import improve, walk_by_moves
from gapcore.solvers.local_search.paper_model.sweep import solve

__all__ = ["improve", "solve", "walk_by_moves"]
