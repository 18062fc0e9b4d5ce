"""Find an instance's front."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from gapcore.cli.console import progress_bar, stderr
from gapcore.cli.options import Bins, InstanceFolder, MaxMoves, Seconds, bin_names
from gapcore.cli.score import describe
from gapcore.errors import CancelledError, GapError
from gapcore.formats.front import write_front
from gapcore.formats.instance import read_instance
from gapcore.messages import msg
from gapcore.model import Front, Instance, Rules, picks, score
from gapcore.progress import Progress
from gapcore.solvers import DEFAULT_METHOD, METHODS, Evolution, Options, Problem, solve


def _paper(text: str, *names: str) -> Any:
    return typer.Option(*names, help=text, rich_help_panel="The paper's methods")


def command(
    folder: InstanceFolder,
    output: Annotated[Path, typer.Option("--output", "-o", help="The front's JSON file.")],
    method: Annotated[str, typer.Option(help=", ".join(METHODS))] = DEFAULT_METHOD,
    seconds: Seconds = None,
    seed: Annotated[int, typer.Option(help="With no time limit, it decides the front.")] = 0,
    bins: Bins = None,
    max_moves: MaxMoves = None,
    budget: Annotated[float | None, typer.Option(help="The most that a plan may cost.")] = None,
    objective: Annotated[
        Literal["walk", "paper"], typer.Option(help="The mean walk, or the paper's distance.")
    ] = "walk",
    population: Annotated[int, _paper("Plans in each generation.")] = Evolution.population,
    generations: Annotated[int, _paper("How many are bred.")] = Evolution.generations,
    crossover: Annotated[float, _paper("The chance for each pair.")] = Evolution.crossover,
    mutation: Annotated[float, _paper("The chance for each site.")] = Evolution.mutation,
    elite: Annotated[int, _paper("The size of SPEA2's archive.")] = Evolution.elite,
    start: Annotated[
        Literal["seeded", "uniform"], _paper("From greedy plans, or at random as in the paper.")
    ] = Evolution.start,
    paper_configurations: Annotated[
        bool, _paper("Only the paper's 12 mixes of bins.", "--paper-configurations")
    ] = False,
) -> None:
    """Find every good trade-off of cost, walk and waste collected. Ctrl+C keeps what was found."""
    evolution = Evolution(
        population=population,
        generations=generations,
        crossover=crossover,
        mutation=mutation,
        elite=elite,
        start=start,
    )
    options = Options(
        seed=seed, seconds=seconds, paper_configurations=paper_configurations, evolution=evolution
    )
    if output.is_dir():
        raise GapError(msg("{path} is a folder. Name a file for the front.", path=str(output)))
    instance = read_instance(folder)
    rules = Rules(bins=bin_names(bins), budget=budget, max_moves=max_moves)
    with progress_bar("Solving") as progress, _cancelled_by_interrupt(progress):
        front = solve(Problem(instance, rules, objective), method, options, progress)
    if not front.plans:
        raise CancelledError
    write_front(instance, front, output)
    print(f"{len(front):,} plans written to {output}.")
    _print_best(instance, front)
    if progress.cancelled:
        stderr.print("Stopped early: better plans may exist.")
        raise CancelledError


@contextmanager
def _cancelled_by_interrupt(progress: Progress) -> Iterator[None]:
    before = signal.signal(signal.SIGINT, lambda *_: progress.cancel())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _print_best(instance: Instance, front: Front) -> None:
    today = score(instance, instance.today) if instance.today else None
    enough_m3 = picks.enough_m3(instance, today)
    pick = picks.best_within(front, today.cost, enough_m3) if today else None
    title = "Best at today's cost" if pick else "Best compromise"
    pick = pick or picks.best_compromise(front, enough_m3)
    assert pick is not None
    if today:
        print(f"Today: {describe(instance, today)}")
    print(
        f"{title}, plan {front.plans.index(pick.scored)}: {describe(instance, pick.scored.figures)}"
    )
    if pick.short:
        print("It is not recommended: it collects too little of the waste.")
