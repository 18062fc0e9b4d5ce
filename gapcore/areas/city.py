"""A city folder: a city.toml, and the files that it names."""

import functools
import hashlib
import json
from collections import defaultdict
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from gapcore.areas.equipment import find_profile
from gapcore.areas.options import BuildOptions
from gapcore.areas.overrides import OVERRIDE_KEYS, Numbers, Overrides
from gapcore.areas.read_options import CONTAINER_KEYS, READING_KEYS, Reading, check_fraction
from gapcore.areas.toml_config import TomlSection
from gapcore.builder.request import Request, column_of, names_of, shapes_of, surroundings
from gapcore.cache import Entry, code_digest
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import PAPER_BINS, Assumptions
from gapcore.model.assumptions import FORMAT_1_ASSUMPTIONS
from gapcore.progress import Progress
from gapcore.readers import fractions
from gapcore.readers.upload import Upload

if TYPE_CHECKING:
    from gapcore.readers.layers import Placed

CITY_FILE = "city.toml"
_SECTIONS = ("neighbourhoods", "streets", "population", "homes", "containers", "sites", "bins")
_NUMBERS = tuple(field.name for field in fields(Assumptions))
_FRACTION_NUMBERS = ("litres_per_resident_day", "days_between_collections", "max_walk_m")
# Rows this far around the neighbourhoods are read, which is past any walk.
_AROUND_DEGREES = 0.1


@dataclass(frozen=True)
class CityFile:
    path: Path
    reading: Reading
    digest: str  # of the content, so that whatever is cached from it ends when it changes


@dataclass(frozen=True)
class Neighbourhood:
    name: str
    boundary: shapely.Geometry
    residents: float | None


@dataclass(frozen=True)
class City:
    """A city.toml as read. Its files are in the order of `_SECTIONS`."""

    name: str
    credit: str | None
    assumptions: Assumptions
    today_bin: str | None
    equipment: str | None
    overrides: Overrides
    fractions: tuple[tuple[str, Numbers], ...]  # each fraction's own assumptions
    neighbourhoods: CityFile
    streets: CityFile | None
    population: CityFile | None
    homes: CityFile | None
    containers: CityFile | None
    sites: CityFile | None
    bins: CityFile | None

    def options(self, fraction: str) -> BuildOptions:
        own = dict(self.fractions).get(fractions.fraction(fraction).name, ())
        return BuildOptions(fraction, self.equipment, own, self.overrides)


def city_folders(folder: Path) -> list[Path]:
    """The folder itself if it is a city, else the cities in it."""
    found = (
        [folder / CITY_FILE] if (folder / CITY_FILE).is_file() else folder.glob(f"*/{CITY_FILE}")
    )
    if folders := sorted(path.parent for path in found):
        return folders
    raise GapError(
        msg("There is no city.toml in {path}, nor in any folder inside it.", path=str(folder))
    )


def read_city(folder: Path) -> City:
    toml = TomlSection.read(folder.resolve() / CITY_FILE)
    known = ("format", "name", "credit", "equipment", *OVERRIDE_KEYS, "fractions", *_NUMBERS)
    toml.check_keys((*known, *_SECTIONS), ["neighbourhoods"])
    numbers = _numbers(toml, _NUMBERS)
    truck = tuple((key, value) for key, value in numbers if key not in FORMAT_1_ASSUMPTIONS)
    overrides, equipment = Overrides.from_section(toml, truck), toml.text("equipment") or None
    if table := toml.section("fractions"):
        table.check_keys(fractions.NAMES)
    by_fraction = toml.pairs("fractions", _fraction_numbers)
    try:
        assumptions = Assumptions(**dict(numbers))
        for _, own in by_fraction:
            Assumptions(**dict(own))
        if equipment:
            overrides.applied_to(find_profile(equipment))
    except GapError as error:
        raise toml.fault(error.message) from error
    containers = toml.section("containers")
    neighbourhoods, *others = (_city_file(toml, key) for key in _SECTIONS)
    assert neighbourhoods is not None
    return City(
        toml.text("name") or folder.resolve().name,
        toml.text("credit"),
        assumptions,
        containers.text("bin") if containers else None,
        equipment,
        overrides,
        by_fraction,
        neighbourhoods,
        *others,
    )


@functools.lru_cache(maxsize=32)
def neighbourhoods_of(file: CityFile) -> tuple[Neighbourhood, ...]:
    """Return the neighbourhoods, cached on disk so that a start need not import the readers."""
    entry = Entry("areas", code_digest(), file)
    if kept := entry.read():
        rows = json.loads(kept.files["neighbourhoods"])
    else:
        rows = _read_neighbourhoods(file)
        entry.write({"neighbourhoods": json.dumps(rows).encode()})
    return tuple(Neighbourhood(name, shapely.from_wkb(wkb), count) for name, wkb, count in rows)


