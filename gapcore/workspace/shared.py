"""What visitors share: the picker's areas, and each area's front for its own settings.

A seed always gives the same front, so a room need not queue for it ten times, nor wait for it
again the next day. Only the picker's areas reach the disk: a visitor's own files never do.
"""

import contextlib
import json
import threading
from collections.abc import Iterator
from weakref import WeakKeyDictionary, WeakValueDictionary

from gapcore.areas.named import Area, default_area, list_areas, load_area
from gapcore.cache import Entry, code_digest
from gapcore.errors import GapError
from gapcore.formats.front import front_from_json, front_to_json
from gapcore.messages import msg
from gapcore.model import Front, Instance
from gapcore.paths import cities_dir
from gapcore.planning.scenario import Scenario
from gapcore.progress import Progress

REACH_M = 500.0  # walks are measured this far, so that the walking limit can be raised at once
_FILE = "front.json"


class SharedResults:
    def __init__(self) -> None:
        # An area goes when the last visitor leaves it, unless it is the latest.
        self._instances: WeakValueDictionary[Area, Instance] = WeakValueDictionary()
        self._latest: Instance | None = None
        self._fronts: WeakKeyDictionary[Instance, Front] = WeakKeyDictionary()
        self._entries: WeakKeyDictionary[Instance, Entry] = WeakKeyDictionary()
        self._loading: dict[str, threading.Lock] = {}

    def load(self, area: Area, progress: Progress) -> Instance:
        progress.report(0, msg("Opening {name}", name=area.title))
        with self._alone_with(area, progress):
            instance = self._instances.get(area)
            if instance is None:
                instance = load_area(area, reach_m=REACH_M, progress=progress)
                entry = Entry("fronts", code_digest(), instance.fingerprint)
                self._entries[instance] = entry
                if kept := entry.read():
                    data = json.loads(kept.files[_FILE])
                    self._fronts[instance] = front_from_json(data, instance)
            self._instances[area] = self._latest = instance
        return instance

    def preload(self) -> None:
        """Load the area that visitors open first. If that fails, it is they who are told."""
        with contextlib.suppress(GapError):
            instance = self.load(default_area(list_areas(cities_dir())), Progress())
            Scenario(instance).baseline_flows  # noqa: B018 - slow the first time

    def front(self, instance: Instance) -> Front | None:
        return self._fronts.get(instance)

    def keep(self, instance: Instance, front: Front) -> None:
        self._fronts[instance] = front
        if entry := self._entries.get(instance):
            entry.write({_FILE: json.dumps(front_to_json(instance, front)).encode()})

    @contextlib.contextmanager
    def _alone_with(self, area: Area, progress: Progress) -> Iterator[None]:
        """Whoever asks for an area that is being built waits for that one."""
        lock = self._loading.setdefault(area.key, threading.Lock())
        while not lock.acquire(timeout=0.1):
            progress.raise_if_cancelled()
        try:
            yield
        finally:
            lock.release()
