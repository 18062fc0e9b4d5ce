"""Everyone's workspaces, and the queues that they share."""

import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from gapcore.workspace.commons import Commons
from gapcore.workspace.errands import Errands, Line
from gapcore.workspace.queue import Queue
from gapcore.workspace.workspace import Workspace

GRACE_SECONDS = 30.0  # a reload or a gap in the wifi is shorter than this
KEEP_SECONDS = 12 * 3600.0
MAX_ABSENT = 15


@dataclass
class _Seat:
    workspace: Workspace
    last_seen: float
    connections: set[str] = field(default_factory=set)


class Room:
    def __init__(
        self, is_connected: Callable[[str], bool], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._is_connected = is_connected
        self._clock = clock
        self._lock = threading.Lock()
        self._seats: dict[str, _Seat] = {}
        self.commons = Commons()
        solves = _solves_at_once()
        self._queues: dict[Line, Queue] = {
            "areas": Queue(3),
            "solves": Queue(solves),
            "checks": Queue(max(solves // 2, 1)),
        }

    def enter(self, token: str, connection: str) -> Workspace:
        """The workspace of whoever holds this secret token."""
        with self._lock:
            if token not in self._seats:
                self._seats[token] = _Seat(
                    Workspace(Errands(self._queues), self.commons), self._clock()
                )
            seat = self._seats[token]
            seat.connections.add(connection)
            seat.last_seen = self._clock()
            return seat.workspace

    def tidy(self) -> None:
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
                seat.workspace.errands.pause()
                if rank >= MAX_ABSENT or now - seat.last_seen > KEEP_SECONDS:
                    del self._seats[token]

    def tidy_forever(self) -> None:
        while True:
            time.sleep(2)
            self.tidy()


def _solves_at_once() -> int:
    """A solve keeps two cores busy."""
    chosen = os.environ.get("GAP_PLANNER_SOLVES", "")
    return max(int(chosen), 1) if chosen.isdecimal() else max((os.cpu_count() or 2) // 2, 2)
