import pytest

from gapcore.model import Assumptions, Plan
from gapcore.planning.robustness import robustness
from tests.support.instances import along_a_street
from tests.support.planning import street_town

STREET = along_a_street([0, 1000], 1, [10, 1010], model="street")
PLAN = Plan([[1, 0, 0], [0, 0, 1]])


def test_a_bin_that_is_just_enough_overflows_on_half_of_the_days():
    found = robustness(STREET, PLAN)
    low, normal, high = found.by_demand.values()
    assert normal.overflow_share == pytest.approx(0.3 * 0.398942 / 2, abs=1e-6)
    assert low.overflow_share < normal.overflow_share < high.overflow_share
    assert (normal.sites_overflowing, found.sites_at_risk(5)) == (pytest.approx(0.5), [0])


def test_the_three_demands_do_not_shift_when_planning_for_one():
    high = robustness(STREET.adjusted(Assumptions(demand=1.2)), PLAN)
    for name, usual in robustness(STREET, PLAN).by_demand.items():
        assert high.by_demand[name].overflow_share == pytest.approx(usual.overflow_share)


def test_waste_that_slides_on_in_the_papers_model_still_shows_as_a_risk():
    found = robustness(along_a_street([0], 1, [10, 70]), PLAN)
    assert found.by_demand["high"].collected_share == 1
    assert found.by_demand["high"].overflow_share > 0.2


def test_a_neighbour_is_never_listed():
    area = street_town().adjusted(Assumptions(litres_per_resident_day=30))
    found = robustness(area, area.today)
    assert found.chance[35] > 0.9
    assert 35 not in found.sites_at_risk(36)
