"""Nearest first, kept up to date while a plan grows one site at a time.

New room at a site goes to its nearest generator that has waste uncollected or carried further.
That generator leaves its furthest site, whose room is offered in turn. Following such chains
gives the flows of a full re-scoring, and touches only the neighbourhood of the site.
"""

from typing import NamedTuple

import numpy as np

from gapcore.model import Instance
from gapcore.model.arrays import Floats, Ints, kernel


class Outcomes(NamedTuple):
    """The whole plan's figures, for each capacity tried at a site."""

    collected_m3: Floats
    carried: Floats  # m³ × metres
    paper_distance_m: Floats
    nearest_left_m3: Floats  # what stays uncollected at the site's nearest generator


class _Flows(NamedTuple):
    generator: Ints  # by pair
    site: Ints
    metres: Floats
    moved_m3: Floats
    previous: Ints  # by pair, the same generator's next nearer pair, or -1
    site_pairs: Ints  # the pairs by site, nearest first; a site's begin at site_start[site]
    site_start: Ints
    waste_m3: Floats  # by generator
    left_m3: Floats
    furthest: Ints  # by generator, its last pair that carries waste, or -1
    sums: Floats  # the first three figures of Outcomes


# A pair with its moved_m3, and its generator's left_m3 and furthest, before a change.
_Log = list[tuple[int | np.int64, float, float, int | np.int64]]


class GrowingPlan:
    """Starts with no bins."""

    def __init__(self, instance: Instance) -> None:
        pairs, waste_m3 = instance.pairs, instance.generators.waste_m3
        by_generator = np.argsort(pairs.generator, kind="stable")
        same = np.diff(pairs.generator[by_generator]) == 0
        previous = np.full(len(pairs), -1, dtype=np.int32)
        previous[by_generator[1:][same]] = by_generator[:-1][same]
        per_site = np.bincount(pairs.site, minlength=len(instance.sites))
        self._flows = _Flows(
            generator=pairs.generator,
            site=pairs.site,
            metres=pairs.metres,
            moved_m3=np.zeros(len(pairs)),
            previous=previous,
            site_pairs=np.argsort(pairs.site, kind="stable").astype(np.int32),
            site_start=np.append(0, per_site.cumsum()).astype(np.int32),
            waste_m3=waste_m3,
            left_m3=waste_m3.copy(),
            furthest=np.full(len(waste_m3), -1, dtype=np.int32),
            sums=np.zeros(3),
        )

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

    def add(self, site: int, room_m3: float) -> None:
        _add_each(self._flows, site, np.array([room_m3]), False)

    def try_adding(self, site: int, rooms_m3: Floats) -> Outcomes:
        """What each of these amounts of new room would lead to. The plan stays as it is."""
        order = rooms_m3.argsort()
        figures = np.empty((4, len(order)))
        figures[:, order] = _add_each(self._flows, site, rooms_m3[order], True)
        return Outcomes(*figures)


@kernel
def _add_each(flows: _Flows, site: int, rising_m3: Floats, undo: bool) -> Floats:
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
def _pass_on(flows: _Flows, site: int, room_m3: float, log: _Log) -> float:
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
def _taker(flows: _Flows, site: int) -> int:
    """The site's nearest pair whose generator would use more room there, or -1."""
    for position in range(flows.site_start[site], flows.site_start[site + 1]):
        pair = flows.site_pairs[position]
        source = flows.generator[pair]
        if flows.left_m3[source] > 0 or flows.furthest[source] > pair:
            return int(pair)
    return -1


@kernel
def _move(flows: _Flows, pair: int, amount: float, log: _Log) -> None:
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
