"""Configurations: the mixes of bins that fit a site."""

from dataclasses import dataclass

import moocore
import numpy as np

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Catalogue, Instance, Plan, Rules, prices
from gapcore.model.arrays import Bools, Floats, Ints
from gapcore.model.bins import SPACE_TOLERANCE_M2

# Up to this many mixes, every one is listed. Past it, about as many efficient ones are added.
MAX_LISTED = 256
_MAX_OF_A_TYPE = 10_000

# The paper's table, as numbers of j1, j2 and j3. It leaves out 4 of the 16 mixes that fit 5 m².
_PAPER_MIXES = (
    (0, 0, 0), (1, 0, 0), (2, 0, 0), (3, 0, 0), (4, 0, 0), (5, 0, 0),
    (1, 1, 0), (1, 2, 0), (1, 0, 1), (0, 1, 0), (0, 1, 1), (0, 0, 1),
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Configurations:
    """One table for all sites, by rising space: a site can hold the rows below `fitting[site]`.

    Row 0 is the empty mix.
    """

    counts: Ints  # [row, catalogue column]
    cost: Floats  # in the model's own cost, with the stop but without any driving
    capacity_m3: Floats
    fitting: Ints  # by site; at least 1

    def __len__(self) -> int:
        return len(self.counts)

    def plan(self, rows: Ints) -> Plan:
        """The plan that puts configuration `rows[site]` at each site."""
        return Plan(self.counts[rows])


def list_configurations(instance: Instance, rules: Rules, *, paper: bool = False) -> Configurations:
    """The mixes of the allowed types, or with `paper` only those of the paper's table.

    The table always has each single bin and, unless `paper` is set and no rule ties a plan to
    today's layout, the most of today's bins that each site can keep.
    """
    bins, allowed = instance.bins, rules.allowed_bins(instance)
    space_m2 = rules.restricted(instance).sites.space_m2 + SPACE_TOLERANCE_M2
    largest_m2 = float(space_m2.max(initial=0.0))
    parts = [_paper_mixes(bins) if paper else _mixes(instance, allowed, largest_m2)]
    parts.append(np.eye(len(bins), dtype=np.int32))
    if instance.today is not None and (not paper or rules.max_moves is not None or rules.kept):
        parts.append(_most_kept(instance.today, bins, allowed, space_m2))
    counts = np.unique(np.vstack(parts), axis=0).astype(np.int32)
    counts = counts[~counts[:, ~allowed].any(axis=1) & (counts @ bins.space_m2 <= largest_m2)]
    counts = counts[np.lexsort((counts.sum(axis=1), counts @ bins.space_m2))]
    price = prices(instance)
    return Configurations(
        counts=counts,
        cost=counts @ price.per_bin + price.per_stop * counts.any(axis=1),
        capacity_m3=counts @ bins.capacity_m3,
        fitting=np.searchsorted(counts @ bins.space_m2, space_m2, side="right").astype(np.int32),
    )


def _paper_mixes(bins: Catalogue) -> Ints:
    if len(bins) != len(_PAPER_MIXES[0]):
        raise GapError(
            msg(
                "The paper's configurations need a catalogue of 3 bin types, not {count}.",
                count=len(bins),
            )
        )
    return np.array(_PAPER_MIXES, dtype=np.int32)


def _mixes(instance: Instance, allowed: Bools, space_m2: float) -> Ints:
    """List the mixes that fit, one type at a time, thinning the list whenever it is too long."""
    bins = instance.bins
    mixes = np.zeros((1, len(bins)), dtype=np.int32)
    for column in np.flatnonzero(allowed):
        most = int(min(space_m2 // bins.space_m2[column], _MAX_OF_A_TYPE))
        numbers = _dense_then_sparse(most + 1)
        mixes = np.repeat(mixes, len(numbers), axis=0)
        mixes[:, column] = np.resize(numbers, len(mixes))
        mixes = mixes[mixes @ bins.space_m2 <= space_m2]
        if len(mixes) > MAX_LISTED:
            mixes = _thinned(mixes, bins, prices(instance).per_bin)
    return mixes


def _thinned(mixes: Ints, bins: Catalogue, per_bin: Floats) -> Ints:
    """The smallest mixes, and those that no other beats on cost, capacity and space at once."""
    mixes = mixes[np.lexsort((mixes.sum(axis=1), mixes @ bins.space_m2))]
    merits = mixes @ np.column_stack((per_bin, -bins.capacity_m3, bins.space_m2))
    efficient = np.flatnonzero(moocore.is_nondominated(merits.round(9), keep_weakly=False))
    efficient = efficient[efficient >= MAX_LISTED]
    return np.vstack((mixes[:MAX_LISTED], mixes[efficient[_dense_then_sparse(len(efficient))]]))


def _dense_then_sparse(size: int) -> Ints:
    """At most MAX_LISTED of the numbers below `size`, with the first and the last."""
    if size <= MAX_LISTED:
        return np.arange(size, dtype=np.int32)
    return np.unique(np.geomspace(1, size, MAX_LISTED).round().astype(np.int32)) - 1


def _most_kept(today: Plan, bins: Catalogue, allowed: Bools, space_m2: Floats) -> Ints:
    kept, free_m2 = np.zeros_like(today.counts), space_m2.copy()
    for column in np.argsort(bins.space_m2):
        if allowed[column]:
            kept[:, column] = np.minimum(today.counts[:, column], free_m2 // bins.space_m2[column])
            free_m2 -= kept[:, column] * bins.space_m2[column]
    return kept
