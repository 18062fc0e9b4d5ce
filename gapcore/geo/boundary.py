"""An area's outline: making one, measuring it, and refusing one that cannot be built."""

import shapely

from gapcore.errors import GapError
from gapcore.geo.projection import Projection
from gapcore.messages import msg

MAX_AREA_KM2 = 150
MAX_SPAN_KM = 50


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


def checked_boundary(boundary: shapely.Geometry) -> shapely.Geometry:
    """The boundary as a valid flat polygon: a drawn one may well cross itself."""
    if not boundary.is_empty and not shapely.box(-180, -90, 180, 90).covers(boundary.envelope):
        raise GapError(msg("The boundary is not in degrees of longitude and latitude."))
    boundary = shapely.force_2d(boundary)
    if not boundary.is_valid:
        boundary = shapely.make_valid(boundary, method="structure", keep_collapsed=False)
    if boundary.area == 0:
        raise GapError(msg("The boundary encloses no area. Draw or upload a polygon."))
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
