"""What every method promises, under both models."""

from dataclasses import replace

import pytest

from gapcore.model import Rules, score
from gapcore.model.picks import named_picks
from gapcore.progress import Progress
from gapcore.solvers import METHODS, Evolution, Options, Problem, solve
from gapcore.solvers.coverage import best_serving, unserved_m3
from gapcore.solvers.local_search.street_model import thinning
from gapcore.solvers.paper import nsga2
from tests.support.brute_force import open_problem
from tests.support.instances import along_a_street, town, with_open_edge
from tests.support.planning import street_town

SHORT = Options(evolution=Evolution(population=12, generations=8, mutation=0.2))
FRONTS = [name for name in METHODS if "pagerank" not in name]
# The street model's local search has tests of its own.
CASES = [
    (method, model)
    for method in METHODS
    for model in ("paper", "street")
    if (method, model) != ("local-search", "street")
]


@pytest.mark.parametrize(("method", "model"), CASES)
def test_every_plan_meets_the_rules_and_serves_all_that_they_allow(method, model):
    for seed in range(3 if method == "exact" else 16):
        problem, plans = open_problem(seed, model)
        objective = ("walk", "even", "paper")[seed % 3]
        front = solve(replace(problem, objective=objective), method, SHORT)
        assert (front.objective, front.rules) == (objective, problem.rules)
        least_m3 = unserved_m3(best_serving(plans)[0].figures)
        for scored in front:
            assert problem.rules.allow(problem.instance, scored.plan)
            assert scored.figures == score(problem.instance, scored.plan)
            assert unserved_m3(scored.figures) == pytest.approx(least_m3)


@pytest.mark.parametrize(("method", "model"), [case for case in CASES if case[0] in FRONTS])
def test_the_even_objective_prefers_the_middle_to_the_crowd(method, model):
    street = along_a_street([0, 200], [0.6, 0.3], [0, 70], space_m2=1, model=model)
    budget = score(street, street.plan_from_bins({"s0": {"j1": 1}})).model_cost
    for objective, site in (("walk", "s0"), ("even", "s1")):
        front = solve(Problem(street, Rules(budget=budget), objective), method, SHORT)
        assert [list(street.bins_from_plan(p.plan)) for p in front if p.plan.used.any()] == [[site]]


@pytest.mark.parametrize("method", ["local-search", "nsga2", "pagerank-cost", "exact"])
def test_no_bin_is_bought_for_waste_that_a_neighbour_has_room_for(method):
    # The neighbour at 200 m has room for 1.8 m³, and that at 400 m for none.
    street = with_open_edge(along_a_street([0, 200, 400], [1, 1.8, 1], [0, 190, 390, 200, 400]))
    full = [p for p in solve(Problem(street), method, SHORT) if p.figures.collected_m3 > 3.79]
    assert full[0].figures.cost == 2000


@pytest.mark.parametrize(("method", "model"), [c for c in CASES if c[0] != "exact"])
def test_a_town_is_improved_with_only_the_containers_that_it_owns(method, model):
    area = town().under(model)
    rules = Rules(max_new=0, kept=frozenset({"s3"}))
    front = solve(Problem(area, rules), method, SHORT)
    assert all(rules.allow(area, scored.plan) for scored in front)
    if method in FRONTS:
        today = score(area, area.today)
        better = [p.figures for p in front if p.figures.collected_m3 >= today.collected_m3 - 1e-6]
        assert min(f.mean_walk_m for f in better) < 0.7 * today.mean_walk_m


@pytest.mark.parametrize("method", [name for name in METHODS if name != "local-search"])
def test_a_budget_a_year_covers_the_driving_too(method):
    area = street_town().under("street")
    budget = 0.8 * score(area, area.today).model_cost
    options = replace(SHORT, seconds=1) if method == "exact" else SHORT
    front = solve(Problem(area, Rules(budget=budget)), method, options)
    assert all(p.figures.route_m > 0 and p.figures.yearly_cost <= budget + 1e-6 for p in front)
    assert {p.figures.unserved_m3 for p in front} == {0}


def test_a_street_front_is_thinned_around_its_picks(monkeypatch):
    area, options = town().under("street"), Options(evolution=Evolution(generations=5))
    baseline, whole = score(area, area.today), nsga2.solve(Problem(area), options, Progress())
    monkeypatch.setattr(thinning, "MOST_PLANS", 20)
    monkeypatch.setattr(thinning, "_FEW_PLANS", 0)
    few = solve(Problem(area), "nsga2", options)
    assert len(few) <= 20 < len(whole)
    picks, kept = named_picks(area, whole, baseline), [scored.plan for scored in few]
    assert all(pick.scored.plan in kept for pick in picks.values())
    assert whole[-1].figures.yearly_cost > 1.5 * baseline.yearly_cost >= few[-1].figures.yearly_cost
    least_m3 = min(0.75 * area.waste_m3, baseline.collected_m3)
    assert whole[0].figures.collected_m3 < least_m3 <= min(p.figures.collected_m3 for p in few)
