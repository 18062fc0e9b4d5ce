"""The paper model's evaluator: nearest first, updated as a plan grows one site at a time.

New room at a site goes to its nearest generator that has waste uncollected or carried further.
That generator leaves its furthest site, whose room is offered in turn. Following such chains
gives the flows of a full re-scoring, and touches only the neighbourhood of the site.
"""

from typing import NamedTuple

import numpy as np

from gapcore.model.arrays import Floats, Ints, kernel
from gapcore.model.paper import nearest_first
from gapcore.solvers.paper.evaluator import Outcomes, distance_from_sums, exponent, first_rows
from gapcore.solvers.problem import Problem


class _Growth(NamedTuple):
    generator: Ints  # by pair
    site: Ints
    metres: Floats  # squared for the `even` objective
    moved_m3: Floats
    previous: Ints  # by pair, the same generator's next nearer pair, or -1
    site_pairs: Ints  # the pairs by site, nearest first; a site's begin at site_start[site]
    site_start: Ints
    waste_m3: Floats  # by generator
    left_m3: Floats
    furthest: Ints  # by generator, its last pair that carries waste, or -1
    sums: Floats  # m³ collected, m³ × metres, and the paper's distance


# A pair with its moved_m3, and its generator's left_m3 and furthest, before a change.
_Log = list[tuple[int | np.int64, float, float, int | np.int64]]


class PaperEvaluator:
    """A neighbour starts with the room that it has left."""

    negligible_m3 = 0.0

    def __init__(self, problem: Problem) -> None:
        self._problem, instance = problem, problem.instance
        pairs, waste_m3 = instance.pairs, instance.generators.waste_m3
        by_generator = np.argsort(pairs.generator, kind="stable")
        same = np.diff(pairs.generator[by_generator]) == 0
        previous = np.full(len(pairs), -1, dtype=np.int32)
        previous[by_generator[1:][same]] = by_generator[:-1][same]
        self._flows = _Growth(
            generator=pairs.generator,
            site=pairs.site,
            metres=pairs.metres ** exponent(problem),
            moved_m3=np.zeros(len(pairs)),
            previous=previous,
            site_pairs=np.argsort(pairs.site, kind="stable").astype(np.int32),
            site_start=first_rows(pairs.site, len(instance.sites)),
            waste_m3=waste_m3,
            left_m3=waste_m3.copy(),
            furthest=np.full(len(waste_m3), -1, dtype=np.int32),
            sums=np.zeros(3),
        )
        self.clear()

    @property
    def collected_m3(self) -> float:
        return float(self._flows.sums[0])

    @property
    def carried(self) -> float:
        return float(self._flows.sums[1])

    def clear(self) -> None:
        flows = self._flows
        flows.moved_m3[:] = flows.sums[:] = 0
        flows.left_m3[:] = flows.waste_m3
        flows.furthest[:] = -1
        room_m3 = self._problem.instance.neighbour_room_m3
        for site in np.flatnonzero(room_m3).tolist():
            self.add(site, room_m3[site])

    def add(self, site: int, room_m3: float) -> None:
        _add_each(self._flows, site, np.array([room_m3]), False)

    def try_adding(self, site: int, rooms_m3: Floats) -> Outcomes:
        order = rooms_m3.argsort()
        figures = np.empty((4, len(order)))
        figures[:, order] = _add_each(self._flows, site, rooms_m3[order], True)
        collected_m3, carried, paper_m, left_m3 = figures
        distance_m = distance_from_sums(self._problem, collected_m3, carried, paper_m)
        return Outcomes(collected_m3, carried, distance_m, left_m3)

    def score_all(self, genes: Ints, capacity_m3: Floats) -> tuple[Floats, Floats]:
        fixed_m3 = self._problem.instance.neighbour_room_m3
        sums = _score_all(self._flows, genes, capacity_m3, fixed_m3)
        return distance_from_sums(self._problem, *sums), sums[0]


