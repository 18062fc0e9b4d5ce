"""From a file's own coordinates to longitude and latitude."""

from dataclasses import dataclass

import numpy as np
import shapely

from gapcore.messages import msg
from gapcore.model import Note
from gapcore.model.arrays import Floats, Shapes
from gapcore.readers.layers.cells import bare_pair
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.crs import (
    WGS84,
    crs_title,
    look_like_degrees,
    on_earth,
    parse_crs,
    to_degrees,
)
from gapcore.readers.layers.layer import Layer
from gapcore.readers.layers.names import axis_of
from gapcore.readers.layers.positions import Positions, positions
from gapcore.readers.layers.proposals import CrsNeededError, propose_crs

_NEAR_DEGREES = 0.2
_SAMPLE_ROWS = 5_000


@dataclass(frozen=True, eq=False)
class Located:
    shapes: Shapes  # None where a row has no position on Earth
    crs: str
    swapped: bool
    notes: tuple[Note, ...]


def locate(layer: Layer, choices: Choices, area: shapely.Geometry | None) -> Located:
    found, notes = positions(layer, choices), []
    crs = choices.crs or WGS84
    projected = parse_crs(crs).is_projected
    if look_like_degrees(found.xy):
        if projected:
            unused = msg("The coordinates are degrees, so {crs} was not used.", crs=crs_title(crs))
            crs, notes = WGS84, [Note(unused, warning=True)]
    elif not projected:
        raise CrsNeededError(layer.name, propose_crs(layer, choices, area))
    swap = choices.swap_axes
    if swap is None:
        swap = _seems_swapped(found.xy, crs, area)
        if swap:
            swapped = msg("The two coordinates were the wrong way round, and were swapped.")
            notes.append(Note(swapped, warning=True))
        elif area is None and crs == WGS84 and _order_is_assumed(layer, choices):
            assumed = msg("The file does not say which coordinate is the latitude. Check the map.")
            notes.append(Note(assumed, warning=True))
    shapes = layer.remembered("degrees", (found, crs, swap), lambda: _in_degrees(found, crs, swap))
    return Located(shapes, crs, swap, tuple(notes))


def _seems_swapped(xy: Floats, crs: str, area: shapely.Geometry | None) -> bool:
    sample = xy[~np.isnan(xy[:, 0])]
    sample = sample[:: max(len(sample) // _SAMPLE_ROWS, 1)]
    readings = [to_degrees(turned, crs) for turned in (sample, sample[:, ::-1])]
    extent = parse_crs(crs).area_of_use
    # The first of these that holds any row decides.
    boxes = [(area.bounds, 0.0), (area.bounds, _NEAR_DEGREES)] if area is not None else []
    boxes += [(extent.bounds, 0.0)] if extent else []
    for bounds, margin in boxes:
        low, high = np.subtract(bounds[:2], margin), np.add(bounds[2:], margin)
        plain, turned = (((p >= low) & (p <= high)).all(axis=1).sum() for p in readings)
        # A few rows typed the wrong way round must not turn the rest.
        if plain or turned:
            return bool(turned > 2 * plain)
    return False


def _order_is_assumed(layer: Layer, choices: Choices) -> bool:
    if choices.x_column and choices.y_column:
        return axis_of(choices.x_column) is None
    column = choices.geometry_column
    return bool(column and any(map(bare_pair, layer.table.cells[layer.column(column)].head(20))))


def _in_degrees(found: Positions, crs: str, swap: bool) -> Shapes:
    shapes = found.shapes.copy()
    if swap or crs != WGS84:
        # GEOS cannot close a ring at infinity, so what fails to convert goes just off the Earth.
        shapes = shapely.transform(
            shapes,
            lambda xy: np.nan_to_num(to_degrees(xy[:, :: -1 if swap else 1], crs), nan=999).clip(
                -999, 999
            ),
        )
    bounds = shapely.bounds(shapes)
    shapes[~(on_earth(bounds[:, :2]) & on_earth(bounds[:, 2:]))] = None
    drawn = np.flatnonzero(shapely.get_dimensions(shapes) > 0)
    broken = drawn[~shapely.is_valid(shapes[drawn])]
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    shapes[shapely.is_empty(shapes)] = None
    return shapes
