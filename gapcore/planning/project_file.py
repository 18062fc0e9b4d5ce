"""A whole project as one file: a zip of JSON and the area's instance files."""

import json
from dataclasses import asdict
from typing import Any

from gapcore.errors import GapError
from gapcore.formats.front import front_from_json, front_to_json
from gapcore.formats.instance import instance_from_files, instance_to_files
from gapcore.formats.versions import check_format
from gapcore.messages import msg
from gapcore.model import Assumptions, BinType, Catalogue, Instance
from gapcore.model.picks import PICKS
from gapcore.model.plan import MAX_BINS_A_ROW
from gapcore.planning.project import (
    MAX_FRONTS,
    MAX_PINS,
    MAX_UNDO,
    Edit,
    Layout,
    Pin,
    Project,
    SavedFront,
)
from gapcore.planning.settings import Settings
from gapcore.readers.archive import damaged, decompress, is_zip, unzip, zip_names, zipped
from gapcore.readers.text import parse_json
from gapcore.readers.upload import Upload
from gapcore.solvers import METHODS, Evolution, Options

FORMAT = 1
_FORMAT_1_PICKS = {"budget": "today-budget", "walk": "least-cost", "complete": "least-overflow"}
_INDEX, _AREA = "project.json", "area/"


def project_file(project: Project) -> bytes:
    index = {
        "format": FORMAT,
        "settings": _settings_to_json(project.settings),
        "fronts": [
            {
                "settings": _settings_to_json(settings),
                "complete": result.complete,
                "front": front_to_json(settings.instance(project.area), result.front),
            }
            for settings, result in list(project.results.items())
        ],
        "selection": project.selection,
        "pins": [asdict(pin) for pin in project.pins],
        "edits": [asdict(edit) for edit in project.edits],
    }
    files = {_AREA + name: content for name, content in instance_to_files(project.area).items()}
    return zipped({_INDEX: json.dumps(index).encode(), **files})


def read_project(upload: Upload) -> Project:
    upload = decompress(upload)
    names = zip_names(upload) if is_zip(upload) else []
    if _INDEX not in names:
        raise GapError(
            msg(
                "{name} is not a GAP Planner project. Choose a file made with Save project.",
                name=upload.name,
            )
        )
    files = unzip(upload, names)
    index = parse_json(Upload(upload.name, files[_INDEX]))
    check_format(index, upload.name, FORMAT)
    own = {name.removeprefix(_AREA): files[name] for name in names if name.startswith(_AREA)}
    try:
        return _project(index, instance_from_files(own), upload.name)
    except GapError as error:
        raise error.in_file(upload.name) from error
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise damaged(upload.name) from error


def _project(index: dict[str, Any], area: Instance, name: str) -> Project:
    project = Project(area, _settings(index["settings"], area))
    for entry in _list(index["fronts"], MAX_FRONTS):
        settings = _settings(entry["settings"], area)
        front = front_from_json(entry["front"], settings.instance(area), name)
        project.results[settings] = SavedFront(front, bool(entry["complete"]))
    project.selection = _selection(index["selection"], area)
    project.pins = [
        Pin(str(pin["name"]), _layout(pin["layout"], area))
        for pin in _list(index["pins"], MAX_PINS)
    ]
    project.edits = [
        Edit(_selection(edit["before"], area), _layout(edit["after"], area))
        for edit in _list(index["edits"], MAX_UNDO)
    ]
    return project


def _settings_to_json(settings: Settings) -> dict[str, Any]:
    return {
        "assumptions": asdict(settings.assumptions),
        "bins": [asdict(kind) for kind in settings.bins],
        "today_type_only": settings.today_type_only,
        "required": sorted(settings.required),
        "forbidden": sorted(settings.forbidden),
        "space_m2": dict(sorted(settings.space_m2)),
        "zones": settings.zones,
        "budget": settings.budget,
        "max_moves": settings.max_moves,
        "method": settings.method,
        "options": asdict(settings.options),
    }


def _settings(data: dict[str, Any], area: Instance) -> Settings:
    options = {**data["options"], "evolution": Evolution(**data["options"]["evolution"])}
    settings = Settings(
        Assumptions(**data["assumptions"]),
        Catalogue(tuple(BinType(**kind) for kind in data["bins"])),
        today_type_only=bool(data["today_type_only"]),
        required=frozenset(data["required"]),
        forbidden=frozenset(data["forbidden"]),
        space_m2=frozenset((site, float(space)) for site, space in data["space_m2"].items()),
        zones=tuple(tuple((float(x), float(y)) for x, y in zone) for zone in data["zones"]),
        budget=None if data["budget"] is None else float(data["budget"]),
        max_moves=None if data["max_moves"] is None else int(data["max_moves"]),
        method=data["method"],
        options=Options(**options),
    )
    for site in (*settings.required, *settings.forbidden, *dict(settings.space_m2)):
        area.sites.row(site)
    if settings.method not in METHODS or any(len(zone) < 3 for zone in settings.zones):
        raise ValueError(settings)
    return settings


def _selection(data: Any, area: Instance) -> str | Layout:
    if isinstance(data, str):
        return {**dict(zip(PICKS, PICKS, strict=True)), **_FORMAT_1_PICKS}[data]
    return _layout(data, area)


def _layout(data: Any, area: Instance) -> Layout:
    for site, held in data.items():
        area.sites.row(site)
        if not all(type(count) is int and 0 <= count <= MAX_BINS_A_ROW for count in held.values()):
            raise ValueError(held)
    return data


def _list(data: Any, most: int) -> list[Any]:
    if not isinstance(data, list) or len(data) > most:
        raise ValueError("Not a list of the size that a project has.")
    return data
