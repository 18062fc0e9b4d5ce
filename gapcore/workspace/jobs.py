"""A visitor's background jobs: one for each purpose, where a newer one replaces the older."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from gapcore.progress import Progress
from gapcore.workspace.queue import Job, Queue

T = TypeVar("T")
JobKind = Literal["area", "places", "file", "solve", "compare", "moves", "proof"]
# Separate lines, so that opening an area never waits behind a room full of solves.
QueueName = Literal["areas", "solves", "checks"]
_LINES: dict[JobKind, QueueName] = {
    "area": "areas",
    "places": "areas",
    "file": "areas",
    "solve": "solves",
    "compare": "solves",
    "moves": "solves",
    "proof": "checks",
}


@dataclass(eq=False)
class _Errand:
    key: Hashable
    work: Callable[[Progress], Any]
    job: Job[Any]
    collect: Callable[[Job[Any]], None] | None
    seen: tuple[bool, Any] = (False, None)
    paused: bool = False


class VisitorJobs:
    def __init__(self, queues: dict[QueueName, Queue]) -> None:
        self._queues = queues
        self._errands: dict[JobKind, _Errand] = {}

    def start(
        self,
        purpose: JobKind,
        key: Hashable,
        work: Callable[[Progress], T],
        collect: Callable[[Job[T]], None] | None = None,
    ) -> Job[T]:
        """`collect` is called by `poll`, on the visitor's thread, whenever the job has news."""
        self.drop(purpose)
        job = self._queues[_LINES[purpose]].submit(self, work)
        self._errands[purpose] = _Errand(key, work, job, collect)
        return job

    def ensure(self, purpose: JobKind, key: Hashable, work: Callable[[Progress], T]) -> Job[T]:
        return self.find(purpose, key) or self.start(purpose, key, work)

    def find(self, purpose: JobKind, key: Hashable) -> Job[Any] | None:
        """The job, only if it was started for this key: older settings never pass as current."""
        errand = self._errands.get(purpose)
        return errand.job if errand and errand.key == key else None

    def latest(self, purpose: JobKind) -> Job[Any] | None:
        errand = self._errands.get(purpose)
        return errand.job if errand else None

    def retry(self, purpose: JobKind) -> None:
        if errand := self._errands.get(purpose):
            self.start(purpose, errand.key, errand.work, errand.collect)

    def key(self, purpose: JobKind) -> Hashable:
        errand = self._errands.get(purpose)
        return errand.key if errand else None

    def running(self, purpose: JobKind) -> Job[Any] | None:
        """The job, until `poll` has seen it end."""
        errand = self._errands.get(purpose)
        return errand.job if errand and not errand.seen[0] else None

    def drop(self, *purposes: JobKind) -> None:
        for purpose in purposes:
            if errand := self._errands.pop(purpose, None):
                errand.job.cancel()

    @property
    def busy(self) -> bool:
        return any(self.running(purpose) for purpose in _LINES)

    def has_news(self, *, partial: bool) -> bool:
        """Whether a job has ended since the last `poll`, or (with `partial`) has more to show."""
        return any(
            errand.job.done != errand.seen[0]
            or (partial and errand.job.progress.partial is not errand.seen[1])
            for errand in list(self._errands.values())
        )

    def poll(self) -> None:
        for purpose, errand in list(self._errands.items()):
            if self._errands.get(purpose) is not errand:
                continue
            job = errand.job
            done, partial = job.done, job.progress.partial
            if done != errand.seen[0] or partial is not errand.seen[1]:
                errand.seen = (done, partial)
                if errand.collect:
                    errand.collect(job)
            if errand.paused and self._errands.get(purpose) is errand:
                self.retry(purpose)

    def wait(self, purpose: JobKind, seconds: float) -> None:
        """Take up the job's result now, if it ends within that time."""
        if (job := self.running(purpose)) and job.wait(seconds):
            self.poll()

    def pause(self) -> None:
        """Stop working for a visitor who has gone. Their next `poll` starts the jobs again."""
        for errand in list(self._errands.values()):
            if not errand.job.done and not errand.job.progress.cancelled:
                errand.paused = True
                errand.job.cancel()
