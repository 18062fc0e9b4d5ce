import json
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from gapcore.formats.front import write_front
from gapcore.formats.instance import instance_to_files, read_instance, write_instance
from gapcore.model import Assumptions, Front, Plan, Roads, ScoredPlan, assign, prices, score
from gapcore.model.street import expected_overflow
from tests.support.instances import along_a_street, scattered, with_open_edge

STEADY = Assumptions(load_variation=0)


def street(homes_m, waste_m3, sites_m, bins, **more):
    instance = along_a_street(homes_m, waste_m3, sites_m, model="street", **more)
    return instance, instance.plan_from_bins(bins)


def test_waste_is_shared_among_the_sites_less_than_the_choice_further():
    bins = {site: {"j3": 1} for site in ("s0", "s1", "s2")}
    instance, plan = street([0], 1.0, [10, -40, 50], bins, assumptions=STEADY)
    assert assign(instance, plan).load_m3 == pytest.approx([0.8, 0.2, 0])
    assert score(instance, plan).mean_walk_m == 10


def test_a_full_bin_overflows_and_sends_nothing_on():
    bins = {"s0": {"j1": 1}, "s1": {"j3": 1}}
    instance, plan = street([0], 2.5, [10, 100], bins, assumptions=STEADY)
    assert score(instance, plan).collected_m3 == 1
    assert score(instance.under("paper"), plan).collected_m3 == 2.5


def test_a_home_out_of_reach_is_unserved_and_has_no_walk():
    instance, plan = street([0, 500], [1, 2], [20], {"s0": {"j3": 1}}, assumptions=STEADY)
    figures = score(instance, plan)
    assert (figures.unserved_m3, figures.collected_m3, figures.mean_walk_m) == (2, 1, 20)


def test_the_yearly_cost_adds_bins_upkeep_and_the_truck():
    given = Assumptions(upkeep_per_bin_year=10, opening_cost=80)
    instance, plan = street([0], 1, [10], {"s0": {"j1": 2}}, assumptions=given)
    parked = 2080 / 8 + 20 + 182.5 * 35 * 145 / 3600
    assert score(instance, plan).yearly_cost == pytest.approx(parked)
    assert 2 * prices(instance).per_bin[0] + prices(instance).per_stop == pytest.approx(parked)
    roads = Roads((np.array([[0, 0], [0.01, 0]]),), np.array([False]))
    driven = score(replace(instance, roads=roads), plan, route_m=1500)
    assert driven.yearly_cost == pytest.approx(parked + 182.5 * 35 * 0.14)
    assert driven.routed
    assert not score(replace(instance, roads=roads), plan).routed


@pytest.mark.parametrize(("load", "capacity"), [(1, 3), (2.4, 3), (3, 3), (5, 3)])
def test_the_closed_form_agrees_with_random_draws(load, capacity):
    draws = np.random.default_rng(0).normal(load, 0.3 * load, 1_000_000)
    overflow, chance = expected_overflow(float(load), float(capacity), 0.3)
    assert overflow == pytest.approx(np.maximum(draws - capacity, 0).mean(), abs=0.004)
    assert chance == pytest.approx((draws > capacity).mean(), abs=0.002)


def test_the_root_mean_square_walk_weighs_long_walks_more():
    for model in ("street", "paper"):
        instance, plan = street([10, 70], 0.5, [0], {"s0": {"j3": 1}})
        assert score(instance.under(model), plan).rms_walk_m == pytest.approx(math.sqrt(2500))


@pytest.mark.parametrize(("model", "scorer"), [("street", "street.py"), ("paper", "score.py")])
def test_the_independent_scorer_agrees_across_an_open_edge(model, scorer, shared, tmp_path):
    # The paper's scorer knows no opening cost.
    given = Assumptions(opening_cost=120 * (model == "street"), choice_m=60, upkeep_per_bin_year=7)
    write_instance(with_open_edge(scattered(3, 40, 20, model=model, assumptions=given)), tmp_path)
    instance, rng = read_instance(tmp_path), np.random.default_rng(0)
    fits = (instance.sites.space_m2 > 0)[:, None] * [1, 0, 1]
    plans = [Plan((rng.random((20, 3)) < share) * fits) for share in np.linspace(0, 0.8, 12)]
    front = Front("random", tuple(ScoredPlan.of(instance, plan) for plan in plans))
    write_front(instance, front, tmp_path / "front.json")
    command = [sys.executable, "-B", shared / "tools" / scorer, tmp_path, tmp_path / "front.json"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "12 plans, all figures right" in run.stdout, run.stderr
    assert len(instance.neighbours) == 2


def test_only_what_the_first_release_would_misread_is_saved_as_format_2():
    plain = scattered(0)
    others = (
        plain.under("street"),
        with_open_edge(plain),
        plain.adjusted(Assumptions(lift_s=40)),
        replace(plain, fraction="glass"),
    )
    saved = [json.loads(instance_to_files(each)["instance.json"]) for each in (plain, *others)]
    assert [each["format"] for each in saved] == [1, 2, 2, 2, 2]
    assert len(saved[0]["assumptions"]) == 6
