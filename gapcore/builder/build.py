"""From a boundary and what is known of the place to an instance."""

import json
from dataclasses import replace

import numpy as np
import shapely

from gapcore.builder.distances import measure_walks
from gapcore.builder.generators import GeneratorSpots, group_by_corner, group_by_piece
from gapcore.builder.homes import find_homes
from gapcore.builder.network import Network, Spots, network_from_lines
from gapcore.builder.notes import cut_off_notes, fault_notes, left_out_notes, unreached_notes
from gapcore.builder.request import Request
from gapcore.builder.sites import SiteSpots, corner_sites, listed_sites, street_sites
from gapcore.builder.street_lines import joined_lines
from gapcore.builder.today import Today, place_today
from gapcore.errors import GapError
from gapcore.geometry import Projection, checked_boundary, widened
from gapcore.messages import msg
from gapcore.model import Generators, Homes, Instance, Note, Sites, Streets
from gapcore.model.arrays import Bools
from gapcore.progress import Progress
from gapcore.readers.map_data import MapData, StreetLines
from gapcore.readers.upload import Upload

# Streets are read this far around the area whatever the reach, so that a lower reach changes
# no piece, site or walk, and needs no other download.
MARGIN_M = 500.0
MAX_REACH_M = 2000.0
DRAWN_MARGIN_M = 120.0
OSM_CREDIT = "© OpenStreetMap contributors, ODbL: https://www.openstreetmap.org/copyright"


def build_instance(request: Request, progress: Progress | None = None) -> Instance:
    """Raises `ResidentsUnknownError` where the request must state the number of residents."""
    progress = progress or Progress()
    request = replace(request, boundary=checked_boundary(request.boundary))
    reach_m = _checked_reach(request)
    projection = Projection(request.boundary)
    area = projection.to_metres(request.boundary)
    lines, osm = _read_streets(request, max(MARGIN_M, reach_m), projection, progress)

    progress.raise_if_cancelled()
    progress.report(0.5, msg("Placing homes and sites"))
    network = network_from_lines(lines, area, projection)
    homes = find_homes(request, osm, network, projection)
    doors = network.nearest(homes.points)
    sites, site_notes = _find_sites(request, network, doors, projection)
    today = place_today(request, osm, sites, network, projection)
    if not len(today.sites):
        raise GapError(
            msg("The area has no street where a truck can stop. Bring a file of candidate sites.")
        )
    at_corners = request.detail == "corners"
    if at_corners:
        generators = group_by_corner(homes, doors, network, today.sites)
    else:
        generators = group_by_piece(homes, doors, network)
    distances = measure_walks(
        network, generators, today.sites.spots, reach_m, progress, homes_on_sites=at_corners
    )

    cut_off = network.cut_off & network.usable & (network.inside | (generators.of_piece >= 0))
    home_lon, home_lat = projection.lon_lat(shapely.get_coordinates(homes.points)).T.copy()
    instance = Instance(
        generators=_generators(request, generators, projection),
        sites=_sites(request, today, projection),
        distances=distances,
        bins=today.bins,
        today=today.plan,
        assumptions=request.assumptions,
        reach_m=reach_m,
        name=request.name,
        boundary=json.loads(shapely.to_geojson(request.boundary)),
        streets=_streets(network, generators, cut_off, area, projection),
        homes=Homes(home_lon, home_lat, generators.of_home),
        credits=(*request.credits, *([OSM_CREDIT] if osm else [])),
    )
    street_of = np.empty(len(generators.xy), dtype=object)
    street_of[generators.member_of] = network.names[generators.members.piece]
    notes = (
        *(osm.notes if osm else [Note(msg("Streets: the city's own street lines."))]),
        *homes.notes,
        *fault_notes(msg("Streets"), request.streets),
        *fault_notes(msg("Addresses"), request.addresses),
        *fault_notes(msg("Census"), request.census),
        *site_notes,
        *request.notes,
        *today.notes,
        *cut_off_notes(network, cut_off),
        *unreached_notes(instance, street_of),
    )
    progress.report(1.0)
    return replace(instance, notes=notes)


