from dataclasses import replace

import numpy as np
import pytest

from gapcore.model import Plan, Rules, score
from gapcore.progress import Progress
from gapcore.solvers import Options, Problem
from gapcore.solvers.local_search import improve, walk_by_moves
from tests.support.brute_force import every_plan, shortest_walk, tiny_problem
from tests.support.instances import along_a_street


@pytest.mark.parametrize("seed", range(12))
def test_improving_any_start_reaches_the_optimum_within_the_rules(seed):
    problem, plans = tiny_problem(seed)
    target = sorted(plans, key=lambda p: p.figures.collected_m3)[len(plans) // 2].figures
    start = Plan(np.random.default_rng(seed).integers(3, size=plans[0].plan.counts.shape))
    goal = target.cost, target.collected_m3
    front = improve(problem, start, *goal, Options(), Progress())
    assert all(problem.rules.allow(problem.instance, scored.plan) for scored in front)
    assert shortest_walk(front, *goal) == pytest.approx(shortest_walk(plans, *goal))


def test_a_cancelled_improvement_keeps_the_start():
    instance, progress = along_a_street([0, 100], 1, [10, 90]), Progress()
    start = Plan([[1, 0, 0], [0, 0, 0]])
    progress.cancel()
    front = improve(Problem(instance), start, 1000, 1, Options(), progress)
    assert [scored.plan for scored in front] == [start]


@pytest.mark.parametrize("seed", range(10))
def test_each_limit_on_moves_gets_its_optimum(seed):
    problem, _ = tiny_problem(seed)
    today = score(problem.instance, problem.instance.today)
    goal = today.cost, today.collected_m3
    curve = dict(walk_by_moves(problem, today.cost, [2, 0, 1], Options(), Progress()))
    for limit in range(3):
        rules = replace(problem.rules, max_moves=limit)
        found = [curve[limit]] if limit in curve else []
        assert all(rules.allow(problem.instance, scored.plan) for scored in found)
        best_m = shortest_walk(every_plan(replace(problem, rules=rules)), *goal)
        assert shortest_walk(found, *goal) == pytest.approx(best_m)


def test_there_is_no_curve_without_containers_today():
    problem = Problem(along_a_street([0], 1, [10]))
    assert walk_by_moves(problem, 9000, [0, 1], Options(), Progress()) == []


def test_ten_moves_in_trouville_do_as_well_as_greedy_moves(trouville):
    problem = Problem(trouville, Rules(bins=("j3",)))
    curve = dict(walk_by_moves(problem, 306_000, [0, 5, 10, 20], Options(), Progress()))
    assert curve[0].plan == trouville.today
    assert curve[10].plan.moves_from(trouville.today) <= 10
    assert shortest_walk([curve[10]], 306_000, trouville.waste_m3) <= 35.7
