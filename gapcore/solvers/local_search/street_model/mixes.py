"""The mixes of bins that each site may hold, as the search sees them."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import moocore
import numpy as np

from gapcore.model import Instance, Plan, Rules, prices
from gapcore.model.arrays import Bools, Floats, Ints
from gapcore.solvers.configurations import list_configurations


@dataclass(frozen=True, eq=False)
class MixTable:
    """A site may take the rows from `first` to `last`, which rise in capacity.

    Sites with the same space, rules and bins today share their rows.
    """

    counts: Ints  # [row, catalogue column]
    capacity_m3: Floats
    cost: Floats  # a year, without driving
    moves: Ints  # how many of today's bins leave
    first: Ints  # by site
    last: Ints

    @classmethod
    def of(cls, instance: Instance, rules: Rules) -> "MixTable":
        """Leaves out a mix where another is as good in every way that a rule or figure counts."""
        table, price = list_configurations(instance, rules), prices(instance)
        today = (
            instance.today.counts if instance.today else np.zeros_like(rules.least_counts(instance))
        )
        least, required = rules.least_counts(instance), rules.required_sites(instance)
        keys = np.column_stack(
            (table.fitting, required, instance.neighbour_capacity_m3, today, least)
        )
        _, examples, kind = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        blocks = []
        for site in examples:
            counts = table.counts[: table.fitting[site]]
            counts = counts[
                (counts >= least[site]).all(axis=1) & (counts.any(axis=1) >= required[site])
            ]
            capacity_m3 = counts @ instance.bins.capacity_m3 + instance.neighbour_capacity_m3[site]
            cost = counts @ price.per_bin + price.per_stop * counts.any(axis=1)
            moves = np.maximum(today[site] - counts, 0).sum(axis=1)
            bought = counts * (rules.max_new is not None)
            merits = np.column_stack((-capacity_m3, cost, moves, bought)).round(9)
            rows = np.flatnonzero(_efficient(merits) | ~counts.any(axis=1))
            rows = rows[np.lexsort((-moves[rows], cost[rows], capacity_m3[rows]))]
            blocks.append((counts[rows], capacity_m3[rows], cost[rows], moves[rows]))
        ends = np.cumsum([0, *(len(block[0]) for block in blocks)], dtype=np.int32)
        all_counts, *columns = (np.concatenate(column) for column in zip(*blocks, strict=True))
        return cls(all_counts, columns[0], columns[1], columns[2], ends[kind], ends[kind + 1] - 1)

    @property
    def usable(self) -> Bools:
        """Which sites can hold a bin, or are neighbours."""
        return self.capacity_m3[self.last] > 0

    @property
    def plan_count(self) -> float:
        return math.exp(min(np.log(self.last - self.first + 1).sum(), 100))

    def plan(self, rows: Ints) -> Plan:
        return Plan(self.counts[rows])

    def every_choice(self) -> Iterator[Ints]:
        for rows in itertools.product(*map(range, self.first, self.last + 1)):
            yield np.array(rows, dtype=np.int32)

    def nearest(self, plan: Plan, capacity_m3: Floats) -> Ints:
        """Each site's row: the plan's own mix, or else the nearest to it in capacity."""
        rows, least_gap = self.first.copy(), np.full(len(self.first), np.inf)
        wanted_m3 = plan.counts @ capacity_m3
        for step in range(int((self.last - self.first).max()) + 1):
            row = np.minimum(self.first + step, self.last)
            gap = np.abs(self.capacity_m3[row] - wanted_m3)
            gap += 1e-6 * np.abs(self.counts[row] - plan.counts).sum(axis=1)
            gap += 1e6 * ((self.capacity_m3[row] > 0) != (wanted_m3 > 0))
            closer = gap < least_gap
            rows[closer], least_gap[closer] = row[closer], gap[closer]
        return rows

    def least(self, *, fewest_moves: bool) -> Ints:
        """Each site's cheapest row, or its cheapest of those that move least."""
        badness = self.cost + fewest_moves * self.moves * (self.cost.max() + 1)
        rows = self.first.copy()
        for step in range(int((self.last - self.first).max()) + 1):
            row = np.minimum(self.first + step, self.last)
            rows = np.where(badness[row] < badness[rows], row, rows)
        return rows


def _efficient(merits: Floats) -> Bools:
    return moocore.is_nondominated(merits.astype(float), keep_weakly=False)
