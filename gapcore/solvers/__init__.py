"""One file a method, behind one interface. Knows only the model."""

from gapcore.solvers.methods import DEFAULT_METHOD, METHODS, solve
from gapcore.solvers.problem import Evolution, Options, Problem

__all__ = ["DEFAULT_METHOD", "METHODS", "Evolution", "Options", "Problem", "solve"]
