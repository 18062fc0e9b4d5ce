"""A mean walk that no plan can beat, by Lagrangian relaxation. See docs/local-search.md."""

from gapcore.solvers.bound.ascent import Bound, bound_walk

__all__ = ["Bound", "bound_walk"]
