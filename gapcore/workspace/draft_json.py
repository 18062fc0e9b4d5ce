"""A draft as plain JSON, with its uploads kept elsewhere by name."""

from collections.abc import Callable
from dataclasses import asdict, fields, replace
from typing import Any

import shapely

from gapcore.download.nominatim import Place
from gapcore.model import BinType, Catalogue
from gapcore.progress import Progress
from gapcore.readers.layers import Choices, Filter
from gapcore.readers.upload import Upload
from gapcore.workspace.draft import Draft, UploadedFile, read_file

_PLAIN = ("name", "radius_m", "residents", "osm_containers", "fraction", "closed")


def draft_to_json(draft: Draft, keep: Callable[[Upload], str]) -> dict[str, Any]:
    """`keep` stores an upload, and returns the name under which it can be fetched."""
    place = draft.place
    return {
        **{name: getattr(draft, name) for name in _PLAIN},
        "outline": shapely.to_wkb(draft.outline, hex=True),
        "place": place and vars(place) | {"boundary": shapely.to_wkb(place.boundary, hex=True)},
        "bins": [asdict(kind) for kind in draft.bins],
        "osm": keep(draft.osm.upload) if draft.osm else None,
        "files": {
            role: {"upload": keep(f.upload), "part": f.layer.part, "choices": asdict(f.choices)}
            for role, f in draft.files.items()
        },
    }


def draft_from_json(data: dict[str, Any], fetch: Callable[[str], Upload]) -> Draft:
    """Read the uploads again, and apply the corrections that were made to them."""
    draft = Draft(
        outline=shapely.from_wkb(data["outline"]),
        bins=Catalogue(tuple(BinType(**kind) for kind in data["bins"])),
    )
    if place := data["place"]:
        boundary = shapely.from_wkb(place["boundary"])
        draft = replace(draft, place=Place(**place | {"boundary": boundary}))
    if data["osm"]:
        draft = draft.with_file(read_file("streets", fetch(data["osm"]), Progress()))
    for role, saved in data["files"].items():
        file = UploadedFile.read(role, fetch(saved["upload"]), saved["part"] or None)
        draft = draft.with_file(replace(file, choices=_choices(saved["choices"])))
    return replace(draft, **{name: data[name] for name in _PLAIN if name in data})


def _choices(saved: dict[str, Any]) -> Choices:
    known = {field.name for field in fields(Choices)}
    given = {name: _tuples(value) for name, value in saved.items() if name in known}
    filters = tuple(Filter(each["column"], tuple(each["values"])) for each in saved["filters"])
    return replace(Choices(**given), filters=filters)


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list | tuple) else value
