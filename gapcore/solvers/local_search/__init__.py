"""The default method: simulated annealing over a sweep of budgets. See docs/local-search.md."""

from gapcore.solvers.local_search.focus import improve, walk_by_moves
from gapcore.solvers.local_search.sweep import solve

__all__ = ["improve", "solve", "walk_by_moves"]
