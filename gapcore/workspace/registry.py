"""Every visitor's workspace. The disk holds the work, and memory those who were here lately."""

import itertools
import logging
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

from gapcore.messages import msg
from gapcore.paths import work_dir
from gapcore.workspace.jobs import VisitorJobs, new_queues
from gapcore.workspace.parts import Parts
from gapcore.workspace.saver import Saver
from gapcore.workspace.shared import SharedResults
from gapcore.workspace.snapshot import Snapshot, restore
from gapcore.workspace.store import WorkStore, visitor_name
from gapcore.workspace.workspace import Workspace

GRACE_SECONDS = 30.0  # jobs go on this long without their visitor, to outlast a reload
IN_MEMORY_SECONDS = 3600.0
MAX_ABSENT_IN_MEMORY = 15
KEEP_DAYS = 30
LIMIT_MB = 2000
_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Visitor:
    """A browser's workspace, and its saving."""

    name: str
    workspace: Workspace
    saver: Saver
    last_seen: float = 0.0
    connections: set[str] = field(default_factory=set)
    restored: bool = False

    def save(self) -> None:
        with self.workspace.lock:
            self.saver.save(Snapshot.of(self.workspace))

    def start_afresh(self) -> None:
        with self.workspace.lock:
            self.workspace.clear()
            self.saver.delete()


class WorkspaceRegistry:
    def __init__(
        self, is_connected: Callable[[str], bool], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._is_connected = is_connected
        self._clock = clock
        self._lock = threading.Lock()
        self._in_memory: dict[str, Visitor] = {}
        # A dropped connection may come back with callbacks that still refer to its visitor.
        self._referenced: WeakValueDictionary[str, Visitor] = WeakValueDictionary()
        self._queues = new_queues()
        self.shared_results = SharedResults()
        self.store = WorkStore(
            work_dir(),
            _setting("GAP_PLANNER_WORK_DAYS", KEEP_DAYS),
            _setting("GAP_PLANNER_WORK_MB", LIMIT_MB),
        )
        self.parts = Parts(self.store)

    def enter(self, token: str, connection: str) -> Visitor:
        """Return the visitor who holds this secret token, restoring their work if need be."""
        name = visitor_name(token)
        with self._lock:
            visitor = self._referenced.get(name) or self._new_visitor(name)
            self._in_memory[name] = self._referenced[name] = visitor
            visitor.connections.add(connection)
            visitor.last_seen = self._clock()
        with visitor.workspace.lock:
            if not visitor.restored:
                self._restore(visitor)
                visitor.restored = True
        return visitor

    def expire_idle(self) -> None:
        """Pause the jobs of closed tabs, and free the memory of absent visitors who are saved."""
        now = self._clock()
        with self._lock:
            for visitor in self._in_memory.values():
                # A connection that drops can come back under the same name.
                if connected := set(filter(self._is_connected, visitor.connections)):
                    visitor.connections, visitor.last_seen = connected, now
            absent = [v for v in self._in_memory.values() if now - v.last_seen > GRACE_SECONDS]
            absent.sort(key=lambda visitor: visitor.last_seen, reverse=True)
            for rank, visitor in enumerate(absent):
                visitor.workspace.jobs.pause()
                old = rank >= MAX_ABSENT_IN_MEMORY or now - visitor.last_seen > IN_MEMORY_SECONDS
                if old and not (visitor.saver.failure or visitor.saver.busy):
                    del self._in_memory[visitor.name]

    def maintain_store(self) -> None:
        """Delete what has expired, and try again the saves that failed."""
        with self._lock:
            visitors = list(self._in_memory.values())
        for visitor in visitors:
            self.store.touch(visitor.name)
        self.store.sweep()
        for visitor in visitors:
            visitor.saver.retry()

    def maintain_forever(self) -> None:
        for tick in itertools.count():
            time.sleep(2)
            try:
                self.expire_idle()
                if tick % 15 == 5:
                    self.maintain_store()
            except OSError:
                _log.exception("The saved work could not be tidied")

    def _new_visitor(self, name: str) -> Visitor:
        jobs = VisitorJobs(self._queues)
        workspace = Workspace(jobs, self.shared_results, self.store.folder(name))
        return Visitor(name, workspace, Saver(self.parts, name))

    def _restore(self, visitor: Visitor) -> None:
        try:
            work = self.store.read(visitor.name)
            whole = work is None or restore(visitor.workspace, work, self.parts)
        except Exception:
            _log.exception("A visitor's work could not be restored")
            whole = False
        if not whole:
            self.store.set_aside(visitor.name)
            visitor.workspace.notice = msg(
                "Some of your earlier work could not be read from the server's disk. If you "
                "saved a project, open that file."
            )


def _setting(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip()
    return int(text) if text.isdecimal() and int(text) else default
