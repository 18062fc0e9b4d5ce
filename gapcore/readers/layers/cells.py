"""Positions written in cells: numbers, degrees and minutes, pairs, WKT and GeoJSON."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from gapcore.model.arrays import Floats, Shapes
from gapcore.readers.tables.numbers import Readings

_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = (
    rf"([NSEWO])? ?([-−])?({_NUMBER})(?: ?[°º˚:d ] ?(?:({_NUMBER})(?: ?['′’´:m ] ?"
    rf"(?:({_NUMBER}) ?(?:[\"″”]|['′’´]{{2}})?)?)?)?)? ?([NSEWOL])?"
)
_PAIR = re.compile(
    r"[(\[]? ?\"?([-+−]?\d+[.,]\d+|[-+]?\d{5,})°?\"?(?: ?[,;|/] ?| )"
    r"\"?([-+−]?\d+[.,]\d+|[-+]?\d{5,})°?\"?(?:[, ]+-?[\d.]+)? ?[)\]]?"
)
_ANGLE_PAIR = re.compile(r"(\d[^A-Z]*[NS])[,; ]+(\d[^A-Z]*[EWO])")
_WKT = re.compile(
    r"(?:SRID=(\d+);)?\s*((?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)[ ZM]*\(.*)",
    re.IGNORECASE | re.DOTALL,
)
_WKB_POINT = re.compile(r"01(?:01|E9)0[03]00[0-9A-F]{34,74}", re.IGNORECASE)
_MOST_COLLECTIONS = 20  # GEOS reads nested ones by recursion
_NOT_A_SHAPE = (ShapelyError, ValueError, TypeError, LookupError, AttributeError, ArithmeticError)


def xy_from_columns(x: pd.Series, y: pd.Series) -> Floats:
    readings = Readings.of(x), Readings.of(y)
    # 439.955 is thousands beside 4.472.467, and degrees beside 40.4229.
    marks = readings[0].decimal_marks | readings[1].decimal_marks
    mark = marks.pop() if len(marks) == 1 else None
    xy = np.column_stack([reading.values(mark) for reading in readings])
    small = np.column_stack([reading.values(None) for reading in readings])
    degrees = (np.abs(small) <= 180).all(axis=1)
    xy[degrees] = small[degrees]
    for axis, cells in enumerate((x, y)):
        unread = np.isnan(xy[:, axis]) & (cells != "").to_numpy()
        xy[unread, axis] = [_angle(cell) for cell in cells[unread].tolist()]
    return xy


def points(xy: Floats) -> Shapes:
    shapes = np.full(len(xy), None, dtype=object)
    known = np.isfinite(xy).all(axis=1)
    shapes[known] = shapely.points(xy[known])
    return shapes


def shapes_from_cells(cells: pd.Series) -> Shapes:
    """A bare pair in degrees is latitude first, as web maps write it, unless its name says not."""
    texts = cells.tolist()
    shapes = np.fromiter(map(_written_shape, texts), dtype=object, count=len(texts))
    pairs = {row: pair for row, text in enumerate(texts) if (pair := bare_pair(text))}
    if pairs:
        first, second = (pd.Series(half, dtype="str") for half in zip(*pairs.values(), strict=True))
        xy, title = xy_from_columns(first, second), str(cells.name).lower()
        lon_first = re.search("lo?ng?.*lat", title) or (
            texts[next(iter(pairs))].startswith("[") and "coord" in title
        )
        turned = (np.abs(xy) <= 180).all(axis=1) & (not lon_first)
        xy[turned] = xy[turned, ::-1]
        shapes[list(pairs)] = points(xy)
    return shapes


def bare_pair(text: str) -> tuple[str, str] | None:
    if len(text) > 200:
        return None
    # Some portals write an address, and the position on a line below it.
    text = text.rpartition("\n")[2]
    found = _PAIR.fullmatch(text) or _ANGLE_PAIR.fullmatch(text)
    return (found[1], found[2]) if found else None


def srid_of(text: str) -> str | None:
    """The system that PostGIS writes into a cell."""
    if _WKB_POINT.fullmatch(text):
        return str(shapely.get_srid(_written_shape(text)))
    found = _WKT.match(text)
    return found[1] if found else None


def shape_from_geojson(geometry: Any) -> shapely.Geometry | None:
    try:
        kind = geometry["type"].lower()
        if kind == "geometrycollection":
            return gathered([shape(_flat(part)) for part in geometry["geometries"]])
        return shape(_flat(geometry))
    except (*_NOT_A_SHAPE, RecursionError):
        return None


def gathered(parts: list[shapely.Geometry]) -> shapely.Geometry | None:
    """One shape from several. A label point beside a polygon is dropped."""
    single = shapely.get_parts(np.array(parts, dtype=object))
    single = single[np.isin(shapely.get_type_id(single), (0, 1, 3)) & ~shapely.is_empty(single)]
    if len(single) <= 1:
        return next(iter(single), None)
    dimensions = shapely.get_dimensions(single)
    collect = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)
    return collect[dimensions.max()](single[dimensions == dimensions.max()])


def _flat(geometry: Any) -> dict[str, Any]:
    def flat(coordinates: Any) -> Any:
        if isinstance(coordinates[0], list):
            return [flat(inner) for inner in coordinates]
        return [float(str(value).replace(",", ".")) for value in coordinates[:2]]

    return {"type": geometry["type"], "coordinates": flat(geometry["coordinates"])}


def _written_shape(text: str) -> shapely.Geometry | None:
    try:
        if text.startswith("{"):
            # Python programs write their dictionaries with single quotes.
            data = json.loads(text if '"' in text else text.replace("'", '"'))
            return shape_from_geojson(data.get("geometry", data))
        if _WKB_POINT.fullmatch(text):
            return shapely.from_wkb(text)
        found = _WKT.match(text)
        if not found or text.upper().count("COLLECTION") > _MOST_COLLECTIONS:
            return None
        wkt = found[2]
        if wkt[:5].upper() == "POINT":
            wkt = wkt.replace(",", " " if "." in wkt else ".")
        return shapely.from_wkt(wkt, on_invalid="fix")
    except (*_NOT_A_SHAPE, RecursionError, NotImplementedError):
        return None


def _angle(text: str) -> float:
    """Degrees from such as `3°42'39.7"W` or `34.9 S`."""
    found = re.fullmatch(_ANGLE, " ".join(text.split())) if len(text) < 40 else None
    if not found:
        return np.nan
    before, minus, *parts, after = found.groups()
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    if minutes >= 60 or seconds > 60:
        return np.nan
    side = before or after or "N"
    # O is west (oeste, ouest, ovest); German files write east as E or with no letter.
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if minus or side in "SWO" else 1)
