"""Each site's relaxed options: for every mix of bins that it may hold, a row at least as good.

A row may be better than any real mix, but no mix may lack a row. So where there are too many to
list, similar ones merge into a row with the best figures of each.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import moocore
import numpy as np

from gapcore.model import Instance, Rules, prices
from gapcore.model.arrays import Floats, Ints
from gapcore.model.bins import SPACE_TOLERANCE_M2

MOST_ROWS = 64

# A mix is (-capacity, cost, what it uses of each limit, space): less is better in each column.
_CAPACITY, _SPACE = 0, -1


class RelaxedOptions(NamedTuple):
    """A site's rows run from `first[site]` up to `first[site + 1]`, by rising capacity."""

    first: Ints
    capacity_m3: Floats
    cost: Floats  # in the model's own cost, without driving
    usage: Floats  # [row, limit]
    limits: Floats  # on a plan's usage: of moves, then of the bins in some sets of types


def list_options(
    instance: Instance, rules: Rules, stopped: Callable[[], bool]
) -> RelaxedOptions | None:
    """Return the options, or None if stopped. A site whose rules no mix meets has no rows."""
    least = rules.least_counts(instance)
    today = instance.today.counts if instance.today else np.zeros_like(least)
    type_sets, most_bins = _limits_on_bins(today.sum(axis=0), rules.max_new)
    limits = np.append([] if rules.max_moves is None else rules.max_moves, most_bins)
    street = instance.model == "street"
    traits = np.column_stack(
        (
            rules.required_sites(instance),
            rules.restricted(instance).sites.space_m2 + SPACE_TOLERANCE_M2,
            instance.neighbour_capacity_m3 if street else instance.neighbour_room_m3,
            today * (rules.max_moves is not None),
            least,
        )
    )
    kinds, kind_of_site = np.unique(traits, axis=0, return_inverse=True)
    by_kind = []
    for kind in kinds:
        if stopped():
            return None
        required, space_m2, room_m3 = kind[:3]
        held, kept = np.split(kind[3:], 2)
        empty = np.concatenate(([-room_m3, 0.0, held.sum()], np.zeros(len(type_sets))))
        mixes = _mixes(instance, rules, type_sets, space_m2, held, kept)
        by_kind.append(mixes if required else np.vstack((empty, mixes)))
    by_site = [by_kind[kind] for kind in kind_of_site]
    rows = np.concatenate(by_site)
    first = np.cumsum([0, *map(len, by_site)], dtype=np.int32)
    usage = rows[:, rows.shape[1] - len(limits) :].copy()
    return RelaxedOptions(first, -rows[:, _CAPACITY], rows[:, 1].copy(), usage, limits)


def _limits_on_bins(owned: Ints, max_new: int | None) -> tuple[Floats, Floats]:
    """Sets of types, as rows of 0 and 1, and the most bins that a plan can have of each set.

    Of any set, a plan has at most the bins that the city owns and all that it may buy.
    """
    if max_new is None:
        return np.zeros((0, len(owned))), np.zeros(0)
    unowned = owned == 0
    sets = np.vstack((np.ones_like(unowned), unowned | np.eye(len(owned), dtype=bool)))
    sets = np.unique(sets[sets.any(axis=1)], axis=0).astype(float)
    return sets, sets @ owned + float(max_new)


def _mixes(
    instance: Instance, rules: Rules, type_sets: Floats, space_m2: float, held: Floats, kept: Floats
) -> Floats:
    """The mixes with at least one bin and all the `kept` ones, without their space."""
    bins, price, allowed = instance.bins, prices(instance), rules.allowed_bins(instance)
    # What one bin of each type adds to a mix, but for the moves.
    each = np.column_stack(
        (-bins.capacity_m3, price.per_bin, np.zeros(len(bins)), type_sets.T, bins.space_m2)
    )
    base, held = kept @ each, (held - kept).clip(0)
    base[1:3] += price.per_stop, held.sum()
    mixes = base[None][: int(kept.any() and base[_SPACE] <= space_m2)]
    for column in np.flatnonzero(allowed):
        useful = max(instance.waste_m3 / bins.capacity_m3[column] + 1, held[column])
        most = math.floor(min((space_m2 - base[_SPACE]) / bins.space_m2[column], useful))
        if most < 1:
            continue
        # Each step stands for the counts from `low` to `high`.
        high = np.arange(1.0, min(most, MOST_ROWS) + 1)
        if most > MOST_ROWS:
            high = np.unique(np.geomspace(1, most, MOST_ROWS).round())
        low = np.append(0, high[:-1]) + 1
        steps = low[:, None] * each[column]
        steps[:, _CAPACITY] = high * each[column, _CAPACITY]
        steps[:, 2] = -np.minimum(high, held[column])
        grown = (np.vstack((base, mixes))[:, None] + steps).reshape(-1, len(base))
        mixes = _few(np.vstack((mixes, grown[grown[:, _SPACE] <= space_m2])), 4 * MOST_ROWS)
    if instance.model == "street":
        # Capacity is ignored there, so it is no reason to keep a row.
        mixes[:, _CAPACITY] = mixes[:, _CAPACITY].max(initial=-math.inf)
    return _few(mixes[:, :_SPACE], MOST_ROWS)


def _few(mixes: Floats, most: int) -> Floats:
    """At most `most` rows by rising capacity, of which one is as good as each of these."""
    if not len(mixes):
        return mixes
    mixes = mixes[moocore.is_nondominated(mixes, keep_weakly=False)]
    mixes = mixes[np.argsort(-mixes[:, _CAPACITY], kind="stable")]
    return np.minimum.reduceat(mixes, np.arange(0, len(mixes), math.ceil(len(mixes) / most)))
