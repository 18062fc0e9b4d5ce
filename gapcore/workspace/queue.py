"""Background threads behind a fair queue. A worker never touches a visitor's screens or project."""

import contextlib
import logging
import os
import sys
import threading
from collections import Counter
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from gapcore.errors import CancelledError, GapError
from gapcore.messages import Message, msg
from gapcore.progress import Progress

T = TypeVar("T")
_log = logging.getLogger(__name__)


class Job(Generic[T]):
    """When `done`, it has a `result`, an `error`, or (cancelled with nothing to keep) neither."""

    def __init__(self, queue: "Queue", owner: object, work: Callable[[Progress], T]) -> None:
        self.owner = owner
        self.progress = Progress()
        self.result: T | None = None
        self.failure: GapError | None = None
        self._queue = queue
        self._work = work
        self._done = threading.Event()

    @property
    def done(self) -> bool:
        return self._done.is_set()

    @property
    def error(self) -> Message | None:
        return self.failure.message if self.failure else None

    @property
    def place(self) -> int:
        """1 for the next job to start; 0 once it has started."""
        return self._queue.place(self)

    def cancel(self) -> None:
        self.progress.cancel()
        if self._queue.withdraw(self):
            self._done.set()

    def wait(self, seconds: float | None = None) -> bool:
        return self._done.wait(seconds)

    def run(self) -> None:
        try:
            self.result = self._work(self.progress)
        except CancelledError:
            pass
        except GapError as error:
            self.failure = error.with_traceback(None)
        except Exception as error:
            _log.exception("A background job failed")
            unexpected = msg(
                "The calculation stopped on an unexpected error ({kind}). Your work is safe. Try "
                "again, or change a setting; the details are in the server's log.",
                kind=type(error).__name__,
            )
            self.failure = GapError(unexpected)
        finally:
            self._done.set()


class Queue:
    """Runs a few jobs at a time. Owners take turns, so many jobs of one hold nobody else up."""

    def __init__(self, slots: int) -> None:
        self._slots = slots
        self._lock = threading.Lock()
        self._waiting: list[Job[Any]] = []
        self._running: list[Job[Any]] = []

    def submit(self, owner: object, work: Callable[[Progress], T]) -> Job[T]:
        job = Job(self, owner, work)
        with self._lock:
            self._waiting.append(job)
            self._start_next()
        return job

    def place(self, job: Job[T]) -> int:
        with self._lock:
            return self._in_turn().index(job) + 1 if job in self._waiting else 0

    def withdraw(self, job: Job[T]) -> bool:
        with self._lock:
            if job not in self._waiting:
                return False
            self._waiting.remove(job)
            return True

    def _in_turn(self) -> list[Job[Any]]:
        ahead = Counter(job.owner for job in self._running if not job.progress.cancelled)
        turn = {}
        for job in self._waiting:
            turn[job] = ahead[job.owner]
            ahead[job.owner] += 1
        return sorted(self._waiting, key=turn.__getitem__)

    def _start_next(self) -> None:
        while self._waiting and len(self._running) < self._slots:
            job = self._in_turn()[0]
            self._waiting.remove(job)
            self._running.append(job)
            threading.Thread(target=self._work_on, args=(job,), daemon=True).start()

    def _work_on(self, job: Job[T]) -> None:
        _give_way_to_clicks()
        job.run()
        with self._lock:
            self._running.remove(job)
            # The owner has had a turn: its other jobs go behind everyone else's.
            self._waiting.sort(key=lambda other: other.owner == job.owner)
            self._start_next()


def _give_way_to_clicks() -> None:
    # Only Linux gives each thread a priority of its own, which the solver's threads inherit.
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
