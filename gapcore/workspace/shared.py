"""What visitors share: the listed areas, and the results of identical work."""

import contextlib
import threading
from collections import OrderedDict, deque
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar
from weakref import WeakKeyDictionary, WeakValueDictionary

from gapcore.areas.named import Area, default_area, list_areas, load_area
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Instance
from gapcore.paths import cities_dir
from gapcore.planning.settings import Settings
from gapcore.progress import Progress
from gapcore.readers.fractions import GENERAL
from gapcore.workspace import kept
from gapcore.workspace.kept import Curve, SearchResult

T = TypeVar("T")
REACH_M = 500.0  # walks are measured this far, so that the walking limit can be raised at once
_IDLE_AREAS = 4  # stay in memory after their last visitor has left them


class ResultCache:
    """The results that were used most recently."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._lock = threading.Lock()
        self._results: OrderedDict[Hashable, Any] = OrderedDict()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
            return self._results.get(key)

    def once(self, key: Hashable, work: Callable[[Progress], T]) -> Callable[[Progress], T]:
        """Wrap work so that it runs only if its result is unknown. A cancelled one is not kept."""

        def cached(progress: Progress) -> T:
            if (result := self.get(key)) is None:
                result = work(progress)
                if not progress.cancelled:
                    self._put(key, result)
            return result

        return cached

    def _put(self, key: Hashable, result: object) -> None:
        with self._lock:
            self._results[key] = result
            if len(self._results) > self._size:
                self._results.popitem(last=False)


@dataclass
class DefaultResults:
    """A listed area's results for the settings that it opens on."""

    settings: Settings
    search: SearchResult | None
    curve: Curve | None


class SharedResults:
    def __init__(self) -> None:
        self.searches = ResultCache(48)
        self.analyses = ResultCache(256)
        self._instances: WeakValueDictionary[Hashable, Instance] = WeakValueDictionary()
        self._recent: deque[Instance] = deque(maxlen=_IDLE_AREAS)
        self._defaults: WeakKeyDictionary[Instance, DefaultResults] = WeakKeyDictionary()
        self._loading: dict[Hashable, threading.Lock] = {}

    def loaded(self, area: Area, fraction: str | None = None) -> Instance | None:
        """Return an area's instance if it is in memory."""
        return self._instances.get((area, fraction))

    def load(self, area: Area, fraction: str | None, progress: Progress) -> Instance:
        progress.report(0, msg("Opening {name}", name=area.title))
        with self._locked((area.key, fraction), progress):
            instance = self.loaded(area, fraction)
            if instance is None:
                instance = load_area(
                    area, reach_m=REACH_M, fraction=fraction or GENERAL, progress=progress
                )
                settings = Settings.of(instance)
                scenario = settings.scenario(instance)
                found = kept.read_front(scenario), kept.read_curve(scenario)
                self._defaults[instance] = DefaultResults(settings, *found)
                self._instances[area, fraction] = instance
                self._recent.append(instance)
        return instance

    def preload(self) -> None:
        """Load the area that visitors open first. If that fails, it is they who are told."""
        with contextlib.suppress(GapError):
            self.load(default_area(list_areas(cities_dir())), None, Progress())

    def defaults(self, area: Instance, settings: Settings) -> DefaultResults | None:
        """Return what is kept for a listed area, if these are its default settings."""
        found = self._defaults.get(area)
        return found if found and found.settings == settings else None

    @contextlib.contextmanager
    def _locked(self, key: Hashable, progress: Progress) -> Iterator[None]:
        lock = self._loading.setdefault(key, threading.Lock())
        while not lock.acquire(timeout=0.1):
            progress.raise_if_cancelled()
        try:
            yield
        finally:
            lock.release()
