"""Background threads behind a fair queue. A worker never touches a visitor's screens or project."""

import contextlib
import logging
import os
import sys
import threading
from collections import Counter
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

from gapcore import turns
from gapcore.errors import CancelledError, GapError
from gapcore.messages import Message, msg
from gapcore.progress import Progress

T = TypeVar("T")
_log = logging.getLogger(__name__)


class Job(Generic[T]):
    """One visitor's view of background work, which other visitors may be waiting for too.

    When `done`, it has a `result`, an `error`, or (cancelled with nothing to keep) neither.
    """

    def __init__(self, queue: "Queue | None" = None) -> None:
        self.progress = Progress()
        self.result: T | None = None
        self.failure: GapError | None = None
        self._queue = queue
        self._done = threading.Event()

    @classmethod
    def finished(cls, result: T) -> "Job[T]":
        """Return a job for a result that is already known."""
        job: Job[T] = cls()
        job.finish(result)
        return job

    @property
    def done(self) -> bool:
        return self._done.is_set()

    @property
    def error(self) -> Message | None:
        return self.failure.message if self.failure else None

    @property
    def place(self) -> int:
        """1 for the next job to start; 0 once it has started."""
        return self._queue.place(self) if self._queue else 0

    def cancel(self) -> None:
        """Stop waiting. The work itself stops only if nobody else waits for it."""
        if self._queue:
            self._queue.cancel(self)

    def wait(self, seconds: float | None = None) -> bool:
        return self._done.wait(seconds)

    def finish(self, result: T | None = None, failure: GapError | None = None) -> None:
        self.result, self.failure = result, failure
        self._done.set()


class _PausingEvent(threading.Event):
    """Long work asks often whether it is cancelled, which is a safe moment to let a page run."""

    def is_set(self) -> bool:
        turns.give_way()
        return super().is_set()


class _Execution:
    """One call of a work function, and the jobs that wait for it."""

    def __init__(self, owner: object, work: Callable[[Progress], Any], share: Hashable) -> None:
        self.owner, self.work, self.share = owner, work, share
        self.jobs: list[Job[Any]] = []
        self.progress = Progress(self.broadcast, _PausingEvent())
        self.cancelled = False  # for the queue, which must not pause

    def broadcast(self, progress: Progress) -> None:
        for job in list(self.jobs):
            job.progress.report(progress.fraction, progress.stage, progress.partial)

    def outcome(self) -> tuple[Any, GapError | None]:
        try:
            return self.work(self.progress), None
        except CancelledError:
            return None, None
        except GapError as error:
            return None, error.with_traceback(None)
        except Exception as error:
            _log.exception("A background job failed")
            unexpected = msg(
                "The calculation stopped on an unexpected error ({kind}). Your work is safe. Try "
                "again, or change a setting; the details are in the server's log.",
                kind=type(error).__name__,
            )
            return None, GapError(unexpected)


class Queue:
    """Runs a few jobs at a time. Owners take turns, so many jobs of one hold nobody else up.

    `low_priority` is only for work in kernels or child processes. A thread that is starved while
    it holds the interpreter's lock stalls every page, so work in Python keeps its priority.
    """

    def __init__(self, slots: int, *, low_priority: bool = False) -> None:
        self._slots, self._low_priority = slots, low_priority
        self._lock = threading.Lock()
        self._waiting: list[_Execution] = []
        self._running: list[_Execution] = []

    def submit(
        self, owner: object, work: Callable[[Progress], T], share: Hashable = None
    ) -> Job[T]:
        """Queue the work, or join unfinished work with an equal `share` key."""
        job: Job[T] = Job(self)
        with self._lock:
            execution = self._joinable(share)
            if execution is None:
                self._waiting.append(execution := _Execution(owner, work, share))
            execution.jobs.append(job)
            execution.broadcast(execution.progress)
            self._start_next()
        return job

    def place(self, job: Job[T]) -> int:
        with self._lock:
            places = (n for n, waiting in enumerate(self._in_turn(), 1) if job in waiting.jobs)
            return next(places, 0)

    def cancel(self, job: Job[T]) -> None:
        with self._lock:
            execution = next((e for e in (*self._running, *self._waiting) if job in e.jobs), None)
            if execution is None:
                return
            job.progress.cancel()
            if len(execution.jobs) > 1:
                execution.jobs.remove(job)
                job.finish()
            elif execution in self._waiting:
                self._waiting.remove(execution)
                job.finish()
            else:
                execution.cancelled = True
                execution.progress.cancel()

    def _joinable(self, share: Hashable) -> _Execution | None:
        live = (e for e in (*self._running, *self._waiting) if not e.cancelled)
        return None if share is None else next((e for e in live if e.share == share), None)

    def _in_turn(self) -> list[_Execution]:
        ahead = Counter(e.owner for e in self._running if not e.cancelled)
        turn = {}
        for execution in self._waiting:
            turn[execution] = ahead[execution.owner]
            ahead[execution.owner] += 1
        return sorted(self._waiting, key=turn.__getitem__)

    def _start_next(self) -> None:
        while self._waiting and len(self._running) < self._slots:
            execution = self._in_turn()[0]
            self._waiting.remove(execution)
            self._running.append(execution)
            threading.Thread(target=self._execute, args=(execution,), daemon=True).start()

    def _execute(self, execution: _Execution) -> None:
        if self._low_priority:
            _lower_thread_priority()
        outcome = execution.outcome()
        with self._lock:
            self._running.remove(execution)
            for job in execution.jobs:
                job.finish(*outcome)
            # The owner has had a turn: its other jobs go behind everyone else's.
            self._waiting.sort(key=lambda other: other.owner == execution.owner)
            self._start_next()


def _lower_thread_priority() -> None:
    # Only Linux gives each thread a priority of its own, which the solver's threads inherit.
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
