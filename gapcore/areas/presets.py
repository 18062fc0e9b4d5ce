"""The areas that come with the product, from the recipes in data/presets."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import shapely

from gapcore.areas.options import BuildOptions
from gapcore.areas.read_options import Reading, check_fraction
from gapcore.areas.toml_config import TomlSection
from gapcore.builder.request import Request, shapes_of, surroundings
from gapcore.config import url_setting
from gapcore.download.fetch import Service, fetch
from gapcore.errors import ContainersDownloadError, GapError
from gapcore.geometry import circle, touching
from gapcore.messages import msg
from gapcore.model import Note
from gapcore.paths import DATA_DIR
from gapcore.progress import Progress
from gapcore.readers.upload import Upload

if TYPE_CHECKING:
    from gapcore.readers.layers import Placed


@dataclass(frozen=True)
class Portal:
    """Where a city publishes its containers."""

    url: str
    setting: str  # the environment variable that replaces the address
    reading: Reading
    bin: str
    credit: str


@dataclass(frozen=True)
class Preset:
    key: str
    name: str
    city: str
    boundary: shapely.Geometry
    residents: float | None
    extract: Path | None  # its own OpenStreetMap file; without one, it is downloaded
    built: Path | None  # its ready-built instance
    portal: Portal | None  # without one, it has no communal containers today


@functools.cache
def presets() -> tuple[Preset, ...]:
    recipes = map(TomlSection.read, sorted((DATA_DIR / "presets").glob("*.toml")))
    return tuple(_preset(recipe, key) for recipe in recipes for key in recipe.values["areas"])


def preset_request(
    preset: Preset, options: BuildOptions, progress: Progress, *, with_containers: bool
) -> Request:
    """Fetch a preset's sources. The options are the caller's to apply."""
    portal = preset.portal if with_containers else None
    containers, notes = (
        _download(portal, preset.boundary, options, progress) if portal else (None, ())
    )
    return Request(
        name=preset.name,
        boundary=preset.boundary,
        streets=Upload.from_path(preset.extract) if preset.extract else None,
        containers=containers,
        residents=preset.residents,
        today_bin=preset.portal.bin if preset.portal else None,
        osm_containers=False,
        credits=(portal.credit,) if portal else (),
        notes=notes,
    )


def _download(
    portal: Portal, boundary: shapely.Geometry, options: BuildOptions, progress: Progress
) -> tuple["Placed", tuple[Note, ...]]:
    url = url_setting(portal.setting, portal.url)
    service = Service(url, msg("You can bring the city's file of containers instead."))

    near = surroundings(boundary, options.final_assumptions().max_walk_m)

    @functools.cache
    def placed(content: bytes) -> "Placed":
        upload = Upload(portal.url.rpartition("/")[2], content)
        try:
            found = portal.reading.place(upload, boundary, fraction=options.fraction, around=near)
        except GapError as error:
            raise service.failure(error.message) from error
        if not touching(shapes_of(found), boundary).any():
            raise service.failure(msg("Its list has no container in this area."))
        return found

    try:
        stage = msg("Downloading the city's containers")
        answer = fetch(service, {"kind": "file"}, stage, progress, placed)
        containers = placed(answer.content)
    except GapError as error:
        raise ContainersDownloadError(
            msg("Today's containers could not be downloaded. {cause}", cause=error.message)
        ) from error
    check_fraction(containers, options.fraction)
    source = msg(
        "Containers: downloaded from {host} on {day}.", host=service.host, day=str(answer.day)
    )
    return containers, (Note(source),)


def _preset(recipe: TomlSection, key: str) -> Preset:
    area, portal = recipe.values["areas"][key], recipe.section("containers")
    if "polygon" in area:
        boundary = shapely.Polygon(area["polygon"])
    elif "box" in area:
        boundary = shapely.box(*area["box"])
    else:
        boundary = circle(area["lon"], area["lat"], area["radius_m"])
    return Preset(
        key=key,
        name=area["name"],
        city=recipe.values["city"],
        boundary=boundary,
        residents=area.get("residents"),
        extract=DATA_DIR / area["extract"] if "extract" in area else None,
        built=DATA_DIR / area["built"] if "built" in area else None,
        portal=_portal(portal) if portal else None,
    )


def _portal(section: TomlSection) -> Portal:
    url, setting, kind, credit = (section.values[k] for k in ("url", "setting", "bin", "credit"))
    return Portal(url, setting, Reading.from_section(section), kind, credit)
