"""Runs a search's annealing jobs on threads, with its time limit, cancelling and progress."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Generic, Self, TypeVar

from gapcore.messages import Message, msg
from gapcore.model import Front
from gapcore.progress import Progress
from gapcore.solvers.local_search.kernels import Seed
from gapcore.solvers.problem import Options

METHOD = "local-search"

GoalT = TypeVar("GoalT")
ResultT = TypeVar("ResultT")

_REPORT_EVERY_S = 0.3
_CANCEL_GRACE_S = 0.2


class Runner(Generic[GoalT, ResultT]):
    """A thread pool that calls `anneal(goal, seed, stopped)` for batches of goals.

    Runs are numbered in the order given, and a run's seed is the search's seed and its number. So
    neither the number of threads nor their timing changes what is found.
    """

    def __init__(
        self,
        anneal: Callable[[GoalT, Seed, Callable[[], bool]], ResultT],
        options: Options,
        progress: Progress,
    ) -> None:
        self._anneal, self._options, self._progress = anneal, options, progress
        self._pool = ThreadPoolExecutor(max(options.threads, 1), METHOD)
        self._deadline = math.inf
        self._reported_at = -math.inf
        self._runs = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop the runs in progress, and drop those that wait."""
        self._deadline = -math.inf
        self._pool.shutdown(wait=False, cancel_futures=True)

    def start_clock(self, warm_up: GoalT) -> list[ResultT]:
        """Run a tiny goal, then start the time limit: compiling is not the search's time."""
        self._progress.report(0.0, msg("Preparing the solver"))
        results = self.run([warm_up])
        self._deadline = time.monotonic() + (self._options.seconds or math.inf)
        return results

    def stopped(self) -> bool:
        """Whether the search is cancelled, closed or out of time."""
        return self._progress.cancelled or time.monotonic() >= self._deadline

    def efforts(self, found: Callable[[], object]) -> Iterator[float]:
        """Yield the effort of each pass: one usual pass, or ever longer ones that fill the time.

        Ends early once a long pass leaves `found()` equal to what it was.
        """
        if self._options.seconds is None:
            yield 1.0
            return
        effort = 0.15
        while not self.stopped():
            began, before = time.monotonic(), found()
            yield effort
            if effort > 2 and found() == before:
                return
            now = time.monotonic()
            effort *= min(max(0.9 * (self._deadline - now) / (now - began + 1e-3), 0.1), 8.0)
            effort = max(effort, 0.1)

    def run(self, goals: Sequence[GoalT]) -> list[ResultT]:
        """Return the result of each goal, in order. Once stopped, only of those that had begun."""
        if self.stopped():
            return []
        futures = [
            self._pool.submit(self._attempt, goal, self._runs + number)
            for number, goal in enumerate(goals)
        ]
        self._runs += len(goals)
        return [result for future in futures if (result := self._result(future)) is not None]

    def report(
        self, fraction: float, stage: Message, front: Callable[[], Front] | None = None
    ) -> None:
        """Report progress, a few times a second at most. A time limit decides the fraction."""
        now, seconds = time.monotonic(), self._options.seconds
        if now - self._reported_at >= _REPORT_EVERY_S:
            self._reported_at = now
            done = 1 - (self._deadline - now) / seconds if seconds else fraction
            self._progress.report(done, stage, (front() or None) if front else None)

    def _attempt(self, goal: GoalT, number: int) -> ResultT | None:
        if self.stopped():
            return None
        return self._anneal(goal, (self._options.seed, number), self.stopped)

    def _result(self, future: Future[ResultT | None]) -> ResultT | None:
        """Wait for a run. After a cancel, give up on one that is still compiling."""
        while not future.done():
            cancelled = self._progress.cancelled
            if not wait([future], _CANCEL_GRACE_S).done and cancelled:
                return None
        return future.result()
