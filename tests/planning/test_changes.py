from dataclasses import replace

import numpy as np
import pytest

from gapcore.model import Assumptions, Container, Plan, assign, score
from gapcore.planning.bill import bill
from gapcore.planning.changes import changes, figures_along
from gapcore.planning.ranking import OVERFLOW_AS_WALK_M
from tests.support.instances import along_a_street, scattered, with_open_edge

NONE, SMALL, LARGE = [0, 0, 0], [1, 0, 0], [0, 0, 1]


def after(instance, counts, task):
    counts, column = counts.copy(), instance.bins.index(task.bin)
    if task.origin is not None:
        counts[task.origin, column] -= 1
    if task.destination is not None:
        counts[task.destination, column] += 1
    return counts


def test_moves_are_paired_for_the_least_total_distance():
    # Taking the closest pair first (100 to 90) would make 210 m in all.
    street = along_a_street([0], 1, [0, 90, 100, 200], today=[LARGE, NONE, LARGE, NONE])
    tasks = changes(street, Plan([NONE, LARGE, NONE, LARGE])).tasks
    assert {(task.origin, task.destination) for task in tasks} == {(0, 1), (2, 3)}
    assert sum(task.metres for task in tasks) == pytest.approx(190, abs=0.5)


def test_the_bill_has_what_the_city_lacks_new_sites_and_every_container_that_leaves():
    given = Assumptions(opening_cost=70, move_cost=5)
    today = [LARGE, LARGE, LARGE, NONE]
    street = along_a_street([0], 1, [0, 50, 99, 150], today=today, assumptions=given)
    due = bill(street, Plan([[2, 0, 1], NONE, NONE, LARGE]))
    assert (due.kept, due.moved, due.removed, due.bought) == (1, 1, 1, 2)
    assert (due.purchase_cost, due.opening_cost, due.moving_cost, due.total) == (2000, 70, 10, 2080)


def test_with_no_containers_today_everything_is_added():
    street, plan = along_a_street([0], 1, [0]), Plan([[2, 0, 1]])
    assert [task.action for task in changes(street, plan).tasks] == ["add"] * 3
    assert bill(street, plan).total == 5000


def test_relief_of_overflow_can_come_before_a_shorter_walk():
    today = [LARGE, NONE, LARGE]
    street = along_a_street([0, 1000], [1, 6], [10, 0, 1000], today=today, space_m2=6)
    tasks = changes(street, Plan([NONE, LARGE, [0, 0, 2]])).tasks
    assert [task.destination for task in tasks] == [2, 1]


@pytest.mark.parametrize("seed", range(6))
def test_each_task_is_the_most_useful_of_those_left(seed):
    rng = np.random.default_rng(seed)
    area = with_open_edge(scattered(seed, 40, 22, space_m2=9, model="street"))
    today, plan = (np.outer(rng.permutation(20) < n, LARGE) for n in (7, 5 + seed))
    area = replace(area, today=Plan([*today, NONE, NONE]))

    def harm(counts):
        flows = assign(area, Plan(counts))
        whole_m3 = flows.load_m3 + area.background_m3
        overflow_m3 = flows.overflow_m3 * whole_m3 / np.maximum(flows.load_m3, 1e-12)
        walks = np.nan_to_num(flows.walk_m, nan=600) @ area.generators.waste_m3
        return walks + OVERFLOW_AS_WALK_M * overflow_m3.sum()

    counts, tasks = area.today.counts, changes(area, Plan([*plan, NONE, NONE])).tasks
    assert len(tasks) > 2
    for k, task in enumerate(tasks):
        harms = [harm(after(area, counts, other)) for other in tasks[k:]]
        assert harms[0] == pytest.approx(min(harms))
        counts = after(area, counts, task)


def test_bins_that_swap_places_are_lifted_before_they_are_set_down():
    street = along_a_street([0], 1, [0, 50], today=[LARGE, SMALL], space_m2=3)
    plan = Plan([SMALL, LARGE])
    tasks = changes(street, plan).tasks
    assert [(task.action, task.held) for task in tasks] == [
        ("remove", True),
        ("move", False),
        ("add", True),
    ]
    assert (bill(street, plan).moved, bill(street, plan).bought) == (2, 0)


@pytest.mark.parametrize("seed", range(30))
def test_a_crew_can_carry_the_tasks_out_in_their_order(seed):
    rng = np.random.default_rng(seed)
    fitting = np.array([NONE, SMALL, LARGE, [0, 1, 0], [1, 1, 0], [3, 0, 0]])
    today, plan = (Plan(fitting[rng.integers(6, size=8)]) for _ in range(2))
    area = scattered(seed, space_m2=3, today=today.counts)
    counts, tasks = today.counts, changes(area, plan).tasks
    for task, figures in zip(tasks, figures_along(area, tasks), strict=True):
        counts = after(area, counts, task)
        assert counts.min() >= 0
        assert not area.crowded_sites(Plan(counts))
        assert figures == score(area, Plan(counts))
    assert Plan(counts) == plan


def test_each_container_that_leaves_carries_its_own_identifiers():
    street = along_a_street([0], 1, [0, 50, 90], today=[[2, 0, 1], NONE, NONE])
    named = [
        Container("s0", kind, {"id": n}) for kind, n in (("j3", "7"), ("j1", "8"), ("j1", "9"))
    ]
    tasks = changes(replace(street, containers=tuple(named)), Plan([LARGE, SMALL, [1, 1, 0]])).tasks
    assert sorted((task.bin, task.labels.get("id", "")) for task in tasks) == [
        ("j1", "8"),
        ("j1", "9"),
        ("j2", ""),
    ]
