"""TopoJSON as GeoJSON features."""

from typing import Any

import numpy as np

from gapcore.readers.archive import damaged
from gapcore.readers.tables.json_records import Record
from gapcore.readers.text import too_many_elements

# An arc may be used any number of times, so a small file can describe a huge shape.
MAX_POSITIONS = 3_000_000
# How deep each kind of shape nests its lists of arcs.
_DEPTHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}


def topojson_features(topology: Record, part: str, name: str) -> list[Record]:
    """The features of one of the topology's objects."""
    positions = 0

    def unscaled(xy: Any) -> Any:
        return np.array(xy, dtype=float)[..., :2] * scale + shift

    def joined(indices: Any, depth: int) -> list[Any]:
        nonlocal positions
        if depth:
            return [joined(inner, depth - 1) for inner in indices]
        line: list[Any] = []
        for index in indices:
            arc = arcs[index] if index >= 0 else arcs[~index][::-1]
            if (positions := positions + len(arc)) > MAX_POSITIONS:
                raise too_many_elements(name, MAX_POSITIONS)
            line += arc[bool(line) :]
        return line

    def geometry(shape: Record) -> Record | None:
        kind = shape.get("type")
        if kind == "GeometryCollection":
            return {
                "type": kind,
                "geometries": list(filter(None, map(geometry, shape["geometries"]))),
            }
        if kind in _DEPTHS:
            return {"type": kind, "coordinates": joined(shape["arcs"], _DEPTHS[kind])}
        return (
            {"type": kind, "coordinates": unscaled(shape["coordinates"]).tolist()} if kind else None
        )

    try:
        transform = topology.get("transform")
        scale, shift = (transform["scale"], transform["translate"]) if transform else (1, 0)
        # With a transform, each position of an arc is a step from the one before.
        steps = ([position[:2] for position in arc] for arc in topology.get("arcs", ()))
        arcs = [unscaled(np.cumsum(arc, axis=0) if transform else arc).tolist() for arc in steps]
        found = topology["objects"][part]
        return [
            {
                "type": "Feature",
                "id": shape.get("id"),
                "properties": shape.get("properties"),
                "geometry": geometry(shape),
            }
            for shape in found.get("geometries", [found])
        ]
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise damaged(name) from error
