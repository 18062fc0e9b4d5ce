"""The roads that a truck may use, as GeoJSON."""

import json

import numpy as np

from gapcore.errors import GapError
from gapcore.formats.geojson import WRONG_SHAPE, parts, positions_of
from gapcore.messages import msg
from gapcore.model import Roads
from gapcore.readers.archive import decompress
from gapcore.readers.text import parse_json
from gapcore.readers.upload import Upload


def roads_json(roads: Roads) -> str:
    features = [
        {
            "type": "Feature",
            "properties": {"one_way": one_way},
            "geometry": {"type": "LineString", "coordinates": line.tolist()},
        }
        for line, one_way in zip(roads.lines, roads.one_way.tolist(), strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":"))


def read_roads(upload: Upload) -> Roads | None:
    """Return None for a file with no roads."""
    data = parse_json(decompress(upload))
    lines, one_way = [], []
    try:
        for feature in data["features"]:
            for line in parts(feature["geometry"], "LineString"):
                lines.append(positions_of(line))
                one_way.append(bool((feature.get("properties") or {}).get("one_way")))
    except WRONG_SHAPE as error:
        raise GapError(
            msg("{name} does not hold lines in longitude and latitude.", name=upload.name)
        ) from error
    return Roads(tuple(lines), np.array(one_way, dtype=bool)) if lines else None
