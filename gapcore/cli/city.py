"""Build and solve a whole city."""

from pathlib import Path
from typing import Annotated

import typer

from gapcore.areas.named import find_area, list_areas
from gapcore.batch.city import TABLE, run_city
from gapcore.cli.console import progress_bar, stderr
from gapcore.cli.options import Bins, Cluster, Workers, bin_names
from gapcore.errors import GapError
from gapcore.messages import msg, plural
from gapcore.model import Rules
from gapcore.solvers import Options


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A city folder.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the results.")],
    area: Annotated[
        list[str] | None, typer.Option(help="Only this neighbourhood; may be repeated.")
    ] = None,
    bins: Bins = None,
    seconds: Annotated[
        float | None, typer.Option(help="A time limit for each neighbourhood.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Of the random search.")] = 0,
    workers: Workers = None,
    cluster: Cluster = None,
) -> None:
    """Solve every neighbourhood of a city, or resume, and print the path of the table."""
    areas = [known for known in list_areas(folder) if known.preset is None]
    areas = list(dict.fromkeys(find_area(areas, name) for name in area)) if area else areas
    options = Options(seed=seed, seconds=seconds, threads=1)
    with progress_bar(str(msg("Solving the neighbourhoods"))) as progress:
        rows = run_city(
            areas,
            Rules(bins=bin_names(bins)),
            options,
            output,
            progress,
            workers=workers,
            cluster=cluster,
        )
    print(output / TABLE)
    if failed := [row for row in rows if row.failed]:
        for row in failed:
            stderr.print(f"{row.neighbourhood}: {row.note}")
        raise GapError(
            plural(
                "One neighbourhood failed. Run the command again to retry it.",
                "{count} neighbourhoods failed. Run the command again to retry them.",
                len(failed),
            )
        )
