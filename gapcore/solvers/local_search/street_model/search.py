"""A search in progress: the plans found so far, and the runner that finds more."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Self

from gapcore.model import Plan, ScoredPlan, StreetFigures
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.front import distance_m
from gapcore.model.rules import COST_TOLERANCE
from gapcore.progress import Progress
from gapcore.solvers.local_search.runner import Runner
from gapcore.solvers.local_search.street_model.annealer import Annealer
from gapcore.solvers.local_search.street_model.goals import (
    LEAST_GAIN_OF_A_MOVE,
    Goal,
    Outcome,
)
from gapcore.solvers.problem import Options, Problem

_ROUTED_ATTEMPTS = 3
_ROUTING_MARGIN = 0.003
_ESTIMATE_ERROR = 0.03


class StreetSearch:
    def __init__(self, problem: Problem, options: Options, progress: Progress) -> None:
        self.instance = instance = problem.rules.restricted(problem.instance)
        self.problem = replace(problem, instance=instance)
        self.annealer = Annealer(self.problem)
        self.runner = Runner(self.annealer.run, options, progress)
        self.today = ScoredPlan.of(instance, instance.today) if instance.today else None
        # What a plan is compared with, if anything.
        baseline = problem.baseline or (self.today and self.today.figures)
        self.baseline = baseline if isinstance(baseline, StreetFigures) else None
        if self.today and self.baseline:
            self.today = replace(self.today, figures=self.baseline)
        self._found: dict[Plan, Outcome] = {}

    def __enter__(self) -> Self:
        table, limited = self.annealer.table, self.problem.rules.max_moves is not None
        self.least = self.annealer.outcome(table.least(fewest_moves=limited))
        self.keep([*([Outcome(self.today)] if self.today else []), self.least])
        self.runner.start_clock(Goal(self.least, sweeps=0.01, heat=1.0))
        return self

    def __exit__(self, *_: object) -> None:
        self.runner.close()

    def keep(self, outcomes: Iterable[Outcome]) -> None:
        for outcome in outcomes:
            scored = outcome.scored
            known = self._found.get(scored.plan)
            if known is None or known.figures.estimated > outcome.figures.estimated:
                self._found.pop(scored.plan, None)
                if self.allows(scored):
                    self._found[scored.plan] = outcome

    def allows(self, scored: ScoredPlan) -> bool:
        return self.problem.rules.allow(self.instance, scored.plan, scored.figures)

    def run(self, goals: Sequence[Goal], *, keep: bool = True) -> list[Outcome]:
        outcomes = self.runner.run(goals)
        if keep:
            self.keep(outcomes)
        return outcomes

    @property
    def found(self) -> list[Outcome]:
        """The plans that meet the rules, and leave no more homes without a bin than they must."""
        outcomes = self._found.values()
        least_m3 = min((each.figures.unserved_m3 for each in outcomes), default=0.0)
        return [o for o in outcomes if o.figures.unserved_m3 <= least_m3 + WASTE_TOLERANCE_M3]

    def overflow(self, figures: StreetFigures) -> float:
        return self.instance.overflow_share(figures.collected_m3)

    def best(self, goal: Goal, among: Sequence[Outcome] | None = None) -> Outcome:
        """Return the plan that comes nearest to a goal's limits, and then has its least value."""
        among = (self.found if among is None else among) or [goal.start]
        objective, today = self.problem.objective, self.instance.today
        least_m3 = min(each.figures.unserved_m3 for each in among) + WASTE_TOLERANCE_M3

        def badness(outcome: Outcome) -> tuple[float, ...]:
            figures, overflow = outcome.figures, self.overflow(outcome.figures)
            excess = (
                max(figures.yearly_cost - goal.budget - COST_TOLERANCE, 0)
                / (figures.yearly_cost + 1)
                + max(overflow - goal.max_overflow - 1e-9, 0) / (overflow + 0.02)
                + max(figures.mean_walk_m - goal.max_walk_m - 1e-9, 0) / (figures.mean_walk_m + 1)
            )
            moves = outcome.scored.plan.moves_from(today) if today else 0
            value = (
                math.log(distance_m(figures, objective) + 0.1)
                + goal.per_overflow * overflow
                + goal.per_cost * math.log(figures.yearly_cost + 1)
                + LEAST_GAIN_OF_A_MOVE * moves / max(figures.stops, 1)
            )
            return figures.unserved_m3 > least_m3, excess, value

        return min(among, key=badness)

    def fit_to_routed_budgets(self, goals: Sequence[Goal], effort: float) -> None:
        """Route each goal's best plan, and spend or save what its estimated cost was out by."""
        if self.instance.roads is None:
            return
        starts = [self.best(goal) for goal in goals]
        tries = [
            replace(g, start=s, sweeps=0, routed=True) for g, s in zip(goals, starts, strict=True)
        ]
        for attempt in range(_ROUTED_ATTEMPTS):
            tried, tries = zip(tries, self.run(tries), strict=False), []
            for goal, outcome in tried:
                spare = goal.budget_under(self.problem.rules) - outcome.figures.yearly_cost
                if spare < 0 or (not attempt and self.annealer.bin_cost / 2 < spare < math.inf):
                    # A new tour differs from the last by chance too, so aim a little lower.
                    budget = goal.budget_under(self.problem.rules) * (1 - _ROUTING_MARGIN * attempt)
                    start = replace(outcome, multipliers=goal.start.multipliers)
                    tries.append(
                        replace(
                            goal,
                            start=start,
                            budget=budget,
                            sweeps=40 * effort,
                            heat=0.02,
                            reshape=False,
                        )
                    )
        for goal in goals:
            self._drop_false_rivals(goal)

    def _drop_false_rivals(self, goal: Goal) -> None:
        """Drop the plans that beat a goal's best routed plan only by an estimate of their cost."""
        routed = [each for each in self.found if not each.figures.estimated]
        settled = self.best(goal, routed)
        if not routed or settled.figures.yearly_cost > goal.budget:
            return
        close = goal.budget * (1 - _ESTIMATE_ERROR)
        for each in self.found:
            doubtful = each.figures.estimated and close < each.figures.yearly_cost <= goal.budget
            if doubtful and self.best(goal, [settled, each]) is each:
                del self._found[each.scored.plan]

    def from_best(self, goal: Goal) -> Goal:
        return replace(goal, start=self.best(goal))
