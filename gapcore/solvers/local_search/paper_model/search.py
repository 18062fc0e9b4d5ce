"""A search in progress: its archive of plans, and the runs that add to it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Self

from gapcore.model import Front, ScoredPlan
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.front import distance_m
from gapcore.model.rules import COST_TOLERANCE
from gapcore.progress import Progress
from gapcore.solvers.local_search.paper_model.annealer import Annealer, Goal
from gapcore.solvers.local_search.runner import METHOD, Runner
from gapcore.solvers.problem import Options, Problem


class Search:
    """The non-dominated plans found so far. Each batch of goals depends only on those before it."""

    def __init__(self, problem: Problem, options: Options, progress: Progress) -> None:
        rules = problem.rules
        instance = rules.restricted(problem.instance)
        self.problem = replace(problem, instance=instance)
        self.annealer = Annealer(self.problem)
        self.runner = Runner(self.annealer.run, options, progress)
        self.today = ScoredPlan.of(instance, instance.today) if instance.today else None
        self.unlimited_plan = self.annealer.unlimited_budget_plan(
            keep_today=rules.max_moves is not None
        )
        # Where a run starts when no plan is near its goal.
        self.default_start = self.unlimited_plan
        if instance.today and rules.max_new is not None:
            self.default_start = self.annealer.fitted(instance.today)
        # Plans that collect too little stay in the archive, as steps towards those that do.
        self._archive_rules = replace(rules, max_overflow=None)
        self.archive = Front(METHOD, (), problem.objective)

    def __enter__(self) -> Self:
        annealer, rules = self.annealer, self.problem.rules
        cheapest = annealer.site_options.cheapest(fewest_moves=rules.max_moves is not None)
        least = annealer.scored(cheapest)
        self.keep([*filter(None, [self.today]), self.unlimited_plan, least])
        self.keep(map(annealer.fitted, self.problem.start))
        self.keep(self.runner.start_clock(Goal(0.0, 0.0, least, 0.01, 1.0)))
        return self

    def __exit__(self, *_: object) -> None:
        self.runner.close()

    def efforts(self) -> Iterator[float]:
        return self.runner.efforts(lambda: self.archive.plans)

    def keep(self, plans: Iterable[ScoredPlan]) -> None:
        instance, rules = self.problem.instance, self._archive_rules
        self.archive = self.archive.merged(
            p for p in plans if rules.allow(instance, p.plan, p.figures)
        )

    def allowed(self, scored: ScoredPlan) -> bool:
        """Whether a plan of the archive also meets the limit on overflow."""
        return scored.figures.collected_m3 >= self.problem.rules.least_m3(self.problem.instance)

    def run(self, goals: Sequence[Goal]) -> list[ScoredPlan]:
        """Anneal towards each goal, and keep the results."""
        plans = self.runner.run(goals)
        self.keep(plans)
        return plans

    def distance(self, scored: ScoredPlan) -> float:
        return distance_m(scored.figures, self.problem.objective)

    def best(
        self, budget: float, least_m3: float, plans: Iterable[ScoredPlan] | None = None
    ) -> ScoredPlan | None:
        """Within the budget, the plan that comes nearest to `least_m3`, then walks least."""

        def sort_key(scored: ScoredPlan) -> tuple[float, ...]:
            figures = scored.figures
            short_m3 = max(least_m3 - WASTE_TOLERANCE_M3 - figures.collected_m3, 0)
            return round(short_m3, 7), round(self.distance(scored), 7), figures.cost, figures.stops

        pool = self.archive if plans is None else plans
        affordable = (p for p in pool if p.figures.cost <= budget + COST_TOLERANCE)
        return min(affordable, key=sort_key, default=None)

    def cheapest(self, least_m3: float) -> ScoredPlan | None:
        least_m3 -= WASTE_TOLERANCE_M3
        return next((p for p in self.archive if p.figures.collected_m3 >= least_m3), None)

    def start(self, budget: float, least_m3: float) -> ScoredPlan:
        """The best plan at this very cost, else the next dearer: dropping bins beats adding."""
        best = self.best(budget, least_m3)
        least_m3 -= WASTE_TOLERANCE_M3
        enough = best is not None and best.figures.collected_m3 >= least_m3
        if best and enough and best.figures.cost > budget - self.annealer.site_options.cost_step:
            return best
        dearer = (
            p
            for p in self.archive
            if p.figures.cost >= budget
            and p.figures.collected_m3 >= least_m3
            and not (best and enough and self.distance(p) >= self.distance(best))
        )
        return next(
            dearer, best if best and best.figures.cost > 0.9 * budget else self.default_start
        )
