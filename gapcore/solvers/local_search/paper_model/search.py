"""A search in progress: its archive of plans, its threads and its clock."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Self

from gapcore.messages import Message, msg
from gapcore.model import Front, ScoredPlan
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.rules import COST_TOLERANCE
from gapcore.progress import Progress
from gapcore.solvers.local_search.paper_model.annealer import Annealer, Goal
from gapcore.solvers.problem import Options, Problem

METHOD = "local-search"

_REPORT_EVERY_S = 0.3
_CANCEL_GRACE_S = 0.2


class Search:
    """Goals run in batches, and each batch depends only on those before it.

    So neither the number of threads nor their timing changes what is found.
    """

    def __init__(self, problem: Problem, options: Options, progress: Progress) -> None:
        instance = problem.rules.restricted(problem.instance)
        self.problem = replace(problem, instance=instance)
        self.annealer = Annealer(self.problem)
        self.today = ScoredPlan.of(instance, instance.today) if instance.today else None
        self.lavish = self.annealer.lavish(keep_today=problem.rules.max_moves is not None)
        self.archive = Front(METHOD, (), problem.objective)
        self._options, self._progress = options, progress
        self._pool = ThreadPoolExecutor(max(options.threads, 1), "local-search")
        self._deadline = math.inf
        self._reported_at = -math.inf
        self._runs = 0

    def __enter__(self) -> Self:
        menus, rules = self.annealer.menus, self.problem.rules
        least = self.annealer.scored(menus.cheapest(fewest_moves=rules.max_moves is not None))
        self.keep([*filter(None, [self.today]), self.lavish, least])
        # The first run after an install compiles the kernels, which is not the search's time.
        self._progress.report(0.0, msg("Preparing the solver"))
        self.run([Goal(0.0, 0.0, least, sweeps=0.01, heat=1.0)])
        self._deadline = time.monotonic() + (self._options.seconds or math.inf)
        return self

    def __exit__(self, *_: object) -> None:
        self._deadline = -math.inf
        self._pool.shutdown(wait=False, cancel_futures=True)

    def stopped(self) -> bool:
        return self._progress.cancelled or time.monotonic() >= self._deadline

    def efforts(self) -> Iterator[float]:
        """The effort of each pass: one usual pass, or ever longer ones that fill the time."""
        if self._options.seconds is None:
            yield 1.0
            return
        effort = 0.15
        while not self.stopped():
            began, before = time.monotonic(), self.archive.plans
            yield effort
            if effort > 2 and self.archive.plans == before:
                return
            now = time.monotonic()
            effort *= min(max(0.9 * (self._deadline - now) / (now - began + 1e-3), 0.1), 8.0)
            effort = max(effort, 0.1)

    def keep(self, plans: Iterable[ScoredPlan]) -> None:
        instance, rules = self.problem.instance, self.problem.rules
        self.archive = self.archive.merged(p for p in plans if rules.allow(instance, p.plan))

    def run(self, goals: Sequence[Goal], *, keep: bool = True) -> list[ScoredPlan]:
        """Anneal towards each goal. Once stopped, it returns only the plans that it has."""
        if self.stopped():
            return []
        futures = [
            self._pool.submit(self._attempt, goal, self._runs + number)
            for number, goal in enumerate(goals)
        ]
        self._runs += len(goals)
        plans = [plan for future in futures if (plan := self._result(future))]
        if keep:
            self.keep(plans)
        return plans

    def report(
        self, fraction: float, stage: Message, front: Callable[[], Front] | None = None
    ) -> None:
        """Tell of progress, a few times a second at most. A time limit decides the fraction."""
        now, seconds = time.monotonic(), self._options.seconds
        if now - self._reported_at >= _REPORT_EVERY_S:
            self._reported_at = now
            done = 1 - (self._deadline - now) / seconds if seconds else fraction
            self._progress.report(done, stage, (front() or None) if front else None)

    def distance(self, scored: ScoredPlan) -> float:
        figures = scored.figures
        return figures.mean_walk_m if self.problem.objective == "walk" else figures.paper_distance_m

    def best(
        self, budget: float, least_m3: float, plans: Iterable[ScoredPlan] | None = None
    ) -> ScoredPlan | None:
        """Within the budget, the plan that comes nearest to `least_m3`, then walks least."""

        def badness(scored: ScoredPlan) -> tuple[float, ...]:
            figures = scored.figures
            short_m3 = max(least_m3 - WASTE_TOLERANCE_M3 - figures.collected_m3, 0)
            return round(short_m3, 7), round(self.distance(scored), 7), figures.cost, figures.stops

        pool = self.archive if plans is None else plans
        affordable = (p for p in pool if p.figures.cost <= budget + COST_TOLERANCE)
        return min(affordable, key=badness, default=None)

    def cheapest(self, least_m3: float) -> ScoredPlan | None:
        least_m3 -= WASTE_TOLERANCE_M3
        return next((p for p in self.archive if p.figures.collected_m3 >= least_m3), None)

    def start(self, budget: float, least_m3: float) -> ScoredPlan:
        """The best plan at this very cost, else the next dearer: dropping bins beats adding."""
        best = self.best(budget, least_m3)
        least_m3 -= WASTE_TOLERANCE_M3
        enough = best is not None and best.figures.collected_m3 >= least_m3
        if best and enough and best.figures.cost > budget - self.annealer.menus.cost_step:
            return best
        dearer = (
            p
            for p in self.archive
            if p.figures.cost >= budget
            and p.figures.collected_m3 >= least_m3
            and not (best and enough and self.distance(p) >= self.distance(best))
        )
        return next(dearer, best if best and best.figures.cost > 0.9 * budget else self.lavish)

    def _attempt(self, goal: Goal, number: int) -> ScoredPlan | None:
        if self.stopped():
            return None
        return self.annealer.run(goal, (self._options.seed, number), self.stopped)

    def _result(self, future: Future[ScoredPlan | None]) -> ScoredPlan | None:
        """Cancel does not wait for a thread that is still compiling."""
        while not future.done():
            cancelled = self._progress.cancelled
            if not wait([future], _CANCEL_GRACE_S).done and cancelled:
                return None
        return future.result()
