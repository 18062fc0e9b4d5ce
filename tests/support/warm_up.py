"""Compiles the default solver once, so that parallel test processes need not each do it."""

from gapcore.solvers import Problem, solve
from gapcore.solvers.bound import bound_walk
from tests.support.instances import scattered

if __name__ == "__main__":
    problem = Problem(scattered(0))
    best = solve(problem)[-1].figures
    bound_walk(problem, best.cost, best.collected_m3)
