import csv
import itertools
from dataclasses import replace

import numpy as np
import pytest

from gapcore.errors import GapError
from gapcore.model import Assumptions, Plan, Rules, ScoredPlan, prices, score
from gapcore.model.picks import named_picks
from gapcore.planning.scenario import Scenario
from gapcore.planning.search import find_front
from gapcore.progress import Progress
from gapcore.solvers import Options, Problem, solve
from gapcore.solvers.local_search import improve, walk_by_moves
from tests.support.instances import along_a_street, made_up, scattered, town, with_open_edge
from tests.support.planning import street_town

TOWN = town().under("street")
TODAY = score(TOWN, TOWN.today)
J3 = Rules(bins=("j3",))


def default_pick(instance, front):
    return named_picks(instance, front, score(instance, instance.today))["today-budget"].scored


def layouts(instance, bins):
    for rows in itertools.combinations(np.flatnonzero(instance.sites.space_m2), bins):
        counts = np.zeros((len(instance.sites), 3))
        counts[list(rows), 2] = 1
        yield ScoredPlan.of(instance, Plan(counts))


@pytest.mark.parametrize("seed", range(3))
def test_the_default_pick_is_as_good_as_the_best_of_all_layouts(seed):
    instance = with_open_edge(scattered(seed, 16, 16, 250, model="street"))
    every = list(layouts(instance, 4))
    instance = replace(instance, today=every[0].plan)
    today = every[0].figures
    fair = [p.figures for p in every if p.figures.collected_m3 >= today.collected_m3]
    pick = default_pick(instance, solve(Problem(instance, J3)))
    # A move that gains next to nothing is put back.
    assert pick.figures.mean_walk_m <= 1.01 * min(figures.mean_walk_m for figures in fair)


def test_a_tiny_area_gets_its_exact_front():
    instance = along_a_street([0, 100], 1.0, [10, 50, 90], model="street")
    walks = [(p.figures.stops, p.figures.mean_walk_m) for p in solve(Problem(instance, J3))]
    assert walks == [(1, 50), (2, 10)]


def test_the_front_spans_its_range_and_each_pick_is_no_worse_than_today():
    front = solve(Problem(TOWN))
    overflows = [TOWN.overflow_share(p.figures.collected_m3) for p in front]
    assert 40 < len(front) <= 150
    assert min(overflows) < 0.01
    assert 0.2 < max(overflows) < 0.27
    assert 1.3 < front[-1].figures.yearly_cost / TODAY.yearly_cost <= 1.5
    for pick in named_picks(TOWN, front, TODAY).values():
        figures = pick.scored.figures
        assert figures.yearly_cost <= TODAY.yearly_cost + 1e-6
        assert figures.mean_walk_m <= TODAY.mean_walk_m
        assert figures.collected_m3 >= TODAY.collected_m3 - 1e-6


@pytest.mark.parametrize(
    "rules",
    [
        Rules(max_moves=2, max_new=0),
        Rules(max_moves=0, max_new=2, bins=("j3",)),
        Rules(max_new=1, kept=frozenset({"s0", "s1"}), forbidden=frozenset({"s17"})),
        Rules(budget=3500, required=frozenset({"s34"})),
        Rules(max_overflow=0.01),
    ],
)
def test_every_plan_keeps_the_rules_and_some_walk_less_than_today(rules):
    front = solve(Problem(TOWN, rules))
    assert front.rules == rules
    assert all(rules.allow(TOWN, scored.plan) for scored in front)
    assert min(p.figures.mean_walk_m for p in front) < 0.8 * TODAY.mean_walk_m


def test_a_lone_far_home_gets_a_bin_in_every_plan_unless_the_rules_forbid_it():
    homes, sites = [*range(0, 400, 20), 2000], [*range(0, 400, 20), 2010]
    today = np.zeros((21, 3))
    today[[2, 8, 12, 18], 2] = 1
    waste = [0.4] * 20 + [0.001]
    instance = along_a_street(homes, waste, sites, model="street", today=today)
    assert {p.figures.unserved_m3 for p in solve(Problem(instance))} == {0}
    assert {
        p.figures.unserved_m3 for p in solve(Problem(instance, Rules(max_moves=1, max_new=0)))
    } == {0}
    forced = solve(Problem(instance, Rules(max_moves=0, max_new=0)))
    assert [p.figures.unserved_m3 for p in forced] == [0.001]


