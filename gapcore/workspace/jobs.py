"""A visitor's background jobs: one of each kind, where a newer one replaces the older."""

import os
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from gapcore.progress import Progress
from gapcore.workspace.queue import Job, Queue

T = TypeVar("T")
JobKind = Literal[
    "area", "places", "file", "solve", "compare", "moves", "proof", "robustness", "route", "tours",
    "survey", "city",
]  # fmt: skip
# Separate queues, so that quick work never waits behind slow work of another kind.
QueueName = Literal[
    "areas", "downloads", "places", "solves", "proofs", "scores", "routes", "survey", "city"
]
_QUEUE_OF: dict[JobKind, QueueName] = {
    "area": "areas",
    "file": "areas",
    "places": "places",
    "solve": "solves",
    "compare": "solves",
    "moves": "solves",
    "proof": "proofs",
    "robustness": "scores",
    "route": "routes",
    "tours": "routes",
    "survey": "survey",
    "city": "city",
}
# These go on while their visitor is away, and only a page that shows them polls for them.
CITY_WIDE: tuple[JobKind, ...] = ("survey", "city")


def new_queues() -> dict[QueueName, Queue]:
    """Return the queues that all visitors of a server share."""
    chosen = os.environ.get("GAP_PLANNER_SOLVES", "")
    # A solve keeps two cores busy.
    solves = max(int(chosen), 1) if chosen.isdecimal() else max((os.cpu_count() or 2) // 2, 2)
    return {
        "areas": Queue(3),
        "downloads": Queue(3),
        "places": Queue(2),
        "solves": Queue(solves, low_priority=True),
        "proofs": Queue(max(solves // 2, 1), low_priority=True),
        "scores": Queue(1),
        "routes": Queue(max(solves // 2, 1)),
        "survey": Queue(1, low_priority=True),
        "city": Queue(1, low_priority=True),
    }


@dataclass(eq=False)
class _TrackedJob:
    key: Hashable
    job: Job[Any]
    collect: Callable[[Job[Any]], None] | None
    restart: Callable[[], object]
    seen: tuple[bool, Any] = (False, None)  # `done` and `partial` at the last poll
    paused: bool = False


class VisitorJobs:
    def __init__(self, queues: dict[QueueName, Queue]) -> None:
        self._queues = queues
        self._tracked: dict[JobKind, _TrackedJob] = {}

    def start(
        self,
        kind: JobKind,
        key: Hashable,
        work: Callable[[Progress], T],
        collect: Callable[[Job[T]], None] | None = None,
        *,
        share: Hashable = None,
        queue: QueueName | None = None,
        restart: Callable[[], object] | None = None,
    ) -> Job[T]:
        """Start a job in place of the last of its kind.

        `poll` calls `collect`, on the visitor's thread, whenever the job has news. Jobs with an
        equal `share` key run once for all visitors. `restart` is what a retry does, where
        repeating this very call would use outdated values.
        """

        def again() -> None:
            self.start(kind, key, work, collect, share=share, queue=queue)

        shared = None if share is None else (kind, share)
        job = self._queues[queue or _QUEUE_OF[kind]].submit(self, work, shared)
        # Only now: the earlier job may be the same shared work, which must not be cancelled.
        self.drop(kind)
        self._tracked[kind] = _TrackedJob(key, job, collect, restart or again)
        return job

    def ensure(
        self, kind: JobKind, key: Hashable, work: Callable[[Progress], T], *, share: Hashable = None
    ) -> Job[T]:
        return self.find(kind, key) or self.start(kind, key, work, share=share)

    def find(self, kind: JobKind, key: Hashable) -> Job[Any] | None:
        """The job, only if it was started for this key: older settings never pass as current."""
        tracked = self._tracked.get(kind)
        return tracked.job if tracked and tracked.key == key else None

    def latest(self, kind: JobKind) -> Job[Any] | None:
        tracked = self._tracked.get(kind)
        return tracked.job if tracked else None

    def retry(self, kind: JobKind) -> None:
        if tracked := self._tracked.get(kind):
            self.drop(kind)
            tracked.restart()

    def key(self, kind: JobKind) -> Hashable:
        tracked = self._tracked.get(kind)
        return tracked.key if tracked else None

    def running(self, kind: JobKind) -> Job[Any] | None:
        """The job, until `poll` has seen it end."""
        tracked = self._tracked.get(kind)
        return tracked.job if tracked and not tracked.seen[0] else None

    def drop(self, *kinds: JobKind) -> None:
        for kind in kinds:
            if tracked := self._tracked.pop(kind, None):
                tracked.job.cancel()

    def drop_all(self) -> None:
        self.drop(*self._tracked)

    @property
    def busy(self) -> bool:
        """Whether anything but city-wide work is under way."""
        return any(self.running(kind) for kind in _QUEUE_OF if kind not in CITY_WIDE)

    def has_news(self, *, partial: bool, shown: tuple[JobKind, ...] = ()) -> bool:
        """Whether a job has ended since the last `poll`, or (with `partial`) has more to show.

        City-wide jobs count only if they are among those `shown`.
        """
        return any(
            tracked.job.done != tracked.seen[0]
            or (partial and tracked.job.progress.partial is not tracked.seen[1])
            for kind, tracked in list(self._tracked.items())
            if kind in shown or kind not in CITY_WIDE
        )

    def poll(self) -> None:
        for kind, tracked in list(self._tracked.items()):
            if self._tracked.get(kind) is not tracked:
                continue
            job = tracked.job
            done, partial = job.done, job.progress.partial
            if done != tracked.seen[0] or partial is not tracked.seen[1]:
                tracked.seen = (done, partial)
                if tracked.collect:
                    tracked.collect(job)
            if tracked.paused and job.progress.cancelled and self._tracked.get(kind) is tracked:
                self.retry(kind)

    def wait(self, kind: JobKind, seconds: float) -> None:
        """Take up the job's result now, if it ends within that time."""
        if (job := self.running(kind)) and job.wait(seconds):
            self.poll()

    def pause(self) -> None:
        """Stop working for a visitor who has gone. Their next `poll` starts the jobs again."""
        for kind, tracked in list(self._tracked.items()):
            if not (tracked.job.done or tracked.job.progress.cancelled or kind in CITY_WIDE):
                tracked.paused = True
                tracked.job.cancel()
