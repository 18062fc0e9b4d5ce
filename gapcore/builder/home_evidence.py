"""What shows where people live: addresses, else buildings, else the length of street."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from gapcore.builder.census import Weighted, census_extent
from gapcore.builder.network import Network
from gapcore.builder.request import Request, column_of, shapes_of
from gapcore.errors import GapError
from gapcore.geometry import Projection, points_of, rows_touching, touching
from gapcore.messages import msg, plural
from gapcore.model import Note
from gapcore.model.arrays import Bools, Floats, Shapes
from gapcore.readers.map_data import MapData

FLOOR_M2_PER_RESIDENT = 45
# The share of street that must have a mapped home near it for the map to be used, and trusted.
USABLE_SHARE = 0.25
TRUSTED_SHARE = 0.6
NEAR_STREET_M = 50.0
HOMES_PER_PIECE = 4  # where street length stands in for homes


@dataclass(frozen=True, eq=False)
class Evidence:
    """Points in metres, some perhaps outside the area, and their shares of the residents."""

    points: Shapes
    weight: Floats
    inside: Bools
    notes: tuple[Note, ...]
    counted: Note | None = None  # where the weights are numbers of residents: how they are known

    @property
    def weight_inside(self) -> float:
        return float(self.weight[self.inside].sum())


def from_addresses(
    request: Request, around: shapely.Geometry, projection: Projection
) -> Evidence | None:
    """The city's addresses within `around`, which is in degrees."""
    if request.addresses is None:
        return None
    points = points_of(shapes_of(request.addresses))
    # A census polygon is shared among all its addresses, however far they are.
    near = rows_touching(
        points, census_extent(request.census, around) if request.census else around
    )
    points, residents = points[near], column_of(request.addresses, "residents", 1.0)[near]
    inside = touching(points, request.boundary)
    if not inside.any():
        raise GapError(
            msg(
                "None of the {count:,} addresses lies inside the boundary.",
                count=request.addresses.rows,
            )
        )
    source = plural(
        "Homes: {count:,} address from the city's file.",
        "Homes: {count:,} addresses from the city's file.",
        int(inside.sum()),
    )
    total = msg("Residents: {count:,.0f}, from the address file.", count=residents[inside].sum())
    counted = Note(total) if "residents" in request.addresses.frame else None
    return Evidence(projection.to_metres(points), residents, inside, (Note(source),), counted)


def from_buildings(osm: MapData, area: shapely.Geometry, projection: Projection) -> Evidence:
    points, residents = projection.to_metres(osm.buildings), osm.floor_m2 / FLOOR_M2_PER_RESIDENT
    inside = touching(points, area)
    source = msg(
        "Homes: {count:,} residential buildings from OpenStreetMap, weighted by floor area.",
        count=int(inside.sum()),
    )
    estimate = msg(
        "Residents: about {count:,.0f}, estimated at one for every {floor} m² of floor. Give the "
        "real number if you know it.",
        count=residents[inside].sum(),
        floor=FLOOR_M2_PER_RESIDENT,
    )
    return Evidence(points, residents, inside, (Note(source),), Note(estimate))


def from_osm_addresses(osm: MapData, area: shapely.Geometry, projection: Projection) -> Evidence:
    points = projection.to_metres(osm.addresses)
    inside = touching(points, area)
    source = msg(
        "Homes: {count:,} address points from OpenStreetMap, all counted alike.",
        count=int(inside.sum()),
    )
    return Evidence(points, np.ones(len(points)), inside, (Note(source),))


def from_street_length(streets: Weighted, buildings: Evidence | None) -> Evidence:
    if buildings is None:
        why = msg("Homes: with no addresses, residents are spread evenly along the streets.")
    else:
        why = msg(
            "Homes: OpenStreetMap has almost no residential buildings here ({count:,}), so "
            "residents are spread evenly along the streets.",
            count=int(buildings.inside.sum()),
        )
    return Evidence(*streets, np.ones(len(streets[0]), dtype=bool), (Note(why, warning=True),))


def if_enough(evidence: Evidence | None, streets: Weighted) -> Evidence | None:
    """Return None where too few of the area's streets have a home; warn where few have."""
    if evidence is None:
        return None
    share = share_with_homes(streets, evidence.points[evidence.inside])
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


def share_with_homes(streets: Weighted, homes: Shapes) -> float:
    points, length_m = streets
    if not len(homes) or not len(points):
        return 0.0
    (near, _) = shapely.STRtree(homes).query_nearest(
        points, max_distance=NEAR_STREET_M, all_matches=False
    )
    return float(length_m[near].sum() / length_m.sum())


def along_streets(network: Network, zone: shapely.Geometry) -> Weighted:
    """Return points spaced along a zone's streets, never at a piece's end, and their metres."""
    pieces = np.flatnonzero(network.proper_streets & touching(network.lines, zone))
    pieces = pieces.repeat(HOMES_PER_PIECE)
    share = (np.arange(len(pieces)) % HOMES_PER_PIECE + 0.5) / HOMES_PER_PIECE
    points = shapely.line_interpolate_point(network.lines[pieces], share, normalized=True)
    rows = rows_touching(points, zone)
    return points[rows], network.length_m[pieces][rows] / HOMES_PER_PIECE
