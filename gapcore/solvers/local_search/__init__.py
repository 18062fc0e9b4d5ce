"""The default method: simulated annealing over a sweep of budgets. See docs/local-search.md."""

from gapcore.solvers.local_search.paper_model import improve, solve, walk_by_moves

__all__ = ["improve", "solve", "walk_by_moves"]
