"""A whole project as one file: a zip of JSON and the area's instance files."""

import json
from dataclasses import asdict, replace
from typing import Any

from gapcore.errors import GapError
from gapcore.formats.front import front_from_json, front_to_json
from gapcore.formats.geojson import WRONG_SHAPE
from gapcore.formats.instance import instance_from_files, instance_to_files
from gapcore.formats.instance_json import instance_format
from gapcore.formats.versions import check_format
from gapcore.messages import msg
from gapcore.model import Instance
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
from gapcore.planning.settings_json import format_1_json, parsed_settings, settings_to_json
from gapcore.readers.archive import damaged, decompress, is_zip, unzip, zip_names, zipped
from gapcore.readers.text import parse_json
from gapcore.readers.upload import Upload

FORMAT = 2
_FORMAT_1_PICKS = {
    "today-budget": "budget",
    "least-cost": "walk",
    "least-overflow": "complete",
    "compromise": "compromise",
}
_INDEX, _AREA = "project.json", "area/"


def project_file(project: Project) -> bytes:
    files = {_AREA + name: content for name, content in instance_to_files(project.area).items()}
    return zipped({_INDEX: json.dumps(project_to_json(project)).encode(), **files})


def project_to_json(project: Project) -> dict[str, Any]:
    """Return all but the area: in format 1, unless the first release would misread that."""
    results = list(project.results.items())
    every = (project.settings, *(settings for settings, _ in results))
    old = instance_format(project.area) == 1 and not project.area.equipment
    old = old and all(map(format_1_json, every))
    as_json = format_1_json if old else settings_to_json

    def selection(chosen: str | Layout) -> str | Layout:
        return _FORMAT_1_PICKS[chosen] if old and isinstance(chosen, str) else chosen

    return {
        "format": 1 if old else FORMAT,
        "settings": as_json(project.settings),
        "fronts": [
            {
                "settings": as_json(settings),
                "complete": result.complete,
                "front": front_to_json(settings.instance(project.area), result.front),
            }
            for settings, result in results
        ],
        "selection": selection(project.selection),
        "pins": [asdict(pin) for pin in project.pins],
        "edits": [{"before": selection(e.before), "after": e.after} for e in project.edits],
    }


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
        area = instance_from_files(own, unedited=True)
    except GapError as error:
        raise error.in_file(upload.name) from error
    return project_from_json(index, area, upload.name)


def project_from_json(index: Any, area: Instance, name: str) -> Project:
    """Return the project that `project_to_json` gave. `name` is the file's, for messages."""
    check_format(index, name, FORMAT)
    try:
        return _project(index, area, name)
    except GapError as error:
        raise error.in_file(name) from error
    except WRONG_SHAPE as error:
        raise damaged(name) from error


def _project(index: dict[str, Any], area: Instance, name: str) -> Project:
    project = Project(area, parsed_settings(index["settings"], area))
    for entry in _list(index["fronts"], MAX_FRONTS):
        settings = parsed_settings(entry["settings"], area)
        scenario = project.scenario if settings == project.settings else settings.scenario(area)
        front = front_from_json(entry["front"], scenario.instance, name)
        if front.model not in (None, settings.model):
            raise ValueError("The front was scored by another model.")
        # Format 1 kept a front's rules only in its settings.
        front = replace(front, rules=scenario.rules)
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


def _selection(data: Any, area: Instance) -> str | Layout:
    if isinstance(data, str):
        return data if data in PICKS else {old: new for new, old in _FORMAT_1_PICKS.items()}[data]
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
