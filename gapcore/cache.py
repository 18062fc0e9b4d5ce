"""A disk cache of what was built, solved or downloaded, with a size limit."""

import contextlib
import functools
import hashlib
import io
import time
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from gapcore.atomic import write_atomically
from gapcore.errors import GapError
from gapcore.paths import PACKAGE_DIR, cache_dir

MAX_NAMESPACE_MB = 500
_ABANDONED_S = 3600  # a draft this old was left by a process that was killed


@dataclass(frozen=True)
class CacheHit:
    files: Mapping[str, bytes]
    saved: date


class Entry:
    """A disk cache entry, keyed by a hash of its inputs."""

    def __init__(self, namespace: str, *inputs: object) -> None:
        self._path = (
            cache_dir() / namespace / hashlib.sha256(repr(inputs).encode()).hexdigest()[:32]
        )

    def read(self) -> CacheHit | None:
        """Return the entry's files, or None if it is missing or damaged."""
        try:
            with zipfile.ZipFile(self._path) as archive:
                files = {name: archive.read(name) for name in archive.namelist()}
                saved = date(*archive.infolist()[0].date_time[:3])
        except (OSError, zipfile.BadZipFile, zlib.error, EOFError, ValueError, LookupError):
            return None
        with contextlib.suppress(OSError):
            self._path.touch()
        return CacheHit(files, saved)

    def write(self, files: Mapping[str, bytes], *, compress: bool = True) -> None:
        """Store the files. On a full or read-only disk, do nothing."""
        buffer, method = io.BytesIO(), zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
        with zipfile.ZipFile(buffer, "w", method, compresslevel=1) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        with contextlib.suppress(GapError, OSError):
            write_atomically(self._path, buffer.getvalue())
            _trim(self._path.parent)


@functools.cache
def code_digest() -> str:
    """Return a hash of the package's source, so that no release reads another's entries."""
    digest = hashlib.sha256()
    for path in sorted(PACKAGE_DIR.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _trim(namespace: Path) -> None:
    """Remove the entries that were used longest ago. The newest always stays."""
    entries = []
    for path in namespace.iterdir():
        with contextlib.suppress(OSError):  # another process may be trimming too
            stat = path.stat()
            if path.suffix != ".part":
                entries.append((stat.st_mtime_ns, stat.st_size, path))
            elif time.time() - stat.st_mtime > _ABANDONED_S:
                path.unlink()
    total = 0
    for rank, (_, size, path) in enumerate(sorted(entries, reverse=True)):
        total += size
        if rank and total > MAX_NAMESPACE_MB * 2**20:
            path.unlink(missing_ok=True)
