"""Where people may walk, and where a truck may drive and stop, by OpenStreetMap's tags.

The rules follow the OSM wiki's pages on `access`, `oneway` and `barrier`.
"""

import re
from typing import Literal

from gapcore.readers.osm import limits
from gapcore.readers.osm.elements import Tags

Direction = Literal["forward", "backward"]

ROADS = {
    *("trunk", "primary", "secondary", "tertiary"),
    *("unclassified", "residential", "living_street", "road"),
}
_LINKS = {"trunk_link", "primary_link", "secondary_link", "tertiary_link"}
_MOTORWAYS = {"motorway", "motorway_link"}
_DRIVEN = {*ROADS, *_LINKS, *_MOTORWAYS, "service"}
_DRIVEN_IF_SIGNED = {"pedestrian", "track", "busway", "footway", "path", "cycleway"}
_WALKED = {
    *(*ROADS, *_LINKS, "service", "track"),
    *("pedestrian", "footway", "path", "steps", "corridor", "elevator", "crossing"),
}
_WALKED_IF_SIGNED = {"cycleway", "bridleway", "busway", "platform"}

# The most specific key decides. `motorcar` and `goods` are for lighter vehicles.
_TRUCK_KEYS = ("hgv", "motor_vehicle", "vehicle")
_ALLOWED = {"yes", "designated", "official", "permissive", "destination", "delivery", "discouraged"}
_PRIVATE = {"private", "residents", "permit", "customers", "military"}
_CLOSED_TO_WALKERS = {"no", *_PRIVATE}
_SIDEWALKS = ("sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right")
_ROUNDABOUTS = ("roundabout", "circular")
_EXPRESSWAY_KMH = 80
# A round can be timed to fit a window, and its stops are its destination.
_MET_BY_A_ROUND = re.compile(r"\d:\d\d|\b(Mo|Tu|We|Th|Fr|Sa|Su)\b|destination|delivery")

_WALLS = {"wall", "fence", "hedge", "retaining_wall", "city_wall"}
_WALKED_AROUND = {"bollard", "block", "kerb", "chain", "height_restrictor"}
GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate"}
_DRIVEN_THROUGH = {
    *(*GATES, "no", "entrance", "kerb", "cattle_grid", "bump_gate"),
    *("toll_booth", "border_control", "sally_port"),
}


def is_walkable(tags: Tags, *, on_cycleways: bool = False) -> bool:
    """Whether anyone may walk along a way. `on_cycleways` is the country's default."""
    if tags.get("foot") in _ALLOWED:
        return tags.get("highway") in (*_WALKED, *_WALKED_IF_SIGNED)
    if not _is_for_walking(tags, on_cycleways) or tags.get("access") in _CLOSED_TO_WALKERS:
        return False
    if tags.get("highway") == "cycleway":
        return tags.get("foot") not in (*_CLOSED_TO_WALKERS, "use_sidepath")
    # A road whose pavements are mapped as ways of their own is still walked along.
    separate = any(tags.get(key) == "separate" for key in _SIDEWALKS)
    return separate or tags.get("foot") not in _CLOSED_TO_WALKERS


def is_private(tags: Tags) -> bool:
    """Whether only those who live or belong there may walk along a way."""
    closed = tags.get("foot", tags.get("access")) in _PRIVATE and not is_walkable(tags)
    return closed and _is_for_walking(tags, on_cycleways=False)


def _is_for_walking(tags: Tags, on_cycleways: bool) -> bool:
    kind = tags.get("highway")
    walked = kind in _WALKED or (on_cycleways and kind == "cycleway")
    return walked and tags.get("motorroad") != "yes"


def is_expressway(tags: Tags) -> bool:
    kind = tags.get("highway")
    fast = kind == "trunk" and limits.speed_kmh(tags) >= _EXPRESSWAY_KMH
    return fast or kind in _MOTORWAYS or "yes" in (tags.get("expressway"), tags.get("motorroad"))


