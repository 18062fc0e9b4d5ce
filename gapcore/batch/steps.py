"""The finished steps of a long run, kept in the disk cache so that it resumes after a stop."""

import hashlib
import pickle
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, Generic, TypeVar

from gapcore.areas.city import CityFile
from gapcore.areas.named import Area
from gapcore.cache import Entry, code_digest
from gapcore.messages import Message
from gapcore.progress import Progress

T = TypeVar("T")
_FILE = "value.pickle"


class SavedStep(Generic[T]):
    """The result of one step on given inputs. Only this very code reads it, so it is pickled."""

    def __init__(self, *inputs: object, namespace: str = "city") -> None:
        self._entry = Entry(namespace, code_digest(), *inputs)

    def read(self) -> T | None:
        kept = self._entry.read()
        return pickle.loads(kept.files[_FILE]) if kept else None

    def write(self, value: T) -> T:
        self._entry.write({_FILE: pickle.dumps(value, pickle.HIGHEST_PROTOCOL)}, compress=False)
        return value

    def read_or(self, compute: Callable[[], T]) -> T:
        kept = self.read()
        return self.write(compute()) if kept is None else kept


def sources_digest(areas: Sequence[Area]) -> str:
    """Hash what some neighbourhoods of one city are built from, wherever its folder lies."""
    assert areas[0].city is not None
    parts: list[Any] = [
        (part.reading, part.digest) if isinstance(part, CityFile) else part
        for part in vars(areas[0].city).values()
    ]
    if areas[0].needs_download:  # the map may have changed
        parts.append(f"{date.today():%Y-%m}")
    return hashlib.sha256(repr((parts, [area.title for area in areas])).encode()).hexdigest()


def part_of(progress: Progress, start: float, end: float, stage: Message | None = None) -> Progress:
    """Return the progress of one step, which fills a stretch of the whole."""
    progress.report(start, stage)
    return progress.nested(
        lambda step: progress.report(start + (end - start) * step.fraction, stage or step.stage)
    )
