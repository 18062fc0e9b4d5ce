"""Which of OpenStreetMap's buildings are homes, and how much floor they have."""

import math

import numpy as np
import shapely

from gapcore.geometry import Projection, points_of, rows_touching
from gapcore.model.arrays import Bools, Floats, Shapes
from gapcore.readers.osm.elements import Element, Tags, shapes_of
from gapcore.readers.osm.limits import quantity

SMALLEST_HOME_M2 = 40  # an untyped building below this is a shed or a garage
FLAT_M2 = 100  # assumed, with its share of stairs and walls
MAX_FLATS = 5000
STOREY_M = 3.0
MAX_STOREYS = 170
# Where this share of one kind of building states its storeys, the rest are taken to be alike.
STATED_SHARE = 0.2

_HOMES = {
    *("residential", "apartments", "house", "detached", "semidetached_house", "terrace"),
    *("bungalow", "dormitory", "farm", "static_caravan"),
}
# Any of these keys shows that an untyped building is not a home.
_OTHER_USES = (
    *("amenity", "shop", "office", "craft", "tourism", "leisure", "man_made", "power"),
    *("healthcare", "railway", "public_transport", "aeroway", "aerialway", "military"),
)
_SCHOOLS = ("school", "university", "college")
# Uses that take a whole building, whatever it was built as.
_WHOLE_USES = {
    "amenity": ("hospital", "school", "university", "bus_station"),
    "healthcare": ("hospital",),
    "railway": ("station",),
    "public_transport": ("station",),
    "tourism": ("hotel", "museum"),
}
# An untyped building on such ground, or around such a point, is not a home.
UNINHABITED = {
    "landuse": ("industrial", "commercial", "retail", "cemetery", "allotments", "railway"),
    "amenity": (*_SCHOOLS, "hospital", "bus_station"),
    "healthcare": ("hospital",),
    "railway": ("station",),
}


def may_be_home(tags: Tags) -> bool:
    if tags.get("building", "no") in ("no", "construction", "ruins"):
        return False
    if _flats(tags) > 0:
        return True
    if "building:use" in tags:
        return any(use.strip() in (*_HOMES, "mixed") for use in tags["building:use"].split(";"))
    if tags["building"] == "yes":
        return all(tags.get(key, "no") == "no" for key in _OTHER_USES)
    return tags["building"] in _HOMES and not _has_any(tags, _WHOLE_USES)


def is_address(tags: Tags) -> bool:
    """Whether an element is the address of a home, as far as its tags say."""
    return "addr:housenumber" in tags and may_be_home({"building": "yes", **tags})


def find_homes(elements: list[Element], around: shapely.Geometry) -> tuple[Shapes, Floats]:
    """Return a point in each residential building within `around`, and its floor area."""
    buildings = [element for element in elements if may_be_home(element.tags)]
    shapes = shapes_of(buildings)
    points = points_of(shapes)
    rows = rows_touching(points, around)
    tags, shapes, points = [buildings[row].tags for row in rows], shapes[rows], points[rows]

    ground_m2 = shapely.area(Projection(around).to_metres(shapes))
    flats = np.array([_flats(building) for building in tags], dtype=float)
    kinds = np.array([b.get("building:use", b["building"]) for b in tags], dtype=object)
    doubtful = (ground_m2 < SMALLEST_HOME_M2) | _put_to_other_use(shapes, points, elements)
    homes = (flats > 0) | ((ground_m2 > 0) & ~(doubtful & (kinds == "yes")))

    storeys = np.array([_storeys(building) for building in tags], dtype=float)
    for kind in set(kinds[homes]):
        alike = homes & (kinds == kind)
        stated = storeys[alike & ~np.isnan(storeys)]
        usual = 4 if kind in ("apartments", "dormitory") else 1
        enough = len(stated) >= STATED_SHARE * np.count_nonzero(alike)
        storeys[alike & np.isnan(storeys)] = np.median(stated) if enough else usual
    return points[homes], np.where(flats > 0, flats * FLAT_M2, ground_m2 * storeys)[homes]


def _put_to_other_use(shapes: Shapes, points: Shapes, elements: list[Element]) -> Bools:
    """Return which buildings are on uninhabited ground, or hold a hospital or a station."""
    uses = [e for e in elements if _has_any(e.tags, UNINHABITED) and not _lies_below(e.tags)]
    # A school that is only a point may well be one floor of a block of flats.
    spots = [e for e in uses if e.is_node and e.tags.get("amenity") not in _SCHOOLS]
    found = np.zeros(len(shapes), dtype=bool)
    for own, others in ((points, [e for e in uses if not e.is_node]), (shapes, spots)):
        found[shapely.STRtree(own).query(shapes_of(others), predicate="intersects")[1]] = True
    return found


def _lies_below(tags: Tags) -> bool:
    return tags.get("station") == "subway" or tags.get("location") == "underground"


def _has_any(tags: Tags, wanted: dict[str, tuple[str, ...]]) -> bool:
    return any(tags.get(key) in values for key, values in wanted.items())


def _flats(tags: Tags) -> int:
    text = tags.get("building:flats", "").strip()
    return int(text) if text.isdecimal() and int(text) <= MAX_FLATS else 0


def _storeys(tags: Tags) -> float:
    """NaN where the tags do not say."""
    for key, per_storey in (("building:levels", 1.0), ("height", STOREY_M)):
        if key in tags and 0 < (count := quantity(tags[key]) / per_storey) <= MAX_STOREYS:
            return max(round(count), 1)
    return math.nan
