"""What all six of the paper's methods promise."""

import itertools
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapcore.errors import GapError
from gapcore.model import Assumptions, BinType, Catalogue, Plan, Rules, score
from gapcore.progress import Progress
from gapcore.solvers import Evolution, Options, Problem, solve, stopping
from gapcore.solvers.paper.encoding import Encoding
from gapcore.solvers.paper.repair import Repair
from tests.support.instances import along_a_street, scattered

SIX = ["nsga2", "spea2", "pagerank-vol", "pagerank-dist", "pagerank-cost", "mo-pagerank"]
every_method = pytest.mark.parametrize("method", SIX)
ENDLESS = Evolution(population=10, generations=10**9)
HURRIED = Options(seconds=0.001, evolution=ENDLESS)


def short(start="seeded"):
    return Options(evolution=Evolution(population=9, generations=4, mutation=0.2, start=start))


def awkward_problem(seed, sites=7):
    """Odd prices and sizes, and random rules that at least one plan is known to meet."""
    rng = np.random.default_rng(seed)
    bins = Catalogue(
        tuple(
            BinType(f"b{k}", rng.choice([0, 70, 300, 950]), *rng.uniform([0.3, 0.9], [3, 2.5]))
            for k in range(rng.integers(1, 4))
        )
    )
    today, known = rng.random((2, sites, len(bins))) < 0.35
    known[0, 0] = True
    space_m2 = np.maximum(rng.uniform(0, 4, sites), today @ bins.space_m2)
    instance = scattered(
        seed,
        sites=sites,
        side_m=140,
        bins=bins,
        today=today,
        space_m2=space_m2,
        assumptions=Assumptions(opening_cost=rng.choice([0, 400])),
    )
    known, ids = Plan(known), np.array(instance.sites.ids)
    needed_m2 = known.counts @ bins.space_m2
    optional = {
        "bins": tuple(np.array(bins.names)[known.counts.any(axis=0)]),
        "required": frozenset(ids[known.used & (rng.random(sites) < 0.5)]),
        "forbidden": frozenset(ids[~known.used & (rng.random(sites) < 0.5)]),
        "budget": score(instance, known).cost,
        "max_moves": known.moves_from(instance.today),
    }
    rules = Rules(
        space_m2={ids[row]: needed_m2[row] for row in np.flatnonzero(needed_m2 > space_m2)},
        **{name: rule for name, rule in optional.items() if rng.random() < 0.6},
    )
    assert rules.allow(instance, known)
    return Problem(instance, rules, rng.choice(["walk", "paper"]))


@every_method
@given(seed=st.integers(0, 10_000), start=st.sampled_from(["seeded", "uniform"]))
def test_every_plan_meets_the_rules_whatever_the_catalogue(method, seed, start):
    problem = awkward_problem(seed)
    front = solve(problem, method, short(start))
    assert (front.method, front.objective) == (method, problem.objective)
    for scored in front:
        assert problem.rules.allow(problem.instance, scored.plan)
        assert scored.figures == score(problem.instance, scored.plan)


@given(st.integers(0, 10_000), st.floats(0, 1))
def test_repair_gives_up_only_where_no_plan_meets_the_rules(seed, share):
    problem = awkward_problem(seed, sites=2)
    rules = replace(problem.rules, budget=share * 1500)
    encoding = Encoding.of(replace(problem, rules=rules), Options())
    every_plan = itertools.product(encoding.choices(0), encoding.choices(1))
    allowed = (rules.allow(problem.instance, encoding.table.plan(list(g))) for g in every_plan)
    assert Repair(encoding).possible == any(allowed)


@every_method
def test_a_catalogue_of_twelve_small_bins_is_solved(method):
    bins = Catalogue(tuple(BinType(f"b{k}", 50 + k * k, 0.1 * k, 0.08 * k) for k in range(1, 13)))
    instance = scattered(2, bins=bins, space_m2=20)
    front = solve(Problem(instance), method, short())
    assert not any(instance.crowded_sites(scored.plan) for scored in front)


@every_method
def test_homes_out_of_reach_and_sites_that_serve_nobody_do_no_harm(method):
    front = solve(Problem(along_a_street([0, 5000], 1, [10, 2000])), method, short())
    assert {scored.figures.collected_m3 for scored in front} == {1}


@every_method
def test_an_area_with_nothing_to_collect_is_refused_in_words(method):
    with pytest.raises(GapError, match="found no plan"):
        solve(Problem(along_a_street([0], 1, [5000])), method, short())


@pytest.mark.parametrize("method", ["nsga2", "spea2", "mo-pagerank"])
def test_cancel_stops_at_once_and_keeps_what_was_on_show(method):
    shown = []

    def cancel_on_the_first_plans(progress):
        if progress.partial:
            shown.append(progress.partial)
            progress.cancel()

    progress = Progress(cancel_on_the_first_plans)
    front = solve(Problem(scattered(1)), method, Options(evolution=ENDLESS), progress)
    assert [[p.plan for p in partial] for partial in shown] == [[p.plan for p in front]]
    assert progress.fraction < 0.1


@every_method
def test_a_run_cancelled_before_it_starts_breaks_no_rule(method):
    instance, rules, progress = scattered(1), Rules(required=frozenset({"s3"})), Progress()
    progress.cancel()
    front = solve(Problem(instance, rules), method, Options(evolution=ENDLESS), progress)
    assert {rules.allow(instance, scored.plan) for scored in front} == {True}


@pytest.fixture
def clock(monkeypatch):
    """A hundredth of a second passes at each look."""
    ticks = itertools.count(step=0.01)
    monkeypatch.setattr(stopping, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    return ticks


@pytest.mark.parametrize("method", ["nsga2", "spea2", "mo-pagerank"])
def test_a_time_limit_ends_the_run(method, clock):
    solve(Problem(scattered(1, sites=20)), method, Options(seconds=5, evolution=ENDLESS))
    assert 5 < next(clock) < 5.5


@every_method
def test_even_the_shortest_time_limit_gives_a_finished_plan(method, clock):
    instance = scattered(1, sites=20)
    front = solve(Problem(instance), method, HURRIED)
    assert max(p.figures.collected_m3 for p in front) > 0.8 * instance.waste_m3


@every_method
def test_the_first_plans_do_not_run_on_without_end(method, clock, monkeypatch):
    monkeypatch.setattr(stopping, "GRACE_SECONDS", 0.5)
    solve(Problem(scattered(1, sites=200), Rules(required=frozenset({"s3"}))), method, HURRIED)
    assert next(clock) < 0.7
