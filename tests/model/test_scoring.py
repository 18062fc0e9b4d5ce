import runpy
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapcore.errors import GapError
from gapcore.model import Assumptions, Plan, assign, score
from tests.support.instances import along_a_street, scattered


@pytest.fixture(scope="module")
def reference(shared):
    scorer = runpy.run_path(str(shared / "tools" / "score.py"))["Instance"]
    return scorer(shared / "instances" / "trouville")


def random_plan(instance, seed, density):
    rng, counts = np.random.default_rng(seed), np.zeros((len(instance.sites), 3), dtype=int)
    for row in np.flatnonzero(rng.random(len(counts)) < density):
        counts[row, rng.integers(3)] += 1
        counts[row, rng.integers(2)] += rng.integers(2)
    return Plan(counts)


@given(st.integers(0, 2**32), st.floats(0, 1))
def test_random_plans_score_as_the_reference_does(trouville, reference, seed, density):
    plan = random_plan(trouville, seed, density**2)
    ours = asdict(score(trouville, plan))
    assert ours.pop("stops") == len(trouville.bins_from_plan(plan))
    assert ours == pytest.approx(reference.score(trouville.bins_from_plan(plan)), rel=1e-9)


def test_trouville_today(trouville):
    today = score(trouville, trouville.today)
    assert today.cost == 306_000
    assert (round(today.collected_m3, 2), round(today.mean_walk_m, 2)) == (210.16, 44.48)


def test_a_full_site_sends_the_rest_on_and_a_far_home_is_left():
    # g0 fills s0 with 1 m³ at 10 m, and carries 0.5 m³ to s1 at 100 m.
    street = along_a_street([0, 1000], [1.5, 1], [10, 100], assumptions=Assumptions(opening_cost=7))
    plan = Plan([[1, 0, 0], [0, 1, 0]])
    assert asdict(score(street, plan)) == pytest.approx(
        {"cost": 3014, "collected_m3": 1.5, "mean_walk_m": 40, "paper_distance_m": 40, "stops": 2}
    )
    flows = assign(street, plan)
    assert (flows.load_m3.tolist(), flows.uncollected_m3.tolist()) == ([1, 0.5], [0, 1])


def test_ties_go_to_the_earlier_generator_and_site():
    street = along_a_street([0, 100], 1, [50, 50])
    flows = assign(street, Plan([[0, 0, 0], [1, 0, 0]]))
    assert flows.uncollected_m3.tolist() == [0, 1]
    assert assign(street, Plan([[0, 1, 0], [0, 1, 0]])).load_m3.tolist() == [2, 0]


def test_an_empty_plan_walks_nowhere():
    figures = score(scattered(0), Plan(np.zeros((8, 3))))
    assert (figures.cost, figures.collected_m3, figures.mean_walk_m) == (0, 0, 0)


@given(st.integers(0, 1000))
def test_flows_account_for_all_the_waste(seed):
    instance = scattered(seed)
    plan = random_plan(instance, seed, 0.5)
    flows = assign(instance, plan)
    assert flows.load_m3.sum() == pytest.approx(score(instance, plan).collected_m3)
    assert flows.load_m3.sum() + flows.uncollected_m3.sum() == pytest.approx(instance.waste_m3)
    assert (flows.load_m3 <= flows.capacity_m3 + 1e-9).all()


def test_assumptions_scale_the_waste_and_never_crowd_out_today():
    street = along_a_street([0], 1, [10, 200], today=[[0, 0, 1], [0, 0, 0]])
    changed = street.adjusted(Assumptions(3, 5, demand=1.2, max_walk_m=100, site_space_m2=2))
    assert changed.waste_m3 == pytest.approx(1.5)
    assert (changed.sites.space_m2.tolist(), len(changed.pairs)) == ([3, 2], 1)
    with pytest.raises(GapError, match="measured up to 300 m"):
        street.adjusted(replace(street.assumptions, max_walk_m=301))
