import csv
from dataclasses import replace

import numpy as np
import pytest

from gapcore.model import Assumptions, BinType, Catalogue, Front, Rules, score
from gapcore.progress import Progress
from gapcore.solvers import Options, Problem, solve
from gapcore.solvers.local_search import runner
from gapcore.solvers.local_search.paper_model import sweep, thinning
from tests.support.brute_force import open_problem, shortest_walk, tiny_problem
from tests.support.instances import along_a_street, scattered

TODAY = np.zeros((30, 3), int)
TODAY[:14, 2] = 1
TOWN = scattered(3, 40, 30, today=TODAY)


@pytest.fixture
def annealing(monkeypatch):
    """Anneal even where every plan could be listed."""
    monkeypatch.setattr(sweep, "_MOST_PLANS_TO_LIST", 0)


@pytest.mark.parametrize("seed", range(20))
def test_a_tiny_area_gets_the_brute_force_front(seed):
    problem, plans = tiny_problem(seed)
    front, most_m3 = solve(problem), max(scored.figures.collected_m3 for scored in plans)
    for best in (scored.figures for scored in Front.of("all", plans)):
        if best.collected_m3 >= most_m3 / 2:
            walk_m = shortest_walk(front, best.cost, best.collected_m3)
            assert walk_m == pytest.approx(best.mean_walk_m)


@pytest.mark.usefixtures("annealing")
@pytest.mark.parametrize("seed", range(20))
def test_annealing_finds_the_brute_force_optimum_for_the_most_waste(seed):
    problem, plans = tiny_problem(seed)
    front, most_m3 = solve(problem), max(scored.figures.collected_m3 for scored in plans)
    assert all(problem.rules.allow(problem.instance, scored.plan) for scored in front)
    for budget in {scored.figures.cost for scored in plans}:
        best_m = shortest_walk(plans, budget, most_m3)
        assert shortest_walk(front, budget, most_m3) == pytest.approx(best_m)


@pytest.mark.usefixtures("annealing")
@pytest.mark.parametrize("seed", range(16))
def test_annealing_finds_the_optimum_with_neighbours_and_the_further_rules(seed):
    problem, plans = open_problem(seed, "paper")
    objective, measure = (("walk", "mean_walk_m"), ("even", "rms_walk_m"))[seed % 2]
    front = solve(replace(problem, objective=objective))
    most_m3 = max(scored.figures.collected_m3 for scored in plans)
    assert all(problem.rules.allow(problem.instance, scored.plan) for scored in front)
    for budget in {scored.figures.cost for scored in plans}:
        best_m = shortest_walk(plans, budget, most_m3, measure)
        assert shortest_walk(front, budget, most_m3, measure) == pytest.approx(best_m)


def test_the_limit_on_overflow_is_an_edge_of_the_front():
    front = solve(Problem(TOWN, Rules(max_overflow=0.2)))
    assert min(scored.figures.collected_m3 for scored in front) >= 0.8 * TOWN.waste_m3 - 1e-6
    assert front[0].figures.cost == 1000 * np.ceil(0.8 * TOWN.waste_m3)


def test_a_search_starts_from_the_earlier_plans_that_it_can_fit_to_the_rules():
    earlier, goal = solve(Problem(TOWN)), (37_000, TOWN.reachable_m3)
    rules, hurried = Rules(forbidden=frozenset({"s0"})), Options(seconds=1e-9)
    start = tuple(scored.plan for scored in earlier)
    warm = solve(Problem(TOWN, rules, start=start), options=hurried)
    assert all(rules.allow(TOWN, scored.plan) for scored in warm)
    cold = solve(Problem(TOWN, rules), options=hurried)
    assert shortest_walk(warm, *goal) < shortest_walk(cold, *goal)


def test_the_seed_decides_the_front_whatever_the_threads():
    def plans(**options):
        return [scored.plan for scored in solve(Problem(TOWN), options=Options(**options))]

    assert plans(threads=1) == plans(threads=3) != plans(seed=1)


