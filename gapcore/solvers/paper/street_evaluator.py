"""The street model's evaluator. Opening a site shares out only the waste of the homes near it."""

from typing import NamedTuple

import numpy as np

from gapcore.model.arrays import Floats, Ints, kernel
from gapcore.model.street import expected_overflow
from gapcore.solvers.paper.evaluator import Outcomes, distance_from_sums, exponent, first_rows
from gapcore.solvers.problem import Problem

# Expected overflow never reaches 0, so more capacity always collects a little more.
_NEGLIGIBLE_SHARE_OF_A_BIN = 0.01


class _Area(NamedTuple):
    """The pairs by generator, nearest first. A generator's begin at `first[generator]`."""

    first: Ints
    site: Ints
    metres: Floats
    waste_m3: Floats  # by generator
    background_m3: Floats  # by site
    choice_m: float
    variation: float
    limit_m: float
    exponent: int


class _GrowingPlan(NamedTuple):
    """The plan so far, which the kernels change in place."""

    capacity_m3: Floats  # by site, with the neighbours'
    load_m3: Floats
    walk_m: Floats  # by generator; infinite with no bin in reach
    sums: Floats  # m³ collected, m³ × length, and the paper's distance


class StreetEvaluator:
    """While a plan grows, a home with no bin in reach counts as walking the limit.

    Otherwise the first bins would lengthen the walk, and serving fewer homes would look better.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        instance, given = problem.instance, problem.instance.assumptions
        pairs, waste_m3 = instance.pairs, instance.generators.waste_m3
        order = np.argsort(pairs.generator, kind="stable")
        self._area = _Area(
            first_rows(pairs.generator, len(waste_m3)),
            pairs.site[order],
            pairs.metres[order],
            waste_m3,
            instance.background_m3,
            float(given.choice_m),
            float(given.load_variation),
            float(given.max_walk_m),
            exponent(problem),
        )
        order = np.argsort(pairs.site, kind="stable")
        self._first = first_rows(pairs.site, len(instance.sites))
        self._generator, self._metres = pairs.generator[order], pairs.metres[order]
        smallest_m3 = instance.bins.capacity_m3[problem.rules.allowed_bins(instance)].min()
        self.negligible_m3 = _NEGLIGIBLE_SHARE_OF_A_BIN * float(smallest_m3)
        self.clear()

    @property
    def collected_m3(self) -> float:
        return float(self._state.sums[0])

    @property
    def carried(self) -> float:
        return float(self._state.sums[1])

    def clear(self) -> None:
        area, capacity_m3 = self._area, self._problem.instance.neighbour_capacity_m3.copy()
        load_m3, walk_m = np.zeros(len(capacity_m3)), np.empty(len(area.waste_m3))
        collected_m3 = _score(area, capacity_m3, load_m3, walk_m)
        counted_m = np.minimum(walk_m, area.limit_m)
        carried = area.waste_m3 @ counted_m**area.exponent
        sums = np.array([collected_m3, carried, counted_m[area.waste_m3 > 0].sum()])
        self._state = _GrowingPlan(capacity_m3, load_m3, walk_m, sums)

    def add(self, site: int, room_m3: float) -> None:
        self._add_each(site, np.array([room_m3]), keep=True)

    def try_adding(self, site: int, rooms_m3: Floats) -> Outcomes:
        collected_m3, carried, paper_m, left_m3 = self._add_each(site, rooms_m3, keep=False)
        waste_m3 = np.array(self._problem.instance.waste_m3)
        distance_m = distance_from_sums(self._problem, waste_m3, carried, paper_m)
        return Outcomes(collected_m3, carried, distance_m, left_m3)

    def score_all(self, genes: Ints, capacity_m3: Floats) -> tuple[Floats, Floats]:
        fixed_m3 = self._problem.instance.neighbour_capacity_m3
        collected_m3, *sums = _score_all(self._area, genes, capacity_m3, fixed_m3)
        return distance_from_sums(self._problem, *sums), collected_m3

    def _add_each(self, site: int, rooms_m3: Floats, *, keep: bool) -> Floats:
        near = slice(self._first[site], self._first[site + 1])
        generators, metres = self._generator[near], self._metres[near]
        return _add_each(self._area, self._state, site, generators, metres, rooms_m3, keep)


@kernel
def _share(area: _Area, capacity_m3: Floats, generator: int, sign: float, load_m3: Floats) -> float:
    """Add a generator's waste to the loads, or take it off; return its walk."""
    pair, end = area.first[generator], area.first[generator + 1]
    while pair < end and capacity_m3[area.site[pair]] == 0:
        pair += 1
    if pair == end:
        return np.inf
    walk_m, last, total = area.metres[pair], pair, 0.0
    while last < end and area.metres[last] - walk_m < area.choice_m:
        if capacity_m3[area.site[last]] > 0:
            total += area.choice_m + walk_m - area.metres[last]
        last += 1
    unit_m3 = sign * area.waste_m3[generator] / total
    for near in range(pair, last):
        if capacity_m3[area.site[near]] > 0:
            load_m3[area.site[near]] += unit_m3 * (area.choice_m + walk_m - area.metres[near])
    return walk_m


