"""Offers: for every mix of bins that a site may hold, a row that is at least as good.

A bound may flatter a mix but never miss one. So where there are too many to list, neighbours
merge into a row with the best figures of each.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import moocore
import numpy as np

from gapcore.model import Instance, Rules
from gapcore.model.arrays import Floats, Ints
from gapcore.model.bins import SPACE_TOLERANCE_M2

MOST_ROWS = 64

# A mix is (-capacity, cost, moves, space): less is better in each column.
_CAPACITY, _SPACE = 0, 3


class Offers(NamedTuple):
    """A site's rows run from `first[site]` up to `first[site + 1]`, by rising capacity."""

    first: Ints
    capacity_m3: Floats
    cost: Floats
    moves: Floats  # 0 unless the rules limit them


def list_offers(instance: Instance, rules: Rules, stopped: Callable[[], bool]) -> Offers | None:
    """None if stopped. A required site with no room for a bin has no rows."""
    today = np.zeros((len(instance.sites), len(instance.bins)))
    if instance.today is not None and rules.max_moves is not None:
        today += instance.today.counts
    space_m2 = rules.restricted(instance).sites.space_m2 + SPACE_TOLERANCE_M2
    traits = np.column_stack((rules.required_sites(instance), space_m2, today))
    kinds, kind_of_site = np.unique(traits, axis=0, return_inverse=True)
    menus = []
    for kind in kinds:
        if stopped():
            return None
        empty = np.array([[0.0, 0.0, kind[2:].sum()]])[: 0 if kind[0] else 1]
        menus.append(np.vstack((empty, _mixes(instance, rules, kind[1], kind[2:]))))
    rows = [menus[kind] for kind in kind_of_site]
    capacity, cost, moves = np.concatenate(rows).T.copy()
    return Offers(np.cumsum([0, *map(len, rows)], dtype=np.int32), -capacity, cost, moves)


def _mixes(instance: Instance, rules: Rules, space_m2: float, today: Floats) -> Floats:
    """The mixes with at least one bin, as (-capacity, cost, moves)."""
    empty = np.array([[0.0, instance.assumptions.opening_cost, today.sum(), 0.0]])
    mixes = empty[:0]
    for kind, allowed, held in zip(instance.bins, rules.allowed_bins(instance), today, strict=True):
        useful = max(instance.waste_m3 / kind.capacity_m3 + 1, held)
        most = math.floor(min(space_m2 / kind.space_m2, useful))
        if not allowed or not most:
            continue
        # Each step stands for the counts from `low` to `high`.
        high = np.arange(1.0, min(most, MOST_ROWS) + 1)
        if most > MOST_ROWS:
            high = np.unique(np.geomspace(1, most, MOST_ROWS).round())
        low = np.append(0, high[:-1]) + 1
        steps = np.column_stack(
            (
                -high * kind.capacity_m3,
                low * kind.cost,
                -np.minimum(high, held),
                low * kind.space_m2,
            )
        )
        grown = (np.vstack((empty, mixes))[:, None] + steps).reshape(-1, 4)
        mixes = _few(np.vstack((mixes, grown[grown[:, _SPACE] <= space_m2])), 4 * MOST_ROWS)
    return _few(mixes[:, :_SPACE], MOST_ROWS)


def _few(mixes: Floats, most: int) -> Floats:
    if not len(mixes):
        return mixes
    mixes = mixes[moocore.is_nondominated(mixes, keep_weakly=False)]
    mixes = mixes[np.argsort(-mixes[:, _CAPACITY], kind="stable")]
    return np.minimum.reduceat(mixes, np.arange(0, len(mixes), math.ceil(len(mixes) / most)))
