"""A front from the integer model: one solve for each budget and level of waste or overflow.

Its plans are scored by the instance's model like any other, which can differ from its own flows.
"""

import heapq
import math
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, wait

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Front, Plan, ScoredPlan, prices, score
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.rules import COST_TOLERANCE
from gapcore.progress import Progress
from gapcore.solvers.coverage import best_serving
from gapcore.solvers.exact.model import MAX_PAIRS, Aim, Answer, IntegerModel
from gapcore.solvers.problem import Options, Problem
from gapcore.solvers.stopping import Deadline

DEFAULT_SECONDS = 60.0

_SHARES = (1.0, 0.9, 0.75, 0.5)  # of the most waste that can be collected
_OVERFLOWS = (0.1, 0.03, 0.005)  # as shares of the waste, in the street model
_MOST_SOLVES = 200
# One solve may use this much of the time that is left.
_TIME_SHARE = 0.1
_LEAST_SOLVE_S = 1.0
_POLL_S = 0.2
# Above HiGHS's own tolerances.
_SLACK = 1e-6

Level = Mapping[Aim, float]  # the limits that the plans of one curve of walk against cost share


def solve(problem: Problem, options: Options, progress: Progress) -> Front:
    if len(problem.instance.pairs) > MAX_PAIRS:
        raise GapError(
            msg(
                "The exact model takes up to {limit:,d} pairs of a generator and a site, and this "
                "area has {pairs:,d}. Use local search, or a smaller area.",
                limit=MAX_PAIRS,
                pairs=len(problem.instance.pairs),
            )
        )
    sweep = _BudgetSweep(problem, options.seconds or DEFAULT_SECONDS, progress)
    try:
        sweep.run()
    finally:
        sweep.close()
    return sweep.front


