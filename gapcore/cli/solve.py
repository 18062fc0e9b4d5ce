"""Find an instance's front."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from gapcore import api
from gapcore.cli.console import progress_bar, stderr
from gapcore.cli.options import (
    Bins,
    InstanceFolder,
    MaxMoves,
    MaxNew,
    MaxOverflow,
    Model,
    Seconds,
    bin_names,
)
from gapcore.cli.score import describe, warn_about_driving
from gapcore.errors import CancelledError, GapError
from gapcore.formats.front import write_front
from gapcore.messages import msg
from gapcore.model import Front, Rules, StreetFigures
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.picks import DEFAULT_PICK, Pick
from gapcore.planning.scenario import Scenario
from gapcore.planning.search import find_front, with_routed_picks
from gapcore.progress import Progress
from gapcore.solvers import DEFAULT_METHOD, METHODS, Evolution, Options, relaxation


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
    max_new: MaxNew = None,
    max_overflow: MaxOverflow = None,
    budget: Annotated[
        float | None,
        typer.Option(help="The most that a plan may cost; a year in the street model."),
    ] = None,
    model: Model = None,
    objective: Annotated[
        Literal["walk", "even", "paper"],
        typer.Option(help="The mean walk, its root mean square, or the paper's distance."),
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
    instance = api.load_instance(folder).under(model)
    rules = Rules(
        bins=bin_names(bins),
        budget=budget,
        max_moves=max_moves,
        max_new=max_new,
        max_overflow=max_overflow,
    )
    scenario = Scenario(instance, rules, objective)
    with progress_bar("Solving") as progress, _cancelled_by_interrupt(progress):
        front = find_front(scenario, method, options, progress)
    # A cancelled search has not routed its picks.
    front = with_routed_picks(scenario, front)
    if not front.plans:
        raise CancelledError
    picks = scenario.picks(front)
    write_front(instance, front, output, picks)
    print(f"{len(front):,} plans written to {output}.")
    if scenario.has_today or instance.model == "street":
        title = "Today" if scenario.has_today else "Rule of thumb"
        print(f"{title}: {describe(instance, scenario.baseline.figures)}")
    (_print_street_picks if instance.model == "street" else _print_paper_pick)(
        scenario, front, picks
    )
    if note := relaxation(method, instance.model):
        stderr.print(str(note))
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


def _print_paper_pick(scenario: Scenario, front: Front, picks: dict[str, Pick | None]) -> None:
    whose = "today's" if scenario.has_today else "the rule of thumb's"
    title = f"Best at {whose} cost" if picks[DEFAULT_PICK] else "Best compromise"
    pick = picks[DEFAULT_PICK] or picks["compromise"]
    assert pick is not None
    figures = describe(scenario.instance, pick.scored.figures)
    print(f"{title}, plan {front.plans.index(pick.scored)}: {figures}")
    if pick.short:
        print("It is not recommended: it collects too little of the waste.")


def _print_street_picks(scenario: Scenario, front: Front, picks: dict[str, Pick | None]) -> None:
    instance, baseline = scenario.instance, scenario.baseline
    rival = "today's layout" if scenario.has_today else "the rule of thumb"
    for name, pick in picks.items():
        if pick is None or pick.scored.plan == baseline.plan:
            print(f"{name}: nothing that was found beats {rival}.")
            continue
        plan, figures = pick.scored.plan, pick.scored.figures
        moves = plan.moves_from(instance.today) if instance.today else 0
        print(
            f"{name}, plan {front.plans.index(pick.scored)}: {describe(instance, figures)} "
            f"Containers moved or removed {moves:,}, bought {plan.bought(instance.today).sum():,}."
        )
    warn_about_driving(instance, baseline.plan, *(p.scored.plan for p in picks.values() if p))
    figures = front[0].figures
    assert isinstance(figures, StreetFigures)
    if figures.unserved_m3 > WASTE_TOLERANCE_M3:
        stderr.print(
            f"Warning: {figures.unserved_m3 / instance.waste_m3:.2%} of the waste is from homes "
            "with no bin in reach, for lack of a site or under the rules. It counts as overflow."
        )
