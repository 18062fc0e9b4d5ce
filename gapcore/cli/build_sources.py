"""From the flags of `build` that name a place and files to a request."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import shapely

from gapcore.areas.named import Area, area_request, find_area, list_areas
from gapcore.areas.options import BuildOptions
from gapcore.areas.read_options import Reading
from gapcore.builder.census import census_extent
from gapcore.builder.request import MAX_REACH_M, Request, shapes_of, surroundings
from gapcore.cli.console import stderr
from gapcore.download.nominatim import DEFAULT_RADIUS_M, Place, search_places
from gapcore.errors import GapError
from gapcore.formats.catalogue import read_catalogue
from gapcore.geometry import checked_boundary
from gapcore.messages import msg, printable
from gapcore.paths import cities_dir
from gapcore.progress import Progress
from gapcore.readers.layers import CrsNeededError, Placed, read_boundary
from gapcore.readers.osm.file import osm_extent
from gapcore.readers.text import normalise_name
from gapcore.readers.upload import Upload


@dataclass(frozen=True)
class Where:
    preset: str | None
    city: Path | None
    area: str | None
    place: str | None
    match: int | None
    radius_m: float | None
    osm: Path | None
    streets: Path | None
    boundary: Path | None


@dataclass(frozen=True, kw_only=True)
class Files:
    containers: Path | None
    reading: Reading  # of the containers
    no_containers: bool
    sites: Path | None
    space_column: str | None
    direction_column: str | None
    addresses: Path | None
    door_column: str | None
    census: Path | None
    residents_column: str | None
    bins: Path | None
    crs: str | None

    def place(
        self,
        path: Path,
        how: Reading,
        area: shapely.Geometry | None,
        *wanted: str,
        **more: Any,
    ) -> Placed:
        """Read a file. One --crs serves several, so it never overrides what a file says."""
        upload = Upload.from_path(path)
        try:
            return how.place(upload, area, *wanted, **more)
        except CrsNeededError:
            if self.crs is None:
                raise
        how = replace(how, stated=(*how.stated, ("crs", self.crs)))
        return how.place(upload, area, *wanted, **more)


def request_from(where: Where, files: Files, options: BuildOptions, progress: Progress) -> Request:
    _check_flags(where, files)
    try:
        request = _area(where, files, options, progress)
        if options.overrides.currency and request.equipment is None:
            raise GapError(msg("{first} needs {second}.", first="--currency", second="--equipment"))
        request = replace(request, boundary=checked_boundary(request.boundary))
        return _with_files(request, where, files)
    except CrsNeededError as error:
        raise GapError(
            msg("{cause} {advice}", cause=error.message, advice="Use --crs EPSG:CODE.")
        ) from error


def _check_flags(where: Where, files: Files) -> None:
    """Refuse flags that clash, or that would have no effect."""
    for first, second, both in (
        ("--preset", "--area", where.preset and where.area),
        ("--place", "--preset, --city", where.place and (where.preset or where.city)),
        ("--place", "--boundary", where.place and where.boundary),
        ("--osm", "--streets", where.osm and where.streets),
        ("--containers", "--no-containers", files.containers and files.no_containers),
    ):
        if both:
            raise GapError(msg("{first} cannot be used with {second}.", first=first, second=second))
    named = where.preset or where.area or where.place
    for flag, given, needed, present in (
        ("--area", where.area, "--city", where.city),
        ("--city", where.city, "--area", named or where.boundary),
        ("--match", where.match, "--place", where.place),
        ("--radius", where.radius_m is not None, "--place", where.place),
        ("--space-column", files.space_column, "--sites", files.sites),
        ("--direction-column", files.direction_column, "--streets", where.streets),
        ("--door-column", files.door_column, "--addresses", files.addresses),
        ("--residents-column", files.residents_column, "--census", files.census or files.addresses),
        (
            "A filter, column, size or count",
            files.reading != Reading(),
            "--containers",
            files.containers or (where.city and not files.no_containers),
        ),
        (
            "build",
            True,
            "--preset, --city, --place, --osm, --streets or --boundary",
            named or where.osm or where.streets or where.boundary,
        ),
    ):
        if given and not present:
            raise GapError(msg("{first} needs {second}.", first=flag, second=needed))


def _area(where: Where, files: Files, options: BuildOptions, progress: Progress) -> Request:
    outline = _boundary(where.boundary, files.crs) if where.boundary else None
    if where.preset or where.city:
        areas = list_areas(where.city or cities_dir())
        if where.preset:
            area = find_area([area for area in areas if area.preset], where.preset)
        elif where.area:
            # A neighbourhood comes before a preset of the same name.
            taken = {normalise_name(area.title) for area in areas if not area.preset}
            named = [area for area in areas if area.city and normalise_name(area.key) not in taken]
            area = find_area(named, where.area)
        else:
            assert where.boundary is not None
            nearest = min((a for a in areas if a.city), key=lambda a: a.boundary.distance(outline))
            area = replace(nearest, title=where.boundary.stem)
        area = area if outline is None else area.within(outline)
        own_list = not (files.containers or files.no_containers)
        if own_list and files.reading != Reading():
            area = _read_otherwise(area, files.reading)
        return area_request(area, progress, with_containers=own_list, options=options)
    if where.place:
        place = _chosen(search_places(where.place, progress), where)
        return options.applied_to(Request(name=place.name, boundary=place.outline(where.radius_m)))
    source = where.boundary or where.osm or where.streets
    assert source is not None
    if outline is None and where.osm:
        outline = osm_extent(Upload.from_path(source), progress)
    elif outline is None:
        lines = shapes_of(files.place(source, Reading(), None))
        outline = shapely.GeometryCollection(list(lines)).convex_hull
    return options.applied_to(Request(name=source.name.split(".")[0], boundary=outline))


def _read_otherwise(area: Area, flags: Reading) -> Area:
    """Return the area with the flags laid over the way that its city reads the containers."""
    if area.city is None or (file := area.city.containers) is None:
        first = "A filter, column, size or count"
        raise GapError(msg("{first} needs {second}.", first=first, second="--containers"))
    return replace(
        area, city=replace(area.city, containers=replace(file, reading=file.reading | flags))
    )


def _boundary(path: Path, crs: str | None) -> shapely.Geometry:
    upload = Upload.from_path(path)
    try:
        return checked_boundary(read_boundary(upload))
    except CrsNeededError:
        return checked_boundary(read_boundary(upload, crs))


def _chosen(places: list[Place], where: Where) -> Place:
    number = where.match or 1
    for row, place in enumerate(places, 1):
        size = "a point" if place.size_km2 is None else f"{place.size_km2:,.2f} km²"
        line = f"{'*' if row == number else ' '} {row}. {place.title} ({place.kind}, {size})"
        stderr.print(printable(line))
    if number > len(places):
        raise GapError(msg("There is no match number {number}.", number=number))
    if len(places) > 1 and where.match is None:
        stderr.print("Taking the first match. Choose another with --match N.")
    if places[number - 1].boundary is None and where.radius_m is None:
        stderr.print(f"Taking {DEFAULT_RADIUS_M:,.0f} m around the point. Change it with --radius.")
    return places[number - 1]


def _with_files(request: Request, where: Where, files: Files) -> Request:
    area = request.boundary
    near = surroundings(area, request.assumptions.max_walk_m)
    if where.osm:
        request = replace(request, streets=Upload.from_path(where.osm))
    if where.streets:
        how = Reading.of(direction_column=files.direction_column)
        streets = files.place(where.streets, how, surroundings(area, MAX_REACH_M), "direction")
        request = replace(request, streets=streets)
    if files.containers:
        placed = files.place(
            files.containers,
            files.reading,
            area,
            "count",
            "capacity",
            fraction=request.fraction,
            around=near,
        )
        request = replace(request, containers=placed)
    if files.no_containers:
        request = replace(request, containers=None, osm_containers=False)
    if files.sites:
        how = Reading.of(space_column=files.space_column)
        request = replace(request, sites=files.place(files.sites, how, area, "space"))
    if files.census:
        how = Reading.of(residents_column=files.residents_column)
        request = replace(
            request,
            census=files.place(files.census, how, area, "residents", around=near),
            residents=None,
        )
    if files.addresses:
        column = None if files.census else files.residents_column
        how = Reading.of(residents_column=column, door_column=files.door_column, keep_repeats=True)
        around = census_extent(request.census, near) if request.census else near
        request = replace(request, addresses=files.place(files.addresses, how, around, "residents"))
    if files.bins:
        bins = read_catalogue(Upload.from_path(files.bins))
        usual = request.today_bin if request.today_bin in bins.names else None
        request = replace(request, bins=bins, today_bin=usual)
    return request
