"""Plan a whole city: its best moves, or a plan for each neighbourhood."""

from pathlib import Path
from typing import Annotated

import typer

from gapcore.areas.equipment import find_profile
from gapcore.areas.named import Area, find_area, list_areas
from gapcore.batch.city import TABLE, run_city
from gapcore.batch.moves.files import WORK_ORDER, write_moves
from gapcore.batch.moves.run import MovesRequest, best_moves
from gapcore.batch.survey import survey
from gapcore.batch.together import outlines
from gapcore.cli.console import progress_bar, stderr
from gapcore.cli.options import Bins, Cluster, Workers, bin_names
from gapcore.errors import GapError
from gapcore.messages import msg, plural
from gapcore.model import Rules
from gapcore.reports.summary import summary
from gapcore.solvers import Options


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A city folder.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the results.")],
    area: Annotated[
        list[str] | None, typer.Option(help="Only this neighbourhood; may be repeated.")
    ] = None,
    equipment: Annotated[str | None, typer.Option(help="side, rear or underground.")] = None,
    total_moves: Annotated[
        int | None, typer.Option(min=0, help="Containers to move, shared among the neighbourhoods.")
    ] = None,
    total_new: Annotated[
        int | None, typer.Option(min=0, help="Containers to buy, shared among the neighbourhoods.")
    ] = None,
    include_flagged: Annotated[
        bool,
        typer.Option(
            "--include-flagged", help="Share them also with neighbourhoods that the survey flags."
        ),
    ] = False,
    keep_unused: Annotated[
        bool,
        typer.Option("--keep-unused", help="Move no container that almost no known home uses."),
    ] = False,
    bins: Bins = None,
    seconds: Annotated[float | None, typer.Option(help="A time limit for each search.")] = None,
    seed: Annotated[int, typer.Option(help="Of the random search.")] = 0,
    workers: Workers = None,
    cluster: Cluster = None,
) -> None:
    """Solve every neighbourhood of a city, or rank its best moves, and print the table's path.

    A run that was stopped resumes.
    """
    known = [each for each in list_areas(folder) if each.preset is None]
    areas = list(dict.fromkeys(find_area(known, name) for name in area)) if area else known
    options = Options(seed=seed, seconds=seconds, threads=1)
    equipment, names = equipment and find_profile(equipment).key, bin_names(bins)
    if total_moves is None and total_new is None:
        _solve_each(areas, equipment, Rules(bins=names), options, output, workers, cluster)
        return

    totals = (total_moves or 0, total_new or 0)
    request = MovesRequest(tuple(areas), *totals, equipment, names, seed, seconds, keep_unused)
    with progress_bar(str(msg("Finding the best moves"))) as progress:
        if not (area or include_flagged):
            request = request.without(survey(areas, equipment, progress).flagged)
        if request.left_out:
            left_out = msg(
                "Left out, for having few or no containers: {names}. --include-flagged keeps them.",
                names="; ".join(request.left_out).rstrip("."),
            )
            stderr.print(str(left_out))
        moves = best_moves(request, progress, workers=workers, cluster=cluster)
    write_moves(moves, outlines(request.areas), output)
    stderr.print(str(summary(moves.scenario, moves.chosen)))
    print(output / WORK_ORDER)


def _solve_each(
    areas: list[Area],
    equipment: str | None,
    rules: Rules,
    options: Options,
    output: Path,
    workers: int | None,
    cluster: str | None,
) -> None:
    with progress_bar(str(msg("Solving the neighbourhoods"))) as progress:
        rows = run_city(
            areas,
            rules,
            options,
            output,
            progress,
            equipment=equipment,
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
