"""Runs of one method on one case. Each is saved as it ends, so that a study can resume."""

import hashlib
import io
import time
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gapcore.atomic import write_atomically
from gapcore.batch.parallel import run_tasks
from gapcore.cache import code_digest
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Front, Instance, Plan, ScoredPlan
from gapcore.progress import Progress
from gapcore.research.paper.cases import Case
from gapcore.solvers import METHODS, Options, Problem, solve


@dataclass(frozen=True)
class Run:
    case: Case
    method: str
    options: Options

    @property
    def file_name(self) -> str:
        """Other settings, streets or code give another name, so no stale run is ever reused."""
        options = self.options
        inputs = (code_digest(), self.case.instance.fingerprint, options.evolution, options.seconds)
        digest = hashlib.sha256(repr(inputs).encode()).hexdigest()
        return f"{self.method}-{options.seed}-{digest[:16]}.npz"


@dataclass(frozen=True)
class Result:
    run: Run
    front: Front
    cpu_s: float


def complete(
    runs: Sequence[Run],
    folder: Path,
    progress: Progress,
    *,
    workers: int | None = None,
    cluster: str | None = None,
) -> list[Result]:
    """The result of every run, making only those that the folder lacks."""
    results = {row: saved for row, run in enumerate(runs) if (saved := _load(run, folder))}
    missing = {
        row: (run.case.instance, run.method, run.options)
        for row, run in enumerate(runs)
        if row not in results
    }
    stage = msg("Runs to make: {left:,} of {total:,}", left=len(missing), total=len(runs))
    progress.report(len(results) / len(runs), stage)
    failures = []
    for outcome in run_tasks(_make, missing, workers=workers, cluster=cluster):
        run = runs[outcome.key]
        if outcome.value is None:
            failures.append((run, outcome.error))
        else:
            write_atomically(folder / run.file_name, outcome.value)
            results[outcome.key] = _unpacked(run, outcome.value)
        progress.report((len(results) + len(failures)) / len(runs))
        progress.raise_if_cancelled()
    if failures:
        run, reason = failures[0]
        raise GapError(
            msg(
                "Failed runs: {count:,}; the others are saved. {method} on {area}: {reason}",
                count=len(failures),
                method=METHODS[run.method].title,
                area=run.case.area,
                reason=reason,
            )
        )
    return [results[row] for row in range(len(runs))]


def _make(instance: Instance, method: str, options: Options) -> bytes:
    started = time.process_time()
    front = solve(Problem(instance, objective="paper"), method, options)
    cpu_s, packed = time.process_time() - started, io.BytesIO()
    np.savez_compressed(packed, counts=[scored.plan.counts for scored in front], cpu_s=cpu_s)
    return packed.getvalue()


def _load(run: Run, folder: Path) -> Result | None:
    """None where the file is missing or damaged: the run is then made again."""
    try:
        return _unpacked(run, (folder / run.file_name).read_bytes())
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        return None


def _unpacked(run: Run, packed: bytes) -> Result:
    with np.load(io.BytesIO(packed)) as saved:
        plans = tuple(ScoredPlan.of(run.case.instance, Plan(counts)) for counts in saved["counts"])
        return Result(run, Front(run.method, plans, "paper"), float(saved["cpu_s"]))
