"""OpenStreetMap's data in a table: Overpass JSON, and tags that were exported as columns."""

from dataclasses import replace
from typing import Any

from gapcore.readers.fractions import fractions_of_tags
from gapcore.readers.layers.layer import Layer
from gapcore.readers.tables.json_records import Record

TAGS_FRACTION = "fraction (from tags)"
_KINDS = ("node", "way", "relation")


def is_overpass(records: list[Record]) -> bool:
    return all(record.get("type") in _KINDS and type(record.get("id")) is int for record in records)


def overpass_features(elements: list[Record]) -> tuple[list[Record], tuple[int, ...]]:
    """The elements as features, and the numbers of those that are only another's corners."""
    by_id = {(element["type"], element["id"]): element for element in reversed(elements)}
    parts = {part for element in elements for part in _parts(element)}

    def positions(element: Record) -> list[list[Any]]:
        if "lon" in element:
            return [[element["lon"], element.get("lat")]]
        if drawn := _entries(element, "geometry"):
            return [[point.get("lon"), point.get("lat")] for point in drawn]
        nodes = [by_id.get(part, {}) for part in _parts(element) if part[0] == "node"]
        return [[node["lon"], node.get("lat")] for node in nodes if "lon" in node]

    def geometry(element: Record) -> Record | None:
        line = positions(element)
        if element["type"] == "way" and len(line) > 1:
            ring = len(line) > 3 and line[0] == line[-1] and "highway" not in _tags(element)
            return {"type": "Polygon", "coordinates": [line]} if ring else _line(line)
        match element:
            case {"center": {"lon": lon, "lat": lat}} | {"lon": lon, "lat": lat}:
                return {"type": "Point", "coordinates": [lon, lat]}
            case {
                "bounds": {
                    "minlon": float(w),
                    "minlat": float(s),
                    "maxlon": float(e),
                    "maxlat": float(n),
                }
            }:
                return {"type": "Point", "coordinates": [(w + e) / 2, (s + n) / 2]}
        # A relation stands at the first of its members that has a position.
        members = [*_entries(element, "members"), *(by_id.get(p, {}) for p in _parts(element))]
        first = next(filter(None, map(positions, members)), None)
        return {"type": "Point", "coordinates": first[0]} if first else None

    features, corners = [], []
    for number, element in enumerate(elements, 1):
        if (element["type"], element["id"]) in parts and not _is_own_thing(element):
            corners.append(number)
        else:
            properties = {"type": element["type"], "id": element["id"], **_tags(element)}
            features.append({"properties": properties, "geometry": geometry(element)})
    return features, tuple(corners)


def with_tags_fraction(layer: Layer) -> Layer:
    """The layer with a column for what each row's `amenity` and `recycling:*` tags say it takes."""
    cells = layer.table.cells
    keys = {title: title.lower().replace("recycling_", "recycling:") for title in layer.columns}
    keys = {t: "recycling_type" if key == "recycling:type" else key for t, key in keys.items()}
    keys = {t: k for t, k in keys.items() if k in ("amenity", "waste") or k.startswith("recycling")}
    amenity = next((cells[title] for title in keys if keys[title] == "amenity"), None)
    tagged = any(title.lower().startswith("recycling:") for title in keys)
    if not tagged and (amenity is None or not amenity.isin(("waste_disposal", "recycling")).any()):
        return layer
    named = []
    for row in cells[list(keys)].to_numpy().tolist():
        tags = {key: cell.lower() for key, cell in zip(keys.values(), row, strict=True) if cell}
        found = fractions_of_tags(tags)
        named.append(
            ", ".join(found) or tags.get("amenity", "").replace("recycling", "unspecified")
        )
    return replace(layer, table=replace(layer.table, cells=cells.assign(**{TAGS_FRACTION: named})))


def _line(line: list[list[Any]]) -> Record:
    return {"type": "LineString", "coordinates": line}


def _tags(element: Record) -> Record:
    return tags if isinstance(tags := element.get("tags"), dict) else {}


def _is_own_thing(element: Record) -> bool:
    """A gate in a fence around the bins has tags, and is still only a corner."""
    return bool(_tags(element).keys() - {"barrier", "entrance", "access", "source", "created_by"})


def _entries(element: Record, key: str) -> list[Record]:
    listed = element.get(key)
    return (
        [entry for entry in listed if isinstance(entry, dict)] if isinstance(listed, list) else []
    )


def _parts(element: Record) -> list[tuple[Any, Any]]:
    nodes = element.get("nodes")
    parts: list[tuple[Any, Any]]
    parts = [("node", node) for node in nodes] if isinstance(nodes, list) else []
    parts += [(member.get("type"), member.get("ref")) for member in _entries(element, "members")]
    return [part for part in parts if part[0] in _KINDS and type(part[1]) is int]
