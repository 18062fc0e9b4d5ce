from dataclasses import replace

import pytest

from gapcore.model import assign, score
from gapcore.planning.rule_of_thumb import rule_of_thumb
from tests.support.instances import scattered
from tests.support.planning import street_town


@pytest.mark.parametrize("seed", range(4))
def test_in_the_papers_model_it_collects_the_waste_in_equal_bins(seed):
    instance = scattered(seed, generators=40, sites=30)
    plan = rule_of_thumb(instance)
    assert score(instance, plan).collected_m3 == pytest.approx(instance.reachable_m3)
    assert plan.counts.any(axis=0).tolist() == [False, False, True]
    assert score(instance, plan).cost < 1500 * instance.waste_m3
    assert not instance.crowded_sites(plan)


@pytest.mark.parametrize("seed", range(4))
def test_in_the_street_model_it_leaves_room_for_bad_days(seed):
    instance = scattered(seed, generators=60, sites=150, model="street")
    plan = rule_of_thumb(instance)
    figures = score(instance, plan)
    assert figures.unserved_m3 == 0
    assert instance.overflow_share(figures.collected_m3) <= 0.05
    assert 0.55 < instance.waste_m3 / (3 * plan.counts.sum()) <= 0.72
    assert not instance.crowded_sites(plan)


def test_it_rivals_a_real_layout(trouville):
    street = trouville.under("street")
    today, rival = (score(street, plan) for plan in (street.today, rule_of_thumb(street)))
    assert rival.mean_walk_m < today.mean_walk_m
    assert rival.collected_m3 > today.collected_m3
    assert rival.yearly_cost < 1.1 * today.yearly_cost


def test_it_leaves_the_neighbours_alone():
    area = replace(street_town(), today=None, model="street")
    plan = rule_of_thumb(area)
    assert not plan.used[area.neighbours.site].any()
    assert not assign(area, plan).uncollected_m3.any()
