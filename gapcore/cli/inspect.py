"""`gap-planner inspect`: what a city's file holds, and where it lies; or what a project holds."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from gapcore.cli.console import stderr
from gapcore.messages import printable
from gapcore.readers.archive import is_zip, zip_names
from gapcore.readers.upload import Upload

_MOST_VALUES = 50


def command(
    file: Annotated[Path, typer.Argument(help="A table, a map layer or a project (.gap).")],
    crs: Annotated[
        str | None, typer.Option(help="Its coordinate system, such as EPSG:25830.")
    ] = None,
    part: Annotated[str | None, typer.Option(help="The sheet, layer or zipped file.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show what is read from a city's file (rows, extent and columns), or from a project."""
    upload = Upload.from_path(file)
    is_project = file.suffix.lower() == ".gap" or (
        is_zip(upload) and "project.json" in zip_names(upload)
    )
    summary = _project_summary(upload) if is_project else _layer_summary(upload, crs, part)
    if as_json:
        print(json.dumps(summary))
        return
    for key, value in summary.items():
        if value or type(value) is int:
            line = f"{key.replace('_', ' '):<13} {_shown(value)}"
            print(printable(line))


def _project_summary(upload: Upload) -> dict[str, Any]:
    from gapcore.planning.project_file import read_project

    project = read_project(upload)
    return {
        "area": project.area.name,
        "fronts": len(project.results),
        "pins": len(project.pins),
        "edits": len(project.edits),
    }


def _layer_summary(upload: Upload, crs: str | None, part: str | None) -> dict[str, Any]:
    from gapcore.readers import layers

    layer = layers.read_layer(upload, part)
    guess = layer.guess
    where = layers.Choices(guess.x_column, guess.y_column, guess.geometry_column, crs or guess.crs)
    try:
        placed = layers.place(layer, replace(where, keep_repeats=True))
    except layers.CrsNeededError as error:
        stderr.print(f"{error}\nPass the code as --crs EPSG:CODE.")
        raise typer.Exit(1) from error
    doubts = layers.doubts(layer, guess)
    for message in (
        *(note.message for note in placed.notes),
        *(d.warning(layer.name) for d in doubts),
    ):
        stderr.print(str(message))
    frame = placed.frame
    return {
        "points": len(frame),
        "distinct": len(layers.place(layer, where).frame),
        "rows": placed.rows,
        "left_out": placed.left_out,
        "skipped_lines": {reason: len(lines) for reason, lines in layer.table.skipped.items()},
        "bbox": frame.total_bounds.round(6).tolist() if len(frame) else None,
        "geometry": sorted(set(frame.geom_type)),
        "crs": placed.crs,
        "swapped_axes": placed.swapped,
        "columns": layer.columns,
        "found": {k: v for k, v in asdict(guess).items() if "_column" in k and v},
        "unused": {doubt.column: doubt.kind for doubt in doubts},
        "fractions": dict(list(layers.fraction_mapping(layer, guess).items())[:_MOST_VALUES]),
        "categories": {column: layer.values(column) for column in layer.categories()[:3]},
        "parts": layer.parts,
    }


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key or '(empty)'}: {_shown(inner)}" for key, inner in value.items())
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
