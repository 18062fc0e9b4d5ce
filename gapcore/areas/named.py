"""The areas that can be picked by name: the presets, and the neighbourhoods of city folders."""

import difflib
import functools
import hashlib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import shapely

from gapcore.areas.city import City, city_folders, city_request, neighbourhoods_of, read_city
from gapcore.areas.options import BuildOptions
from gapcore.areas.presets import Preset, preset_request, presets
from gapcore.builder.request import Detail, Request
from gapcore.cache import Entry, code_digest
from gapcore.errors import GapError
from gapcore.formats.instance import instance_from_files, instance_to_files, read_instance
from gapcore.messages import msg
from gapcore.model import Instance
from gapcore.paths import DATA_DIR
from gapcore.progress import Progress
from gapcore.readers import fractions
from gapcore.readers.text import normalise_name

_DEFAULT_KEYS = ("trouville", "karhula")


@dataclass(frozen=True)
class Area:
    """A named area and its sources. Two are equal only if all their sources are."""

    key: str  # "trouville" for a preset, "montevideo/pocitos" for a neighbourhood
    title: str
    group: str  # its city
    boundary: shapely.Geometry = field(repr=False)
    residents: float | None = field(default=None, repr=False)
    city: City | None = field(default=None, repr=False)
    preset: Preset | None = field(default=None, repr=False)

    @property
    def needs_download(self) -> bool:
        if self.city is not None:
            return self.city.streets is None
        return self.preset is not None and self.preset.extract is None

    def within(self, boundary: shapely.Geometry) -> "Area":
        """Another outline on the same sources. The count of residents no longer holds."""
        preset = self.preset and replace(self.preset, boundary=boundary, residents=None, built=None)
        return replace(self, boundary=boundary, residents=None, preset=preset)


def list_areas(cities_dir: Path | None = None) -> list[Area]:
    """The presets, then each city's neighbourhoods. The folder is one city, or holds several."""
    cities = [read_city(folder) for folder in city_folders(cities_dir)] if cities_dir else []
    return list(_areas(tuple(cities)))


def default_area(areas: Sequence[Area]) -> Area:
    """Trouville where its city is configured, else a configured city's first area, else Karhula."""
    return min(areas, key=lambda area: (area.needs_download, not area.city, _rank(area.key)))


def find_area(areas: Sequence[Area], name: str) -> Area:
    """Find an area by key or title, whatever the letter case, accents and punctuation."""
    wanted = normalise_name(name)
    found = [area for area in areas if name in (area.key, area.title)] or [
        area for area in areas if wanted in (normalise_name(area.key), normalise_name(area.title))
    ]
    if len(found) == 1:
        return found[0]
    if found:
        keys = [area.key for area in found]
        raise GapError(msg("{name} could be any of these: {names}.", name=name, names=keys))
    by_name = {normalise_name(area.title): area.title for area in areas}
    close = [key for key in by_name if wanted in key] + difflib.get_close_matches(wanted, by_name)
    names = [by_name[key] for key in dict.fromkeys(close or by_name)]
    raise GapError(msg("There is no area called {name}. Try: {names}.", name=name, names=names))


def area_starting_with(areas: Sequence[Area], typed: str) -> Area | None:
    """The one area whose title is what was typed, or else begins with it."""
    wanted = normalise_name(typed)
    found = [area for area in areas if normalise_name(area.title) == wanted] or [
        area for area in areas if normalise_name(area.title).startswith(wanted)
    ]
    return found[0] if wanted and len(found) == 1 else None


def area_request(
    area: Area,
    progress: Progress | None = None,
    *,
    with_containers: bool = True,
    options: BuildOptions | None = None,
) -> Request:
    """Return what the area is built from, for a caller that wants to replace some of it.

    `with_containers=False` leaves out the area's list of containers, and so the download that
    may raise `ContainersDownloadError`.
    """
    progress, options = progress or Progress(), options or BuildOptions()
    if area.city is None:
        assert area.preset is not None
        request = preset_request(area.preset, options, progress, with_containers=with_containers)
        return options.applied_to(request)
    city = area.city if with_containers else replace(area.city, containers=None)
    options = options.over(city.options(options.fraction))
    request = city_request(city, area.title, area.boundary, options, progress)
    return options.applied_to(replace(request, residents=area.residents))


def load_area(
    area: Area,
    *,
    reach_m: float = 0.0,
    detail: Detail = "streets",
    fraction: str = fractions.GENERAL,
    progress: Progress | None = None,
) -> Instance:
    """Return the instance, with walks measured to `reach_m` or to the walking limit if more."""
    if area.preset and area.preset.built and (detail, fraction) == ("streets", fractions.GENERAL):
        ready = read_instance(area.preset.built)
        if (wanted_m := max(reach_m, ready.assumptions.max_walk_m)) <= ready.reach_m:
            return replace(ready, distances=ready.distances.within(wanted_m), reach_m=wanted_m)
    place = (area.title, area.boundary.wkb, area.residents, area.city, area.preset)
    inputs = (*place, float(reach_m), detail, fraction, _data_digest())
    # A downloaded area is built anew from the downloads' own cache, which knows when to ask again.
    entry = Entry("areas", code_digest(), *inputs) if not area.needs_download else None
    if entry and (kept := entry.read()):
        return instance_from_files(kept.files)

    from gapcore.builder.build import instance_from_request

    request = area_request(area, progress, options=BuildOptions(fraction))
    instance = instance_from_request(replace(request, reach_m=reach_m, detail=detail), progress)
    if entry:
        entry.write(instance_to_files(instance))
    return instance


def fractions_of(instance: Instance) -> tuple[str, ...]:
    """Return general waste, and the other fractions that have containers in the area."""
    found = {fractions.GENERAL, instance.fraction, *(c.fraction for c in instance.other_containers)}
    return tuple(name for name in fractions.NAMES if name in found)


@functools.cache
def _data_digest() -> str:
    """Return a hash of the profiles and the fractions' data, which a host may edit."""
    paths = sorted([*DATA_DIR.glob("*.toml"), *DATA_DIR.glob("equipment/*.toml")])
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


@functools.lru_cache(maxsize=4)
def _areas(cities: tuple[City, ...]) -> tuple[Area, ...]:
    areas = [_preset_area(preset, cities) for preset in presets()]
    for city in cities:
        for part in sorted(
            neighbourhoods_of(city.neighbourhoods), key=lambda p: normalise_name(p.name)
        ):
            key = _unused(f"{_slug(city.name)}/{_slug(part.name)}", {area.key for area in areas})
            areas.append(Area(key, part.name, city.name, part.boundary, part.residents, city))
    return tuple(areas)


def _preset_area(preset: Preset, cities: Iterable[City]) -> Area:
    """Return a preset's area, on the sources of the city folder that holds it, if any."""
    area = Area(
        preset.key, preset.name, preset.city, preset.boundary, preset.residents, None, preset
    )
    centre = preset.boundary.centroid
    for city in cities if preset.extract is None else ():
        if any(part.boundary.covers(centre) for part in neighbourhoods_of(city.neighbourhoods)):
            residents = None if city.population else preset.residents
            return replace(area, group=city.name, city=city, residents=residents)
    return area


def _rank(key: str) -> int:
    return _DEFAULT_KEYS.index(key) if key in _DEFAULT_KEYS else len(_DEFAULT_KEYS)


def _slug(name: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return "-".join(re.findall(r"\w+", "".join(letters).casefold())) or "area"


def _unused(key: str, taken: set[str]) -> str:
    numbered = (f"{key}-{number}" for number in range(2, len(taken) + 3))
    return key if key not in taken else next(other for other in numbered if other not in taken)
