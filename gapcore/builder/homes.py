"""Where people live, and how many: from addresses, else buildings, else the length of street."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from gapcore.builder.census import census_extent, spread_census
from gapcore.builder.network import Network
from gapcore.builder.request import Request, column_of, shapes_of
from gapcore.errors import GapError, ResidentsUnknownError
from gapcore.geometry import Projection, points_of, rows_touching
from gapcore.messages import Message, msg, plural
from gapcore.model import Note
from gapcore.model.arrays import Floats, Shapes
from gapcore.readers.map_data import MapData

FLOOR_M2_PER_RESIDENT = 45
# The share of street that must have a mapped home near it for the map to be used, and trusted.
USABLE_SHARE = 0.25
TRUSTED_SHARE = 0.6
NEAR_STREET_M = 50.0
HOMES_PER_PIECE = 4  # where street length stands in for homes


@dataclass(frozen=True, eq=False)
class HomePoints:
    """The homes inside the area, in metres."""

    points: Shapes
    residents: Floats
    notes: tuple[Note, ...]


@dataclass(frozen=True, eq=False)
class _Evidence:
    """Points in metres, some perhaps outside the area, and their shares of the residents."""

    points: Shapes
    weight: Floats
    notes: tuple[Note, ...]
    counted: Note | None = None  # where the weights are numbers of residents: how they are known


def find_homes(
    request: Request, osm: MapData | None, network: Network, projection: Projection
) -> HomePoints:
    area = projection.to_metres(request.boundary)
    streets = _along_streets(network, area)
    buildings = _buildings(osm, streets, area, projection)
    evidence = (
        _addresses(request, projection)
        or buildings
        or _osm_addresses(osm, streets, area, projection)
        or _street_length(osm, streets, area, projection)
    )
    if request.census is not None:
        points, residents, notes = spread_census(
            request, (evidence.points, evidence.weight), streets, projection
        )
    else:
        rows = rows_touching(evidence.points, area)
        points, residents = evidence.points[rows], evidence.weight[rows]
        notes = (evidence.counted,) if evidence.counted else ()
    if not residents.sum() > 0:
        raise GapError(msg("The data puts no residents inside the boundary. Check its place."))

    if request.residents is not None:
        if not 0 < request.residents < math.inf:
            raise GapError(msg("The number of residents must be above 0."))
        residents = residents * request.residents / residents.sum()
        typed = msg("Residents: {count:,.0f}, the total given for the area.", count=residents.sum())
        notes = (Note(typed), *(note for note in notes if note.warning))
    elif not notes and buildings and buildings.counted:
        residents = residents * buildings.weight.sum() / residents.sum()
        notes = (buildings.counted,)
    elif not notes:
        raise ResidentsUnknownError(_why_unknown(osm, area, projection))
    return HomePoints(points[residents > 0], residents[residents > 0], evidence.notes + notes)


def _addresses(request: Request, projection: Projection) -> _Evidence | None:
    if request.addresses is None:
        return None
    points = points_of(shapes_of(request.addresses))
    residents = column_of(request.addresses, "residents", 1.0)
    inside = rows_touching(points, request.boundary)
    if not len(inside):
        raise GapError(
            msg(
                "None of the {count:,} addresses lies inside the boundary.",
                count=request.addresses.rows,
            )
        )
    source = plural(
        "Homes: {count:,} address from the city's file.",
        "Homes: {count:,} addresses from the city's file.",
        len(inside),
    )
    total = msg("Residents: {count:,.0f}, from the address file.", count=residents[inside].sum())
    counted = Note(total) if "residents" in request.addresses.frame else None
    # A census polygon is shared among all its addresses, so those outside the area count too.
    near = inside
    if request.census is not None:
        near = rows_touching(points, census_extent(request.census, request.boundary))
    return _Evidence(projection.to_metres(points[near]), residents[near], (Note(source),), counted)


def _buildings(
    osm: MapData | None, streets: tuple[Shapes, Floats], area: shapely.Geometry, to: Projection
) -> _Evidence | None:
    if osm is None:
        return None
    points = to.to_metres(osm.buildings)
    rows = rows_touching(points, area)
    residents = osm.floor_m2[rows] / FLOOR_M2_PER_RESIDENT
    source = msg(
        "Homes: {count:,} residential buildings from OpenStreetMap, weighted by floor area.",
        count=len(rows),
    )
    estimate = msg(
        "Residents: about {count:,.0f}, estimated at one for every {floor} m² of floor. Give the "
        "real number if you know it.",
        count=residents.sum(),
        floor=FLOOR_M2_PER_RESIDENT,
    )
    return _if_enough(_Evidence(points[rows], residents, (Note(source),), Note(estimate)), streets)


def _osm_addresses(
    osm: MapData | None, streets: tuple[Shapes, Floats], area: shapely.Geometry, to: Projection
) -> _Evidence | None:
    if osm is None:
        return None
    points = to.to_metres(osm.addresses)
    points = points[rows_touching(points, area)]
    source = msg(
        "Homes: {count:,} address points from OpenStreetMap, all counted alike.", count=len(points)
    )
    return _if_enough(_Evidence(points, np.ones(len(points)), (Note(source),)), streets)


def _street_length(
    osm: MapData | None, streets: tuple[Shapes, Floats], area: shapely.Geometry, to: Projection
) -> _Evidence:
    if osm is None:
        why = msg("Homes: with no addresses, residents are spread evenly along the streets.")
    else:
        why = msg(
            "Homes: OpenStreetMap has almost no residential buildings here ({count:,}), so "
            "residents are spread evenly along the streets.",
            count=len(rows_touching(to.to_metres(osm.buildings), area)),
        )
    return _Evidence(*streets, (Note(why, warning=True),))


def _why_unknown(osm: MapData | None, area: shapely.Geometry, to: Projection) -> Message:
    if osm is None:
        return msg("Nothing says how many people live here. Give the number of residents.")
    return msg(
        "OpenStreetMap has almost no residential buildings here ({count:,}), too few to estimate "
        "how many people live in the area. Give the number of residents.",
        count=len(rows_touching(to.to_metres(osm.buildings), area)),
    )


def _if_enough(evidence: _Evidence, streets: tuple[Shapes, Floats]) -> _Evidence | None:
    points, length_m = streets
    if not len(evidence.points) or not len(points):
        return None
    (near, _) = shapely.STRtree(evidence.points).query_nearest(
        points, max_distance=NEAR_STREET_M, all_matches=False
    )
    share = length_m[near].sum() / length_m.sum()
    if share < USABLE_SHARE:
        return None
    if share >= TRUSTED_SHARE:
        return evidence
    doubt = msg(
        "Only {share:.0%} of the streets have a home mapped beside them. Check on the map that no "
        "inhabited street is empty.",
        share=share,
    )
    return replace(evidence, notes=(*evidence.notes, Note(doubt, warning=True)))


def _along_streets(network: Network, area: shapely.Geometry) -> tuple[Shapes, Floats]:
    """Points spaced along the area's roads, never at a piece's end, and the metres of each."""
    pieces = np.flatnonzero(network.roads & network.inside).repeat(HOMES_PER_PIECE)
    share = (np.arange(len(pieces)) % HOMES_PER_PIECE + 0.5) / HOMES_PER_PIECE
    points = shapely.line_interpolate_point(network.lines[pieces], share, normalized=True)
    rows = rows_touching(points, area)
    return points[rows], network.length_m[pieces][rows] / HOMES_PER_PIECE
