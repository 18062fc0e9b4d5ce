"""The JSON files of an instance: its description, boundary and streets."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from typing import Any

import numpy as np

from gapcore.errors import GapError
from gapcore.formats.geojson import WRONG_SHAPE, parts, positions_of
from gapcore.formats.versions import check_format
from gapcore.messages import Message, msg, printable
from gapcore.model import Assumptions, Generators, Instance, Note, Streets
from gapcore.model.assumptions import FORMAT_1_ASSUMPTIONS
from gapcore.model.scoring import MODELS
from gapcore.readers import fractions
from gapcore.readers.archive import damaged, decompress
from gapcore.readers.text import parse_json
from gapcore.readers.upload import Upload

FORMAT = 2


def instance_format(instance: Instance) -> int:
    """Return 1 unless the first release would misread the instance."""
    plain = (
        instance.model == "paper"
        and instance.fraction == "general"
        and instance.assumptions.fit_format_1
        and not len(instance.neighbours)
        and not instance.generators.outside.any()
    )
    return 1 if plain else 2


def description_json(instance: Instance, checksums: Mapping[str, str]) -> str:
    version = instance_format(instance)
    assumptions = asdict(instance.assumptions)
    names = assumptions if version > 1 else FORMAT_1_ASSUMPTIONS
    labels = {"equipment": instance.equipment, "currency": instance.currency}
    description = {
        "format": version,
        **({"model": instance.model, "fraction": instance.fraction} if version > 1 else {}),
        **{key: label for key, label in labels.items() if label},
        "name": instance.name,
        "schematic": bool(instance.schematic),
        "assumptions": {name: float(assumptions[name]) for name in names},
        "reach_m": float(instance.reach_m),
        "credits": list(instance.credits),
        "notes": [{**n.message.to_json(), "warning": bool(n.warning)} for n in instance.notes],
        "checksums": dict(checksums),
    }
    return json.dumps(description, indent=1, ensure_ascii=False) + "\n"


def read_description(upload: Upload) -> dict[str, Any]:
    """The fields of `Instance` that the file gives, and the tables' `checksums` if it has them."""
    data = parse_json(decompress(upload))
    check_format(data, upload.name, FORMAT)

    def checked(key: str, value: Any, kind: type) -> Any:
        if kind is float and type(value) is int and abs(value) < 1e300:
            value = float(value)
        if not isinstance(value, kind) or (isinstance(value, float) and not 0 <= value < math.inf):
            raise GapError(
                msg(
                    "{name}: {value} is not a valid value for {key}.",
                    name=upload.name,
                    value=json.dumps(value)[:60],
                    key=key,
                )
            )
        return value

    kinds = {"name": str, "schematic": bool, "reach_m": float, "credits": list, "notes": list}
    kinds |= {"checksums": dict} | dict.fromkeys(
        ("model", "fraction", "equipment", "currency"), str
    )
    given = {key: checked(key, data[key], kind) for key, kind in kinds.items() if key in data}
    for key, allowed in (("model", MODELS), ("fraction", fractions.NAMES)):
        if key not in given:
            continue
        given[key] = given[key].strip().lower()
        if given[key] not in allowed:
            raise GapError(
                msg(
                    "{name}: {key} must be one of {allowed}, not “{value}”.",
                    name=upload.name,
                    key=key,
                    allowed=list(allowed),
                    value=printable(given[key][:60]),
                )
            )
    given["credits"] = tuple(checked("credits", text, str) for text in given.get("credits", ()))
    try:
        given["notes"] = tuple(
            Note(Message.from_json(note), bool(note.get("warning")))
            for note in given.get("notes", ())
        )
    except WRONG_SHAPE as error:
        raise damaged(upload.name) from error
    assumptions = checked("assumptions", data.get("assumptions", {}), dict)
    known = [field.name for field in fields(Assumptions)]
    for key in assumptions.keys() - known:
        raise GapError(
            msg(
                "{name}: there is no assumption called {key}. They are: {known}.",
                name=upload.name,
                key=key,
                known=known,
            )
        )
    values = {key: checked(key, value, float) for key, value in assumptions.items()}
    try:
        return {**given, "assumptions": replace(Assumptions(), **values)}
    except GapError as error:
        raise error.in_file(upload.name) from error


def boundary_json(boundary: Mapping[str, Any]) -> str:
    return json.dumps({"type": "Feature", "properties": {}, "geometry": dict(boundary)}) + "\n"


def read_outline(upload: Upload) -> dict[str, Any]:
    """The GeoJSON geometry of an instance's boundary."""
    data = parse_json(decompress(upload))
    try:
        shapes = [feature.get("geometry", feature) for feature in data.get("features", [data])]
        polygons = [polygon for shape in shapes for polygon in parts(shape, "Polygon")]
        if min(len(positions_of(ring)) for polygon in polygons for ring in polygon) < 4:
            raise ValueError("a ring needs four positions")
    except WRONG_SHAPE as error:
        raise GapError(
            msg("{name} does not hold a polygon in longitude and latitude.", name=upload.name)
        ) from error
    return shapes[0] if len(shapes) == 1 else {"type": "MultiPolygon", "coordinates": polygons}


def streets_json(streets: Streets, generators: Generators) -> str:
    features = [
        {
            "type": "Feature",
            "properties": {
                "generator": generators.ids[row] if row >= 0 else None,
                "cut_off": cut,
                **({"name": name} if name else {}),
            },
            "geometry": {"type": "LineString", "coordinates": line.tolist()},
        }
        for line, row, cut, name in zip(
            streets.lines,
            streets.generator.tolist(),
            streets.cut_off.tolist(),
            streets.names or [""] * len(streets.lines),
            strict=True,
        )
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":"))


def read_streets(upload: Upload, generators: Generators) -> Streets:
    data = parse_json(decompress(upload))
    rows = {None: -1} | {generator: row for row, generator in enumerate(generators.ids)}
    lines, generator, cut_off, names = [], [], [], []
    try:
        for feature in data["features"]:
            properties = feature.get("properties") or {}
            if properties.get("generator") not in rows:
                raise GapError(
                    msg(
                        "{name} names a generator {generator}, which is not in generators.csv.",
                        name=upload.name,
                        generator=str(properties["generator"]),
                    )
                )
            for line in parts(feature["geometry"], "LineString"):
                lines.append(positions_of(line))
                generator.append(rows[properties.get("generator")])
                cut_off.append(bool(properties.get("cut_off")))
                names.append(str(properties.get("name") or ""))
    except WRONG_SHAPE as error:
        raise GapError(
            msg("{name} does not hold lines in longitude and latitude.", name=upload.name)
        ) from error
    return Streets(
        tuple(lines),
        np.array(generator, dtype=np.int32),
        np.array(cut_off, dtype=bool),
        tuple(names) if any(names) else (),
    )
