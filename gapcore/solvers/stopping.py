"""When a method must stop, and when it may show its front."""

import math
import time
from collections.abc import Callable

from gapcore.model import Front
from gapcore.progress import Progress

SECONDS_BETWEEN_FRONTS = 0.4
# Half of a construction is no use, and the first run after an install also has to compile.
GRACE_SECONDS = 20


class Deadline:
    def __init__(self, progress: Progress, seconds: float | None) -> None:
        self._progress = progress
        self._seconds = seconds or math.inf
        self._start = self._next_front = time.monotonic()

    @property
    def _time_used(self) -> float:
        """The share of the time limit that has passed; 0 where there is none."""
        return (time.monotonic() - self._start) / self._seconds

    @property
    def stopped(self) -> bool:
        return self._progress.cancelled or self._time_used >= 1

    @property
    def overdue(self) -> bool:
        """Whether to give up even on the first plans, which may run past the time limit."""
        late_s = time.monotonic() - self._start - self._seconds
        return self._progress.cancelled or late_s >= GRACE_SECONDS

    def report(self, work_done: float, front: Callable[[], Front] | None = None) -> None:
        """Tell the share done and, a few times a second at most, the front so far."""
        partial, now = None, time.monotonic()
        if front is not None and now >= self._next_front:
            partial = front()
            # On a large area, building fronts must not take over from finding them.
            self._next_front = now + max(SECONDS_BETWEEN_FRONTS, 10 * (time.monotonic() - now))
        self._progress.report(max(work_done, self._time_used), partial=partial or None)
