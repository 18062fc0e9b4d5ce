"""The large values of visitors' work, each turned into bytes and stored only once."""

import hashlib
import io
import threading
import zipfile
import zlib
from collections.abc import Callable, Mapping
from weakref import WeakKeyDictionary, WeakValueDictionary

from gapcore.formats.instance import instance_from_files, instance_to_files
from gapcore.model import Instance
from gapcore.readers.archive import zipped
from gapcore.workspace.store import WorkStore


class Parts:
    """A part is a zip of files, named by a digest of them."""

    def __init__(self, store: WorkStore) -> None:
        self.store = store
        self._digests: WeakKeyDictionary[object, str] = WeakKeyDictionary()
        self._locks: WeakKeyDictionary[object, threading.Lock] = WeakKeyDictionary()
        self._areas: WeakValueDictionary[str, Instance] = WeakValueDictionary()
        self._reading = threading.Lock()

    def keep(self, value: object, files: Callable[[], Mapping[str, bytes]]) -> str:
        """Store an immutable value unless it is stored already, and return its part's name."""
        with self._locks.setdefault(value, threading.Lock()):
            digest = self._digests.get(value)
            if digest is None or not self.store.has_part(digest):
                content = files()
                self._digests[value] = digest = _digest(content)
                if not self.store.has_part(digest):
                    self.store.write_part(digest, zipped(content))
            return digest

    def files(self, digest: str) -> dict[str, bytes]:
        try:
            with zipfile.ZipFile(io.BytesIO(self.store.read_part(digest))) as archive:
                return {name: archive.read(name) for name in archive.namelist()}
        except (zipfile.BadZipFile, zlib.error):
            self.store.delete_part(digest)  # or it would pass for the value when that comes again
            raise

    def remember(self, value: object, digest: str) -> None:
        """Note the part that a value was read from, so that saving it again costs nothing."""
        self._digests[value] = digest

    def keep_area(self, area: Instance) -> str:
        digest = self.keep(area, lambda: instance_to_files(area))
        self._areas.setdefault(digest, area)
        return digest

    def area(self, digest: str) -> Instance:
        """Return a stored area. A room that returns to one area shares one copy of it."""
        if area := self._areas.get(digest):
            return area
        with self._reading:
            if not (area := self._areas.get(digest)):
                self._areas[digest] = area = instance_from_files(self.files(digest))
                self.remember(area, digest)
            return area


def _digest(files: Mapping[str, bytes]) -> str:
    digests = sorted((name, hashlib.sha256(content).digest()) for name, content in files.items())
    return hashlib.sha256(repr(digests).encode()).hexdigest()[:32]