def _checked_reach(request: Request) -> float:
    reach_m = float(max(request.assumptions.max_walk_m, request.reach_m))
    if reach_m > MAX_REACH_M:
        raise GapError(
            msg(
                "Walks can be measured up to {limit:,.0f} m, not {reach:,.0f} m.",
                limit=MAX_REACH_M,
                reach=reach_m,
            )
        )
    return reach_m


def _read_streets(
    request: Request, margin_m: float, projection: Projection, progress: Progress
) -> tuple[StreetLines, MapData | None]:
    if request.streets is None:
        from gapcore.download.overpass import download_map

        osm = download_map(request.boundary, margin_m, progress)
    elif isinstance(request.streets, Upload):
        from gapcore.readers.osm.file import read_map

        osm = read_map(request.streets, request.boundary, margin_m, progress)
    else:
        progress.report(0.4, msg("Joining the streets"))
        return joined_lines(request.streets, widened(request.boundary, margin_m), projection), None
    return osm.streets, osm


def _find_sites(
    request: Request, network: Network, doors: Spots, projection: Projection
) -> tuple[SiteSpots, tuple[Note, ...]]:
    area = projection.to_metres(request.boundary)
    left_out: tuple[Note, ...] = ()
    if request.sites is not None:
        listed = listed_sites(request.sites, request.boundary, network, projection)
        sites = listed.sites
        if not len(sites):
            raise GapError(msg("No candidate site in the file is beside a street of this area."))
        source = msg("Sites: {count:,} from the city's file.", count=len(sites))
        left_out = left_out_notes(msg("Candidate sites"), request.sites, listed.outside, listed.far)
    elif request.detail == "corners":
        sites = corner_sites(network, area)
        source = msg("Sites: {count:,} street corners.", count=len(sites))
    else:
        sites = street_sites(network, area, doors)
        source = msg(
            "Sites: {count:,} corners and points along the streets where a truck can stop. Nobody "
            "has checked that each has room.",
            count=len(sites),
        )
    if request.detail == "corners":
        understated = msg(
            "Homes and today's containers were moved to their nearest site, so walks are "
            "understated."
        )
        left_out += (Note(understated, warning=True),)
    return sites, (Note(source), *left_out)


def _generators(request: Request, generators: GeneratorSpots, projection: Projection) -> Generators:
    lon, lat = projection.lon_lat(generators.xy).T.copy()
    waste_m3 = generators.residents * request.assumptions.waste_m3_per_resident
    return Generators(
        tuple(f"g{k}" for k in range(len(lon))), lon, lat, generators.residents, waste_m3
    )


def _sites(request: Request, today: Today, projection: Projection) -> Sites:
    lon, lat = projection.lon_lat(today.sites.xy).T.copy()
    space_m2 = np.nan_to_num(today.sites.space_m2, nan=request.assumptions.site_space_m2)
    if today.plan is not None:
        space_m2 = np.maximum(space_m2, today.plan.counts @ today.bins.space_m2)
    ids = tuple(f"s{k}" for k in range(len(lon)))
    return Sites(ids, lon, lat, space_m2, tuple(today.sites.street))


def _streets(
    network: Network,
    generators: GeneratorSpots,
    cut_off: Bools,
    area: shapely.Geometry,
    to: Projection,
) -> Streets:
    near = shapely.dwithin(area, network.lines, DRAWN_MARGIN_M) & (
        network.usable | ~network.cut_off
    )
    drawn = near | (generators.of_piece >= 0)
    xy, piece = shapely.get_coordinates(
        shapely.simplify(network.lines[drawn], 0.5), return_index=True
    )
    lines = np.split(to.lon_lat(xy), np.flatnonzero(np.diff(piece)) + 1)
    return Streets(tuple(lines), generators.of_piece[drawn], cut_off[drawn])
