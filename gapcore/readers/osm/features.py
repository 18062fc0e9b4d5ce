"""From OpenStreetMap's elements to streets, homes and containers."""

import numpy as np
import shapely

from gapcore.geometry import Projection, points_of, rows_touching
from gapcore.model import Note
from gapcore.model.arrays import Floats, Shapes
from gapcore.readers.map_data import MapData, StreetLines
from gapcore.readers.osm import tags
from gapcore.readers.osm.elements import Element

STREET_KEYS = ("highway",)
FEATURE_KEYS = ("building", "addr:housenumber", "amenity", "landuse")
# Where this share of one kind of building states its storeys, the rest are taken to be alike.
STATED_SHARE = 0.2


def map_data(elements: list[Element], around: shapely.Geometry, notes: tuple[Note, ...]) -> MapData:
    """Streets are those that touch `around`."""
    return MapData(
        street_lines(elements, around),
        *_homes(elements, Projection(around)),
        addresses=points_of(_shapes([e for e in elements if tags.is_address(e.tags)])),
        containers=points_of(_shapes([e for e in elements if tags.is_container(e.tags)])),
        notes=notes,
    )


def street_lines(elements: list[Element], around: shapely.Geometry) -> StreetLines:
    ways = [
        (element.tags, shapely.linestrings(stretch))
        for element in elements
        # The rings of a square that is mapped as a multipolygon are mostly its flower beds.
        if tags.is_walkable(element.tags) and element.tags.get("type") != "multipolygon"
        for stretch in element.stretches
        if len(stretch) > 1
    ]
    lines = np.array([line for _, line in ways], dtype=object)
    rows = rows_touching(lines, around)
    kept = [ways[row][0] for row in rows]
    return StreetLines(
        lines[rows],
        tuple(way.get("name", "") for way in kept),
        np.array([tags.truck_can_stop(way) for way in kept], dtype=bool),
        np.array([tags.is_street(way) for way in kept], dtype=bool),
        np.array([tags.has_frontage(way) for way in kept], dtype=bool),
    )


def _homes(elements: list[Element], projection: Projection) -> tuple[Shapes, Floats]:
    """A point in each residential building, and its floor area."""
    buildings = [element for element in elements if tags.may_be_home(element.tags)]
    shapes = _shapes(buildings)
    points, ground_m2 = points_of(shapes), shapely.area(projection.to_metres(shapes))
    kinds = np.array([building.tags["building"] for building in buildings], dtype=object)
    doubtful = ground_m2 < tags.SMALLEST_HOME_M2
    grounds = _shapes([element for element in elements if tags.is_uninhabited(element.tags)])
    doubtful[shapely.STRtree(points).query(grounds, predicate="intersects")[1]] = True
    homes = (ground_m2 > 0) & ~(doubtful & (kinds == "yes"))
    storeys = np.array([tags.storeys(building.tags) for building in buildings], dtype=float)
    for kind in set(kinds[homes]):
        alike = homes & (kinds == kind)
        stated = storeys[alike & ~np.isnan(storeys)]
        enough = len(stated) >= STATED_SHARE * np.count_nonzero(alike)
        storeys[alike & np.isnan(storeys)] = (
            np.median(stated) if enough else tags.usual_storeys(kind)
        )
    return points[homes], (ground_m2 * storeys)[homes]


def _shapes(elements: list[Element]) -> Shapes:
    return np.array([element.shape() for element in elements], dtype=object)