@pytest.mark.parametrize("objective", ["walk", "paper"])
def test_every_plan_keeps_all_the_rules(objective):
    rules = Rules(
        bins=("j1", "j3"),
        required=frozenset({"s20", "s21"}),
        forbidden=frozenset({"s0", "s25"}),
        space_m2={"s1": 1.0, "s22": 9.0},
        budget=45_000,
        max_moves=5,
    )
    front = solve(Problem(TOWN, rules, objective))
    assert front.objective == objective
    assert all(rules.allow(TOWN, scored.plan) for scored in front)
    assert shortest_walk(front, 45_000, TOWN.reachable_m3) < score(TOWN, TOWN.today).mean_walk_m


@pytest.mark.usefixtures("annealing")
@pytest.mark.parametrize(
    ("instance", "collected_m3"),
    [
        (along_a_street([0], 1, [0]), 1),
        (along_a_street([0, 5000], 1, [10]), 1),
        (along_a_street([5000], 1, [10]), 0),
        (along_a_street([0, 9], 0, [10]), 0),
        (along_a_street([0], 1e12, [10, 20]), 10),
        (along_a_street([0], 1e-5, [10, 20]), 1e-5),
        (along_a_street([0, 50], 2, [0, 50], bins=Catalogue((BinType("free", 0, 1, 1),))), 4),
        (along_a_street([0, 50], 2, [0, 50], bins=Catalogue((BinType("vast", 1, 1e15, 1),))), 4),
        (along_a_street([0], 1, [10], today=[[0, 0, 0]]), 1),
    ],
)
def test_a_degenerate_area_collects_what_it_can(instance, collected_m3):
    front = solve(Problem(instance))
    assert max(scored.figures.collected_m3 for scored in front) == pytest.approx(collected_m3)


def test_opening_costs_gather_the_bins():
    def fewest_stops(opening_cost):
        town = replace(TOWN, assumptions=Assumptions(opening_cost=opening_cost))
        figures = (scored.figures for scored in solve(Problem(town)))
        return next(f.stops for f in figures if f.collected_m3 > TOWN.waste_m3 - 1e-6)

    assert fewest_stops(9000) == np.ceil(TOWN.waste_m3 / 5) < fewest_stops(0)


def test_cancel_keeps_the_plans_found(monkeypatch):
    monkeypatch.setattr(runner, "_REPORT_EVERY_S", 0)
    progress = Progress(lambda progress: progress.partial and progress.cancel())
    front = solve(Problem(TOWN), options=Options(seconds=3600), progress=progress)
    assert front.plans == progress.partial.plans


def test_a_time_limit_too_short_to_search_still_gives_plans():
    front = solve(Problem(TOWN), options=Options(seconds=1e-9))
    assert shortest_walk(front, np.inf, TOWN.reachable_m3) < np.inf


def test_thinning_keeps_the_plans_that_people_ask_for(monkeypatch):
    whole = solve(Problem(TOWN))
    monkeypatch.setattr(thinning, "MOST_PLANS", 15)
    few = solve(Problem(TOWN))
    assert len(few) <= 15 < len(whole)
    for budget in (score(TOWN, TOWN.today).cost, np.inf):
        best_m = shortest_walk(whole, budget, TOWN.reachable_m3)
        assert shortest_walk(few, budget, TOWN.reachable_m3) == best_m


@pytest.mark.parametrize("bins", ["all", "j3"])
def test_trouville_meets_its_reference_rows(shared, trouville, bins):
    front = solve(Problem(trouville, Rules(bins=None if bins == "all" else (bins,))))
    rows = csv.DictReader((shared / "instances" / "reference.csv").read_text().splitlines())
    for row in (row for row in rows if (row["instance"], row["bins"]) == ("trouville", bins)):
        walk_m = shortest_walk(front, float(row["budget"]), 0.999 * trouville.waste_m3)
        assert walk_m <= 1.03 * float(row["reference_walk_m"])
    assert shortest_walk(front, 306_000, trouville.waste_m3) < 22
    shares = [scored.figures.collected_m3 / trouville.waste_m3 for scored in front]
    assert np.histogram(shares, 10, (0.5, 1.001))[0].all()
    assert 200 <= len(front) <= thinning.MOST_PLANS
    assert all(scored.figures == score(trouville, scored.plan) for scored in front)
