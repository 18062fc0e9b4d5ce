"""Taking turns at a service, among all the threads and processes that share a cache folder."""

import contextlib
import hashlib
import sqlite3
import time
from collections.abc import Callable, Iterator

from gapcore.atomic import cannot_write
from gapcore.messages import msg
from gapcore.paths import cache_dir
from gapcore.progress import Progress

POLL_S = 0.1
REST_S = 30.0  # what Overpass asks for after a 429


@contextlib.contextmanager
def turn_at(host: str, progress: Progress) -> Iterator[Callable[[], None]]:
    """Wait until the host is free and rested. Call what is yielded to make the next turn rest.

    SQLite serves as a lock that works on every system, and that a killed process gives up.
    """
    folder = cache_dir() / "turns"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / hashlib.sha256(host.encode()).hexdigest()[:16]
        path.touch()
    except OSError as error:
        raise cannot_write(folder, error) from error
    refused = path.with_suffix(".refused")
    with contextlib.closing(sqlite3.connect(path, timeout=POLL_S)) as lock:
        while not _taken(lock):
            progress.raise_if_cancelled()
            progress.report(progress.fraction, msg("Waiting for another download to end"))
        while refused.exists() and abs(time.time() - refused.stat().st_mtime) < REST_S:
            progress.raise_if_cancelled()
            progress.report(
                progress.fraction, msg("Giving {host} the rest it asked for", host=host)
            )
            time.sleep(POLL_S)
        yield refused.touch


def _taken(lock: sqlite3.Connection) -> bool:
    try:
        lock.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        return False
    return True