class _BudgetSweep:
    """The epsilon-constraint method. Its budgets leave out any driving, as the model does."""

    def __init__(self, problem: Problem, seconds: float, progress: Progress) -> None:
        self.front = Front("exact", (), problem.objective)
        self._problem, self._deadline = problem, Deadline(progress, seconds)
        self._ends_at = time.monotonic() + seconds
        self._model, self._prices = IntegerModel(problem), prices(problem.instance)
        self._ceiling = math.inf if problem.rules.budget is None else problem.rules.budget
        self._overflows_m3: list[float] = []
        self._pool = ThreadPoolExecutor(1, "exact")
        self._closed = self._answered = False

    def close(self) -> None:
        self._closed = True
        self._pool.shutdown(wait=False)

    def run(self) -> None:
        """Find the two ends of each level's curve, then halve the widest gap between budgets."""
        instance = self._problem.instance
        levels = self._street_levels() if instance.model == "street" else self._paper_levels()
        if instance.today is not None and levels:
            self._shortest(levels[0], self._cost(instance.today))
        gaps: list[tuple[float, float, float, int]] = []

        def add_gap(low: float, high: float, rank: int) -> None:
            heapq.heappush(gaps, ((low - high) * 4.0**-rank, low, high, -rank))

        for rank, level in enumerate(levels):
            shortest, cheapest = self._shortest(level), self._minimise("cost", level)
            if cheapest and shortest:
                self._shortest(level, cheapest.value)
                dearest = self._minimise("cost", {**level, "distance": shortest.value + _SLACK})
                add_gap(cheapest.value, self._cost((dearest or shortest).plan), rank)
        per_bin = self._prices.per_bin[self._prices.per_bin > 0]
        step = per_bin.min() / 2 if len(per_bin) else self._prices.per_stop
        for _ in range(_MOST_SOLVES):
            if not gaps or self._deadline.stopped:
                return
            _, low, high, minus_rank = heapq.heappop(gaps)
            if high - low > step + COST_TOLERANCE:
                middle, rank = (low + high) / 2, -minus_rank
                found = self._shortest(levels[rank], middle)
                add_gap(low, self._cost(found.plan) if found else low, rank)
                add_gap(middle, high, rank)

    def _paper_levels(self) -> list[Level]:
        fullest = self._minimise("waste", {})
        if fullest is None:
            return []
        most_m3, rules = max(-fullest.value - _SLACK, 0.0), self._problem.rules
        amounts = [share * most_m3 for share in _SHARES]
        if rules.max_overflow is not None:
            least_m3 = rules.least_m3(self._problem.instance) + WASTE_TOLERANCE_M3
            amounts = sorted({max(m3, min(least_m3, most_m3)) for m3 in amounts}, reverse=True)
        return [{"waste": -m3} for m3 in amounts]

    def _street_levels(self) -> list[Level]:
        """Serve the most waste: with capacity ignored, then within any limit on overflow."""
        instance, rules = self._problem.instance, self._problem.rules
        ceiling = self._ceiling
        while fullest := self._minimise("waste", {}):
            serving: Level = {"waste": min(fullest.value + _SLACK, 0.0)}
            cheapest = None if rules.budget is None else self._minimise("cost", serving)
            if cheapest is None or self._affordable(cheapest.plan):
                break
            # Its driving breaks the budget, so serve fewer homes.
            self._ceiling = cheapest.value - 1e-3 * max(cheapest.value, 1.0)
        self._ceiling = ceiling
        if fullest is None:
            return []
        if rules.max_overflow is None:
            self._overflows_m3 = [share * instance.waste_m3 for share in _OVERFLOWS]
            return [serving]
        # Real overflow is a little above the model's.
        spare_m3 = -fullest.value - rules.least_m3(instance)
        self._overflows_m3 = [share * spare_m3 for share in (0.9, 0.5, 0.1)]
        cleanest = self._minimise("overflow", serving)
        if cleanest is None:
            return [serving]
        least_m3 = cleanest.value + _SLACK
        above_m3 = [max(m3, least_m3) for m3 in self._overflows_m3[1:]]
        return [serving, *({**serving, "overflow": m3} for m3 in dict.fromkeys(above_m3))]

    def _shortest(self, level: Level, budget: float = math.inf) -> Answer | None:
        """Minimise the walk. In the street model, then size those stops for their true loads."""
        answer = self._minimise("distance", level, budget)
        if answer is not None:
            for overflow_m3 in self._overflows_m3:
                self._minimise("cost", {"overflow": overflow_m3}, stops_of=answer.plan)
        return answer

    def _affordable(self, plan: Plan) -> bool:
        budget = self._problem.rules.budget
        cost = score(self._problem.instance, plan).model_cost
        return budget is None or cost <= budget + COST_TOLERANCE

    def _cost(self, plan: Plan) -> float:
        price = self._prices
        return float((plan.counts @ price.per_bin + price.per_stop * plan.used).sum())

    def _minimise(
        self, aim: Aim, limits: Level, budget: float = math.inf, stops_of: Plan | None = None
    ) -> Answer | None:
        """Solve on a thread of its own: HiGHS can take seconds to notice that it should stop."""
        deadline = self._deadline
        if deadline.stopped:
            return None
        left_s = self._ends_at - time.monotonic()
        seconds = max(_TIME_SHARE * left_s, _LEAST_SOLVE_S) if self._answered else left_s
        future = self._pool.submit(
            self._model.minimise,
            aim,
            {**limits, "cost": min(self._ceiling, budget) + COST_TOLERANCE / 2},
            min(seconds, left_s),
            lambda: self._closed or deadline.stopped,
            stops_of,
        )
        while not future.done():
            stopped = deadline.stopped
            if not wait([future], _POLL_S).done and stopped:
                return None
            deadline.report(0.0, lambda: self.front)
        if answer := future.result():
            self._answered = True
            self._keep(answer.plan)
        return answer

    def _keep(self, plan: Plan) -> None:
        problem = self._problem
        scored = ScoredPlan.of(problem.instance, plan)
        if problem.rules.allow(problem.instance, plan, scored.figures):
            self.front = Front.of("exact", best_serving((*self.front, scored)), problem.objective)
