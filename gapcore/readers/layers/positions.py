"""Each row's shape in the file's own coordinates."""

from dataclasses import dataclass

import numpy as np
import shapely

from gapcore.errors import GapError
from gapcore.messages import Message, msg, printable
from gapcore.model.arrays import Floats, Shapes
from gapcore.readers.layers.cells import gathered, points, shapes_from_cells, xy_from_columns
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.layer import Layer
from gapcore.readers.layers.names import axis_of


class ColumnsNeededError(GapError):
    """No position was found: ask which columns hold it."""


@dataclass(frozen=True, eq=False)
class Positions:
    shapes: Shapes
    xy: Floats  # the middle of each shape; NaN where there is none


def positions(layer: Layer, choices: Choices) -> Positions:
    key = (choices.x_column, choices.y_column, choices.geometry_column)
    return layer.remembered("positions", key, lambda: _positions(layer, choices))


def centres(shapes: Shapes) -> Floats:
    bounds = shapely.bounds(shapes).reshape(-1, 4)
    bounds[~np.isfinite(bounds)] = np.nan
    return bounds[:, :2] / 2 + bounds[:, 2:] / 2


def _positions(layer: Layer, choices: Choices) -> Positions:
    cells = layer.table.cells
    if choices.x_column and choices.y_column:
        x, y = (cells[layer.column(column)] for column in (choices.x_column, choices.y_column))
        shapes = points(xy_from_columns(x, y))
    elif choices.geometry_column:
        shapes = _tidy(shapes_from_cells(cells[layer.column(choices.geometry_column)]))
    elif layer.shapes is not None:
        shapes = _tidy(layer.shapes.copy())
    else:
        shapes = np.full(len(layer), None, dtype=object)
    xy = centres(shapes)
    # Databases write 0, 0 for a position that nobody measured.
    missing = ~np.isfinite(xy).all(axis=1) | ~xy.any(axis=1)
    if missing.all():
        raise ColumnsNeededError(_why_none(layer, choices))
    shapes[missing], xy[missing] = None, np.nan
    return Positions(shapes, xy)


def _why_none(layer: Layer, choices: Choices) -> Message:
    named = {a.axis: title for title in layer.columns if (a := axis_of(title)) and a.geographic}
    x, y = choices.x_column or named.get("x"), choices.y_column or named.get("y")
    if x and y:
        first = layer.preview(1).iloc[0]
        return msg(
            "Columns {x} and {y} of {name} hold no coordinates that can be read. The first row has "
            "“{first}” and “{second}”. Write plain numbers, or choose other columns.",
            x=x,
            y=y,
            name=layer.name,
            first=printable(first[layer.column(x)]),
            second=printable(first[layer.column(y)]),
        )
    return msg(
        "No coordinates were found in {name}. Choose the columns that hold them, or name them "
        "lon and lat. Addresses alone cannot be placed. Its columns are: {columns}.",
        name=layer.name,
        columns=layer.table.listed_columns,
    )


def _tidy(shapes: Shapes) -> Shapes:
    for row in np.flatnonzero(shapely.get_type_id(shapes) >= 7):
        shapes[row] = gathered([shapes[row]]) if shapes[row].geom_type[0] == "G" else None
    raised = shapely.has_z(shapes) | shapely.has_m(shapes)
    shapes[raised] = shapely.force_2d(shapes[raised])
    return shapes
