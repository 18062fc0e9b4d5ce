"""The first step of a build, and the only one that reads or downloads anything."""

from dataclasses import dataclass, replace

from gapcore.builder.request import MAX_REACH_M, Request
from gapcore.errors import GapError
from gapcore.geometry import checked_boundary
from gapcore.messages import msg
from gapcore.progress import Progress
from gapcore.readers.map_data import MapData
from gapcore.readers.upload import Upload

MAX_CORNER_M = 100.0


@dataclass(frozen=True, eq=False)
class Sources:
    """Plain data: a checked request, and its map unless it has the city's own street lines."""

    request: Request
    osm: MapData | None


def gather(request: Request, progress: Progress) -> Sources:
    request = _checked(request)
    osm = None
    if request.streets is None:
        from gapcore.download.overpass import download_map

        osm = download_map(request.boundary, request.margin_m, progress)
    elif isinstance(request.streets, Upload):
        from gapcore.readers.osm.file import read_map

        osm = read_map(request.streets, request.boundary, request.margin_m, progress)
    return Sources(request, osm)


def _checked(request: Request) -> Request:
    any_size = request.whole_city and request.streets is not None
    boundary = checked_boundary(request.boundary, any_size=any_size)
    reach_m = float(max(request.assumptions.max_walk_m, request.reach_m))
    if reach_m > MAX_REACH_M:
        raise GapError(
            msg(
                "Walks can be measured up to {limit:,.0f} m, not {reach:,.0f} m.",
                limit=MAX_REACH_M,
                reach=reach_m,
            )
        )
    if not 0 <= request.corner_m <= MAX_CORNER_M:
        raise GapError(
            msg(
                "Sites can be set back from a junction by 0 to {limit:g} m, not {metres:g} m.",
                limit=MAX_CORNER_M,
                metres=request.corner_m,
            )
        )
    request = replace(request, boundary=boundary, reach_m=reach_m)
    if request.equipment is None:
        return request
    assumptions = replace(request.assumptions, **request.equipment.assumptions)
    return replace(request, assumptions=assumptions)
