"""Score today's layout in every neighbourhood of a city."""

from pathlib import Path
from typing import Annotated

import typer

from gapcore.areas.equipment import find_profile
from gapcore.areas.named import list_areas
from gapcore.atomic import write_atomically
from gapcore.batch.survey import survey, survey_csv
from gapcore.batch.together import by_city
from gapcore.cli.console import progress_bar, stderr
from gapcore.messages import msg


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A city folder.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The CSV file to write.")],
    equipment: Annotated[
        str | None,
        typer.Option(help="side, rear or underground; by default, that of the dashboard."),
    ] = None,
) -> None:
    """Score today's layout in every neighbourhood of a city, and print the path of the table."""
    equipment = equipment and find_profile(equipment).key
    with progress_bar(str(msg("Surveying the city"))) as progress:
        surveys = [survey(areas, equipment, progress) for areas in by_city(list_areas(folder))]
    write_atomically(output, survey_csv(surveys))
    for row in (row for each in surveys for row in each.rows if row.flag):
        stderr.print(str(msg("Flagged: {name}. {reason}", name=row.name, reason=row.flag)))
    print(output)
