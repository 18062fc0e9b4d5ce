"""Where each home joins the public streets: along private roads, and not across a motorway."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from gapcore.builder.distances import FRONT_M
from gapcore.builder.network import ROADSIDE_M, Network, Spots, distinct_segments, segments_of
from gapcore.builder.roads import reached_by_truck
from gapcore.geometry import Projection
from gapcore.messages import plural
from gapcore.model import Note
from gapcore.model.arrays import Bools, Floats, Ints, Shapes
from gapcore.readers.map_data import MapData

_FURTHEST_STREET_M = 300.0  # how far to look for a street on a home's own side of a motorway
_ON_STREET_M = 0.2


@dataclass(frozen=True, eq=False)
class Access:
    """By home. The walk along a private road is part of its spot's setback."""

    spots: Spots
    private: Bools  # it stands on a private road, or behind a gate
    across_motorway: Bools  # no other way to a street is known

    def notes(self, counted: Bools) -> list[Note]:
        notes = []
        if count := int(np.count_nonzero(self.private & counted)):
            private = plural(
                "{count:,} home stands on a private road or behind a gate, where no site is "
                "placed. Its walk includes the way out to a public street.",
                "{count:,} homes stand on private roads or behind gates, where no site is placed. "
                "Their walks include the way out to a public street.",
                count,
            )
            notes.append(Note(private, warning=True))
        if count := int(np.count_nonzero(self.across_motorway & counted)):
            across = plural(
                "{count:,} home has no known way to a public street but across a motorway, so its "
                "walk is understated.",
                "{count:,} homes have no known way to a public street but across a motorway, so "
                "their walks are understated.",
                count,
            )
            notes.append(Note(across, warning=True))
        return notes


def find_access(
    homes: Shapes, network: Network, osm: MapData | None, served: Ints, projection: Projection
) -> Access:
    """Snap homes to the network. `served` holds the pieces with a container or a listed site."""
    spots, private = network.nearest(homes), np.zeros(len(homes), dtype=bool)
    if osm is None:
        return Access(spots, private, private)
    motorways = shapely.STRtree(projection.to_metres(osm.motorways))
    across = _crosses(homes, network.lines[spots.piece], motorways)
    for row in np.flatnonzero(across):
        if (piece := _street_on_own_side(homes[row], network, motorways)) is not None:
            line, across[row] = network.lines[piece], False
            spots.piece[row], spots.along_m[row] = piece, line.project(homes[row])
            spots.setback_m[row] = line.distance(homes[row])
    if osm.private is None or not len(osm.private.lines):
        return Access(spots, private, across)

    gated = _without_service(network, osm, served, projection)
    lines = np.concatenate([projection.to_metres(osm.private.lines), network.lines[gated]])
    rows = np.flatnonzero((spots.setback_m > ROADSIDE_M) | across | gated[spots.piece])
    if not len(rows):
        return Access(spots, private, across)
    public = network.usable & ~gated
    lanes, to_lane_m, exits, to_exit_m = _ways_out(homes[rows], lines, network.lines[public])
    nearer = to_lane_m <= np.where(across[rows], _FURTHEST_STREET_M, spots.setback_m[rows] + 0.5)
    nearer &= ~_crosses(homes[rows], lanes, motorways)
    leads_out = nearer & np.isfinite(to_exit_m)
    # Homes on a public street that is cut off, with no way out, are reported as that.
    private[rows] = leads_out | (nearer & ~gated[spots.piece[rows]])
    rows, gates = rows[leads_out], shapely.points(exits[leads_out])
    found = shapely.STRtree(network.lines[public]).nearest(gates)
    spots.piece[rows] = np.flatnonzero(public)[found]
    spots.along_m[rows] = shapely.line_locate_point(network.lines[spots.piece[rows]], gates)
    # Only the setback beyond FRONT_M is added to a walk.
    spots.setback_m[rows] = np.maximum(to_lane_m[leads_out], FRONT_M) + to_exit_m[leads_out]
    across[rows] = False
    return Access(spots, private, across)


def _crosses(points: Shapes | shapely.Point, lines: Shapes, motorways: shapely.STRtree) -> Bools:
    """Return where the straight way from a point to its line crosses a motorway."""
    crossing = np.zeros(len(lines), dtype=bool)
    if len(motorways):
        ways = shapely.shortest_line(points, lines)
        way, motorway = motorways.query(ways, predicate="intersects")
        # A street may end on a motorway's line, or run along it.
        feet = shapely.get_point(ways[way], -1)
        crossing[way[shapely.distance(feet, motorways.geometries[motorway]) > _ON_STREET_M]] = True
    return crossing


def _street_on_own_side(
    home: shapely.Point, network: Network, motorways: shapely.STRtree
) -> int | None:
    offset = abs(network.node_xy[network.ends[:, 0]] - [home.x, home.y]).max(axis=1)
    pieces = np.flatnonzero(network.usable & (offset <= _FURTHEST_STREET_M))
    pieces = pieces[~_crosses(home, network.lines[pieces], motorways)]
    if not len(pieces):
        return None
    return int(pieces[shapely.distance(home, network.lines[pieces]).argmin()])


def _without_service(network: Network, osm: MapData, served: Ints, projection: Projection) -> Bools:
    """Return the pieces that are cut off from the main network and can have no site."""
    component = network.component[network.ends[:, 0]]
    stops = np.flatnonzero(network.truck & network.usable & network.inside)
    if network.cut_off[stops].any():
        middles = shapely.line_interpolate_point(network.lines[stops], 0.5, normalized=True)
        stops = stops[reached_by_truck(osm.roads, shapely.get_coordinates(middles), projection)]
    return network.cut_off & ~np.isin(component, component[np.concatenate([stops, served])])


def _ways_out(
    homes: Shapes, lines: Shapes, public: Shapes
) -> tuple[Shapes, Floats, Floats, Floats]:
    """Return each home's nearest segment of `lines` and the metres to it, then the nearest point
    along `lines` that is on a public street and the metres to that: infinite if there is none.
    """
    xy, segments, _ = segments_of(lines)
    segments = segments[distinct_segments(segments)]
    lanes = shapely.linestrings(xy[segments])
    (_, lane), to_lane_m = shapely.STRtree(lanes).query_nearest(
        homes, return_distance=True, all_matches=False
    )
    on_street = shapely.STRtree(public).query(shapely.points(xy), "dwithin", _ON_STREET_M)[0]
    if not len(on_street):
        return lanes[lane], to_lane_m, np.zeros((len(homes), 2)), np.full(len(homes), np.inf)
    length_m = shapely.length(lanes)
    graph = sparse.csr_array((length_m, segments.T), shape=(len(xy),) * 2)
    metres, _, source = dijkstra(
        graph, directed=False, indices=np.unique(on_street), min_only=True, return_predecessors=True
    )
    along_m = shapely.line_locate_point(lanes[lane], homes)
    by_end_m = metres[segments[lane]] + np.column_stack([along_m, length_m[lane] - along_m])
    end = segments[lane, by_end_m.argmin(axis=1)]
    return lanes[lane], to_lane_m, xy[source[end].clip(min=0)], by_end_m.min(axis=1)
