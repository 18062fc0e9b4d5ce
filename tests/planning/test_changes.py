import pytest

from gapcore.model import Assumptions, Plan
from gapcore.planning.changes import changes, still_to_spend
from tests.support.instances import along_a_street

NONE, SMALL, LARGE = [0, 0, 0], [1, 0, 0], [0, 0, 1]


def test_moves_are_paired_for_the_least_total_distance():
    # Taking the closest pair first (100 to 90) would make 210 m in all.
    street = along_a_street([0], 1, [0, 90, 100, 200], today=[LARGE, NONE, LARGE, NONE])
    tasks = changes(street, Plan([NONE, LARGE, NONE, LARGE])).tasks
    assert [(task.origin, task.destination) for task in tasks] == [(0, 1), (2, 3)]
    assert sum(task.metres for task in tasks) == pytest.approx(190, abs=0.5)


def test_only_bins_that_the_city_lacks_and_new_sites_are_still_to_pay():
    street = along_a_street(
        [0], 1, [0, 50, 99], today=[LARGE, LARGE, NONE], assumptions=Assumptions(opening_cost=70)
    )
    plan = Plan([[1, 0, 1], NONE, SMALL])
    work = changes(street, plan)
    assert work.kept.tolist() == [1, 0, 0]
    assert [(t.action, t.bin) for t in work.tasks] == [("remove", "j3"), *[("add", "j1")] * 2]
    assert still_to_spend(street, plan) == 2070


def test_with_no_containers_today_everything_is_added():
    street, plan = along_a_street([0], 1, [0]), Plan([[2, 0, 1]])
    assert (changes(street, plan).count("add"), still_to_spend(street, plan)) == (3, 5000)
