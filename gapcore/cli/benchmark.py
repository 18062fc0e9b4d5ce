"""Measure the default solver. See docs/benchmarks.md."""

import math
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from gapcore.errors import GapError
from gapcore.formats.instance import read_instance
from gapcore.messages import msg
from gapcore.model import Figures, Rules, score
from gapcore.research.benchmark.fronts import (
    SHARE,
    Reference,
    TimedSolve,
    read_references,
    repeated,
    require,
    timed_solve,
)
from gapcore.research.benchmark.rivals import RIVALS
from gapcore.solvers import Problem
from gapcore.solvers.bound import bound_walk

Runs = dict[tuple[str, str], TimedSolve]


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Instance folders, and their reference.csv.")
    ] = Path("../shared/instances"),
    only: Annotated[str | None, typer.Option(metavar="NAME", help="Only this instance.")] = None,
    copies: Annotated[
        int, typer.Option(min=0, max=100, help="The size of the scaling test; 0 leaves it out.")
    ] = 10,
    rival_seconds: Annotated[
        int, typer.Option(min=0, help="The time limit of spopt and HiGHS; 0 leaves them out.")
    ] = 120,
) -> None:
    """Print the solver's times and walks beside reference figures, spopt and HiGHS."""
    require("psutil", *(("spopt", "pulp") if rival_seconds else ()))
    references = [row for row in read_references(folder) if only in (None, row.instance)]
    if not references:
        raise GapError(msg("There is no reference row for {name}.", name=only or str(folder)))
    first, runs = references[0], Runs()
    # Compiles the kernels, if need be, off the clock.
    timed_solve(read_instance(folder / first.instance), first.bins, "--seconds", "0.1")
    _print(_reference_table(folder, references, runs))
    if copies:
        _print(_scaling_table(runs[first.instance, first.bins], first, copies))
    one_type = [row for row in references if row.instance == first.instance and row.bins != "all"]
    if rival_seconds and one_type:
        row = one_type[-1]
        _print(_rival_table(runs[row.instance, row.bins], row, rival_seconds))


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
            f"| {len(run.front)} | {_resources(run)}"
        )


def _scaling_table(single: TimedSolve, row: Reference, copies: int) -> Iterator[str]:
    yield f"copies of {row.instance} | pairs | budget | walk_m | seconds | cpu_seconds | peak_mb"
    large = timed_solve(repeated(single.instance, copies), row.bins)
    for count, run in ((1, single), (copies, large)):
        budget = count * row.budget
        yield (
            f"{count} | {len(run.instance.pairs):,} | {budget:,.0f} | {run.walk_m(budget):.2f} "
            f"| {_resources(run)}"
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


def _resources(run: TimedSolve) -> str:
    return f"{run.seconds:.1f} | {run.cpu_seconds:.1f} | {run.peak_mb:.0f}"


def _print(lines: Iterator[str]) -> None:
    """As a Markdown table, each row as soon as it is measured."""
    header = next(lines)
    print(f"| {header} |\n{'|---' * (header.count('|') + 1)}|", flush=True)
    for line in lines:
        print(f"| {line} |", flush=True)
    print()
