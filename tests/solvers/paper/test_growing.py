import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapcore.model import BinType, Catalogue, Plan, assign, score
from gapcore.solvers.paper.growing import GrowingPlan
from tests.support.instances import made_up

UNIT_M3 = 0.35


@given(st.integers(0, 10_000))
def test_a_growing_plan_has_the_figures_of_a_full_scoring(seed):
    rng = np.random.default_rng(seed)
    # A coarse grid, so that many walks tie; some generators make no waste.
    instance = made_up(
        50 * rng.integers(8, size=(14, 2)),
        rng.uniform(-0.2, 1.5, 14).clip(0),
        50 * rng.integers(8, size=(8, 2)),
        bins=Catalogue((BinType("unit", 1, UNIT_M3, 0.1),)),
    )
    growing, counts, amounts = GrowingPlan(instance), np.zeros((8, 1), int), np.array([3, 0, 1, 7])
    for site in rng.integers(8, size=10).tolist():
        tried = growing.try_adding(site, UNIT_M3 * amounts)
        nearest = instance.pairs.generator[instance.pairs.site == site][:1]
        for amount, outcome in zip(amounts, zip(*tried, strict=True), strict=True):
            plan = Plan(counts + amount * (np.arange(8) == site)[:, None])
            full, left_m3 = score(instance, plan), assign(instance, plan).uncollected_m3
            carried = full.mean_walk_m * full.collected_m3
            expected = full.collected_m3, carried, full.paper_distance_m, left_m3[nearest].sum()
            assert outcome == pytest.approx(expected, abs=1e-6)
        added = rng.integers(1, 5)
        growing.add(site, UNIT_M3 * added)
        counts[site] += added
