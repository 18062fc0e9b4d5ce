"""The benchmark's tables for the paper's model: reference walks, scaling and rival tools."""

import math
import time
from collections.abc import Iterator
from pathlib import Path

from gapcore.formats.instance import read_instance
from gapcore.model import Figures, Rules, score
from gapcore.research.benchmark.fronts import SHARE, Reference, TimedSolve, repeated, timed_solve
from gapcore.research.benchmark.rivals import RIVALS
from gapcore.solvers import Problem
from gapcore.solvers.bound import bound_walk

Runs = dict[tuple[str, str], TimedSolve]


def paper_tables(
    folder: Path, references: list[Reference], copies: int, rival_seconds: int
) -> Iterator[Iterator[str]]:
    """Each table must be read to its end before the next is asked for."""
    first, runs = references[0], Runs()
    # Compiles the kernels, if need be, off the clock.
    timed_solve(read_instance(folder / first.instance), first.bins, "--seconds", "0.1")
    yield _reference_table(folder, references, runs)
    if copies:
        yield _scaling_table(runs[first.instance, first.bins], first, copies)
    one_type = [row for row in references if row.instance == first.instance and row.bins != "all"]
    if rival_seconds and one_type:
        row = one_type[-1]
        yield _rival_table(runs[row.instance, row.bins], row, rival_seconds)


def _reference_table(folder: Path, references: list[Reference], runs: Runs) -> Iterator[str]:
    yield (
        "instance | bins | budget | walk_m | walk / reference | bound_m | bound / linear "
        "| plans | seconds | cpu_seconds | peak_mb"
    )
    for row in references:
        if (key := (row.instance, row.bins)) not in runs:
            runs[key] = timed_solve(read_instance(folder / row.instance), row.bins)
        run, rules = runs[key], Rules(bins=None if row.bins == "all" else (row.bins,))
        walk_m, least_m3 = run.walk_m(row.budget), SHARE * run.instance.waste_m3
        bound_m = bound_walk(Problem(run.instance, rules), row.budget, least_m3).walk_m or math.nan
        yield (
            f"{row.instance} | {row.bins} | {row.budget:,.0f} | {walk_m:.2f} "
            f"| {walk_m / row.walk_m:.3f} | {bound_m:.2f} | {bound_m / row.bound_walk_m:.3f} "
            f"| {len(run.front)} | {run.resources}"
        )


def _scaling_table(single: TimedSolve, row: Reference, copies: int) -> Iterator[str]:
    yield f"copies of {row.instance} | pairs | budget | walk_m | seconds | cpu_seconds | peak_mb"
    large = timed_solve(repeated(single.instance, copies), row.bins)
    for count, run in ((1, single), (copies, large)):
        budget = count * row.budget
        yield (
            f"{count} | {len(run.instance.pairs):,} | {budget:,.0f} | {run.walk_m(budget):.2f} "
            f"| {run.resources}"
        )


def _rival_table(ours: TimedSolve, row: Reference, limit_s: int) -> Iterator[str]:
    yield (
        f"{row.instance}, {row.bins}, {row.budget:,.0f} | plans | collected | walk_m "
        "| walk / ours | seconds | seconds / ours"
    )

    def line(name: str, plans: int, figures: Figures | None, seconds: float) -> str:
        times = f"{seconds:.1f} | {seconds / ours.seconds:.1f}"
        if figures is None:
            return f"{name} | 0 | | | | {times}"
        share, walk_m = ours.instance.share(figures.collected_m3), figures.mean_walk_m
        ratio = walk_m / ours.walk_m(row.budget)
        return f"{name} | {plans} | {share:.1%} | {walk_m:.2f} | {ratio:.3f} | {times}"

    yield line("local-search", len(ours.front), ours.best(row.budget), ours.seconds)
    for name, rival in RIVALS.items():
        began = time.monotonic()
        plan = rival(ours.instance, row.bins, row.budget, limit_s)
        seconds = time.monotonic() - began
        yield line(name, 1, score(ours.instance, plan) if plan else None, seconds)
