"""The optimisation methods, behind one interface. They depend only on the model."""

from gapcore.solvers.methods import DEFAULT_METHOD, METHODS, relaxation, solve
from gapcore.solvers.problem import Evolution, Options, Problem

__all__ = ["DEFAULT_METHOD", "METHODS", "Evolution", "Options", "Problem", "relaxation", "solve"]
