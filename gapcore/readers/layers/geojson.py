"""GeoJSON, TopoJSON, ArcGIS and Overpass JSON, and plain JSON records."""

import functools
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Note
from gapcore.model.arrays import Shapes
from gapcore.readers.layers.cells import points, shape_from_geojson
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.crs import declared_crs
from gapcore.readers.layers.layer import Layer, check_rows, chosen_part
from gapcore.readers.layers.openstreetmap import is_overpass, overpass_features
from gapcore.readers.layers.topojson import topojson_features
from gapcore.readers.tables.json_records import (
    Record,
    json_document,
    records_in,
    table_from_records,
)
from gapcore.readers.tables.paging import partial_list

_WEB_MERCATOR_IN_ARCGIS = 102100


def layer_from_json(text: str, name: str, wanted: str | None = None) -> Layer:
    data = json_document(text, name)
    top = data if isinstance(data, dict) else {}
    part, parts, corners = "", tuple[str, ...](), tuple[int, ...]()
    if top.get("type") == "Topology":
        parts = tuple(top["objects"]) if isinstance(top.get("objects"), dict) else ()
        part = chosen_part(name, parts, wanted)
        records = topojson_features(top, part, name)
    elif top.get("features") == [] or top.get("elements") == []:
        records = []
    elif top.get("type") == "Feature":
        records = [top]
    elif "type" in top and ("coordinates" in top or "geometries" in top):
        records = [{"geometry": top}]
    else:
        records = records_in(data, name)
    check_rows(name, len(records))
    listed = not parts and top.get("type") != "Feature"
    warnings = partial_list(top, len(records), name) if listed else ()
    if is_overpass(records):
        records, corners = overpass_features(records)
    if not records:
        raise GapError(msg("{name} is empty.", name=name))
    shapes = _shapes([record.get("geometry") for record in records])
    located = not shapely.is_missing(shapes).all()
    table = replace(
        table_from_records(name, [_attributes(record, located) for record in records]),
        notes=tuple(Note(warning, warning=True) for warning in warnings),
        skipped={"corner": corners} if corners else {},
    )
    return Layer(
        table, shapes if located else None, Choices(crs=_crs(top, records[0])), part, parts
    )


def _attributes(record: Record, located: bool) -> Record:
    dropped = ["geometry"] if located else []
    if record.get("type") == "Feature":
        dropped += ["type", "bbox", "geometry_name"]
    # Properties come last, so that their `id` prevails over the feature's.
    own = sorted(record.items(), key=lambda item: item[0] == "properties")
    return {key: value for key, value in own if key not in dropped and value is not None}


def _shapes(geometries: list[Any]) -> Shapes:
    """Plain points, by far the commonest, are made all at once."""
    xy = np.full((len(geometries), 2), np.nan)
    others = {}
    for row, geometry in enumerate(geometries):
        match geometry:
            case {"type": "Point", "coordinates": [float(x), float(y), *_]}:
                xy[row] = x, y
            case {"x": x, "y": y}:
                others[row] = shape_from_geojson({"type": "Point", "coordinates": [x, y]})
            case {"points": coordinates}:
                others[row] = shape_from_geojson({"type": "MultiPoint", "coordinates": coordinates})
            case {"paths": paths}:
                others[row] = shape_from_geojson({"type": "MultiLineString", "coordinates": paths})
            case {"rings": list(rings)}:
                others[row] = _from_rings(rings)
            case dict():
                others[row] = shape_from_geojson(geometry)
    shapes = points(xy)
    for row, shape in others.items():
        shapes[row] = shape
    return shapes


def _from_rings(rings: list[Any]) -> shapely.Geometry | None:
    """ArcGIS lists outlines and holes alike: a ring inside another is a hole."""
    drawn = [shape_from_geojson({"type": "Polygon", "coordinates": [ring]}) for ring in rings]
    if not drawn or None in drawn or not np.isfinite(shapely.get_coordinates(drawn)).all():
        return None
    valid = shapely.make_valid(drawn, method="structure", keep_collapsed=False)
    return functools.reduce(shapely.symmetric_difference, valid)


def _crs(top: Record, first: Record) -> str | None:
    for holder in (top, first, first.get("geometry")):
        match holder:
            case {"crs": {"properties": {"name": code} | {"code": code}}} | {"crs": str(code)}:
                return declared_crs(code)
            case {"spatialReference": {"latestWkid": code} | {"wkid": code} | {"wkt": code}}:
                code = 3857 if code == _WEB_MERCATOR_IN_ARCGIS else code
                return declared_crs(code) or declared_crs(f"ESRI:{code}")
    return None
