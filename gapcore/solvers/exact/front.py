"""A front from the integer model: one solve for each budget and share of the waste.

Its plans are scored by nearest first like any other, which can differ from the model's flows.
"""

import heapq
import math
import time
from concurrent.futures import ThreadPoolExecutor, wait

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Front, ScoredPlan
from gapcore.model.rules import COST_TOLERANCE
from gapcore.progress import Progress
from gapcore.solvers.exact.model import Aim, Answer, IntegerModel
from gapcore.solvers.problem import Options, Problem
from gapcore.solvers.stopping import Deadline

MAX_PAIRS = 5_000
DEFAULT_SECONDS = 60.0

_SHARES = (1.0, 0.9, 0.75, 0.5)
_MOST_SOLVES = 200
# One solve may use this much of the time that is left.
_TIME_SHARE = 0.1
_POLL_S = 0.2
# Above HiGHS's own tolerances.
_SLACK = 1e-6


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
    def __init__(self, problem: Problem, seconds: float, progress: Progress) -> None:
        self.front = Front("exact", (), problem.objective)
        self._problem, self._pace = problem, Deadline(progress, seconds)
        self._deadline = time.monotonic() + seconds
        self._model = IntegerModel(problem)
        self._ceiling = math.inf if problem.rules.budget is None else problem.rules.budget
        self._pool = ThreadPoolExecutor(1, "exact")
        self._closed = False

    def close(self) -> None:
        self._closed = True
        self._pool.shutdown(wait=False)

    def run(self) -> None:
        """The two ends of each share's curve, then the middle of the widest gap between budgets."""
        instance = self._problem.instance
        fullest = self._minimise("waste")
        if fullest is None:
            return
        most_m3 = max(-fullest.value - _SLACK, 0.0)
        gaps: list[tuple[float, ...]] = []
        if instance.today is not None:
            today = ScoredPlan.of(instance, instance.today).figures
            self._minimise("distance", today.cost, most_m3)
        for rank, share in enumerate(_SHARES):
            least_m3, weight = share * most_m3, 4.0**-rank
            shortest = self._minimise("distance", least_m3=least_m3)
            cheapest = self._minimise("cost", least_m3=least_m3)
            if not (cheapest and shortest):
                continue
            self._minimise("distance", cheapest.value, least_m3)
            dearest = self._minimise("cost", None, least_m3, shortest.value + _SLACK) or shortest
            low, high = cheapest.value, self._cost(dearest)
            heapq.heappush(gaps, ((low - high) * weight, low, high, least_m3, weight))
        prices = instance.bins.cost[instance.bins.cost > 0]
        step = prices.min() / 2 if len(prices) else instance.assumptions.opening_cost
        for _ in range(_MOST_SOLVES):
            if not gaps or self._pace.stopped:
                return
            _, low, high, least_m3, weight = heapq.heappop(gaps)
            if high - low > step + COST_TOLERANCE:
                middle = (low + high) / 2
                found = self._minimise("distance", middle, least_m3)
                spent = self._cost(found) if found else low
                for start, end in ((low, spent), (middle, high)):
                    heapq.heappush(gaps, ((start - end) * weight, start, end, least_m3, weight))

    def _cost(self, answer: Answer) -> float:
        return ScoredPlan.of(self._problem.instance, answer.plan).figures.cost

    def _minimise(
        self,
        aim: Aim,
        budget: float | None = None,
        least_m3: float = 0.0,
        most_distance: float = math.inf,
    ) -> Answer | None:
        """Solve on a thread of its own: HiGHS can take seconds to notice that it should stop."""
        deadline, instance = self._pace, self._problem.instance
        if deadline.stopped:
            return None
        share = _TIME_SHARE if self.front.plans else 1.0
        future = self._pool.submit(
            self._model.minimise,
            aim,
            budget=min(self._ceiling, math.inf if budget is None else budget) + COST_TOLERANCE / 2,
            least_m3=least_m3,
            most_distance=most_distance,
            seconds=share * (self._deadline - time.monotonic()),
            stopped=lambda: self._closed or deadline.stopped,
        )
        while not future.done():
            stopped = deadline.stopped
            if not wait([future], _POLL_S).done and stopped:
                return None
            deadline.report(0.0, lambda: self.front)
        answer = future.result()
        if answer and self._problem.rules.allow(instance, answer.plan):
            self.front = self.front.merged([ScoredPlan.of(instance, answer.plan)])
        return answer
