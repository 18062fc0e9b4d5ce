"""`gap-planner build`: an instance from a preset, a city folder, a place or a street file."""

import atexit
import contextlib
import gc
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from gapcore.cli.console import progress_bar, stderr
from gapcore.errors import ContainersDownloadError, GapError, ResidentsUnknownError
from gapcore.formats.instance import write_instance
from gapcore.messages import msg, printable
from gapcore.model import DEMANDS

Detail = StrEnum("Detail", ["streets", "corners"])
Demand = StrEnum("Demand", list(DEMANDS))  # type: ignore[misc]


def _panel(title: str) -> Any:
    return lambda text, *names, **more: typer.Option(
        *names, help=text, rich_help_panel=title, show_default=False, **more
    )


_area, _file, _today, _assume = map(
    _panel, ("The area", "The city's files", "Today's containers", "Assumptions")
)


@contextlib.contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Pause the cycle collector, which takes an eighth of a build's time and frees little."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
        atexit.register(gc.freeze)


@_without_cycle_collection()
def command(
    output: Annotated[Path, typer.Option("--output", "-o", help="The instance folder to write.")],
    preset: Annotated[str | None, _area("An area that comes with the product.")] = None,
    city: Annotated[Path | None, _area("A city folder, or a folder of them.")] = None,
    area: Annotated[str | None, _area("A neighbourhood of --city.")] = None,
    place: Annotated[str | None, _area("A name to look up in OpenStreetMap.")] = None,
    match: Annotated[int | None, _area("Which match of --place, from 1.", min=1)] = None,
    radius: Annotated[float | None, _area("Metres around --place, for a circle.")] = None,
    osm: Annotated[Path | None, _area("An .osm or .pbf file; may be .gz or .bz2.")] = None,
    boundary: Annotated[Path | None, _area("A file with the area's polygon.")] = None,
    name: Annotated[str | None, _area("What to call the area.")] = None,
    detail: Annotated[Detail, _area("corners: the paper's coarser scale.")] = Detail.streets,
    reach: Annotated[float, _area("Measure walks up to this many metres.", min=0)] = 0,
    closed: Annotated[bool, _area("Leave out all that is across the edge.", "--closed")] = False,
    corner_m: Annotated[float | None, _area("Set sites back from junctions (10).")] = None,
    streets: Annotated[Path | None, _file("The city's own street lines.")] = None,
    sites: Annotated[Path | None, _file("Candidate sites.")] = None,
    addresses: Annotated[Path | None, _file("Address points.")] = None,
    census: Annotated[Path | None, _file("Polygons with their residents.")] = None,
    bins: Annotated[Path | None, _file("The bin catalogue.")] = None,
    crs: Annotated[str | None, _file("The system of any file that names none.")] = None,
    residents_column: Annotated[str | None, _file("Of --census, else of --addresses.")] = None,
    space_column: Annotated[str | None, _file("The m² of each of --sites.")] = None,
    direction_column: Annotated[str | None, _file("Which of --streets are one-way.")] = None,
    door_column: Annotated[str | None, _file("The door number of each of --addresses.")] = None,
    containers: Annotated[Path | None, _today("The file of today's containers.")] = None,
    no_containers: Annotated[bool, _today("Build with none.", "--no-containers")] = False,
    keep: Annotated[
        list[str] | None, _today("Keep only such rows; may be repeated.", metavar="COLUMN=VALUE")
    ] = None,
    keep_repeats: Annotated[bool, _today("Count identical rows.", "--keep-repeats")] = False,
    x_column: Annotated[str | None, _today("Longitude or easting.")] = None,
    y_column: Annotated[str | None, _today("Latitude or northing.")] = None,
    size_column: Annotated[str | None, _today("Litres or m³ of one container.")] = None,
    size: Annotated[float | None, _today("The m³ of one of unknown size.")] = None,
    today_bin: Annotated[str | None, _today("Or its type in the catalogue.")] = None,
    count_column: Annotated[str | None, _today("How many stand in each row.")] = None,
    count: Annotated[int | None, _today("How many, where a row does not say.", min=1)] = None,
    fraction: Annotated[
        str, _today("general (the default), organic, paper, packaging, glass or textiles.")
    ] = "general",
    fraction_column: Annotated[str | None, _today("The kind of waste in each row.")] = None,
    fraction_of: Annotated[
        list[str] | None, _today("A value's fraction; may be repeated.", metavar="VALUE=NAME")
    ] = None,
    status_column: Annotated[str | None, _today("Whether a row is in service.")] = None,
    in_service: Annotated[list[str] | None, _today("A status to keep.", metavar="VALUE")] = None,
    withdrawn: Annotated[list[str] | None, _today("One to leave out.", metavar="VALUE")] = None,
    id_column: Annotated[list[str] | None, _today("An identifier for the work order.")] = None,
    equipment: Annotated[
        str | None, _assume("side, rear or underground; scored by the street model.")
    ] = None,
    currency: Annotated[str | None, _assume("The label of --equipment's money (US$).")] = None,
    exchange_rate: Annotated[float | None, _assume("How many --currency to the US$.")] = None,
    residents: Annotated[float | None, _assume("How many people live in the area.")] = None,
    litres: Annotated[float | None, _assume("Per resident a day (6).")] = None,
    days: Annotated[float | None, _assume("Between collections (2).")] = None,
    demand: Annotated[Demand | None, _assume("0.8, 1 or 1.2 times the waste.")] = None,
    max_walk: Annotated[float | None, _assume("The walking limit in metres (300).")] = None,
    site_space: Annotated[float | None, _assume("The m² of a usual site (5).")] = None,
    opening_cost: Annotated[float | None, _assume("For each site that is used (0).")] = None,
) -> None:
    """Build an area's instance, and say where its figures come from."""
    from gapcore.areas.options import BuildOptions
    from gapcore.areas.overrides import Overrides
    from gapcore.areas.read_options import Reading
    from gapcore.builder.build import instance_from_request
    from gapcore.cli.build_sources import Files, Where, request_from
    from gapcore.cli.build_summary import summary

    where = Where(preset, city, area, place, match, radius, osm, streets, boundary)
    statuses = [(v, True) for v in in_service or ()] + [(v, False) for v in withdrawn or ()]
    reading = Reading.of(
        _filters(keep or []),
        keep_repeats=keep_repeats or None,
        x_column=x_column,
        y_column=y_column,
        capacity_column=size_column,
        default_capacity_m3=size,
        count_column=count_column,
        default_count=count,
        fraction_column=fraction_column,
        fraction_values=tuple(_pairs("--fraction-of", "VALUE=NAME", fraction_of or [])) or None,
        status_column=status_column,
        status_values=tuple(statuses) or None,
        label_columns=tuple(id_column or ()) or None,
    )
    files = Files(
        containers=containers,
        reading=reading,
        no_containers=no_containers,
        sites=sites,
        space_column=space_column,
        direction_column=direction_column,
        addresses=addresses,
        door_column=door_column,
        census=census,
        residents_column=residents_column,
        bins=bins,
        crs=crs,
    )
    assumed = _given(
        litres_per_resident_day=litres,
        days_between_collections=days,
        demand=DEMANDS[demand] if demand else None,
        max_walk_m=max_walk,
        site_space_m2=site_space,
        opening_cost=opening_cost,
    )
    overrides = Overrides(currency=currency, exchange_rate=exchange_rate)
    options = BuildOptions(fraction, equipment, tuple(assumed.items()), overrides)
    chosen = _given(name=name, residents=residents, today_bin=today_bin, corner_m=corner_m)
    try:
        with progress_bar("Building the area") as progress:
            request = request_from(where, files, options, progress)
            request = replace(request, reach_m=reach, closed=closed, **chosen)
            request = replace(request, detail="corners") if detail == Detail.corners else request
            instance = instance_from_request(request, progress)
    except (ResidentsUnknownError, ContainersDownloadError) as error:
        unknown = isinstance(error, ResidentsUnknownError)
        hint = "--residents N" if unknown else "--containers FILE, or --no-containers"
        stderr.print(f"{error} Use {hint}.")
        raise typer.Exit(1) from error
    write_instance(instance, output)
    for line in summary(instance):
        print(printable(line))


def _given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _filters(pairs: list[str]) -> dict[str, tuple[str, ...]]:
    """Return the values to keep by column. Those of one column are alternatives."""
    filters: dict[str, tuple[str, ...]] = {}
    for column, value in _pairs("--keep", "COLUMN=VALUE", pairs):
        filters[column] = (*filters.get(column, ()), value)
    return filters


def _pairs(flag: str, form: str, texts: list[str]) -> Iterator[tuple[str, str]]:
    for text in texts:
        left, sign, right = text.partition("=")
        if not sign:
            raise GapError(
                msg("{flag} needs {form}, not “{text}”.", flag=flag, form=form, text=text)
            )
        yield left.strip(), right.strip()
