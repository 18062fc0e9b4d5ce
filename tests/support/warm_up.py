"""Compiles the kernels that most tests need, so that parallel test processes do not each do it."""

from gapcore.solvers import Problem, solve
from gapcore.solvers.bound import bound_for_plan
from tests.support.instances import scattered

if __name__ == "__main__":
    for model in ("street", "paper"):
        problem = Problem(scattered(0, model=model))
        bound_for_plan(problem, solve(problem)[-1].figures)
