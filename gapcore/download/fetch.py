"""A reply from the cache, or from a child process that can be stopped at any moment."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from gapcore import config
from gapcore.cache import Entry
from gapcore.download.rate_limit import POLL_S, Turn, turn_at
from gapcore.errors import DownloadError
from gapcore.messages import Message, msg
from gapcore.progress import Progress
from gapcore.readers.upload import MAX_UPLOAD_MB

USER_AGENT = "GAP-Planner/0.1 (plans where a city's communal waste bins go)"
FRESH_DAYS = 90
REST_S = 30.0  # what Overpass asks for after a 429
BACKOFF_S = 5.0  # after a first 504; it doubles with each


@dataclass(frozen=True)
class Service:
    url: str
    otherwise: Message  # what a person can do without it
    retries: int = 0  # after a 429 or a 504

    @property
    def host(self) -> str:
        return urlsplit(self.url).netloc.rpartition("@")[2]

    def failure(self, cause: Message) -> DownloadError:
        return DownloadError(msg("{cause} {advice}", cause=cause, advice=self.otherwise))


@dataclass(frozen=True)
class Reply:
    content: bytes  # empty where the service answered properly that it has nothing
    day: date


@dataclass(frozen=True)
class Fault:
    """Why a request failed, as the worker reports it."""

    kind: str
    status: int = 0
    retry_after_s: float | None = None


def fetch(
    service: Service,
    job: Mapping[str, Any],
    stage: Message,
    progress: Progress,
    check: Callable[[bytes], object] = bool,
) -> Reply:
    """Return a service's reply to a job. `check` raises for a reply that must not be cached.

    An old reply is requested again, and so is an empty one, which a faulty server also sends.
    They are used only while the service is unavailable.
    """
    entry = Entry("downloads", service.url, job)

    def kept() -> tuple[Reply | None, bool]:
        if (found := entry.read()) is None:
            return None, False
        answer = Reply(found.files["reply"], found.saved)
        return answer, bool(answer.content) and (date.today() - answer.day).days <= FRESH_DAYS

    answer, fresh = kept()
    if answer and (fresh or config.offline()):
        return answer
    if config.offline():
        raise service.failure(msg("This needs a download, and GAP Planner is set to work offline."))
    with turn_at(service.host, progress) as turn:
        answer, fresh = kept()  # whoever had the turn before may have asked the same
        if answer and fresh:
            return answer
        # Nobody need wait for retries while an old reply will do.
        retries = 0 if answer and answer.content else service.retries
        content = _with_retries({**job, "url": service.url}, retries, turn, stage, progress)
        if isinstance(content, Fault):
            if answer and (answer.content or content.kind in ("unreachable", "untrusted")):
                return answer
            raise service.failure(_cause(service.host, content))
        check(content)
        entry.write({"reply": content})
    return Reply(content, date.today())


def _with_retries(
    job: dict[str, Any], retries: int, turn: Turn, stage: Message, progress: Progress
) -> bytes | Fault:
    """Run a job, and again after a pause while the server is busy and the deadline allows."""
    deadline, attempt = time.monotonic() + config.download_seconds(), 0
    while True:
        progress.report(progress.fraction, stage)
        result = _run(job, deadline, progress)
        if not isinstance(result, Fault) or result.kind not in ("busy", "overloaded"):
            return result
        usual_s = REST_S if result.kind == "busy" else BACKOFF_S * 2**attempt
        pause_s = usual_s if result.retry_after_s is None else result.retry_after_s
        again = attempt < retries and time.monotonic() + pause_s + 1 < deadline
        if again or result.kind == "busy":
            turn.pause(pause_s)
        if not again:
            return result
        turn.wait()
        attempt += 1


def _run(job: dict[str, Any], deadline: float, progress: Progress) -> bytes | Fault:
    limits = {"seconds": max(deadline - time.monotonic(), 1), "max_bytes": MAX_UPLOAD_MB * 2**20}
    command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))]
    # A file, not a pipe: `communicate` drops the input that it has not written by its time-out.
    with tempfile.TemporaryFile() as order:
        order.write(json.dumps(job | limits | {"user_agent": USER_AGENT}).encode())
        order.seek(0)
        child = subprocess.Popen(
            command, stdin=order, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
    with child:
        try:
            while time.monotonic() < deadline:
                progress.raise_if_cancelled()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    head, _, content = child.communicate(timeout=POLL_S)[0].partition(b"\n")
                    fault = ["unreadable"] if child.returncode else json.loads(head)
                    return Fault(*fault) if fault else content
        finally:
            child.kill()
    return Fault("slow")


def _cause(host: str, fault: Fault) -> Message:
    seconds = config.download_seconds()
    return {
        "unreachable": msg("{host} cannot be reached. Check the internet connection.", host=host),
        "untrusted": msg(
            "This computer does not trust the certificate of {host}. Check the computer's date. "
            "If your network inspects secure connections, set REQUESTS_CA_BUNDLE to the file of "
            "its certificate.",
            host=host,
        ),
        "memory": msg("{host} ran out of memory: choose a smaller area.", host=host),
        "slow": msg("{host} did not finish within {seconds:,.0f} s.", host=host, seconds=seconds),
        "busy": msg("{host} has had too many requests (429). Wait a minute.", host=host),
        "overloaded": msg("{host} is overloaded (504). Try again later.", host=host),
        "refused": msg("{host} refused the request ({status}).", host=host, status=fault.status),
        "page": msg("{host} sent a web page instead of data. Try again later.", host=host),
        "partial": msg("{host} sent only part of the data. Try again later.", host=host),
        "empty": msg("{host} sent an empty reply. Try again later.", host=host),
        "unreadable": msg("{host} sent data that cannot be read. Try again later.", host=host),
        "large": msg("{host} sent more than {limit} MB.", host=host, limit=MAX_UPLOAD_MB),
    }[fault.kind]
