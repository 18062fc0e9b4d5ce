"""An answer from the cache, or from a child process that can be stopped at any moment."""

import contextlib
import json
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from gapcore import config
from gapcore.cache import Entry
from gapcore.download.rate_limit import POLL_S, turn_at
from gapcore.errors import DownloadError
from gapcore.messages import Message, msg
from gapcore.progress import Progress
from gapcore.readers.upload import MAX_UPLOAD_MB

USER_AGENT = "GAP-Planner/0.1 (plans where a city's communal waste bins go)"
FRESH_DAYS = 90


@dataclass(frozen=True)
class Service:
    url: str
    otherwise: Message  # what a person can do without it

    @property
    def host(self) -> str:
        return urlsplit(self.url).netloc.rpartition("@")[2]

    def failure(self, cause: Message) -> DownloadError:
        return DownloadError(msg("{cause} {advice}", cause=cause, advice=self.otherwise))


@dataclass(frozen=True)
class Reply:
    content: bytes  # empty where the service answered properly that it has nothing
    day: date


def fetch(
    service: Service,
    job: Mapping[str, Any],
    stage: Message,
    progress: Progress,
    check: Callable[[bytes], object] = bool,
) -> Reply:
    """`check` raises for a reply that must not be kept.

    An old answer is asked for again, and so is "nothing", which a sick server also says. They
    serve only while the service cannot be used.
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
    with turn_at(service.host, progress) as rest:
        answer, fresh = kept()  # whoever had the turn before may have asked the same
        if answer and fresh:
            return answer
        progress.report(progress.fraction, stage)
        seconds = config.download_seconds()
        fault, content = _run({**job, "url": service.url, "seconds": seconds}, progress)
        if fault[:1] == ["busy"]:
            rest()
        if fault and answer and (answer.content or fault == ["unreachable"]):
            return answer
        if fault:
            raise service.failure(_cause(service.host, seconds, *fault))
        check(content)
        entry.write({"reply": content})
    return Reply(content, date.today())


def _run(job: dict[str, Any], progress: Progress) -> tuple[list[Any], bytes]:
    job |= {"user_agent": USER_AGENT, "max_bytes": MAX_UPLOAD_MB * 2**20}
    command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))]
    deadline = time.monotonic() + job["seconds"]
    order: bytes | None = json.dumps(job).encode()
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child:
        try:
            while time.monotonic() < deadline:
                progress.raise_if_cancelled()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    sent, order = order, None
                    head, _, content = child.communicate(sent, POLL_S)[0].partition(b"\n")
                    return (["unreadable"] if child.returncode else json.loads(head)), content
        finally:
            child.kill()
    return ["slow"], b""


def _cause(host: str, seconds: float, fault: str, status: int = 0) -> Message:
    return {
        "unreachable": msg("{host} cannot be reached. Check the internet connection.", host=host),
        "slow": msg("{host} did not finish within {seconds:,.0f} s.", host=host, seconds=seconds),
        "busy": msg("{host} has had too many requests (429). Wait a minute.", host=host),
        "overloaded": msg("{host} is overloaded (504). Try again later.", host=host),
        "refused": msg("{host} refused the request ({status}).", host=host, status=status),
        "page": msg("{host} sent a web page instead of data. Try again later.", host=host),
        "partial": msg("{host} sent only part of the data. Try again later.", host=host),
        "empty": msg("{host} sent an empty reply. Try again later.", host=host),
        "unreadable": msg("{host} sent data that cannot be read. Try again later.", host=host),
        "large": msg("{host} sent more than {limit} MB.", host=host, limit=MAX_UPLOAD_MB),
    }[fault]
