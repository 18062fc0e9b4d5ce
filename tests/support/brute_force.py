"""Tiny made-up problems with awkward catalogues and rules, and every plan that they allow."""

import functools
import itertools
from dataclasses import replace

import numpy as np

from gapcore.errors import GapError
from gapcore.model import Assumptions, BinType, Catalogue, Plan, Rules, ScoredPlan
from gapcore.model.conflicts import check_rules
from gapcore.solvers import Problem
from tests.support.instances import scattered, with_open_edge

SITES = 4


@functools.cache
def tiny_problem(seed):
    """A problem whose rules some plan meets, and all such plans."""
    rng = np.random.default_rng(seed)
    while True:
        problem = _draw(rng)
        try:
            check_rules(problem.instance, problem.rules)
        except GapError:
            continue
        plans = every_plan(problem)
        if any(scored.figures.collected_m3 for scored in plans):
            return problem, plans


@functools.cache
def open_problem(seed, model):
    """The same with two neighbours, people outside and the further rules, under either model."""
    rng = np.random.default_rng(seed)
    while True:
        problem = _draw(rng, SITES + 2)
        instance = with_open_edge(problem.instance).under(model)
        plans = every_plan(Problem(instance, replace(problem.rules, budget=None)))
        if not plans:
            continue
        # The limits are those of one plan, so they are tight but can be met.
        known = plans[rng.integers(len(plans))]
        same = (known.plan.counts >= instance.today.counts).all(axis=1) & instance.today.used
        further = {
            "budget": known.figures.model_cost,
            "max_new": int(known.plan.bought(instance.today).sum()),
            "max_overflow": min(instance.overflow_share(0.9 * known.figures.collected_m3), 1),
            "kept": frozenset(np.array(instance.sites.ids)[same][:1].tolist()),
        }
        chosen = {name: rule for name, rule in further.items() if rng.random() < 0.5}
        rules = replace(problem.rules, **{"budget": None, **chosen})
        try:
            check_rules(instance, rules)
        except GapError:
            continue
        plans = [p for p in plans if rules.allow(instance, p.plan, p.figures)]
        if len(plans) > 5 and known.figures.collected_m3:
            return Problem(instance, rules), plans


def every_plan(problem):
    instance, rules = problem.rules.restricted(problem.instance), problem.rules
    mixes = np.array(list(itertools.product(range(4), repeat=len(instance.bins))))
    mixes = mixes[~mixes[:, ~rules.allowed_bins(instance)].any(axis=1)]
    fitting = [mixes[mixes @ instance.bins.space_m2 <= room] for room in instance.sites.space_m2]
    plans = map(Plan, itertools.product(*fitting))
    return [ScoredPlan.of(instance, plan) for plan in plans if rules.allow(instance, plan)]


def shortest_walk(plans, budget, least_m3, measure="mean_walk_m"):
    """Infinite where no plan qualifies."""
    figures = (scored.figures for scored in plans)
    return min(
        (
            getattr(f, measure)
            for f in figures
            if f.model_cost <= budget + 1e-6 and f.collected_m3 >= least_m3 - 1e-6
        ),
        default=np.inf,
    )


def _draw(rng, sites=SITES):
    def sometimes(value, otherwise=None):
        return value if rng.random() < 0.35 else otherwise

    bins = Catalogue(
        tuple(
            BinType(name, 100.0 * rng.integers(1, 12), round(rng.uniform(0.5, 3), 1), space_m2)
            for name, space_m2 in (("small", 1), ("large", 2))
        )
    )
    today = np.zeros((sites, 2), int)
    today[rng.integers(SITES, size=3), 0] = 1
    today[1] = (0, 1)
    instance = scattered(
        rng.integers(2**31),
        generators=6,
        sites=sites,
        bins=bins,
        space_m2=np.maximum(rng.integers(1, 4, sites), today @ bins.space_m2),
        today=today,
    )
    assumptions = Assumptions(opening_cost=sometimes(350, 0), max_walk_m=sometimes(180, 300))
    rules = Rules(
        bins=sometimes((str(rng.choice(bins.names)),)),
        required=sometimes(frozenset({"s0"}), frozenset()),
        forbidden=sometimes(frozenset({"s3"}), frozenset()),
        space_m2=sometimes({"s2": float(rng.integers(0, 4))}, {}),
        budget=sometimes(100.0 * rng.integers(10, 40)),
        max_moves=sometimes(int(rng.integers(0, 3))),
    )
    return Problem(replace(instance, assumptions=assumptions), rules)