@kernel
def _fitting_share(area: _Area, site: int, load_m3: float, capacity_m3: float) -> float:
    """The expected share of a site's load that fits."""
    whole_m3 = load_m3 + area.background_m3[site]
    if whole_m3 <= 0:
        return 1.0
    return 1 - expected_overflow(whole_m3, capacity_m3, area.variation)[0] / whole_m3


@kernel
def _score(area: _Area, capacity_m3: Floats, load_m3: Floats, walk_m: Floats) -> float:
    """Fill in the loads and the walks; return the waste collected."""
    load_m3[:] = 0
    for generator in range(len(walk_m)):
        walk_m[generator] = _share(area, capacity_m3, generator, 1.0, load_m3)
    collected_m3 = 0.0
    for site in range(len(load_m3)):
        if load_m3[site] > 0:
            share = _fitting_share(area, site, load_m3[site], capacity_m3[site])
            collected_m3 += load_m3[site] * share
    return collected_m3


@kernel
def _score_all(area: _Area, genes: Ints, by_gene_m3: Floats, fixed_m3: Floats) -> Floats:
    """A column for each plan: m³ collected, m³ served, m³ × length, and the paper's distance."""
    sums, walk_m = np.zeros((4, len(genes))), np.empty(len(area.waste_m3))
    capacity_m3, load_m3 = np.empty(len(fixed_m3)), np.empty(len(fixed_m3))
    for plan in range(len(genes)):
        for site in range(len(fixed_m3)):
            capacity_m3[site] = by_gene_m3[genes[plan, site]] + fixed_m3[site]
        sums[0, plan] = _score(area, capacity_m3, load_m3, walk_m)
        for generator in range(len(walk_m)):
            waste_m3 = area.waste_m3[generator]
            if waste_m3 > 0 and walk_m[generator] < np.inf:
                sums[1, plan] += waste_m3
                sums[2, plan] += waste_m3 * walk_m[generator] ** area.exponent
                sums[3, plan] += walk_m[generator]
    return sums


@kernel
def _add_each(
    area: _Area,
    state: _GrowingPlan,
    site: int,
    generators: Ints,
    metres: Floats,
    rooms_m3: Floats,
    keep: bool,
) -> Floats:
    """A column for each added capacity: the three sums, and the nearest generator's waste left.

    `generators` and `metres` are the site's pairs. With `keep`, the last capacity stays.
    """
    figures = np.zeros((4, len(rooms_m3)))
    for column in range(len(rooms_m3)):
        figures[0, column] = state.sums[0]
        figures[1, column], figures[2, column] = state.sums[1], state.sums[2]
    before_m3, after_m3 = state.capacity_m3, state.capacity_m3.copy()
    load_m3, shorter, shorter_paper_m = state.load_m3.copy(), 0.0, 0.0
    # Loads depend only on which sites are in use, so every capacity above 0 has the same.
    after_m3[site] += 1.0
    for pair in range(len(generators) if before_m3[site] == 0 else 0):
        generator = generators[pair]
        waste_m3, was_m = area.waste_m3[generator], min(state.walk_m[generator], area.limit_m)
        if waste_m3 > 0 and metres[pair] < state.walk_m[generator] + area.choice_m:
            _share(area, before_m3, generator, -1.0, load_m3)
            walk_m = _share(area, after_m3, generator, 1.0, load_m3)
            shorter += waste_m3 * (was_m**area.exponent - walk_m**area.exponent)
            shorter_paper_m += was_m - walk_m
            if keep:
                state.walk_m[generator] = walk_m
    gain_m3 = 0.0
    for other in range(len(load_m3)):
        was_m3, now_m3 = state.load_m3[other], load_m3[other]
        if other == site or now_m3 != was_m3:
            gain_m3 -= was_m3 * _fitting_share(area, other, was_m3, before_m3[other])
        if other != site and now_m3 != was_m3:
            gain_m3 += now_m3 * _fitting_share(area, other, now_m3, before_m3[other])
    for column in range(len(rooms_m3)):
        after_m3[site] = before_m3[site] + rooms_m3[column]
        grows = rooms_m3[column] > 0
        if grows:
            share = _fitting_share(area, site, load_m3[site], after_m3[site])
            figures[0, column] += gain_m3 + load_m3[site] * share
            figures[1, column] -= shorter
            figures[2, column] -= shorter_paper_m
        if len(generators):
            loads_m3 = load_m3 if grows else state.load_m3
            figures[3, column] = _left_m3(area, after_m3, loads_m3, generators[0])
    if keep:
        for other in range(len(load_m3)):
            state.load_m3[other] = load_m3[other]
        state.capacity_m3[site] = after_m3[site]
        for figure in range(3):
            state.sums[figure] = figures[figure, -1]
    return figures


@kernel
def _left_m3(area: _Area, capacity_m3: Floats, load_m3: Floats, generator: int) -> float:
    """The expected waste of one generator that is not collected."""
    brought_m3, left_m3 = np.zeros(len(load_m3)), area.waste_m3[generator]
    _share(area, capacity_m3, generator, 1.0, brought_m3)
    for site in area.site[area.first[generator] : area.first[generator + 1]]:
        if brought_m3[site] > 0:
            left_m3 -= brought_m3[site] * _fitting_share(
                area, site, load_m3[site], capacity_m3[site]
            )
    return left_m3
