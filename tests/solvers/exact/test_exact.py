import pytest

from gapcore.errors import GapError
from gapcore.model import score
from gapcore.progress import Progress
from gapcore.solvers import Problem, solve
from gapcore.solvers.exact import front as exact
from gapcore.solvers.exact.model import IntegerModel
from tests.support.brute_force import shortest_walk, tiny_problem
from tests.support.instances import along_a_street, scattered


@pytest.mark.parametrize("seed", range(5))
def test_the_front_reaches_the_brute_force_optimum_for_the_most_waste(seed):
    problem, plans = tiny_problem(seed)
    front = solve(problem, "exact")
    most_m3 = max(scored.figures.collected_m3 for scored in plans)
    for scored in front:
        assert problem.rules.allow(problem.instance, scored.plan)
        assert scored.figures == score(problem.instance, scored.plan)
    for budget in {scored.figures.cost for scored in plans}:
        best_m = shortest_walk(plans, budget, most_m3)
        assert shortest_walk(front, budget, most_m3) == pytest.approx(best_m)


def test_the_papers_objective_weighs_generators_equally():
    instance = along_a_street([0, 0, 100], [0.1, 0.1, 0.8], [0, 100])
    for objective, site in (("walk", "s1"), ("paper", "s0")):
        model = IntegerModel(Problem(instance, objective=objective))
        answer = model.minimise("distance", budget=1000, least_m3=0.9999, seconds=10)
        assert instance.bins_from_plan(answer.plan) == {site: {"j1": 1}}


def test_a_large_area_is_refused_with_its_size(monkeypatch):
    monkeypatch.setattr(exact, "MAX_PAIRS", 3)
    with pytest.raises(GapError, match=r"up to 3 pairs .* has 4\."):
        solve(Problem(along_a_street([0, 9], 1, [0, 9])), "exact")


def test_cancel_keeps_what_was_found():
    progress = Progress(lambda progress: progress.partial and progress.cancel())
    front = solve(Problem(scattered(0, 40, 30)), "exact", progress=progress)
    assert progress.cancelled
    assert 1 <= len(front) <= len(progress.partial) + 1
