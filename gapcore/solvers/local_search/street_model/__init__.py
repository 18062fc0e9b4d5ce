"""The local search under the street model."""

from gapcore.solvers.local_search.street_model.focus import improve, walk_by_moves
from gapcore.solvers.local_search.street_model.sweep import solve
from gapcore.solvers.local_search.street_model.thinning import thinned

__all__ = ["improve", "solve", "thinned", "walk_by_moves"]
