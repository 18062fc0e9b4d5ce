"""The schedule of goals that covers the whole front, and the work that each gets."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gapcore.messages import msg
from gapcore.model import Front, ScoredPlan
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.picks import enough_m3
from gapcore.progress import Progress
from gapcore.solvers.local_search.paper_model.annealer import Goal
from gapcore.solvers.local_search.paper_model.search import Search
from gapcore.solvers.local_search.paper_model.thinning import thinned
from gapcore.solvers.problem import Options, Problem

# An edge is the plans that collect one amount, from the cheapest to the dearest. Its budgets are
# halved until neighbours differ by less than these shares.
_WALK_GAP = 0.008
_COARSE_WALK_GAP = 0.08
_COST_GAP = 0.012
_COST_GAP_NEAR_TODAY = 0.005
_NEAR_TODAY = 0.1
_MOST_PLANS_ON_EDGE = 250

# The last litres can cost a bin each, so there is also an edge that goes without them.
_NEARLY_ALL = 0.999
# Times the least that buys an edge: with no room to spare, good plans are hardest to find.
_TIGHT_BUDGETS = (1.005, 1.012, 1.025, 1.05)
_SURFACE_LEVELS = 50
_SURFACE_BUDGETS = (1.04, 1.2)  # times the least that buys the level
_LOWEST_SHARE = 0.45
_BATCH = 12

# An area with fewer sites than this has time to spare, and gets its plans up to twice as close.
_SMALL_AREA = 800
_MOST_PLANS_TO_LIST = 5_000
# Whole sites must then open and close, which makes good plans harder to reach.
_EFFORT_WITH_OPENING_COST = 2


def solve(problem: Problem, options: Options, progress: Progress) -> Front:
    """Find the front: by scoring every plan of a tiny area, else by annealing."""
    with Search(problem, options, progress) as search:
        sweep = _Sweep(search)
        annealer = search.annealer
        if annealer.site_options.choices <= _MOST_PLANS_TO_LIST:
            search.keep(map(annealer.scored, annealer.site_options.every_choice()))
        elif sweep.most_m3 > 0:
            sweep.sketch()
            for effort in search.efforts():
                sweep.refine(effort, problem.filling)
        return sweep.front()


class _Sweep:
    def __init__(self, search: Search) -> None:
        self.search = search
        unlimited = search.annealer.unlimited_budget_plan(keep_today=False).figures
        self.most_m3 = unlimited.collected_m3
        today, budget = search.today, search.problem.rules.budget
        today_cost = today.figures.cost if today else 0.0
        self.ceiling = max(unlimited.cost, search.unlimited_plan.figures.cost)
        self.ceiling = min(self.ceiling, math.inf if budget is None else budget)
        # The budgets that people will ask about.
        self.named = sorted(
            {cost for cost in (today_cost, budget) if cost and cost <= self.ceiling}
        )
        self.today_cost = today_cost
        # What the limit on overflow demands; next to nothing where there is none.
        self._least_m3 = search.problem.rules.least_m3(search.problem.instance) + WASTE_TOLERANCE_M3
        self._rough: list[ScoredPlan] = []
        self._density = min(max(_SMALL_AREA / search.annealer.sweep, 1.0), 2.0)
        self._stage, self._done, self._stage_end = msg("Sketching the front"), 0.0, 0.03

    @property
    def fullest_m3(self) -> float:
        return max((p.figures.collected_m3 for p in self.search.archive), default=0.0)

    def front(self) -> Front:
        search, levels = self.search, self._levels()
        asked = [search.best(budget, level) for budget in self.named for level in levels]
        asked += [search.best(self.ceiling, levels[0]), *map(search.cheapest, levels)]
        if search.today:
            asked.append(search.best(self.today_cost, search.today.figures.collected_m3))
        allowed = replace(search.archive, plans=tuple(filter(search.allowed, search.archive)))
        return thinned(allowed, levels, _LOWEST_SHARE * levels[0], filter(None, asked))

    def sketch(self) -> None:
        """A few rough plans across the whole range, to show at once."""
        budgets = sorted({*self.named, self.ceiling})
        self._run([self._goal(budget, self.most_m3, 15, 0.05) for budget in budgets])
        self._run([self._least_cost_goal(self.fullest_m3, 15)])
        budgets = self._spread(self.fullest_m3, (0.03, 0.1, 0.25, 0.5))
        self._run([self._goal(budget, self.fullest_m3, 10, 0.05) for budget in budgets])
        levels = [share * self.fullest_m3 for share in (0.9, 0.8, 0.65, 0.5)]
        self._rough = self._cheapest_at(levels, 0.4)

    def refine(self, effort: float, filling: float) -> None:
        if self.search.problem.instance.assumptions.opening_cost:
            effort *= _EFFORT_WITH_OPENING_COST
        for end, stage, step, share in (
            (0.15, msg("Working on the budgets that matter most"), self._named_budgets, 1.0),
            (0.7, msg("Filling in the plans that collect everything"), self._edges, filling),
            (1.0, msg("Filling in the plans that collect less"), self._surface, filling),
        ):
            self._done, self._stage, self._stage_end = self._stage_end, stage, end
            if not self.search.runner.stopped():
                step(effort * share)

    def _run(self, goals: Sequence[Goal], *, keep: bool = True) -> list[ScoredPlan]:
        run = self.search.run if keep else self.search.runner.run
        plans = []
        for first in range(0, len(goals), _BATCH):
            plans += run(goals[first : first + _BATCH])
            # How many batches a stage takes is not known beforehand.
            self._done += 0.1 * (self._stage_end - self._done)
            self.search.runner.report(self._done, self._stage, self.front)
        return plans

    def _levels(self) -> list[float]:
        """The amounts that get an edge, the largest first."""
        search, full_m3 = self.search, self.fullest_m3
        enough = enough_m3(search.problem.instance, search.today.figures if search.today else None)
        levels = [full_m3]
        lower = [_NEARLY_ALL * full_m3, enough + WASTE_TOLERANCE_M3]
        if search.problem.rules.max_overflow is not None:
            lower = [level for level in lower if level > self._least_m3]
            lower.append(max(self._least_m3, _LOWEST_SHARE * full_m3))
        for level in sorted(lower, reverse=True):
            if level < levels[-1] - WASTE_TOLERANCE_M3:
                levels.append(level)
        return levels

    def _named_budgets(self, effort: float) -> None:
        search, today = self.search, self.search.today
        if self.fullest_m3 < self.most_m3 - WASTE_TOLERANCE_M3:
            self._run([self._goal(self.ceiling, self.most_m3, 200 * effort, h) for h in (0.1, 0.3)])
        levels = self._levels()
        goals = [self._least_cost_goal(levels[0], 250 * effort)]
        goals += [self._goal(budget, levels[0], 300 * effort, 0.15) for budget in self.named]
        goals += [self._least_cost_goal(level, 100 * effort) for level in levels[1:]]
        self._run(goals)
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
        self._run(goals)
        for level in levels[:2]:
            if cheapest := search.cheapest(level):
                budgets = [min(k * cheapest.figures.cost, self.ceiling) for k in _TIGHT_BUDGETS]
                self._run([self._goal(b, level, 200 * effort, 0.15) for b in sorted({*budgets})])

    def _edges(self, effort: float) -> None:
        levels = self._levels()
        for above, level in zip([None, *levels], levels, strict=False):
            tried = {*self._spread(level, (0, 1))}
            tried |= {budget for budget in self.named if budget > min(tried, default=math.inf)}
            most_sweeps = 120 if above is None else 50
            while not self.search.runner.stopped() and (
                gaps := self._gaps(sorted(tried), level, above)
            ):
                tried.update(budget for _, budget in gaps)
                goals = []
                for gap, budget in gaps:
                    sweeps = effort * min(max(900 * gap, 12), most_sweeps)
                    goals.append(self._goal(budget, level, sweeps, min(max(gap, 0.02), 0.15)))
                self._run(goals)

    def _gaps(
        self, tried: list[float], level: float, above: float | None
    ) -> list[tuple[float, float]]:
        """The gaps in walk that are too wide, the widest first, each with a budget inside it.

        A lower edge is followed closely only where it does better than the edge `above`.
        """
        step, cost_gap = self.search.annealer.site_options.cost_step, _COST_GAP / self._density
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
            wide = high - low > middle * (_COST_GAP_NEAR_TODAY if near_today else cost_gap)
            if gap > (_WALK_GAP if gains[low] or gains[high] else _COARSE_WALK_GAP) or (
                above is None and wide and gap > 0
            ):
                gaps.append((gap, middle))
        return sorted(gaps, reverse=True)[: max(_MOST_PLANS_ON_EDGE - len(tried), 0)]

    def _surface(self, effort: float) -> None:
        search, count = self.search, round(_SURFACE_LEVELS * self._density)
        levels = (np.linspace(0.98, 0.5, count) * self.fullest_m3).tolist()
        levels = [level for level in levels if level >= self._least_m3]
        # Downwards, a few at a time, so that each starts from a good plan that collects more.
        for first in range(0, len(levels), 4):
            self._cheapest_at(levels[first : first + 4], effort)
        for offset, factor in enumerate(_SURFACE_BUDGETS):
            self._run(
                [
                    Goal(min(factor * low.figures.cost, self.ceiling), level, low, 15 * effort, 0.1)
                    for level in levels[offset :: len(_SURFACE_BUDGETS)]
                    if (low := search.cheapest(level))
                ]
            )
        # What is left of the sketch would stand out as poor.
        self._run(
            [
                Goal(p.figures.cost, p.figures.collected_m3, p, 30 * effort, 0.1)
                for p in self._rough
                if p in search.archive.plans
            ]
        )

    def _cheapest_at(self, levels: list[float], effort: float) -> list[ScoredPlan]:
        """The least cost of each level, then the shortest walk at that cost."""
        lows = self._run([self._least_cost_goal(level, 5 * effort) for level in levels], keep=False)
        return self._run(
            [
                Goal(low.figures.cost, level, low, 25 * effort, 0.1)
                for low, level in zip(lows, levels, strict=False)
            ]
        )

    def _goal(
        self, budget: float, least_m3: float, sweeps: float, start_temperature: float
    ) -> Goal:
        return Goal(
            budget, least_m3, self.search.start(budget, least_m3), sweeps, start_temperature
        )

    def _least_cost_goal(self, least_m3: float, sweeps: float) -> Goal:
        start = self.search.cheapest(least_m3) or self.search.default_start
        return Goal(start.figures.cost, least_m3, start, sweeps, 0.15, minimise_cost=True)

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
