"""The configurations worth trying at each site, by rising capacity."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import moocore
import numpy as np

from gapcore.model import Instance, Plan, Rules
from gapcore.model.arrays import Floats, Ints
from gapcore.solvers.configurations import Configurations, list_configurations

# A site with more options than this loses the mixes that cost more than a larger one.
_MANY_OPTIONS = 12


@dataclass(frozen=True, eq=False)
class SiteOptions:
    """A site chooses a row from `first[site]` to `last[site]`. Sites that are alike share rows."""

    counts: Ints
    cost: Floats
    capacity_m3: Floats  # a neighbour has one row, with no bins and the room that it has left
    moves: Ints  # today's bins that leave the site
    first: Ints
    last: Ints

    @classmethod
    def of(cls, instance: Instance, rules: Rules) -> "SiteOptions":
        table = list_configurations(instance, rules)
        today = instance.today or table.plan(np.zeros(len(instance.sites), dtype=np.int32))
        traits = np.column_stack(
            (
                instance.neighbour_room_m3,
                rules.required_sites(instance),
                rules.least_counts(instance).any(axis=1),
                table.fitting,
                today.counts,
            )
        )
        kinds, kind_of_site = np.unique(traits, axis=0, return_inverse=True)
        rows, moves = zip(
            *(
                _options(table, np.arange(min(required, fitting - 1), fitting), held, kept, rules)
                for required, kept, fitting, *held in kinds[:, 1:].astype(int)
            ),
            strict=True,
        )
        ends = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        row = np.concatenate(rows)
        return cls(
            counts=table.counts[row],
            cost=table.cost[row],
            capacity_m3=table.capacity_m3[row] + kinds[:, 0].repeat(np.diff(ends)),
            moves=np.concatenate(moves).astype(np.int32),
            first=ends[:-1][kind_of_site],
            last=ends[1:][kind_of_site] - 1,
        )

    def plan(self, choice: Ints) -> Plan:
        return Plan(self.counts[choice])

    @property
    def choices(self) -> int:
        return math.prod((self.last - self.first + 1).tolist())

    def every_choice(self) -> Iterator[Ints]:
        return map(np.array, itertools.product(*map(range, self.first, self.last + 1)))

    def holding(self, capacity_m3: Floats, moves: Ints | None = None) -> Ints:
        """Each site's smallest row that holds this much, else its largest, within `moves`."""

        def sort_key(row: Ints) -> tuple[Floats, ...]:
            spare_m3 = (self.capacity_m3[row] - capacity_m3).round(7)
            extra = np.zeros(len(row)) if moves is None else np.maximum(self.moves[row] - moves, 0)
            return extra, np.maximum(-spare_m3, 0), spare_m3, self.cost[row]

        return self._best(sort_key)

    def matching(self, plan: Plan, moves: Ints | None = None) -> Ints:
        """Each site's row whose mix differs least from the plan's, within `moves`."""

        def sort_key(row: Ints) -> tuple[Floats, ...]:
            extra = np.zeros(len(row)) if moves is None else np.maximum(self.moves[row] - moves, 0)
            return extra, np.abs(self.counts[row] - plan.counts).sum(axis=1), self.cost[row]

        return self._best(sort_key)

    def one_bin_apart(self, change: int) -> Ints:
        """By row and type: the same site's row with `change` more bins of that type, or -1."""
        apart = np.full(self.counts.shape, -1, dtype=np.int32)
        steps = change * np.eye(self.counts.shape[1], dtype=np.int32)
        for first, last in set(zip(self.first.tolist(), self.last.tolist(), strict=True)):
            rows = {self.counts[row].tobytes(): row for row in range(first, last + 1)}
            for row in rows.values():
                apart[row] = [rows.get(mix.tobytes(), -1) for mix in self.counts[row] + steps]
        return apart

    def cheapest(self, *, fewest_moves: bool) -> Ints:
        return self._best(lambda row: (self.moves[row] * fewest_moves, self.cost[row]))

    @functools.cached_property
    def cost_step(self) -> float:
        """The least difference between two budgets that is worth a search of its own."""
        prices = np.unique(self.cost[self.cost > 0])
        if not len(prices):
            return 1.0
        common = math.gcd(*(round(price * 100) for price in prices.tolist())) / 100
        return max(common, float(prices[0]) / 20)

    def _best(self, sort_key: Callable[[Ints], tuple[Floats | Ints, ...]]) -> Ints:
        """Each site's row whose tuple of figures sorts first."""
        best = self.first.copy()
        for offset in range(1, int((self.last - self.first).max()) + 1):
            row = np.minimum(self.first + offset, self.last)
            wins = np.zeros(len(row), dtype=bool)
            for new, old in zip(sort_key(row)[::-1], sort_key(best)[::-1], strict=True):
                wins = (new < old) | ((new == old) & wins)
            best[wins] = row[wins]
        return best


def _options(
    table: Configurations, rows: Ints, held: list[int], kept: int, rules: Rules
) -> tuple[Ints, Ints]:
    """For each capacity the cheapest mix, then the one nearest today's, then the fewest bins.

    Under a limit on moves, a dearer mix also stays if it moves fewer of today's bins. Under a
    limit on new bins every mix stays, since the city may own just its types.
    """
    moves = np.maximum(held - table.counts[rows], 0).sum(axis=1)
    if kept:
        rows, moves = rows[moves == moves.min()], moves[moves == moves.min()]
    capacity_m3, cost = table.capacity_m3[rows].round(9), table.cost[rows].round(9)
    order = np.lexsort((table.counts[rows].sum(axis=1), moves, cost, capacity_m3))
    if rules.max_new is not None:
        return rows[order], moves[order]
    limited = moves * (rules.max_moves is not None)
    best: list[int] = []
    for k in order.tolist():
        if not best or capacity_m3[k] > capacity_m3[best[-1]] or limited[k] < limited[best[-1]]:
            best.append(k)
    if len(best) > _MANY_OPTIONS:
        merits = np.column_stack((cost, -capacity_m3, limited))[best]
        best = np.compress(moocore.is_nondominated(merits, keep_weakly=False), best).tolist()
    return rows[best], moves[best]
