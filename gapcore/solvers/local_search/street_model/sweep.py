"""The whole front: which goals to anneal towards, in what order, and for how long."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gapcore.messages import msg
from gapcore.model import Front
from gapcore.model.picks import named_picks
from gapcore.progress import Progress
from gapcore.solvers.local_search.runner import METHOD
from gapcore.solvers.local_search.street_model.goals import Goal, Outcome
from gapcore.solvers.local_search.street_model.search import StreetSearch
from gapcore.solvers.local_search.street_model.thinning import thinned
from gapcore.solvers.problem import Options, Problem

# The surface is a grid: costs, by prices of overflow. At a price of 1, all the waste overflowing
# would weigh as much as the walk.
_COSTS = 13
_OVERFLOW_PRICES = (0.5, 1, 2, 3.7, 7, 13, 24, 45, 100)
_SWEEPS_AT_FIRST_PRICE = 50
_SWEEPS_AT_NEXT_PRICE = 24
_SWEEPS_OF_A_PICK = 200

# The front's range. Overflow is that of full bins, besides the waste that no site can reach.
_MOST_OVERFLOW = 0.25
_CEILING_OVER_TODAY = 1.5
# Where today's bins are so few that the ceiling cannot buy this overflow, the front goes on.
_DECENT_OVERFLOW = 0.05

_WANTED_PLANS = 90
_MOST_PLANS_TO_LIST = 3_000
# An area with fewer sites than this has time to spare, and gets up to twice the sweeps.
_SMALL_AREA = 400
# Whole sites must then open and close, which makes good plans harder to reach.
_EFFORT_WITH_OPENING_COST = 1.5


def solve(problem: Problem, options: Options, progress: Progress) -> Front:
    with StreetSearch(problem, options, progress) as search:
        annealer, sweep = search.annealer, _FrontSweep(search)
        if annealer.table.plan_count <= _MOST_PLANS_TO_LIST:
            search.keep(map(annealer.outcome, annealer.table.every_choice()))
        elif annealer.servable_m3 > 0:
            sweep.sketch()
            size = min(max(_SMALL_AREA / annealer.sweep, 1.0), 2.0)
            if search.instance.assumptions.opening_cost:
                size *= _EFFORT_WITH_OPENING_COST
            for effort in search.runner.efforts(lambda: sweep.front().plans):
                sweep.refine(effort * size)
        return sweep.front()


class _FrontSweep:
    def __init__(self, search: StreetSearch) -> None:
        self.search, instance = search, search.instance
        self.out_of_reach = instance.overflow_share(search.annealer.servable_m3)
        self.rough = search.annealer.spread_out()
        rules, self.ceiling = search.problem.rules, 2 * self.rough.figures.yearly_cost
        if search.baseline:
            self.ceiling = _CEILING_OVER_TODAY * search.baseline.yearly_cost
        if rules.max_new is not None and (rules.max_moves == 0 or instance.today is None):
            # Bins can then only be added, and the official has said how many.
            self.ceiling = math.inf
        if rules.budget is not None:
            self.ceiling = rules.budget
        self._stage, self._done = msg("Sketching the front"), 0.0

    def front(self) -> Front:
        search, objective = self.search, self.search.problem.objective
        found = search.found
        if not found:
            return Front(METHOD, (), objective)
        asked = [search.best(goal, found).scored for goal in self._named_goals()]
        least = min(search.overflow(each.figures) for each in found)
        most = max(self.out_of_reach + _MOST_OVERFLOW + 0.01, least + 0.05)
        ceiling = max(self.ceiling, min(each.figures.yearly_cost for each in found)) + 1e-6
        within = [
            each.scored
            for each in found
            if search.overflow(each.figures) <= most and each.figures.yearly_cost <= ceiling
        ]
        front = Front.of(METHOD, [*within, *asked], objective)
        if search.baseline:
            picks = named_picks(search.instance, front, search.baseline)
            asked += [pick.scored for pick in picks.values() if pick]
        return thinned(front, asked)

    def sketch(self) -> None:
        """Find the default pick roughly, to show at once, and how far the front reaches."""
        search, annealer = self.search, self.search.annealer
        earlier = [annealer.outcome(annealer.nearest(plan)) for plan in search.problem.start]
        search.keep(earlier)
        default = self._named_goals()[0]
        start = search.best(default, earlier) if earlier else default.start
        # Twice, as a run takes its scales from its start.
        first = self._run(
            [replace(default, start=s, sweeps=25) for s in (start, default.start)], 0.01
        )
        if first:
            start = search.best(default, first)
            self._run(
                [replace(default, start=start, sweeps=100, heat=h) for h in (0.05, 0.15)], 0.04
            )
        decent = Goal(start, 30, 0.1, per_cost=3, max_overflow=self.out_of_reach + _DECENT_OVERFLOW)
        if search.problem.rules.budget is None:
            self._run([replace(decent, reshape=True)], 0.05)
            cheapest = search.best(replace(decent, per_cost=1e3)).figures.yearly_cost
            self.ceiling = max(self.ceiling, 1.1 * cheapest)

    def refine(self, effort: float) -> None:
        search = self.search
        self._stage = msg("Working on the named picks")
        ends = [self._cheapest_goal(), *self._named_goals()]
        self._run([self._longer(search.from_best(goal), 0.4 * effort, 0.15) for goal in ends], 0.12)
        self._stage = msg("Filling in the front")
        self._surface(effort * search.problem.filling)
        self._stage = msg("Working on the named picks")
        default, *others = self._named_goals()
        for heats in ((0.2, 0.1), (0.1, 0.05)):
            start = search.from_best(default)
            self._run([self._longer(start, effort, heat) for heat in heats], self._done + 0.05)
        self._run(
            [self._longer(search.from_best(goal), 0.7 * effort, 0.1) for goal in others], 0.97
        )
        if search.baseline:
            search.fit_to_routed_budgets([default, others[0]], effort)

    def _named_goals(self) -> list[Goal]:
        """The goals that people ask about: the default pick first, and the ceiling last."""
        search, baseline = self.search, self.search.baseline
        has_bins = search.today is not None and search.today.figures.stops > 0
        start = Outcome(search.today) if search.today and has_bins else self.rough
        plain = Goal(start, _SWEEPS_OF_A_PICK, 0.15, reshape=True)
        if baseline is None:
            return [
                replace(plain, budget=self.ceiling, per_overflow=2.0),
                replace(plain, budget=self.ceiling),
            ]
        cost, walk_m = min(baseline.yearly_cost, self.ceiling), baseline.mean_walk_m
        overflow = max(search.overflow(baseline), 1e-9)
        return [
            replace(plain, budget=cost, max_overflow=overflow),
            replace(plain, budget=cost, max_walk_m=walk_m, per_overflow=300),
            replace(plain, max_walk_m=walk_m, max_overflow=overflow, per_cost=20),
            replace(plain, budget=self.ceiling, max_overflow=overflow),
        ]

    def _cheapest_goal(self) -> Goal:
        most = self.out_of_reach + _MOST_OVERFLOW
        return Goal(self.rough, _SWEEPS_OF_A_PICK / 2, 0.15, per_cost=6, max_overflow=most)

    def _longer(self, goal: Goal, effort: float, heat: float) -> Goal:
        return replace(goal, sweeps=goal.sweeps * effort, heat=heat)

    def _surface(self, effort: float) -> None:
        search = self.search
        if not search.found:
            return
        low = search.best(self._cheapest_goal()).figures.yearly_cost
        low = min(low, *(search.best(goal).figures.yearly_cost for goal in self._named_goals()))
        high = min(max(each.figures.yearly_cost for each in search.found), self.ceiling)
        step = search.annealer.bin_cost
        count = min(_COSTS, int((high - low) / step) + 2)
        costs = (
            np.geomspace(max(low, step), max(high, step), count).tolist() if high > low else [high]
        )
        self._columns(costs, _OVERFLOW_PRICES, effort, 0.75)
        # Where overflow hardly varies, the front is a line, which needs more costs instead.
        for _ in range(2):
            middles = [(a + b) / 2 for a, b in itertools.pairwise(costs) if b - a > 1.5 * step]
            if middles and len(self.front()) < _WANTED_PLANS:
                self._columns(middles, _OVERFLOW_PRICES[::3], effort / 2, self._done + 0.02)
                costs = sorted([*costs, *middles])

    def _columns(
        self, costs: Sequence[float], prices: Sequence[float], effort: float, done: float
    ) -> None:
        """For each cost, one run for each price of overflow, each from the run before it."""
        search, step = self.search, (done - self._done) / len(prices)
        first = Goal(
            self.rough, _SWEEPS_AT_FIRST_PRICE * effort, 0.15, prices[0], budget=self.ceiling
        )
        goals = [
            replace(first, near_cost=cost, start=search.best(replace(first, budget=1.04 * cost)))
            for cost in costs
        ]
        for price in (*prices[1:], None):
            outcomes = self._run(goals, self._done + step)
            if price is None or len(outcomes) < len(goals):
                return
            goals = [
                replace(
                    goal,
                    start=outcome,
                    per_overflow=price,
                    sweeps=_SWEEPS_AT_NEXT_PRICE * effort,
                    heat=0.07,
                )
                for goal, outcome in zip(goals, outcomes, strict=True)
                if search.overflow(outcome.figures) - self.out_of_reach > 1e-4
            ]

    def _run(self, goals: Sequence[Goal], done: float) -> list[Outcome]:
        outcomes = self.search.run(goals)
        self._done = done
        self.search.runner.report(done, self._stage, self.front)
        return outcomes
