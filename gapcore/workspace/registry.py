"""Everyone's workspaces, and the queues that they share."""

import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from gapcore.workspace.jobs import QueueName, VisitorJobs
from gapcore.workspace.queue import Queue
from gapcore.workspace.shared import SharedResults
from gapcore.workspace.workspace import Workspace

GRACE_SECONDS = 30.0  # a reload or a gap in the wifi is shorter than this
KEEP_SECONDS = 12 * 3600.0
MAX_ABSENT = 15


@dataclass
class _Entry:
    workspace: Workspace
    last_seen: float
    connections: set[str] = field(default_factory=set)


class WorkspaceRegistry:
    def __init__(
        self, is_connected: Callable[[str], bool], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._is_connected = is_connected
        self._clock = clock
        self._lock = threading.Lock()
        self._seats: dict[str, _Entry] = {}
        self.shared_results = SharedResults()
        solves = _solves_at_once()
        self._queues: dict[QueueName, Queue] = {
            "areas": Queue(3),
            "solves": Queue(solves),
            "checks": Queue(max(solves // 2, 1)),
        }

    def enter(self, token: str, connection: str) -> Workspace:
        """The workspace of whoever holds this secret token."""
        with self._lock:
            if token not in self._seats:
                self._seats[token] = _Entry(
                    Workspace(VisitorJobs(self._queues), self.shared_results), self._clock()
                )
            seat = self._seats[token]
            seat.connections.add(connection)
            seat.last_seen = self._clock()
            return seat.workspace

    def expire_idle(self) -> None:
        """End the jobs of closed tabs, and forget those who left long ago."""
        now = self._clock()
        with self._lock:
            for seat in self._seats.values():
                # A connection that drops can come back under the same name.
                if connected := set(filter(self._is_connected, seat.connections)):
                    seat.connections, seat.last_seen = connected, now
            absent = [t for t, seat in self._seats.items() if now - seat.last_seen > GRACE_SECONDS]
            absent.sort(key=lambda token: self._seats[token].last_seen, reverse=True)
            for rank, token in enumerate(absent):
                seat = self._seats[token]
                seat.workspace.jobs.pause()
                if rank >= MAX_ABSENT or now - seat.last_seen > KEEP_SECONDS:
                    del self._seats[token]

    def expire_idle_forever(self) -> None:
        while True:
            time.sleep(2)
            self.expire_idle()


def _solves_at_once() -> int:
    """A solve keeps two cores busy."""
    chosen = os.environ.get("GAP_PLANNER_SOLVES", "")
    return max(int(chosen), 1) if chosen.isdecimal() else max((os.cpu_count() or 2) // 2, 2)
