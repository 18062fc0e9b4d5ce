"""Run the paper's study."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from gapcore.cli.console import progress_bar, stderr
from gapcore.cli.options import Cluster, Workers
from gapcore.messages import msg
from gapcore.paths import CITIES_VARIABLE
from gapcore.research.paper.areas import study_areas
from gapcore.research.paper.design import QUICK, Design
from gapcore.research.paper.study import run_study

MAX_SEEDS = 1000


def _seeds(text: str, least: int = 1) -> typer.models.OptionInfo:
    return typer.Option(min=least, max=MAX_SEEDS, help=text)


def command(
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The folder for the runs, tables and report.")
    ] = Path("study"),
    cities: Annotated[
        Path | None,
        typer.Option(envvar=CITIES_VARIABLE, help="City folders, with Montevideo among them."),
    ] = None,
    seeds: Annotated[int | None, _seeds("Runs of each method on each case; 30 by default.")] = None,
    search_seeds: Annotated[
        int | None, _seeds("Another number for the local search; 0 leaves it out.", least=0)
    ] = None,
    calibrate: Annotated[
        bool, typer.Option("--calibrate", help="Also try 3 × 3 crossover and mutation rates.")
    ] = False,
    calibration_seeds: Annotated[
        int | None, _seeds("Calibrate, with another number of seeds.")
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="A few very short runs, to try the command.")
    ] = False,
    workers: Workers = None,
    cluster: Cluster = None,
    language: Annotated[Literal["en", "es"], typer.Option(help="Of the report.")] = "en",
) -> None:
    """Run the paper's study, or resume it, and print the path of its report."""
    design = QUICK if quick else Design()
    if seeds is not None:
        design = replace(design, seeds=seeds, search_seeds=seeds)
    if search_seeds is not None:
        design = replace(design, search_seeds=search_seeds)
    if calibrate or calibration_seeds:
        design = replace(design, calibration_seeds=calibration_seeds or design.seeds)
    with progress_bar(str(msg("Building the areas"))) as progress:
        areas = study_areas(cities, progress)
        for area in areas:
            if area.schematic:
                stderr.print(f"{area.name}: {area.notes[0].message}")
        report = run_study(
            areas, design, output, progress, workers=workers, cluster=cluster, language=language
        )
    print(report)
