"""`gap-planner inspect`: what a city's file holds, and where it lies."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from gapcore.cli.console import stderr
from gapcore.messages import printable
from gapcore.readers.upload import Upload


def command(
    file: Annotated[Path, typer.Argument(help="A table or map layer, in any format that is read.")],
    crs: Annotated[
        str | None, typer.Option(help="Its coordinate system, such as EPSG:25830.")
    ] = None,
    part: Annotated[str | None, typer.Option(help="The sheet, layer or zipped file.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show what is read from a city's file: rows, extent and columns."""
    from gapcore.readers.layers import Choices, CrsNeededError, place, read_layer

    layer = read_layer(Upload.from_path(file), part)
    guess = layer.guess
    where = Choices(guess.x_column, guess.y_column, guess.geometry_column, crs or guess.crs)
    try:
        placed = place(layer, replace(where, keep_repeats=True))
    except CrsNeededError as error:
        stderr.print(f"{error}\nPass the code as --crs EPSG:CODE.")
        raise typer.Exit(1) from error
    frame = placed.frame
    summary: dict[str, Any] = {
        "points": len(frame),
        "distinct": len(place(layer, where).frame),
        "rows": placed.rows,
        "left_out": placed.left_out,
        "bbox": frame.total_bounds.round(6).tolist() if len(frame) else None,
        "geometry": sorted(set(frame.geom_type)),
        "crs": placed.crs,
        "swapped_axes": placed.swapped,
        "columns": layer.columns,
        "found": {k: v for k, v in asdict(guess).items() if k.endswith("_column") and v},
        "categories": {column: layer.values(column) for column in layer.categories()[:3]},
        "parts": layer.parts,
    }
    for note in placed.notes:
        stderr.print(str(note.message))
    if as_json:
        print(json.dumps(summary))
        return
    for key, value in summary.items():
        if value or key == "points":
            line = f"{key.replace('_', ' '):<14}{_shown(value)}"
            print(printable(line))


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key or '(empty)'}: {_shown(inner)}" for key, inner in value.items())
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
