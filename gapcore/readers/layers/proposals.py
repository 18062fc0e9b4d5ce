"""The coordinate systems in which a file's positions fall on the area."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from pyproj import CRS, Geod, Proj
from pyproj.aoi import AreaOfInterest
from pyproj.database import CRSInfo, query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model.arrays import Floats
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.crs import look_like_degrees, to_degrees, transformer
from gapcore.readers.layers.layer import Layer
from gapcore.readers.layers.positions import positions

MOST_PROPOSALS = 6
# Countries stretch one zone over their whole territory, past its official edge.
_BEYOND_ZONE_DEGREES = 4.0
_LARGEST_DATUM_SHIFT = 3_000  # in the system's unit, which may be feet
_SAME_M = 3.0


@dataclass(frozen=True)
class CrsProposal:
    crs: str  # for `Choices.crs`
    name: str
    inside: int  # the rows that it puts in the area
    swap_axes: bool = False
    shift_m: float = 0.0  # how far from where the first proposal puts them
    same_as: tuple[str, ...] = ()  # systems that give the same positions, within 3 m


class CrsNeededError(GapError):
    """The positions are projected, and nothing says how: ask, offering `proposals`."""

    def __init__(self, name: str, proposals: tuple[CrsProposal, ...] = ()) -> None:
        message = msg(
            "The coordinates in {name} are not degrees, and it names no coordinate system. Give "
            "its EPSG code; whoever made the file will know it. If they should be degrees, a "
            "spreadsheet may have dropped their decimal marks.",
            name=name,
        )
        if proposals:
            message = msg(
                "The coordinates in {name} are not degrees, and it names no coordinate system. "
                "Choose one of those that put its rows in the area: {systems}.",
                name=name,
                systems=[f"{proposal.crs} ({proposal.name})" for proposal in proposals],
            )
        super().__init__(message)
        self.name, self.proposals = name, proposals

    def __reduce__(self) -> tuple[type["CrsNeededError"], tuple[object, ...]]:
        return type(self), (self.name, self.proposals)


def propose_crs(
    layer: Layer, choices: Choices, area: shapely.Geometry | None
) -> tuple[CrsProposal, ...]:
    """The likeliest first. Empty without an area, or for positions in degrees."""
    found = positions(layer, choices)
    if area is None or area.is_empty or look_like_degrees(found.xy):
        return ()
    xy = found.xy[~np.isnan(found.xy[:, 0])]
    return layer.remembered("proposals", (found, area.wkb), lambda: _proposals(xy, area))


def _proposals(xy: Floats, area: shapely.Geometry) -> tuple[CrsProposal, ...]:
    fits = [fit for info in _systems_around(area) if (fit := _fit(info, xy, area))]
    fits.sort(key=lambda fit: fit[0])
    proposals: list[CrsProposal] = []
    probe = np.median(xy, axis=0, keepdims=True)
    spots: list[Floats] = []
    for _, proposal in fits:
        spot = to_degrees(probe[:, ::-1] if proposal.swap_axes else probe, proposal.crs)[0]
        apart_m = [Geod(ellps="WGS84").inv(*spot, *other)[2] for other in spots]
        twin = next((k for k, metres in enumerate(apart_m) if metres < _SAME_M), None)
        if twin is None:
            proposals.append(replace(proposal, shift_m=apart_m[0] if spots else 0.0))
            spots.append(spot)
        else:
            same_as = (*proposals[twin].same_as, proposal.crs)
            proposals[twin] = replace(proposals[twin], same_as=same_as)
    return tuple(proposals[:MOST_PROPOSALS])


def _systems_around(area: shapely.Geometry) -> list[CRSInfo]:
    around = shapely.clip_by_rect(area.envelope.buffer(_BEYOND_ZONE_DEGREES), -180, -90, 180, 90)
    return query_crs_info("EPSG", PJType.PROJECTED_CRS, AreaOfInterest(*around.bounds))


def _fit(
    info: CRSInfo, xy: Floats, area: shapely.Geometry
) -> tuple[tuple[float, ...], CrsProposal] | None:
    """The system's rank and its proposal, if it puts any row in the area."""
    code, corners = f"EPSG:{info.code}", shapely.get_coordinates(area.envelope)
    try:
        crs = CRS(code)
        # The projection alone is quick to set up, and rules out nearly every system.
        rough = np.column_stack(Proj(crs.to_wkt())(*corners.T))
        low, high = rough.min(0) - _LARGEST_DATUM_SHIFT, rough.max(0) + _LARGEST_DATUM_SHIFT
        near = {
            swap: ((turned >= low) & (turned <= high)).all(axis=1)
            for swap, turned in ((False, xy), (True, xy[:, ::-1]))
        }
        if not any(rows.any() for rows in near.values()):
            return None
        project = transformer(code).transform
    except (ProjError, GapError):
        return None
    outline = shapely.transform(
        area, lambda p: np.column_stack(project(p[:, 0], p[:, 1], direction="INVERSE"))
    )
    if not np.isfinite(outline.bounds).all():
        return None
    shapely.prepare(outline)
    for swap, rows in near.items():
        if inside := int(shapely.intersects_xy(outline, xy[rows, :: -1 if swap else 1]).sum()):
            return (swap, *_rank(info, crs, area)), CrsProposal(code, info.name, inside, swap)
    return None


def _rank(info: CRSInfo, crs: CRS, area: shapely.Geometry) -> tuple[float, ...]:
    """Meant for this place, on a satellite-era datum, east first, regional, and widely used."""
    extent = shapely.box(*info.area_of_use.bounds) if info.area_of_use else shapely.Polygon()
    radius_m = crs.ellipsoid.semi_major_metre if crs.ellipsoid else 0.0
    return (
        not extent.intersects(area),
        radius_m != 6_378_137,
        crs.axis_info[0].direction != "east",
        info.name.startswith("WGS"),
        -extent.area,
        -int(info.code),
    )
