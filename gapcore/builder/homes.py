"""The homes of an area and of the belt around it, and how many people live in each."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from gapcore.builder import home_evidence
from gapcore.builder.census import Census, Weighted
from gapcore.builder.home_evidence import USABLE_SHARE, Evidence, along_streets, if_enough
from gapcore.builder.network import Network
from gapcore.builder.request import Request
from gapcore.errors import GapError, ResidentsUnknownError
from gapcore.geometry import Projection, touching, widened
from gapcore.messages import Message, msg
from gapcore.model import Note
from gapcore.model.arrays import Bools, Floats, Shapes
from gapcore.readers.map_data import MapData

# Homes known this far outside the area show that their file does not stop at its boundary.
BEYOND_M = 100.0


@dataclass(frozen=True, eq=False)
class HomePoints:
    """Inhabited homes, in metres."""

    points: Shapes
    residents: Floats
    outside: Bools
    notes: tuple[Note, ...]

    def __getitem__(self, rows: Bools) -> "HomePoints":
        return HomePoints(self.points[rows], self.residents[rows], self.outside[rows], self.notes)


def find_homes(
    request: Request, osm: MapData | None, network: Network, projection: Projection, belt_m: float
) -> HomePoints:
    """Return the area's homes, then those up to `belt_m` outside it."""
    area = projection.to_metres(request.boundary)
    streets = along_streets(network, area)
    buildings = home_evidence.from_buildings(osm, area, projection) if osm else None
    floors = if_enough(buildings, streets)
    around = widened(request.boundary, belt_m) if belt_m else request.boundary
    evidence = (
        home_evidence.from_addresses(request, around, projection)
        or floors
        or (osm and if_enough(home_evidence.from_osm_addresses(osm, area, projection), streets))
        or home_evidence.from_street_length(streets, buildings)
    )
    belt = area.buffer(belt_m, quad_segs=4).difference(area.buffer(0.5)) if belt_m else None
    belt_streets = along_streets(network, belt) if belt else None
    goes_on = _goes_beyond(evidence, area, belt_streets)
    mapped = _mapped_zone(request, evidence, area) if goes_on else area

    if request.census is not None:
        census = Census.of(request.census, area, projection)
        if not len(census.shapes):
            raise GapError(
                msg(
                    "None of the {count:,} census polygons touches the area.",
                    count=request.census.rows,
                )
            )
        known = evidence.inside | goes_on
        homes = (evidence.points[known], evidence.weight[known])
        points, residents, notes = census.spread(homes, mapped, streets)
    else:
        points, residents = evidence.points[evidence.inside], evidence.weight[evidence.inside]
        notes = (evidence.counted,) if evidence.counted else ()
    scale, notes = _scale(request, residents.sum(), notes, floors)
    if not notes:
        raise ResidentsUnknownError(_why_unknown(buildings))

    own, total = len(points), residents.sum()
    if belt and belt_streets:
        rows = touching(evidence.points, belt) & ~evidence.inside
        beyond = (evidence.points[rows], evidence.weight[rows]) if goes_on else belt_streets
        wider = Census.of(request.census, belt, projection) if request.census else None
        if wider and len(wider.shapes) and wider.share_covered(beyond[0]) >= USABLE_SHARE:
            homes = (evidence.points, evidence.weight) if goes_on else beyond
            more, people, _ = wider.spread(homes, mapped if goes_on else belt, belt_streets)
        else:
            weight_inside = evidence.weight_inside if goes_on else streets[1].sum()
            more, people = beyond[0], beyond[1] * total / (weight_inside or math.inf)
            if wider or request.residents is not None or not (goes_on and evidence.counted):
                notes += (Note(_same_density(by_home=goes_on)),)
        points, residents = np.concatenate([points, more]), np.concatenate([residents, people])
    outside = np.arange(len(points)) >= own
    return HomePoints(points, residents * scale, outside, evidence.notes + notes)[residents > 0]


def _scale(
    request: Request, total: float, notes: tuple[Note, ...], floors: Evidence | None
) -> tuple[float, tuple[Note, ...]]:
    """Return the factor that makes residents of the weights, and how the residents are known."""
    if not total > 0:
        raise GapError(msg("The data puts no residents inside the boundary. Check its place."))
    if request.residents is not None:
        if not 0 < request.residents < math.inf:
            raise GapError(msg("The number of residents must be above 0."))
        typed = msg(
            "Residents: {count:,.0f}, the total given for the area.", count=float(request.residents)
        )
        return request.residents / total, (Note(typed), *(note for note in notes if note.warning))
    if not notes and floors and floors.counted:
        return floors.weight_inside / total, (floors.counted,)
    return 1.0, notes


def _goes_beyond(evidence: Evidence, area: shapely.Geometry, belt_streets: Weighted | None) -> bool:
    """Whether homes are known outside the area too."""
    outside = evidence.points[~evidence.inside]
    if not touching(outside, area.buffer(BEYOND_M)).all():
        return True
    # The town itself may end sooner than that.
    return bool(belt_streets and home_evidence.share_with_homes(belt_streets, outside) >= 0.5)


def _mapped_zone(
    request: Request, evidence: Evidence, area: shapely.Geometry
) -> shapely.Geometry | None:
    """Where homes are known: anywhere for a city's addresses, but a map is read only so far."""
    if request.addresses is not None:
        return None
    hull = shapely.multipoints(evidence.points).convex_hull
    return hull.buffer(home_evidence.NEAR_STREET_M).union(area)


def _same_density(*, by_home: bool) -> Message:
    if by_home:
        return msg(
            "No count of residents is known across the boundary, so the homes there are given the "
            "same density as the area's."
        )
    return msg(
        "No homes are known across the boundary, so the streets there are given the same density "
        "of residents as the area's."
    )


def _why_unknown(buildings: Evidence | None) -> Message:
    if buildings is None:
        return msg("Nothing says how many people live here. Give the number of residents.")
    return msg(
        "OpenStreetMap has almost no residential buildings here ({count:,}), too few to estimate "
        "how many people live in the area. Give the number of residents.",
        count=int(buildings.inside.sum()),
    )
