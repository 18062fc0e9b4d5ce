"""Compiles the kernels that many tests need, so that parallel test processes do not each do it."""

from gapcore.planning.changes import changes
from gapcore.solvers import Problem, solve
from gapcore.solvers.bound import bound_for_plan
from tests.support.instances import town

if __name__ == "__main__":
    for model in ("street", "paper"):
        problem = Problem(town().under(model))
        best = solve(problem)[-1]
        bound_for_plan(problem, best.figures)
        solve(problem, "pagerank-vol")
    changes(town(), best.plan)
