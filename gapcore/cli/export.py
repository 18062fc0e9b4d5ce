"""Write one plan of a front."""

from pathlib import Path
from typing import Annotated

import typer

from gapcore import api
from gapcore.cli.console import printed_notes
from gapcore.cli.options import InstanceFolder
from gapcore.errors import GapError
from gapcore.formats.front import read_front
from gapcore.messages import msg


def command(
    folder: InstanceFolder,
    front_file: Annotated[Path, typer.Argument(metavar="FRONT", help="A front's JSON file.")],
    plan: Annotated[int, typer.Option(help="The plan's number, from 0.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A .csv, .geojson, .gpkg, .xlsx or .html file.")
    ],
    language: Annotated[str, typer.Option(help="en or es.")] = "en",
    title: Annotated[str, typer.Option(help="The report's title.")] = "",
    author: Annotated[str, typer.Option(help="The report's author.")] = "",
) -> None:
    """Write a plan for a spreadsheet or a GIS, with its work order, or as a report to print."""
    instance = api.load_instance(folder)
    with printed_notes() as notes:
        front = read_front(front_file, instance, notes)
    if not 0 <= plan < len(front):
        raise GapError(
            msg(
                "There is no plan {plan}: {name} has {count:,}, numbered from 0.",
                plan=plan,
                name=front_file.name,
                count=len(front),
            )
        )
    api.export_plan(
        instance, front[plan], output, front=front, language=language, title=title, author=author
    )
    print(f"Plan {plan} written to {output}.")
