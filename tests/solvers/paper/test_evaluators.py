import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapcore.model import BinType, Catalogue, Plan, ScoredPlan, assign, score
from gapcore.model.front import distance_m, objective_vectors
from gapcore.solvers import Options, Problem
from gapcore.solvers.paper.encoding import Encoding
from gapcore.solvers.paper.variation import uniform_plans
from tests.support.instances import made_up, scattered, with_open_edge

UNIT_M3 = 0.35
both_models = pytest.mark.parametrize("model", ["paper", "street"])
OBJECTIVES = ["walk", "paper", "even"]


def expected_outcome(problem, plan, nearest):
    instance = problem.instance
    figures, flows = score(instance, plan), assign(instance, plan)
    power, waste_m3 = 2 if problem.objective == "even" else 1, instance.generators.waste_m3
    carried = flows.waste_m3 @ flows.metres**power
    distance = distance_m(figures, problem.objective)
    if instance.model == "street":
        carried += figures.unserved_m3 * 300**power
        distance += 300 * np.count_nonzero(flows.uncollected_m3)
        if problem.objective != "paper":
            distance = (carried / waste_m3.sum()) ** (1 / power)
    lost_m3 = flows.waste_m3 * flows.overflow_m3[flows.site] / flows.load_m3[flows.site]
    left_m3 = flows.uncollected_m3 + np.bincount(flows.generator, lost_m3, len(waste_m3))
    return figures.collected_m3, carried, distance, left_m3[nearest].sum()


@both_models
@given(st.integers(0, 10_000), st.sampled_from(OBJECTIVES), st.booleans())
def test_a_growing_plan_has_the_figures_of_a_full_scoring(model, seed, objective, open_edge):
    rng = np.random.default_rng(seed)
    # A coarse grid, so that many walks tie; some generators make no waste.
    instance = made_up(
        25 * rng.integers(14, size=(14, 2)),
        rng.uniform(-0.2, 1.5, 14).clip(0),
        25 * rng.integers(14, size=(8, 2)),
        bins=Catalogue((BinType("unit", 1, UNIT_M3, 0.1),)),
        model=model,
    )
    problem = Problem(with_open_edge(instance) if open_edge else instance, objective=objective)
    growing = Encoding.of(problem, Options()).evaluator
    counts, amounts = np.zeros((8, 1), int), np.array([3, 0, 1, 7])
    for site in rng.integers(6, size=7).tolist():
        tried = growing.try_adding(site, UNIT_M3 * amounts)
        nearest = instance.pairs.generator[instance.pairs.site == site][:1]
        for amount, outcome in zip(amounts, zip(*tried, strict=True), strict=True):
            plan = Plan(counts + amount * (np.arange(8) == site)[:, None])
            assert outcome == pytest.approx(expected_outcome(problem, plan, nearest), abs=1e-5)
        added = rng.integers(1, 5)
        growing.add(site, UNIT_M3 * added)
        counts[site] += added


@both_models
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_population_is_scored_like_its_plans_one_by_one(model, objective):
    area = with_open_edge(scattered(3, generators=30, sites=20, side_m=600, model=model))
    encoding = Encoding.of(Problem(area, objective=objective), Options())
    rng = np.random.default_rng(0)
    genes = uniform_plans(encoding, 20, rng)
    genes[rng.random(genes.shape) < np.linspace(0, 1, 20)[:, None]] = 0
    scored = [ScoredPlan.of(area, encoding.table.plan(row)) for row in genes]
    assert encoding.objectives(genes) == pytest.approx(objective_vectors(scored, objective))
