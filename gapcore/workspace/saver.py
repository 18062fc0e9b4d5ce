"""Writes one visitor's work to the store after each change, off the page's thread."""

import logging
import threading

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.workspace.parts import Parts
from gapcore.workspace.snapshot import Snapshot, to_record
from gapcore.workspace.store import MissingPartError

# A first screen holds no work yet, so drawing it goes before storing its area.
_FIRST_SCREEN_S = 3.0
_log = logging.getLogger(__name__)


class Saver:
    def __init__(self, parts: Parts, name: str) -> None:
        self.revision = 0  # counts the changes
        self.failure: Message | None = None  # why the latest change is not on disk
        self._parts, self._name = parts, name
        self._latest: Snapshot | None = None
        self._written: Snapshot | None = None
        self._lock = threading.Lock()
        self._writing = threading.Lock()
        self._has_work = threading.Event()
        self._idle = threading.Event()
        self._idle.set()

    @property
    def keep_days(self) -> int:
        return self._parts.store.keep_days

    @property
    def saved(self) -> bool:
        return self._latest is self._written

    @property
    def busy(self) -> bool:
        """Whether work of the visitor's own is being written."""
        return self._has_work.is_set() and not self._idle.is_set()

    def save(self, snapshot: Snapshot) -> None:
        """Start writing a snapshot, if it differs from the last. Never wait."""
        with self._lock:
            if snapshot != self._latest:
                self._latest, self.revision = snapshot, self.revision + 1
                if not snapshot.untouched:
                    self._has_work.set()
                self._start()

    def retry(self) -> None:
        with self._lock:
            if not self.saved:
                self._start()

    def wait(self, seconds: float | None = None) -> bool:
        return self._idle.wait(seconds)

    def delete(self) -> None:
        """Delete the visitor's saved work, including a write that is under way."""
        with self._writing, self._lock:
            self._latest = self._written = self.failure = None
            self._parts.store.delete(self._name)

    def _start(self) -> None:
        if self._idle.is_set():
            self._idle.clear()
            threading.Thread(target=self._write_until_current, daemon=True).start()

    def _write_until_current(self) -> None:
        if self._written is None:
            self._has_work.wait(_FIRST_SCREEN_S)
        while True:
            with self._writing:
                if snapshot := self._latest:
                    failure = self._write(snapshot)
                    self._written = self._written if failure else snapshot
                    self.failure = None if snapshot.untouched else failure
            with self._lock:
                if self._latest is snapshot:
                    self._idle.set()
                    return

    def _write(self, snapshot: Snapshot) -> Message | None:
        while True:
            try:
                self._parts.store.write(self._name, *to_record(snapshot, self._parts))
            except MissingPartError:
                continue
            except GapError as error:
                # The system's own words, without the path that a visitor has no use for.
                reason = getattr(error.__cause__, "strerror", None)
                return Message("{reason}.", {"reason": reason}) if reason else error.message
            except Exception as error:
                _log.exception("A visitor's work could not be saved")
                return msg("There was an unexpected error ({kind}).", kind=type(error).__name__)
            return None
