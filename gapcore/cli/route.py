"""Write the truck's route for one plan."""

from pathlib import Path
from typing import Annotated

import typer

from gapcore import api, routing
from gapcore.atomic import write_atomically
from gapcore.cli.console import printed_notes, stderr
from gapcore.cli.options import InstanceFolder
from gapcore.errors import GapError
from gapcore.formats.plan import read_plan
from gapcore.messages import msg, printable
from gapcore.readers.upload import Upload
from gapcore.reports.export.route import WRITERS


def command(
    folder: InstanceFolder,
    plan: Annotated[Path, typer.Argument(help="A plan: CSV, or an exported GeoJSON.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="A .csv, .geojson or .gpx file.")],
) -> None:
    """Write the truck's tour through a plan's stops."""
    writer = WRITERS.get(output.suffix.lower())
    if writer is None:
        raise GapError(
            msg("{name} must end in one of: {ends}.", name=output.name, ends=list(WRITERS))
        )
    instance = api.load_instance(folder)
    with printed_notes() as notes:
        route = routing.route(instance, read_plan(Upload.from_path(plan), instance, notes))
    write_atomically(output, writer(instance, route))
    for message in route.messages:
        stderr.print(f"Warning: {printable(str(message))}")
    print(f"Route written to {output}: {route.metres / 1000:,.2f} km, stops {len(route.stops):,}.")
