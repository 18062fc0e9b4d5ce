"""Put the chosen changes in an order that can be stopped after any task.

Bins of one type are alike, so any bin that leaves may fill any place that gains one. Each task
is the pair that saves most walking after those before it, among the pairs that leave overflow
no higher than today and every home that has a bin in reach with one. While a better task must
wait because it adds overflow, overflow has a price, so that the tasks which make room come sooner.
"""

from dataclasses import dataclass

import numpy as np

from gapcore.model.arrays import Floats, Ints
from gapcore.progress import Progress
from gapcore.solvers.relocation.anneal import NOWHERE
from gapcore.solvers.relocation.evaluator import (
    ABANDONED,
    WALK,
    RelocationProblem,
    change_bins,
    effects,
    layout_today,
    uncollected_m3,
)

# In metres of walk for each m³. An order is made with each, and the best is kept.
_OVERFLOW_PRICES = (0.0, 60.0, 200.0, 600.0)
_NEARLY = 0.8  # a task with less than this share of the best place's gain shows that it must wait
_PLACES_TRIED = 12  # at each rank, unless none of them can be filled
# Two bins can load the same site only within this many walking limits of each other.
_INTERPLAY = 4


@dataclass(frozen=True)
class Relocation:
    """One bin to move or buy. Sites are rows, and the type is a column of the catalogue."""

    kind: int
    origin: int | None
    destination: int


def rank_tasks(
    problem: RelocationProblem, tasks: Ints, site_xy: Floats, least_gain: float, progress: Progress
) -> tuple[list[Relocation], bool]:
    """Return the tasks in order, and whether some were left because they only work together.

    The list also ends where going on would save less than `least_gain` a task.
    """
    orders = []
    for price in _OVERFLOW_PRICES:
        ranking = _Ranking(problem, tasks, site_xy, price)
        ranked, walks = [], [ranking.layout.totals[WALK]]
        while (task := ranking.take_next()) is not None:
            progress.raise_if_cancelled()
            ranked.append(task)
            walks.append(ranking.layout.totals[WALK])
        end = int(np.argmin(walks + least_gain * np.arange(len(walks))))
        # The area under the curve of walking, with as much weight again on its end.
        area = sum(walks[:end]) + walks[end] * (2 * len(tasks) - end)
        orders.append((area, ranked[:end], len(ranking.arriving) > 0))
        if not ranking.has_waited:
            break
    return min(orders, key=lambda order: order[0])[1:]


class _Ranking:
    def __init__(
        self, problem: RelocationProblem, tasks: Ints, site_xy: Floats, price: float
    ) -> None:
        self.price, self.has_waited = price, False
        self.problem, self.site_xy, self.layout = problem, site_xy, layout_today(problem)
        self.most_lost_m3 = uncollected_m3(self.layout.totals) + problem.spare_m3
        kinds, origins, destinations = tasks.T
        moved, change = origins != NOWHERE, np.zeros_like(problem.today)
        np.add.at(change, (destinations, kinds), 1)
        np.add.at(change, (origins[moved], kinds[moved]), -1)
        self.to_buy = change.sum(axis=0)
        # Rows of (site, type), one for each bin, and the effect of each alone.
        self.arriving, self.leaving = _each_bin(change), _each_bin(-change)
        self.placed = self._effects(self.arriving, 1)
        self.taken = self._effects(self.leaving, -1)

    def take_next(self) -> Relocation | None:
        best, alone = self._best_task(0.0), self.placed[:, WALK].min(initial=0.0)
        if best is None or best[0] > _NEARLY * alone:
            self.has_waited = True
            best = self._best_task(self.price) if self.price else best
        return best and self._take(*best[1:])

    def _best_task(self, price: float) -> tuple[float, int, int | None] | None:
        """Return its change in walking and priced overflow, and its rows among the two lists."""
        best: tuple[float, int, int | None] | None = None
        has_space = np.flatnonzero(np.isfinite(self.placed[:, WALK]))
        alone = self.placed[has_space, WALK] + price * uncollected_m3(self.placed[has_space])
        room_m3 = self.most_lost_m3 - uncollected_m3(self.layout.totals)
        # Those that surely overflow too much go last, so that they use up no try.
        late = uncollected_m3(self.placed[has_space]) > room_m3
        for tried, row in enumerate(np.lexsort((alone, late)).tolist()):
            if best and (tried >= _PLACES_TRIED or late[row] or alone[row] >= best[0]):
                break
            source = self._best_source(int(has_space[row]), price)
            if source and (not best or source[0] < best[0]):
                best = source[0], int(has_space[row]), source[1]
        return best

    def _best_source(self, arrival: int, price: float) -> tuple[float, int | None] | None:
        """Return the task's value, and the row of the bin to bring: None for a new one."""
        site, kind = self.arriving[arrival].tolist()
        before = self.layout.totals.copy()
        change_bins(self.problem, self.layout, site, kind, 1)
        taken, near = self.taken.copy(), self._near(self.leaving, site)
        taken[near] = self._effects(self.leaving[near], -1)
        # The last row is the purchase, so that a move as good is preferred.
        totals = self.layout.totals + np.vstack([taken, np.zeros(taken.shape[1])])
        change_bins(self.problem, self.layout, site, kind, -1)
        allowed = np.append(self.leaving[:, 1] == kind, self.to_buy[kind] > 0)
        allowed &= (uncollected_m3(totals) <= self.most_lost_m3) & (totals[:, ABANDONED] < 0.5)
        if not allowed.any():
            return None
        change = totals - before
        values = change[:, WALK] + price * uncollected_m3(change)
        row = int(np.where(allowed, values.round(6), np.inf).argmin())
        return float(values[row]), row if row < len(taken) else None

    def _take(self, arrival: int, source: int | None) -> Relocation:
        site, kind = self.arriving[arrival].tolist()
        origin = None if source is None else int(self.leaving[source, 0])
        change_bins(self.problem, self.layout, site, kind, 1)
        self.arriving = np.delete(self.arriving, arrival, 0)
        self.placed = np.delete(self.placed, arrival, 0)
        if source is None or origin is None:
            self.to_buy[kind] -= 1
        else:
            change_bins(self.problem, self.layout, origin, kind, -1)
            self.leaving = np.delete(self.leaving, source, 0)
            self.taken = np.delete(self.taken, source, 0)
        for bins, found, change in (
            (self.arriving, self.placed, 1),
            (self.leaving, self.taken, -1),
        ):
            near = self._near(bins, site) | self._near(bins, site if origin is None else origin)
            found[near] = self._effects(bins[near], change)
        return Relocation(kind, origin, site)

    def _effects(self, bins: Ints, change: int) -> Floats:
        return effects(self.problem, self.layout, bins[:, 0], bins[:, 1], change)

    def _near(self, bins: Ints, site: int) -> np.ndarray:
        metres = np.hypot(*(self.site_xy[bins[:, 0]] - self.site_xy[site]).T)
        return metres <= _INTERPLAY * self.problem.limit_m + 200  # a site may be off its street


def _each_bin(counts: Ints) -> Ints:
    return np.argwhere(counts > 0).repeat(counts[counts > 0], axis=0).astype(np.int32)
