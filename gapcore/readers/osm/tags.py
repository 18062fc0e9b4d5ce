"""What OpenStreetMap's tags mean here: where people walk, trucks stop, and people live."""

import math
import re
from collections.abc import Mapping

Tags = Mapping[str, str]

_ROADS = {
    *("trunk", "primary", "secondary", "tertiary"),
    *("unclassified", "residential", "living_street", "road"),
}
_WALKED = _ROADS | {
    *("trunk_link", "primary_link", "secondary_link", "tertiary_link", "service", "track"),
    *("pedestrian", "footway", "path", "steps", "corridor", "elevator", "crossing"),
}
_WALKED_IF_SIGNED = {"cycleway", "bridleway", "busway", "platform"}
_ALLOWED = {"yes", "designated", "permissive", "destination", "delivery"}
_BARRED = {"no", "private"}
_SIDEWALKS = ("sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right")

_HOMES = {
    *("residential", "apartments", "house", "detached", "semidetached_house", "terrace"),
    *("bungalow", "dormitory", "farm", "static_caravan"),
}
_OTHER_USES = ("amenity", "shop", "office", "tourism", "leisure", "man_made", "power")
SMALLEST_HOME_M2 = 40  # an untyped building below this is a shed or a garage
STOREY_M = 3.0
MAX_STOREYS = 170

# Grounds on which a building of unstated use is not a home.
UNINHABITED = {
    "landuse": ("industrial", "commercial", "retail", "cemetery", "allotments"),
    "amenity": ("school", "university", "hospital"),
}
CONTAINER_AMENITIES = ("waste_disposal", "recycling")
_HOUSEHOLD_WASTE = {"trash", "household", "mixed", "general", "residual", "rubbish"}


def is_walkable(tags: Tags) -> bool:
    kind, foot = tags.get("highway"), tags.get("foot")
    if kind in _WALKED_IF_SIGNED:
        return foot in _ALLOWED
    if kind not in _WALKED:
        return False
    if foot in _ALLOWED:
        return True
    if tags.get("access") in _BARRED or tags.get("motorroad") == "yes":
        return False
    # A road whose pavements are mapped as ways of their own is still walked along.
    return foot not in _BARRED or any(tags.get(key) == "separate" for key in _SIDEWALKS)


def has_frontage(tags: Tags) -> bool:
    return all(tags.get(key, "no") == "no" for key in ("tunnel", "bridge", "indoor"))


def truck_can_stop(tags: Tags) -> bool:
    if not has_frontage(tags) or tags.get("area") == "yes":
        return False
    kind = tags.get("highway")
    # The most specific of these decides.
    motor = next((tags[key] for key in ("motorcar", "motor_vehicle", "vehicle") if key in tags), "")
    if kind == "pedestrian":
        return motor in _ALLOWED
    if (motor or tags.get("access")) in _BARRED:
        return False
    return kind in _ROADS or (kind == "service" and tags.get("service", "alley") == "alley")


def is_street(tags: Tags) -> bool:
    """Lined by homes, whether or not a truck may enter."""
    lined = tags.get("highway") in (*_ROADS, "pedestrian") and tags.get("area") != "yes"
    return truck_can_stop(tags) or (lined and has_frontage(tags))


def may_be_home(tags: Tags) -> bool:
    kind = tags.get("building")
    return kind in _HOMES or (kind == "yes" and not any(key in tags for key in _OTHER_USES))


def storeys(tags: Tags) -> float:
    """NaN where the tags do not say."""
    for key, per_storey in (("building:levels", 1.0), ("height", STOREY_M)):
        if found := re.fullmatch(r"(\d+(?:[.,]\d+)?) ?m?", tags.get(key, "")):
            count = float(found[1].replace(",", ".")) / per_storey
            if 0 < count <= MAX_STOREYS:
                return max(round(count), 1)
    return math.nan


def usual_storeys(kind: str) -> int:
    return 4 if kind in ("apartments", "dormitory") else 1


def is_uninhabited(tags: Tags) -> bool:
    return any(tags.get(key) in values for key, values in UNINHABITED.items())


def is_address(tags: Tags) -> bool:
    return "addr:housenumber" in tags and not any(key in tags for key in _OTHER_USES)


def is_container(tags: Tags) -> bool:
    """A communal bin for household waste: not a park's litter bin, nor a bottle bank."""
    if tags.get("access") in _BARRED:
        return False
    if tags.get("amenity") == "recycling":
        return tags.get("recycling:waste") == "yes" and tags.get("recycling_type") != "centre"
    waste = {kind.strip() for kind in tags.get("waste", "trash").split(";")}
    return tags.get("amenity") == "waste_disposal" and bool(waste & _HOUSEHOLD_WASTE)