@kernel
def _score_all(flows: _Growth, genes: Ints, capacity_m3: Floats, fixed_m3: Floats) -> Floats:
    """The three sums of nearest first, with a column for each row of genes."""
    sums, room_m3, no_flows = np.empty((3, len(genes))), np.empty(genes.shape[1]), np.empty(0)
    for plan in range(len(genes)):
        for row in range(len(room_m3)):
            room_m3[row] = capacity_m3[genes[plan, row]] + fixed_m3[row]
        sums[0, plan], sums[1, plan], sums[2, plan], _ = nearest_first(
            flows.generator, flows.site, flows.metres, flows.waste_m3, room_m3, no_flows
        )
    return sums


@kernel
def _add_each(flows: _Growth, site: int, rising_m3: Floats, undo: bool) -> Floats:
    """Raises the site's new room to each amount in turn, and notes the figures there."""
    figures, sums = np.zeros((4, len(rising_m3))), flows.sums.copy()
    log: _Log = [(0, 0.0, 0.0, 0) for _ in range(0)]
    first, added_m3 = flows.site_start[site], 0.0
    for step in range(len(rising_m3)):
        room_m3, added_m3 = rising_m3[step] - added_m3, rising_m3[step]
        while room_m3 > 0:
            room_m3 -= _pass_on(flows, site, room_m3, log)
        for figure in range(3):
            figures[figure, step] = flows.sums[figure]
        if first < flows.site_start[site + 1]:
            figures[3, step] = flows.left_m3[flows.generator[flows.site_pairs[first]]]
    if undo:
        flows.sums[0], flows.sums[1], flows.sums[2] = sums[0], sums[1], sums[2]
        while log:
            pair, moved_m3, left_m3, furthest = log.pop()
            source = flows.generator[pair]
            flows.moved_m3[pair], flows.left_m3[source] = moved_m3, left_m3
            flows.furthest[source] = furthest
    return figures


@kernel
def _pass_on(flows: _Growth, site: int, room_m3: float, log: _Log) -> float:
    """Sends as much of the room as one chain can take down that chain; returns how much."""
    chain, amount, pair = [0 for _ in range(0)], room_m3, _taker(flows, site)
    while pair >= 0:
        chain.append(pair)
        source = flows.generator[pair]
        if flows.left_m3[source] > 0:
            amount = min(amount, flows.left_m3[source])
            break
        given_up = flows.furthest[source]
        amount = min(amount, flows.moved_m3[given_up])
        pair = _taker(flows, flows.site[given_up])
    for pair in chain:
        source = flows.generator[pair]
        given_up = -1 if flows.left_m3[source] > 0 else flows.furthest[source]
        _move(flows, pair, amount, log)
        if given_up >= 0:
            _move(flows, given_up, -amount, log)
        else:
            flows.left_m3[source] -= amount
    return amount


@kernel
def _taker(flows: _Growth, site: int) -> int:
    """The site's nearest pair whose generator would use more room there, or -1."""
    for position in range(flows.site_start[site], flows.site_start[site + 1]):
        pair = flows.site_pairs[position]
        source = flows.generator[pair]
        if flows.left_m3[source] > 0 or flows.furthest[source] > pair:
            return int(pair)
    return -1


@kernel
def _move(flows: _Growth, pair: int, amount: float, log: _Log) -> None:
    """Changes what a pair carries, and keeps the sums and `furthest` true."""
    source = flows.generator[pair]
    furthest = flows.furthest[source]
    log.append((np.int64(pair), flows.moved_m3[pair], flows.left_m3[source], np.int64(furthest)))
    flows.moved_m3[pair] += amount
    flows.sums[0] += amount
    flows.sums[1] += amount * flows.metres[pair]
    flows.sums[2] += amount * flows.metres[pair] / flows.waste_m3[source]
    furthest = max(furthest, pair)
    while flows.moved_m3[furthest] == 0:
        furthest = flows.previous[furthest]
    flows.furthest[source] = furthest
