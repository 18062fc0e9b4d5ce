"""The roads that a truck may use, as GeoJSON."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np

from gapcore.errors import GapError
from gapcore.formats.geojson import WRONG_SHAPE, parts, positions_of
from gapcore.messages import msg
from gapcore.model import Roads
from gapcore.model.arrays import Bools
from gapcore.model.roads import TourFit
from gapcore.readers.archive import decompress
from gapcore.readers.text import parse_json
from gapcore.readers.upload import Upload


def roads_json(roads: Roads) -> str:
    features = [
        {
            "type": "Feature",
            "properties": {"one_way": one_way} | ({"through_only": True} if through_only else {}),
            "geometry": {"type": "LineString", "coordinates": line.tolist()},
        }
        for line, one_way, through_only in zip(
            roads.lines, roads.one_way.tolist(), roads.through_only, strict=True
        )
    ]
    fit = {"tour_fit": asdict(roads.fit)} if roads.fit else {}
    collection = {"type": "FeatureCollection", **fit, "features": features}
    return json.dumps(collection, separators=(",", ":"))


def read_roads(upload: Upload) -> Roads | None:
    """Return None for a file with no roads."""
    data = parse_json(decompress(upload))
    lines, properties = [], []
    try:
        for feature in data["features"]:
            for line in parts(feature["geometry"], "LineString"):
                if len(points := positions_of(line)) > 1:
                    lines.append(points)
                    properties.append(dict(feature.get("properties") or {}))
    except WRONG_SHAPE as error:
        raise GapError(
            msg("{name} does not hold lines in longitude and latitude.", name=upload.name)
        ) from error
    one_way, through_only = (_flags(properties, key, upload) for key in ("one_way", "through_only"))
    return Roads(tuple(lines), one_way, through_only, _fit(data)) if lines else None


def _flags(properties: list[dict[str, Any]], key: str, upload: Upload) -> Bools:
    values = [given.get(key) or False for given in properties]
    if wrong := [value for value in values if value not in (True, False)]:
        raise GapError(
            msg(
                "In {name}, {key} must be true or false, not {value}.",
                name=upload.name,
                key=key,
                value=json.dumps(wrong[0])[:40],
            )
        )
    return np.array(values, dtype=bool)


def _fit(data: Any) -> TourFit | None:
    """Return None for a fit that is missing or damaged: tours can be estimated without one."""
    try:
        saved = data["tour_fit"]
        rows = np.array([saved["stop_shares"], saved["tree_factors"]], dtype=float, ndmin=2)
        shares, factors = (tuple(map(float, row)) for row in rows)
        fit = TourFit(shares, factors, float(saved["patched_factor"]))
    except WRONG_SHAPE:
        return None
    in_range = ((rows > 0) & (rows < 100)).all() and 0 <= fit.patched_factor <= 1
    return fit if shares and in_range and (np.diff(shares) > 0).all() else None