def city_request(
    city: City, name: str, boundary: shapely.Geometry, options: BuildOptions, progress: Progress
) -> Request:
    """Read the city's files for an area. The options are the caller's to apply."""
    from gapcore.formats.catalogue import read_catalogue
    from gapcore.readers.osm.formats import is_osm

    outlines = [part.boundary for part in neighbourhoods_of(city.neighbourhoods)]
    whole = shapely.box(*(shapely.total_bounds(outlines) + np.repeat([-1, 1], 2) * _AROUND_DEGREES))
    near = surroundings(boundary, options.final_assumptions(city.assumptions).max_walk_m)

    def placed(
        file: CityFile | None, area: shapely.Geometry, *wanted: str, **how: Any
    ) -> "Placed | None":
        if file is None:
            return None
        progress.raise_if_cancelled()
        progress.report(progress.fraction + 0.05, msg("Reading {name}", name=file.path.name))
        return _placed(file, area, *wanted, **how)

    streets = Upload.from_path(city.streets.path) if city.streets else None
    containers = placed(
        city.containers, boundary, "count", "capacity", fraction=options.fraction, around=near
    )
    if containers is not None:
        check_fraction(containers, options.fraction)
    return Request(
        name=name,
        boundary=boundary,
        streets=streets
        if streets and is_osm(streets)
        else placed(city.streets, whole, "direction"),
        containers=containers,
        sites=placed(city.sites, boundary, "space"),
        addresses=placed(city.homes, whole, "residents"),
        census=placed(city.population, boundary, "residents", around=near),
        bins=read_catalogue(Upload.from_path(city.bins.path)) if city.bins else PAPER_BINS,
        today_bin=city.today_bin,
        assumptions=city.assumptions,
        credits=(city.credit,) if city.credit else (),
    )


def _numbers(section: TomlSection, keys: tuple[str, ...]) -> Numbers:
    return tuple((key, number) for key in keys if (number := section.number(key)) is not None)


def _fraction_numbers(table: TomlSection, name: str) -> Numbers:
    section = table.section(name)
    assert section is not None
    section.check_keys(_FRACTION_NUMBERS)
    return _numbers(section, _FRACTION_NUMBERS)


def _city_file(toml: TomlSection, key: str) -> CityFile | None:
    if (section := toml.section(key)) is None:
        return None
    own = {"bins": (), "containers": (*CONTAINER_KEYS, "bin")}.get(key, READING_KEYS)
    section.check_keys(("file", *own), ["file"])
    path = section.file()
    stat = path.stat()
    # Flats may share an address, and so a whole row.
    reading = Reading.from_section(section, keep_repeats=key == "homes")
    return CityFile(
        path, reading, _digest(path, (stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns))
    )


@functools.lru_cache(maxsize=256)
def _digest(path: Path, _version: tuple[int, ...]) -> str:
    return hashlib.sha256(Upload.from_path(path).content).hexdigest()


@functools.lru_cache(maxsize=6)
def _placed(file: CityFile, area: shapely.Geometry, *wanted: str, **how: Any) -> "Placed":
    """Read a file. A city's streets and homes stay in memory for its next neighbourhood."""
    return file.reading.place(Upload.from_path(file.path), area, *wanted, **how)


def _read_neighbourhoods(file: CityFile) -> list[tuple[str, str, float | None]]:
    """Return each one's name, outline and residents. Rows with one name are parts of one."""
    wanted = ["residents"] if "residents_column" in dict(file.reading.stated) else []
    placed = file.reading.place(Upload.from_path(file.path), None, *wanted)
    shapes, names = shapely.make_valid(shapes_of(placed)), names_of(placed)
    if (
        placed.left_out.keys() - {"filtered", "repeated"}
        or not shapely.area(shapes).all()
        or not all(names)
    ):
        raise GapError(
            msg(
                "{name} needs a polygon and a name for each neighbourhood. Name the column of "
                "names in city.toml.",
                name=file.path.name,
            )
        )
    residents = column_of(placed, "residents", 0.0)
    parts = defaultdict(list)
    for row, name in enumerate(names):
        parts[name].append(row)
    return [
        (name, shapely.union_all(shapes[rows]).wkb_hex, float(residents[rows].sum()) or None)
        for name, rows in parts.items()
    ]
