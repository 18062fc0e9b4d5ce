from dataclasses import replace

import numpy as np
import pytest

from gapcore.model import Assumptions, Plan, Rules, score
from gapcore.model.front import distance_m
from gapcore.solvers.local_search.street_model import state as column
from gapcore.solvers.local_search.street_model.evaluator import apply_mixes
from gapcore.solvers.local_search.street_model.mixes import MixTable
from tests.support.instances import scattered, with_open_edge


@pytest.mark.parametrize(
    ("objective", "given"),
    [
        ("walk", Assumptions(opening_cost=300, max_walk_m=150)),
        ("even", Assumptions(load_variation=0, choice_m=90)),
        ("paper", Assumptions(load_variation=0.8, choice_m=10)),
    ],
)
def test_the_running_totals_equal_the_plain_score_after_every_change(objective, given):
    rng = np.random.default_rng(1)
    instance = with_open_edge(scattered(2, 60, 25, 500, model="street", assumptions=given))
    today = Plan((rng.random((25, 3)) < 0.2) * (instance.sites.space_m2 > 0)[:, None] * [1, 0, 1])
    instance = replace(instance, today=today)
    table = MixTable.of(instance, Rules(max_new=99))
    state, mixes = column.empty_state(instance, table, objective), table.first.copy()
    for _ in range(300):
        for site in rng.integers(25, size=rng.integers(1, 4)):
            mixes[site] = rng.integers(table.first[site], table.last[site] + 1)
            mixes[site] = table.first[site] if rng.random() < 0.6 else mixes[site]
        apply_mixes(state, mixes)
        totals, plan = state.trial["totals"][0], table.plan(mixes)
        plain, served = score(instance, plan), totals[column.SERVED]
        distance = totals[column.DISTANCE]
        ours = {
            "walk": distance / served,
            "even": (distance / served) ** 0.5,
            "paper": distance * 60,
        }
        assert ours[objective] == pytest.approx(distance_m(plain, objective), rel=1e-5)
        assert totals[column.WALK] / served == pytest.approx(plain.mean_walk_m, rel=1e-5)
        assert totals[column.COST] == pytest.approx(plain.yearly_cost, abs=1e-6)
        assert (1 - served) * instance.waste_m3 == pytest.approx(plain.unserved_m3, abs=1e-6)
        overflow = instance.overflow_share(plain.collected_m3)
        # The table of overflow is extrapolated past eight times the capacity.
        assert totals[column.UNCOLLECTED] == pytest.approx(overflow, rel=1e-4, abs=1e-5)
        assert totals[column.MOVES] == plan.moves_from(today)
        assert totals[column.BOUGHT] == plan.bought(today).sum()
