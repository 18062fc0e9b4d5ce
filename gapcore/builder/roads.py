"""The directed roads that a truck may use, and the places along them that it can reach."""

import numpy as np
import shapely

from gapcore.builder.network import SAME_POINT_M, group_points
from gapcore.geometry import Projection
from gapcore.messages import msg, plural
from gapcore.model import Note, Roads
from gapcore.model.arrays import Bools, Floats, Shapes
from gapcore.model.road_network import truck_reaches

# A separate part of the roads with this many of the places, and this share, is a district whose
# link lies beyond the map, as across a river. Anything smaller is out of the truck's reach.
_DISTRICT_PLACES = 40
_DISTRICT_SHARE = 0.2


def roads_from_lines(lines: Shapes, direction: Floats, projection: Projection) -> Roads:
    """Make roads of a city's joined street lines. `direction` is 1, -1, or 0 for two-way."""
    lines = np.where(direction < 0, shapely.reverse(lines), lines)
    lon_lat, line = shapely.get_coordinates(lines, return_index=True)
    # Roads join only at equal points, and rounding may have parted those of one corner.
    xy = shapely.get_coordinates(projection.to_metres(lines))
    vertex = group_points(xy, SAME_POINT_M)
    lon_lat = lon_lat[np.unique(vertex, return_index=True)[1]][vertex]
    return Roads(tuple(np.split(lon_lat, np.flatnonzero(np.diff(line)) + 1)), direction != 0)


def road_lines(roads: Roads, projection: Projection) -> Shapes:
    """Return the roads as lines in metres."""
    line = np.repeat(np.arange(len(roads.lines)), [len(points) for points in roads.lines])
    return projection.to_metres(shapely.linestrings(np.concatenate(roads.lines), indices=line))


def reached_by_truck(roads: Roads | None, xy: Floats, projection: Projection) -> Bools:
    """Return which places lie on roads that a truck can both reach and leave."""
    if roads is None:
        return np.ones(len(xy), dtype=bool)
    lon, lat = projection.lon_lat(xy).T
    reached, least = (
        truck_reaches(roads, lon, lat),
        max(_DISTRICT_PLACES, _DISTRICT_SHARE * len(xy)),
    )
    while len(rest := np.flatnonzero(~reached)) >= least:
        district = rest[truck_reaches(roads, lon[rest], lat[rest])]
        if len(district) < least:
            break
        reached[district] = True
    return reached


def road_note(roads: Roads | None) -> Note:
    if roads is None:
        none = msg("No road that a truck may use is known, so the yearly cost leaves out driving.")
        return Note(none, warning=True)
    if not roads.one_way.any():
        return Note(msg("Roads: no one-way street is known, so the truck drives all both ways."))
    return Note(
        plural(
            "Roads: the truck obeys {count:,} one-way stretch, in and around the area.",
            "Roads: the truck obeys {count:,} one-way stretches, in and around the area.",
            int(roads.one_way.sum()),
        )
    )
