from dataclasses import replace

import pytest

from gapcore.errors import GapError
from gapcore.model import Rules, score
from gapcore.progress import Progress
from gapcore.solvers import Problem, relaxation, solve
from gapcore.solvers.coverage import best_serving
from gapcore.solvers.exact import front as exact
from gapcore.solvers.exact.model import IntegerModel
from tests.support.brute_force import every_plan, open_problem, shortest_walk, tiny_problem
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


@pytest.mark.parametrize("seed", range(6))
def test_the_street_models_relaxation_is_solved_exactly(seed):
    problem, _ = open_problem(seed, "street")
    problem = replace(problem, rules=replace(problem.rules, max_overflow=None))
    model, serving = IntegerModel(problem), best_serving(every_plan(problem))
    served_m3 = problem.instance.waste_m3 - serving[0].figures.unserved_m3
    budget = sorted(scored.figures.yearly_cost for scored in serving)[len(serving) // 4]
    answer = model.minimise("distance", {"cost": budget + 1e-6, "waste": 1e-7 - served_m3}, 10)
    assert answer.proven
    assert answer.value / served_m3 == pytest.approx(shortest_walk(serving, budget, 0), rel=1e-3)


def test_the_stops_of_the_relaxation_get_the_bins_that_their_loads_need():
    street = along_a_street([0, 200], [2.0, 0.5], [0, 200], model="street")
    front = solve(Problem(street, Rules(bins=("j1",), max_overflow=0.02)), "exact")
    assert [3, 1] in [scored.plan.counts[:, 0].tolist() for scored in front]


def test_only_the_exact_method_under_the_street_model_is_a_relaxation():
    assert "capacity ignored and no driving" in str(relaxation("exact", "street"))
    assert relaxation("exact", "paper") is relaxation("nsga2", "street") is None


def test_the_papers_objective_weighs_generators_equally():
    instance = along_a_street([0, 0, 100], [0.1, 0.1, 0.8], [0, 100])
    for objective, site in (("walk", "s1"), ("paper", "s0")):
        model = IntegerModel(Problem(instance, objective=objective))
        answer = model.minimise("distance", {"cost": 1000, "waste": -0.9999}, 10)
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
