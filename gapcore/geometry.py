"""Map projection, and making, measuring and checking an area's boundary."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import Proj

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model.arrays import Bools, Floats, Shapes

MAX_AREA_KM2 = 150
MAX_SPAN_KM = 50
DEGREE_DECIMALS = 6  # about 10 cm


class Projection:
    """A Lambert equal-area projection centred on the area, free of zone edges."""

    def __init__(self, around: shapely.Geometry) -> None:
        west, south, east, north = around.bounds
        self._proj = Proj(
            proj="laea", lon_0=(west + east) / 2, lat_0=(south + north) / 2, ellps="WGS84"
        )

    def to_metres(self, geometry: Any) -> Any:
        """One geometry, or an array of them."""
        return shapely.transform(geometry, lambda points: np.column_stack(self._proj(*points.T)))

    def to_degrees(self, geometry: Any) -> Any:
        return shapely.transform(geometry, self.lon_lat)

    def lon_lat(self, xy: Floats) -> Floats:
        return np.column_stack(self._proj(xy[:, 0], xy[:, 1], inverse=True)).round(DEGREE_DECIMALS)


def area_km2(boundary: shapely.Geometry) -> float:
    return Projection(boundary).to_metres(boundary).area / 1e6


def circle(lon: float, lat: float, radius_m: float) -> shapely.Polygon:
    if not 0 < radius_m <= MAX_SPAN_KM * 1000:
        raise GapError(
            msg(
                "The radius must be above 0 and at most {limit:,.0f} m, not {radius:,.0f} m.",
                limit=MAX_SPAN_KM * 1000,
                radius=radius_m,
            )
        )
    return Projection(shapely.Point(lon, lat)).to_degrees(shapely.Point(0, 0).buffer(radius_m))


def widened(boundary: shapely.Geometry, margin_m: float) -> shapely.Geometry:
    projection = Projection(boundary)
    return projection.to_degrees(projection.to_metres(boundary).buffer(margin_m, quad_segs=4))


def checked_boundary(boundary: shapely.Geometry, *, any_size: bool = False) -> shapely.Geometry:
    """Return the boundary as a valid flat polygon: a drawn one may well cross itself."""
    if not boundary.is_empty and not shapely.box(-180, -90, 180, 90).covers(boundary.envelope):
        raise GapError(msg("The boundary is not in degrees of longitude and latitude."))
    boundary = shapely.force_2d(boundary)
    if not boundary.is_valid:
        boundary = shapely.make_valid(boundary, method="structure", keep_collapsed=False)
    if boundary.area == 0:
        raise GapError(msg("The boundary encloses no area. Draw or upload a polygon."))
    if any_size:
        return boundary
    in_metres = Projection(boundary).to_metres(boundary)
    if not in_metres.area <= MAX_AREA_KM2 * 1e6:
        raise GapError(
            msg(
                "The area covers {size:,.0f} km², and the limit is {limit:,.0f} km². Choose a "
                "district or draw a smaller area.",
                size=in_metres.area / 1e6,
                limit=MAX_AREA_KM2,
            )
        )
    west, south, east, north = in_metres.bounds
    if (span_km := max(east - west, north - south) / 1000) > MAX_SPAN_KM:
        raise GapError(
            msg(
                "The area is {span:,.0f} km across, and the limit is {limit:,.0f} km. Plan each "
                "of its parts separately.",
                span=span_km,
                limit=MAX_SPAN_KM,
            )
        )
    return boundary


def points_of(shapes: Shapes) -> Shapes:
    """Each shape as one point, so that a building's outline can serve as an address."""
    points = shapes.copy()
    other = shapely.get_type_id(shapes) != shapely.GeometryType.POINT
    points[other] = shapely.point_on_surface(shapes[other])
    return points


def rows_touching(shapes: Shapes, area: shapely.Geometry) -> NDArray[np.intp]:
    return np.flatnonzero(touching(shapes, area))


def touching(shapes: Shapes, area: shapely.Geometry) -> Bools:
    own = shapely.from_wkb(area.wkb)  # a prepared geometry must not be shared between threads
    shapely.prepare(own)
    return shapely.intersects(own, shapes)
