"""The places that a generated site keeps clear of: junctions, crossings, bus stops, hydrants."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from gapcore.builder.network import Network, distinct_segments, segments_of
from gapcore.builder.roads import road_lines
from gapcore.geometry import Projection
from gapcore.model.arrays import Bools, Floats, Shapes
from gapcore.readers.map_data import MapData

# Assumed. Traffic codes keep parked vehicles about this far from each.
CROSSING_M = 5.0
BUS_STOP_M = 15.0
HYDRANT_M = 5.0
ENTRANCE_M = 5.0  # from the mouth of a tunnel, a private road, or any road with no stopping
_KERB_M = 15.0  # a thing this near a road's axis stands at its kerb
_ROUNDING_M = 0.15  # of saved coordinates


@dataclass(frozen=True, eq=False)
class Clearance:
    """Groups of points in metres, each with the distance to keep from them."""

    groups: tuple[tuple[KDTree, float], ...]

    @classmethod
    def of(
        cls, network: Network, osm: MapData | None, corner_m: float, projection: Projection
    ) -> "Clearance":
        groups = [(_junctions(network, osm, projection), corner_m)] if corner_m else []
        if osm is not None:
            kerbs = shapely.STRtree(network.lines[network.truck])
            groups += [
                (_with_kerb_points(projection.to_metres(points), kerbs), metres)
                for points, metres in (
                    (osm.crossings, CROSSING_M),
                    (osm.bus_stops, BUS_STOP_M),
                    (osm.hydrants, HYDRANT_M),
                )
            ]
            groups.append((_entrances(network, osm, projection), ENTRANCE_M))
        return cls(tuple((KDTree(xy), metres + _ROUNDING_M) for xy, metres in groups if len(xy)))

    def lacking_m(self, xy: Floats) -> Floats:
        """Return how far each position must move, at least, to be clear: 0 if it is."""
        lacking_m = np.zeros(len(xy))
        for tree, metres in self.groups:
            lacking_m = np.maximum(lacking_m, metres - tree.query(xy)[0])
        return lacking_m

    def allows(self, xy: Floats) -> Bools:
        return self.lacking_m(xy) == 0


def _junctions(network: Network, osm: MapData | None, projection: Projection) -> Floats:
    """Return the points where three or more streets meet. A path makes no junction."""
    if osm is None or osm.roads is None:
        arms = np.bincount(network.ends[network.street].ravel(), minlength=len(network.node_xy))
        return network.node_xy[arms > 2]
    # Roads that nobody walks along make junctions too.
    lines = osm.streets.lines[osm.streets.street]
    lines = np.concatenate([projection.to_metres(lines), road_lines(osm.roads, projection)])
    xy, segments, _ = segments_of(lines)
    return xy[np.bincount(segments[distinct_segments(segments)].ravel(), minlength=len(xy)) > 2]


def _entrances(network: Network, osm: MapData, projection: Projection) -> Floats:
    """Return the ends of the stretches where a truck can stop, and those of private roads."""
    arms = np.bincount(network.ends[network.truck].ravel(), minlength=len(network.node_xy))
    private = osm.private.lines if osm.private else network.lines[:0]
    ends = np.concatenate([shapely.get_point(private, end) for end in (0, -1)])
    return np.vstack(
        [network.node_xy[arms == 1], shapely.get_coordinates(projection.to_metres(ends))]
    )


def _with_kerb_points(points: Shapes, kerbs: shapely.STRtree) -> Floats:
    """Add the point of road beside each, since a site lies on the axis and stands for the kerb."""
    if not len(points) or not len(kerbs):
        return shapely.get_coordinates(points)
    point, kerb = kerbs.query_nearest(points, max_distance=_KERB_M, all_matches=False)
    feet = shapely.get_point(shapely.shortest_line(points[point], kerbs.geometries[kerb]), -1)
    return shapely.get_coordinates(np.concatenate([points, feet]))
