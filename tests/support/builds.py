"""Building instances of made-up maps, and reading the result in metres."""

import numpy as np
import shapely

from gapcore.builder.build import instance_from_request
from gapcore.builder.request import Request
from tests.support.towns import EAST_M, NORTH_M, ORIGIN, box, line, placed

STREET = [(0, 0), (198, 0)]


def streets(*lines_m, **columns):
    return placed([shapely.LineString(line(*points)) for points in lines_m], **columns)


def build(lines_m=(STREET,), homes=((20, 5),), boundary=None, **more):
    given = {"streets": streets(*lines_m), "residents": 100}
    given["addresses"] = placed(homes) if homes else None
    boundary = box(-50, -250, 1000, 250) if boundary is None else boundary
    return instance_from_request(Request(name="Made up", boundary=boundary, **given | more))


def walks(instance):
    return instance.distances.metres.tolist()


def said(instance, warning=None):
    return " ".join(str(n.message) for n in instance.notes if warning in (None, n.warning))


def xy(places):
    """Rows of metres east and north of ORIGIN."""
    return np.column_stack([(places.lon - ORIGIN[0]) * EAST_M, (places.lat - ORIGIN[1]) * NORTH_M])


def metres_to(places, *points_m):
    """From each place to a point, or to the line through several."""
    shape = shapely.LineString(points_m) if len(points_m) > 1 else shapely.Point(points_m[0])
    return shapely.distance(shapely.points(xy(places)), shape)
