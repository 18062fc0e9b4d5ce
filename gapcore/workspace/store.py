"""Visitors' work on disk: a small record for each, and large parts that records share.

    visitors/NAME.jsonl   a header line that lists the parts in use, then the work
    parts/DIGEST          an area, a front or an upload, written once and never changed
    files/NAME/           the visitor's own city folder

Parts are written before the record that names them, and each file is replaced atomically, so a
killed server leaves the last whole record.
"""

import contextlib
import hashlib
import json
import os
import shutil
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from gapcore.atomic import cannot_write, write_atomically
from gapcore.errors import GapError
from gapcore.messages import msg

_UNUSED_PART_S = 120  # a newer part may belong to a record that is about to be written


@dataclass(frozen=True)
class Header:
    parts: list[str] = field(default_factory=list)
    shared: dict[str, str] = field(default_factory=dict)  # the area's part, by a link's share id
    untouched: bool = False  # holds nothing of the visitor's own, so it may make room


class MissingPartError(Exception):
    """A part was deleted before its record was written. Write both again."""


def visitor_name(token: str) -> str:
    """Return the name of a visitor's files, from which their token cannot be worked out."""
    return hashlib.sha256(token.encode()).hexdigest()[:32]


class WorkStore:
    def __init__(self, root: Path, keep_days: int, limit_mb: int) -> None:
        self.root, self.keep_days, self.limit_mb = root, keep_days, limit_mb
        self._lock = threading.RLock()

    def folder(self, name: str) -> Path:
        return self.root / "files" / name

    def has_part(self, digest: str) -> bool:
        """Whether a part is there. If so, it stays long enough for a record to name it."""
        try:
            os.utime(self._part(digest))
        except OSError:
            return False
        return True

    def read_part(self, digest: str) -> bytes:
        return self._part(digest).read_bytes()

    def write_part(self, digest: str, content: bytes) -> None:
        self._make_room(len(content))
        write_atomically(self._part(digest), content)

    def delete_part(self, digest: str) -> None:
        _remove(self._part(digest))

    def read(self, name: str) -> Any:
        """Return a visitor's work, or None. Raise `OSError` or `ValueError` if it is damaged."""
        if not (path := self._record(name)).is_file():
            return None
        self.touch(name)
        _, work = path.read_bytes().splitlines()
        return json.loads(work)

    def write(self, name: str, header: Header, work: Mapping[str, Any]) -> None:
        self._create()
        lines = f"{json.dumps(asdict(header))}\n{json.dumps(work)}\n"
        with self._lock:
            if not all(map(self.has_part, header.parts)):
                raise MissingPartError
            write_atomically(self._record(name), lines)

    def touch(self, name: str) -> None:
        """Start the visitor's retention period again."""
        with contextlib.suppress(OSError):
            os.utime(self._record(name))

    def set_aside(self, name: str) -> None:
        """Copy a record that could not be read, so that the next save does not destroy it."""
        with contextlib.suppress(OSError):
            shutil.copyfile(self._record(name), self._record(f"{name}-unread"))

    def shared_part(self, share_id: str) -> str | None:
        found = (header.shared.get(share_id) for _, header in self._headers())
        return next(filter(None, found), None)

    def delete(self, name: str) -> None:
        """Delete a visitor's work, with the parts that nobody else uses."""
        with self._lock:
            records = self._record(name), self._record(f"{name}-unread")
            own = {
                part for path, header in self._headers() if path in records for part in header.parts
            }
            for path in (*records, self.folder(name)):
                _remove(path)
            for part in own - self._parts_in_use():
                self.delete_part(part)

    def sweep(self, *, untouched_too: bool = False) -> None:
        """Delete expired work, parts that no record names, and what a killed write left."""
        now = time.time()
        with self._lock:
            for path, header in list(self._headers()):
                expired = _age_s(path, now) > self.keep_days * 86_400
                if expired or (untouched_too and header.untouched):
                    _remove(path)
            in_use = self._parts_in_use()
            leftovers = (
                *(path for path in self.root.glob("parts/*") if path.name not in in_use),
                *(
                    path
                    for path in self.root.glob("files/*")
                    if not self._record(path.name).exists()
                ),
                *self.root.glob("visitors/*.part"),
            )
            for path in leftovers:
                if _age_s(path, now) > _UNUSED_PART_S:
                    _remove(path)

    def size(self) -> int:
        total = 0
        for folder, _, names in os.walk(self.root):
            for name in names:
                with contextlib.suppress(OSError):
                    total += Path(folder, name).stat().st_size
        return total

    def _make_room(self, needed: int) -> None:
        """Nobody's work is deleted before its time: past the limit, new work is not saved."""
        self._create()
        limit = self.limit_mb * 2**20
        if self.size() + needed > limit:
            self.sweep(untouched_too=True)
            if self.size() + needed > limit:
                raise GapError(
                    msg(
                        "Visitors' work has filled the {limit:,} MB set aside for it.",
                        limit=self.limit_mb,
                    )
                )

    def _create(self) -> None:
        try:
            self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(self.root, error) from error

    def _headers(self) -> Iterator[tuple[Path, Header]]:
        for path in self.root.glob("visitors/*.jsonl"):
            header = Header()
            with contextlib.suppress(OSError, ValueError, TypeError), path.open("rb") as file:
                header = Header(**json.loads(file.readline()))
            yield path, header

    def _parts_in_use(self) -> set[str]:
        return {part for _, header in self._headers() for part in header.parts}

    def _record(self, name: str) -> Path:
        return self.root / "visitors" / f"{name}.jsonl"

    def _part(self, digest: str) -> Path:
        return self.root / "parts" / digest


def _age_s(path: Path, now: float) -> float:
    try:
        return now - path.stat().st_mtime
    except OSError:
        return 0.0


def _remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    with contextlib.suppress(OSError):
        path.unlink()
