import pytest

from gapcore.model import Assumptions, Plan
from gapcore.planning.robustness import robustness
from tests.support.instances import along_a_street

STREET = along_a_street([0, 1000], 1, [10, 1010])
PLAN = Plan([[1, 0, 0], [0, 0, 1]])


def test_a_bin_that_is_just_enough_fills_half_of_the_time():
    found = robustness(STREET, PLAN)
    assert found.share_by_demand == pytest.approx({"low": 1, "normal": 1, "high": 2.2 / 2.4})
    assert found.full_frequency.tolist() == [pytest.approx(0.5, abs=0.1), 0]
    assert found.share_by_draw.min() < found.share_by_draw.mean() < found.share_by_draw.max()


def test_the_seed_decides_the_draws():
    first, again, other = (robustness(STREET, PLAN, seed=k).share_by_draw for k in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


def test_the_three_demands_do_not_shift_when_planning_for_one():
    high = robustness(STREET.adjusted(Assumptions(demand=1.2)), PLAN)
    assert high.share_by_demand == pytest.approx(robustness(STREET, PLAN).share_by_demand)


def test_overflow_at_high_demand_lengthens_the_walk():
    found = robustness(along_a_street([0], 1, [10, 70]), PLAN)
    assert found.walk_m_by_demand == pytest.approx({"low": 10, "normal": 10, "high": 20})
