"""The whole front: which goals to anneal towards, in what order, and for how long."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from gapcore.messages import msg
from gapcore.model import Front, ScoredPlan
from gapcore.model.picks import enough_m3
from gapcore.model.scoring import WASTE_TOLERANCE_M3
from gapcore.progress import Progress
from gapcore.solvers.local_search.annealer import Goal
from gapcore.solvers.local_search.search import METHOD, Search
from gapcore.solvers.problem import Options, Problem

# An edge is the plans that collect one amount, from the cheapest to the dearest. Its budgets are
# halved until neighbours differ by less than these shares.
_WALK_GAP = 0.008
_COARSE_WALK_GAP = 0.08
_COST_GAP = 0.02
_COST_GAP_NEAR_TODAY = 0.005
_NEAR_TODAY = 0.1
_MOST_PLANS_ON_EDGE = 250

# The last litres can cost a bin each, so there is also an edge that goes without them.
_NEARLY_ALL = 0.999
_SURFACE_SHARES = (0.99, *np.linspace(0.98, 0.5, 33).tolist())
_SURFACE_BUDGETS = (1.03, 1.1, 1.3)  # times the least that buys the share
_LOWEST_SHARE = 0.45
_BATCH = 12


def solve(problem: Problem, options: Options, progress: Progress) -> Front:
    with Search(problem, options, progress) as search:
        sweep = _Sweep(search)
        if sweep.most_m3 > 0:
            sweep.sketch()
            for effort in search.efforts():
                sweep.refine(effort)
        return sweep.front()


class _Sweep:
    def __init__(self, search: Search) -> None:
        self.search = search
        unlimited = search.annealer.lavish(keep_today=False).figures
        self.most_m3 = unlimited.collected_m3
        today, budget = search.today, search.problem.rules.budget
        today_cost = today.figures.cost if today else 0.0
        self.ceiling = max(unlimited.cost, search.lavish.figures.cost)
        self.ceiling = min(self.ceiling, math.inf if budget is None else budget)
        # The budgets that people will ask about.
        self.named = sorted(
            {cost for cost in (today_cost, budget) if cost and cost <= self.ceiling}
        )
        self.today_cost = today_cost

    @property
    def fullest_m3(self) -> float:
        return max((p.figures.collected_m3 for p in self.search.archive), default=0.0)

    def front(self) -> Front:
        archive, least_m3 = self.search.archive, _LOWEST_SHARE * self.fullest_m3
        at_today = self.search.today and self.search.best(self.today_cost, self.most_m3)
        kept = tuple(p for p in archive if p.figures.collected_m3 >= least_m3 or p is at_today)
        return Front(METHOD, kept, archive.objective)

    def sketch(self) -> None:
        """A few rough plans across the whole range, to show at once."""
        search = self.search
        budgets = sorted({*self.named, self.ceiling})
        search.run([self._goal(budget, self.most_m3, 15, 0.05) for budget in budgets])
        search.run([self._squeeze(share * self.fullest_m3, 15) for share in (1, 0.9, 0.7, 0.5)])
        budgets = self._spread(self.fullest_m3, (0.03, 0.1, 0.25, 0.5))
        search.run([self._goal(budget, self.fullest_m3, 10, 0.05) for budget in budgets])
        search.report(0.03, msg("Sketching the front"), self.front())

    def refine(self, effort: float) -> None:
        steps = (
            (0.03, 0.2, msg("Working on the budgets that matter most"), self._named_goals),
            (0.2, 0.8, msg("Filling in the plans that collect everything"), self._edge_goals),
            (0.8, 1.0, msg("Filling in the plans that collect less"), self._surface_goals),
        )
        for begin, end, stage, batches in steps:
            count = 0
            for goals in batches(effort):
                for first in range(0, len(goals), _BATCH):
                    if self.search.stopped():
                        return
                    self.search.run(goals[first : first + _BATCH])
                    # How many batches a step takes is not known beforehand.
                    count += 1
                    fraction = end - (end - begin) * 0.9**count
                    self.search.report(fraction, stage, self.front())

    def _levels(self) -> list[float]:
        """The amounts that get an edge, the largest first."""
        search, full_m3 = self.search, self.fullest_m3
        enough = enough_m3(search.problem.instance, search.today and search.today.figures)
        levels = [full_m3]
        for level in sorted((_NEARLY_ALL * full_m3, enough + WASTE_TOLERANCE_M3), reverse=True):
            if level < levels[-1] - WASTE_TOLERANCE_M3:
                levels.append(level)
        return levels

    def _named_goals(self, effort: float) -> Iterator[list[Goal]]:
        search, today = self.search, self.search.today
        if self.fullest_m3 < self.most_m3 - WASTE_TOLERANCE_M3:
            yield [self._goal(self.ceiling, self.most_m3, 200 * effort, h) for h in (0.1, 0.3)]
        levels = self._levels()
        goals = [self._squeeze(levels[0], 250 * effort)]
        goals += [self._goal(budget, levels[0], 300 * effort, 0.15) for budget in self.named]
        goals += [self._squeeze(level, 100 * effort) for level in levels[1:]]
        yield goals
        goals = [
            self._goal(budget, level, 100 * effort, 0.05)
            for budget in self.named
            for level in levels[1:]
        ]
        if today and self.today_cost in self.named and today.figures.collected_m3 < levels[-1]:
            goals.append(self._goal(self.today_cost, today.figures.collected_m3, 100 * effort, 0.1))
        goals += [
            Goal(cheapest.figures.cost, level, cheapest, 150 * effort, 0.15)
            for level in levels
            if (cheapest := search.cheapest(level))
        ]
        yield goals

    def _edge_goals(self, effort: float) -> Iterator[list[Goal]]:
        levels = self._levels()
        for above, level in zip([None, *levels], levels, strict=False):
            tried = {*self._spread(level, (0, 1))}
            tried |= {budget for budget in self.named if budget > min(tried, default=math.inf)}
            while gaps := self._gaps(sorted(tried), level, above):
                tried.update(budget for _, budget in gaps)
                yield [
                    self._goal(
                        budget,
                        level,
                        effort * min(max(900 * gap, 12), 120 if above is None else 50),
                        min(max(gap, 0.02), 0.15),
                    )
                    for gap, budget in gaps
                ]

    def _gaps(
        self, tried: list[float], level: float, above: float | None
    ) -> list[tuple[float, float]]:
        """The gaps in walk that are too wide, the widest first, each with a budget inside it.

        A lower edge is followed closely only where it does better than the edge `above`.
        """
        step = self.search.annealer.menus.cost_step
        walk = {budget: self._walk(budget, level) for budget in tried}
        gains = {
            budget: above is None or self._walk(budget, above) > walk[budget] * (1 + _WALK_GAP)
            for budget in tried
        }
        gaps = []
        for low, high in itertools.pairwise(tried):
            middle = step * round((low + high) / 2 / step)
            if not low + step / 2 < middle < high - step / 2:
                continue
            gap = min(walk[low] / walk[high] - 1, 1.0)
            near_today = abs(middle - self.today_cost) < _NEAR_TODAY * self.today_cost
            wide = high - low > middle * (_COST_GAP_NEAR_TODAY if near_today else _COST_GAP)
            if gap > (_WALK_GAP if gains[low] or gains[high] else _COARSE_WALK_GAP) or (
                above is None and wide and gap > 0
            ):
                gaps.append((gap, middle))
        return sorted(gaps, reverse=True)[: max(_MOST_PLANS_ON_EDGE - len(tried), 0)]

    def _surface_goals(self, effort: float) -> Iterator[list[Goal]]:
        levels = [share * self.fullest_m3 for share in _SURFACE_SHARES]
        for offset in range(3):
            yield [self._squeeze(level, 12 * effort) for level in levels[offset::3]]
        for factor in _SURFACE_BUDGETS:
            yield [
                Goal(min(factor * start.figures.cost, self.ceiling), level, start, 10 * effort, 0.1)
                for level in levels
                if (start := self.search.cheapest(level))
            ]

    def _goal(self, budget: float, least_m3: float, sweeps: float, heat: float) -> Goal:
        return Goal(budget, least_m3, self.search.start(budget, least_m3), sweeps, heat)

    def _squeeze(self, least_m3: float, sweeps: float) -> Goal:
        start = self.search.cheapest(least_m3) or self.search.lavish
        return Goal(start.figures.cost, least_m3, start, sweeps, 0.15, squeeze=True)

    def _spread(self, least_m3: float, shares: tuple[float, ...]) -> list[float]:
        """Budgets at these shares of the way from the cheapest plan of an edge to the ceiling."""
        cheapest = self.search.cheapest(least_m3)
        if cheapest is None:
            return []
        low = cheapest.figures.cost
        return [low + share * max(self.ceiling - low, 0) for share in shares]

    def _walk(self, budget: float, least_m3: float) -> float:
        """The edge's height at a budget; never 0, since gaps are ratios."""
        best: ScoredPlan | None = self.search.best(budget, least_m3)
        if best is None or best.figures.collected_m3 < least_m3 - WASTE_TOLERANCE_M3:
            return math.inf
        return self.search.distance(best) + 0.1
