"""The time and memory of one command, run as a user runs it."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from gapcore.errors import GapError
from gapcore.messages import msg

_SAMPLE_S = 0.02


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float
    peak_mb: float


def timed_command(*arguments: object, environment: Mapping[str, str] | None = None) -> Usage:
    """Run `gap-planner` in a process of its own, which must start no other."""
    import psutil  # a development dependency

    command = [sys.executable, "-m", "gapcore", *map(str, arguments)]
    variables = {**os.environ, **(environment or {})}
    with tempfile.TemporaryDirectory() as scratch:
        log, began, peak_bytes, cpu_seconds = Path(scratch, "log"), time.monotonic(), 0, 0.0
        with (
            log.open("wb") as file,
            subprocess.Popen(command, stdout=file, stderr=file, env=variables) as child,
            contextlib.suppress(psutil.NoSuchProcess),
        ):
            watched = psutil.Process(child.pid)
            while child.poll() is None:
                peak_bytes = max(peak_bytes, watched.memory_info().rss)
                cpu_seconds = sum(watched.cpu_times()[:2])
                time.sleep(_SAMPLE_S)
        if child.returncode:
            reason = log.read_text(errors="replace").strip().rpartition("\n")[2]
            raise GapError(msg("Unexpected error: {error}", error=reason or child.returncode))
        return Usage(time.monotonic() - began, cpu_seconds, peak_bytes / 1e6)
