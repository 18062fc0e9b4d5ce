"""The walking network in metres: streets cut at their corners, then into short pieces."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from gapcore.errors import GapError
from gapcore.geometry import Projection
from gapcore.messages import msg
from gapcore.model.arrays import Bools, Floats, Ints, Shapes
from gapcore.readers.map_data import StreetLines

PIECE_M = 50.0
SAME_POINT_M = 0.15
SCRAP_M = 20.0
# A door or a container this near a road belongs to it, not to the pavement mapped beside it.
ROADSIDE_M = 30.0


@dataclass(frozen=True, eq=False)
class Spots:
    """Places on the network: how far along which piece, and how far back from it."""

    piece: Ints
    along_m: Floats
    setback_m: Floats

    def __getitem__(self, rows: Ints | Bools) -> "Spots":
        return Spots(self.piece[rows], self.along_m[rows], self.setback_m[rows])


@dataclass(frozen=True, eq=False)
class Network:
    """Every array but `node_xy` has a row for each piece."""

    node_xy: Floats
    ends: Ints  # the piece's first and last node
    lines: Shapes
    names: Shapes
    truck: Bools
    street: Bools
    frontage: Bools
    inside: Bools  # touches the area

    @cached_property
    def length_m(self) -> Floats:
        return shapely.length(self.lines)

    @cached_property
    def graph(self) -> sparse.csr_array:
        """Metres between neighbouring nodes, in both directions."""
        ends, length_m = np.vstack([self.ends, self.ends[:, ::-1]]), np.tile(self.length_m, 2)
        # A sparse matrix would add up two pieces between the same nodes: keep the shorter.
        order = np.argsort(length_m, kind="stable")
        kept = order[np.unique(ends[order], axis=0, return_index=True)[1]]
        return sparse.csr_array((length_m[kept], ends[kept].T), shape=(len(self.node_xy),) * 2)

    @cached_property
    def component(self) -> Ints:
        """By node: a number shared by all those between which one can walk."""
        return connected_components(self.graph, directed=False)[1]

    @cached_property
    def cut_off(self) -> Bools:
        """Not joined to the part of the network that has most street in the area."""
        component = self.component[self.ends[:, 0]]
        return component != np.bincount(component, self.length_m * self.inside).argmax()

    @cached_property
    def usable(self) -> Bools:
        """Where a home or a site can be. A stray path or scrap of road is a slip of the map."""
        component = self.component[self.ends[:, 0]]
        scrap = np.bincount(component, self.length_m)[component] < SCRAP_M
        return self.frontage & (~self.cut_off | (self.truck & ~scrap))

    @cached_property
    def roads(self) -> Bools:
        """The pieces of proper streets; in an area with none, all usable pieces."""
        streets = self.street & self.usable
        return streets if (streets & self.inside).any() else self.usable

    def nearest(self, points: Shapes) -> Spots:
        piece, setback_m = self._nearest_of(self.roads, points)
        far = setback_m > ROADSIDE_M
        piece[far], setback_m[far] = self._nearest_of(self.usable, points[far])
        return Spots(piece, shapely.line_locate_point(self.lines[piece], points), setback_m)

    def _nearest_of(self, pieces: Bools, points: Shapes) -> tuple[Ints, Floats]:
        (_, found), metres = shapely.STRtree(self.lines[pieces]).query_nearest(
            points, return_distance=True, all_matches=False
        )
        return np.flatnonzero(pieces).astype(np.int32)[found], metres


def network_from_lines(
    streets: StreetLines, area: shapely.Geometry, projection: Projection
) -> Network:
    """`area` is in metres."""
    xy, line = shapely.get_coordinates(projection.to_metres(streets.lines), return_index=True)
    vertex = group_points(xy, SAME_POINT_M)
    vertex_xy = xy[np.unique(vertex, return_index=True)[1]]
    steps = np.flatnonzero((line[:-1] == line[1:]) & (vertex[:-1] != vertex[1:]))
    segments = np.sort(np.column_stack([vertex[steps], vertex[steps + 1]]), axis=1)
    # Where a path is drawn over a road, the road stays.
    order = np.argsort(~streets.street[line[steps]], kind="stable")
    once = np.sort(order[np.unique(segments[order], axis=0, return_index=True)[1]])
    segments, segment_line = segments[once], line[steps][once]
    kinds = list(zip(streets.names, streets.truck, streets.street, streets.frontage, strict=True))

    pieces, piece_line = [], []
    ends: list[tuple[int, int]] = []
    new_node = len(vertex_xy)
    for chain, segment in _chains(segments.tolist(), [kinds[row] for row in segment_line]):
        cuts = _cut(vertex_xy[chain])
        ends += pairwise([chain[0], *range(new_node, new_node + len(cuts) - 1), chain[-1]])
        new_node += len(cuts) - 1
        pieces += cuts
        piece_line += [segment_line[segment]] * len(cuts)
    lines = np.array([shapely.linestrings(piece) for piece in pieces], dtype=object)
    shapely.prepare(area)
    inside = shapely.intersects(area, lines)
    if not (inside & streets.frontage[piece_line]).any():
        raise GapError(
            msg(
                "No street that people can walk lies inside the boundary. Check that the boundary "
                "and the streets are of the same place."
            )
        )
    _, first, node = np.unique(np.array(ends).ravel(), return_index=True, return_inverse=True)
    return Network(
        node_xy=np.array([piece[[0, -1]] for piece in pieces]).reshape(-1, 2)[first],
        ends=node.reshape(-1, 2).astype(np.int32),
        lines=lines,
        names=np.array(streets.names, dtype=object)[piece_line],
        truck=streets.truck[piece_line],
        street=streets.street[piece_line],
        frontage=streets.frontage[piece_line],
        inside=inside,
    )


def group_points(xy: Floats, within_m: float) -> Ints:
    """A number for each point, shared with those that are next to it."""
    distinct, first, row = np.unique(xy, axis=0, return_index=True, return_inverse=True)
    near = first[KDTree(distinct).query_pairs(within_m, output_type="ndarray")]
    links = np.vstack([near, np.column_stack([np.arange(len(xy)), first[row]])])
    graph = sparse.coo_array((np.ones(len(links)), links.T), shape=(len(xy),) * 2)
    return connected_components(graph, directed=False)[1]


def _chains(segments: list[list[int]], kinds: list[object]) -> Iterator[tuple[list[int], int]]:
    """The vertices from each corner to the next, and one of the segments between them."""
    meeting: dict[int, list[int]] = {}
    for segment, vertices in enumerate(segments):
        for vertex in vertices:
            meeting.setdefault(vertex, []).append(segment)
    taken = [False] * len(segments)

    def onwards(vertex: int, segment: int) -> list[int]:
        path = [vertex]
        while len(meeting[vertex]) == 2:
            following = sum(meeting[vertex]) - segment
            if taken[following] or kinds[following] != kinds[segment]:
                break
            taken[following] = True
            vertex, segment = sum(segments[following]) - vertex, following
            path.append(vertex)
        return path

    for segment, (start, end) in enumerate(segments):
        if not taken[segment]:
            taken[segment] = True
            yield onwards(start, segment)[::-1] + onwards(end, segment), segment


def _cut(points: Floats) -> list[Floats]:
    """Equal pieces, none longer than PIECE_M."""
    at_m = np.concatenate([[0], np.hypot(*(points[1:] - points[:-1]).T).cumsum()])
    count = math.ceil(at_m[-1] / PIECE_M)
    if count <= 1:
        return [points]
    cut_m = np.linspace(0, at_m[-1], count + 1)
    cuts = np.column_stack([np.interp(cut_m, at_m, axis) for axis in points.T])
    return [
        np.vstack([cuts[k], points[(at_m > cut_m[k]) & (at_m < cut_m[k + 1])], cuts[k + 1]])
        for k in range(count)
    ]