def has_frontage(tags: Tags) -> bool:
    """Whether a way is at ground level, so that a door can open on it."""
    return (
        all(tags.get(key, "no") == "no" for key in ("tunnel", "bridge", "indoor"))
        and tags.get("location") != "underground"
        and not tags.get("level", "").startswith("-")
    )


def is_through_only(tags: Tags) -> bool:
    """Whether a truck on this way could not serve a container that the map shows beside it."""
    return is_expressway(tags) or not has_frontage(tags)


def is_street(tags: Tags) -> bool:
    """Whether homes line a way, with or without access for a truck."""
    lined = tags.get("highway") in (*ROADS, "pedestrian") and tags.get("area") != "yes"
    return truck_can_stop(tags) or (lined and not is_through_only(tags))


def truck_can_stop(tags: Tags) -> bool:
    kind = tags.get("highway")
    alley = kind == "service" and tags.get("service", "alley") == "alley"
    return (
        (alley or kind in (*ROADS, "pedestrian", "track"))
        and not is_through_only(tags)
        # Lifting a container needs open sky.
        and tags.get("covered", "no") == "no"
        and not tags.get("layer", "").startswith("-")
        and tags.get("junction") not in _ROUNDABOUTS
        and any(truck_directions(tags))
    )


def truck_directions(tags: Tags) -> tuple[bool, bool]:
    """Return whether a truck may drive along a way as it is drawn, and against that."""
    kind = tags.get("highway")
    if tags.get("area") == "yes" or kind not in (*_DRIVEN, *_DRIVEN_IF_SIGNED):
        return False, False
    usually = kind in _DRIVEN and tags.get("service") != "emergency_access"
    implied = kind == "motorway" or tags.get("junction") in _ROUNDABOUTS
    keys = (*(f"oneway:{key}" for key in _TRUCK_KEYS), "oneway")
    one_way = next((tags[key] for key in keys if key in tags), "yes" if implied else "no")
    return (
        one_way not in ("-1", "reverse") and _admits_truck(tags, "forward", usually),
        one_way not in ("yes", "true", "1") and _admits_truck(tags, "backward", usually),
    )


def stops_walkers(barrier: Tags) -> bool:
    kind = barrier.get("barrier")
    if "foot" in barrier:
        return barrier["foot"] in _CLOSED_TO_WALKERS
    if kind in _WALKED_AROUND:
        return False
    if kind in _WALLS:
        return barrier.get("access") not in _ALLOWED
    return barrier.get("locked") == "yes" or barrier.get("access") in _CLOSED_TO_WALKERS


def stops_trucks(barrier: Tags) -> bool:
    kind = barrier.get("barrier")
    # A height bar that states no height is there to keep trucks out.
    measured = kind == "height_restrictor" and any(key.startswith("maxheight") for key in barrier)
    usually = (measured or kind in _DRIVEN_THROUGH) and barrier.get("locked") != "yes"
    return not _admits_truck(barrier, "forward", usually)


def _admits_truck(tags: Tags, direction: Direction, usually: bool) -> bool:
    if not limits.truck_fits(tags, direction):
        return False
    for key in (*_TRUCK_KEYS, "access"):
        if values := _access_values(tags, key, direction):
            # `access=yes` opens a footway to everyone on foot, not to trucks.
            general = key == "access" and not usually
            return bool(values & ({"delivery"} if general else _ALLOWED))
    return usually


def _access_values(tags: Tags, key: str, direction: Direction) -> set[str]:
    value = tags.get(f"{key}:{direction}", tags.get(key, ""))
    for other, condition in limits.conditions(tags.get(f"{key}:conditional", "")):
        applies = limits.truck_meets(condition)
        if applies or (applies is None and other in _ALLOWED and _MET_BY_A_ROUND.search(condition)):
            value = other
    return {part.strip() for part in value.split(";")} - {"", "unknown"}
