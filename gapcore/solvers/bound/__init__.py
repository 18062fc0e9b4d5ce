"""A lower bound on the walk, by Lagrangian relaxation. See docs/methods.md."""

from gapcore.solvers.bound.subgradient import Bound, bound_for_plan, bound_walk

__all__ = ["Bound", "bound_for_plan", "bound_walk"]
