"""One request at a time to each host, among all the threads and processes that share a cache."""

import contextlib
import hashlib
import os
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from gapcore.atomic import cannot_write
from gapcore.messages import msg
from gapcore.paths import cache_dir
from gapcore.progress import Progress

POLL_S = 0.1
MAX_PAUSE_S = 300.0


@dataclass(frozen=True)
class Turn:
    """The right to send requests to a host."""

    host: str
    marker: Path  # its modification time is when the next request may be sent
    progress: Progress

    def pause(self, seconds: float) -> None:
        """Hold back the next request, whoever sends it."""
        self.marker.touch()
        os.utime(self.marker, (time.time() + min(seconds, MAX_PAUSE_S),) * 2)

    def wait(self) -> None:
        """Wait until the pause has ended. One that is too long means that the clock was changed."""
        stage = msg("{host} is busy: waiting before the next request", host=self.host)
        while self.marker.exists() and 0 < self.marker.stat().st_mtime - time.time() <= MAX_PAUSE_S:
            self.progress.raise_if_cancelled()
            self.progress.report(self.progress.fraction, stage)
            time.sleep(POLL_S)


@contextlib.contextmanager
def turn_at(host: str, progress: Progress) -> Iterator[Turn]:
    """Wait until nobody else is using the host, and any pause has ended."""
    path = cache_dir() / "turns" / hashlib.sha256(host.encode()).hexdigest()[:16]
    while True:
        try:
            held = FileLock(path.with_suffix(".lock")).acquire(timeout=POLL_S)
            break
        except Timeout:
            progress.raise_if_cancelled()
            progress.report(progress.fraction, msg("Waiting for another download to end"))
        except OSError as error:
            raise cannot_write(path.parent, error) from error
    with held:
        turn = Turn(host, path.with_suffix(".pause"), progress)
        turn.wait()
        yield turn
