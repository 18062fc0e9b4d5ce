import numba
import numpy as np
import pytest

from gapcore.model.paper import nearest_first
from gapcore.solvers import Problem
from gapcore.solvers.local_search.paper_model.flows import UNITS_PER_M3, FlowState, resize, undo
from tests.support.instances import made_up


@numba.njit
def try_then_resize(flows, tried, trial, site, change):
    carried, flows.totals[0].entries = flows.totals[0].carried, 0
    resize(flows, tried, trial)
    undo(flows)
    flows.nodes[tried].spare -= trial
    flows.totals[0].carried = carried
    resize(flows, site, change)


@pytest.mark.parametrize("seed", range(10))
def test_repaired_flows_are_those_of_nearest_first_even_with_ties(seed):
    rng = np.random.default_rng(seed)
    waste_m3 = rng.uniform(0, 2, 25).round(1)
    instance = made_up(
        50 * rng.integers(8, size=(25, 2)), waste_m3, 50 * rng.integers(8, size=(12, 2))
    )
    flows, pairs, held = FlowState.of(Problem(instance)), instance.pairs, np.zeros(12, int)
    units = int(UNITS_PER_M3)
    for tried, trial, site, size in rng.integers([12, 5, 12, 5], size=(200, 4)):
        try_then_resize(
            flows, tried, (trial - held[tried]) * units, site, (size - held[site]) * units
        )
        held[site] = size
        expected = nearest_first(
            pairs.generator, pairs.site, pairs.metres, waste_m3, held.astype(float), np.empty(0)
        )
        found = flows.totals[0]["collected"] / units, flows.totals[0]["carried"] / units
        assert found == pytest.approx(expected[:2], abs=1e-6)
