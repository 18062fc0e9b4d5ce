"""The arguments that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

InstanceFolder = Annotated[
    Path, typer.Argument(metavar="INSTANCE", help="An instance folder, or a .gap project.")
]
Bins = Annotated[str | None, typer.Option(help="Only these bin types, as in j1,j3.")]
MaxMoves = Annotated[
    int | None, typer.Option(help="How many of today's bins may leave their site.")
]
MaxNew = Annotated[int | None, typer.Option(help="How many bins may be bought.")]
MaxOverflow = Annotated[
    float | None, typer.Option(metavar="SHARE", help="The most overflow, as in 0.05 for 5%.")
]
Model = Annotated[
    Literal["street", "paper"] | None, typer.Option(help="In place of the instance's own model.")
]
Seconds = Annotated[float | None, typer.Option(help="A time limit.")]
Workers = Annotated[int | None, typer.Option(min=1, help="Processes; one a core by default.")]
Cluster = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run on.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def bin_names(listed: str | None) -> tuple[str, ...] | None:
    return None if listed is None else tuple(filter(None, map(str.strip, listed.split(","))))
