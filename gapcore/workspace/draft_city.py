"""A draft that has a file of neighbourhoods, as a city folder."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely

from gapcore.areas.city import CITY_FILE
from gapcore.areas.read_options import section_from_choices
from gapcore.atomic import cannot_write, write_atomically
from gapcore.builder.request import column_of, names_of, shapes_of
from gapcore.errors import GapError
from gapcore.formats.catalogue import catalogue_csv
from gapcore.messages import msg
from gapcore.model import PAPER_BINS
from gapcore.readers.upload import Upload
from gapcore.workspace.draft import Draft, Role

_SECTIONS: dict[Role, str] = {
    "streets": "streets",
    "census": "population",
    "addresses": "homes",
    "containers": "containers",
    "sites": "sites",
}


def check_city(draft: Draft) -> None:
    """Raise unless every file can be placed, and every neighbourhood has an outline and a name."""
    placed = draft.placed("neighbourhoods")
    if not len(placed.frame) or not shapely.area(shapes_of(placed)).all():
        raise GapError(msg("{name} needs a polygon for each neighbourhood.", name=placed.name))
    if not all(names_of(placed)):
        raise GapError(
            msg("Some neighbourhoods have no name. Choose the column that holds their names.")
        )
    for role in draft.files:
        placed = draft.placed(role)
        if role == "census" and "residents" not in placed.frame:
            raise GapError(
                msg("Choose the column of {name} that holds the residents.", name=placed.name)
            )


def city_files(draft: Draft) -> dict[str, bytes]:
    """Return the folder's files: the uploads as they came, and how to read them in city.toml."""
    check_city(draft)
    files: dict[str, bytes] = {}
    sections: dict[str, dict[str, Any]] = {}

    def add(section: str, upload: Upload, keys: Mapping[str, Any]) -> None:
        ending = re.search(r"(\.[a-z0-9]{1,8}){0,2}$", upload.name.lower())
        name = section + (ending[0] if ending else "")
        files[name], sections[section] = upload.content, {"file": name, **keys}

    counted = "residents" in draft.placed("neighbourhoods").frame
    columns = {"name": "name", **({"residents": "residents"} if counted else {})}
    add("neighbourhoods", Upload(".geojson", _neighbourhoods(draft)), columns)
    if draft.osm:
        add("streets", draft.osm.upload, {})
    for role, section in _SECTIONS.items():
        if file := draft.files.get(role):
            # The axes stay as they were on the map, whichever neighbourhood is built.
            choices = replace(file.choices, swap_axes=draft.placed(role).swapped)
            keys = section_from_choices(choices, file.layer.part, containers=role == "containers")
            add(section, file.upload, keys)
    if draft.bins != PAPER_BINS:
        add("bins", Upload(".csv", catalogue_csv(draft.bins).encode()), {})
    lines = [f"name = {_toml(draft.title)}"]
    for section, keys in sections.items():
        lines += ["", f"[{section}]", *(f"{key} = {_toml(value)}" for key, value in keys.items())]
    return {**files, CITY_FILE: "\n".join([*lines, ""]).encode(errors="replace")}


def write_city(draft: Draft, folder: Path) -> Path:
    """Write the city into a folder of its own, in place of any earlier one."""
    files = city_files(draft)
    for name, content in files.items():
        write_atomically(folder / name, content)
    try:
        for stale in (path for path in folder.iterdir() if path.name not in files):
            stale.unlink()
    except OSError as error:
        raise cannot_write(folder, error) from error
    return folder


def _neighbourhoods(draft: Draft) -> bytes:
    placed = draft.placed("neighbourhoods")
    rows = zip(shapes_of(placed), names_of(placed), column_of(placed, "residents", 0), strict=True)
    features = [
        {
            "type": "Feature",
            "properties": {"name": name, "residents": float(residents)},
            "geometry": shape.__geo_interface__,
        }
        for shape, name, residents in rows
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(k)} = {_toml(v)}" for k, v in value.items()) + "}"
    # JSON writes text, numbers, switches and lists as TOML does, but for this one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