def test_a_container_is_not_moved_for_next_to_nothing():
    # Each has a spot 10 cm better; only the last stands far from its homes.
    homes = [(x, 0) for x in range(0, 8000, 1000)]
    sites = [(x, y) for x, _ in homes for y in (30, 29.9)] + [(7000, 200)]
    today = np.zeros((17, 3))
    today[[0, 2, 4, 6, 8, 10, 12, 16], 2] = 1
    instance = made_up(homes, 1.0, sites, model="street", today=today)
    pick = default_pick(instance, solve(Problem(instance, J3)))
    assert pick.plan.moves_from(instance.today) == 1
    assert pick.figures.mean_walk_m == pytest.approx(30, abs=0.02)


def test_the_even_objective_favours_the_far_few():
    sites = [*range(0, 200, 10)]
    instance = along_a_street([0, 190], [0.9, 0.3], sites, model="street")
    one_bin = replace(J3, max_new=1)
    (mean,), (even,) = (solve(Problem(instance, one_bin, name)) for name in ("walk", "even"))
    assert (mean.plan.used.argmax(), even.plan.used.argmax()) == (0, 5)


def test_a_seed_decides_the_front_whatever_the_threads():
    fronts = [solve(Problem(TOWN, J3), options=Options(seed=4, threads=n)) for n in (1, 3)]
    assert fronts[0].plans == fronts[1].plans


def test_a_search_begins_with_the_plans_of_the_last_front():
    best = default_pick(TOWN, solve(Problem(TOWN)))
    progress = Progress(lambda p: p.partial and p.cancel())
    front = solve(Problem(TOWN, start=(best.plan,)), progress=progress)
    assert default_pick(TOWN, front).figures.mean_walk_m <= best.figures.mean_walk_m


def test_an_area_with_no_containers_or_far_too_few_reaches_a_low_overflow():
    crowded = TOWN.adjusted(Assumptions(litres_per_resident_day=15))
    for instance in (replace(TOWN, today=None), crowded):
        front = solve(Problem(instance))
        assert min(instance.overflow_share(p.figures.collected_m3) for p in front) < 0.05


def test_an_overflow_that_no_plan_can_reach_is_refused():
    with pytest.raises(GapError, match="found no plan that meets the rules"):
        solve(Problem(TOWN, Rules(max_overflow=0.001, max_new=0)))


def test_improving_and_more_moves_shorten_the_walk_at_todays_cost():
    limits = Options(), Progress()
    problem, budget = Problem(TOWN, J3), TODAY.yearly_cost
    *_, best = improve(problem, TOWN.today, budget, TODAY.collected_m3, *limits)
    curve = walk_by_moves(problem, budget, [0, 1, 3, 8], *limits)
    walks = [scored.figures.mean_walk_m for _, scored in curve]
    assert walks[0] == TODAY.mean_walk_m > walks[1] > walks[2] > walks[3]
    assert all(scored.plan.moves_from(TOWN.today) <= limit for limit, scored in curve)
    assert best.figures.mean_walk_m == pytest.approx(walks[3], rel=0.01)


def test_a_plan_whose_tour_grows_still_comes_within_todays_routed_cost():
    # Today's containers stand in a line, so any better plan drives much further.
    scenario = Scenario(street_town().under("street"), J3)
    today = scenario.baseline
    goal = today.figures.yearly_cost, today.figures.collected_m3 - 2
    improved = improve(scenario.problem, today.plan, *goal, Options(), Progress())
    best = min((scored.figures for scored in improved), key=lambda figures: figures.mean_walk_m)
    assert best.routed
    assert best.yearly_cost <= today.figures.yearly_cost
    assert best.mean_walk_m < 0.6 * today.figures.mean_walk_m
    picks = scenario.picks(find_front(scenario))
    assert not any(pick.scored.figures.estimated for pick in picks.values())


def test_trouville_meets_its_reference_rows(trouville, shared):
    instance = trouville.under("street")
    front = solve(Problem(instance, J3))
    rows = csv.DictReader((shared / "instances" / "street-reference.csv").read_text().splitlines())
    rows = [row for row in rows if (row["instance"], row["bins"]) == ("trouville", "j3")]
    assert len(rows) == 3
    for row in rows:
        best = min(
            f.mean_walk_m
            + float(row["per_overflow"]) * instance.overflow_share(f.collected_m3)
            + float(row["per_cost"]) * f.yearly_cost / instance.residents
            for f in (scored.figures for scored in front)
        )
        assert best <= 1.015 * float(row["value"])


def test_a_p_median_problem_is_solved_to_its_proven_optimum(shared):
    from gapcore.research.benchmark.pmed import read_problem

    problem = read_problem(shared / "pmed" / "pmed5.txt", 1355)
    instance = problem.instance.under("street")
    budget = problem.medians * (prices(instance).per_bin[0] + prices(instance).per_stop)
    front = solve(Problem(instance, Rules(budget=budget)))
    assert 100 * front[-1].figures.mean_walk_m <= 1.005 * problem.optimum
