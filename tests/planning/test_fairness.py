from dataclasses import replace

import pytest

from gapcore.model import Plan, assign
from gapcore.planning import fairness
from tests.support.instances import along_a_street
from tests.support.planning import street_town

NONE, SMALL, LARGE = [0, 0, 0], [1, 0, 0], [0, 0, 1]
# 80, 10, 5, 5 and 20 residents.
STREET = along_a_street([50, 100, 150, 151, 900], [0.96, 0.12, 0.06, 0.06, 0.24], [0, 150])


def test_residents_are_counted_by_band_with_the_unserved_apart():
    walks = fairness.walks(STREET, assign(STREET, Plan([LARGE, NONE])))
    assert walks.residents_by_band == pytest.approx((80, 10, 5, 5))
    assert (walks.unserved, walks.percentile_90_m, walks.longest_m) == pytest.approx((20, 100, 151))


def test_the_residents_of_an_overflowing_site_divide_as_their_waste_does():
    walks = fairness.walks(STREET, assign(STREET, Plan([SMALL, NONE])))
    assert walks.residents_by_band == pytest.approx((80, 10 / 3, 0, 0))
    assert sum(walks.residents_by_band) + walks.unserved == pytest.approx(STREET.residents)


def test_a_longer_walk_or_lost_service_is_worse():
    before = assign(STREET, Plan([LARGE, NONE]))
    moved = fairness.shift(STREET, before, assign(STREET, Plan([NONE, LARGE])))
    assert (moved.worse.tolist(), moved.better.tolist()) == ([1, 0, 0, 0, 0], [0, 1, 1, 1, 0])
    shrunk = fairness.shift(STREET, before, assign(STREET, Plan([SMALL, NONE])))
    assert (shrunk.worse.tolist(), shrunk.better.any()) == ([0, 1, 1, 1, 0], False)


def test_the_bands_are_thirds_of_the_fractions_walking_norm():
    textiles = replace(STREET, fraction="textiles")
    walks = fairness.walks(textiles, assign(textiles, Plan([LARGE, NONE])))
    assert walks.residents_by_band == pytest.approx((90, 10, 0, 0))


def test_people_across_the_edge_are_not_counted_as_residents():
    area = street_town()
    walks = fairness.walks(area, assign(area, area.today))
    assert sum(walks.residents_by_band) + walks.unserved == pytest.approx(area.residents)
