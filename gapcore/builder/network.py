"""The walking network in metres: streets cut at their corners, then into short pieces."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from gapcore.errors import GapError
from gapcore.geometry import Projection, touching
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

    def __getitem__(self, rows: Ints | Bools | slice) -> "Spots":
        return Spots(self.piece[rows], self.along_m[rows], self.setback_m[rows])

    def __add__(self, other: "Spots") -> "Spots":
        return Spots(
            np.concatenate([self.piece, other.piece]),
            np.concatenate([self.along_m, other.along_m]),
            np.concatenate([self.setback_m, other.setback_m]),
        )


@dataclass(frozen=True, eq=False)
class Network:
    """An undirected graph of pieces of street. Every array but `node_xy` is by piece."""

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
        kept = order[_first_of_each(ends[order])]
        return sparse.csr_array((length_m[kept], ends[kept].T), shape=(len(self.node_xy),) * 2)

    @cached_property
    def component(self) -> Ints:
        """By node: the number of its connected component."""
        return connected_components(self.graph, directed=False)[1]

    @cached_property
    def cut_off(self) -> Bools:
        """Not joined to the part of the network that has most street in the area."""
        component = self.component[self.ends[:, 0]]
        return component != np.bincount(component, self.length_m * self.inside).argmax()

    @cached_property
    def usable(self) -> Bools:
        """Where a home or a site can be: not on an isolated path, or a few metres of road."""
        component = self.component[self.ends[:, 0]]
        scrap = np.bincount(component, self.length_m)[component] < SCRAP_M
        return self.frontage & (~self.cut_off | (self.truck & ~scrap))

    @cached_property
    def proper_streets(self) -> Bools:
        """The pieces that are streets, not paths; in an area with none, all usable pieces."""
        streets = self.street & self.usable
        return streets if (streets & self.inside).any() else self.usable

    def nearest(self, points: Shapes) -> Spots:
        """Snap points in metres to the network."""
        piece, setback_m = self._nearest_of(self.proper_streets, points)
        far = setback_m > ROADSIDE_M
        piece[far], setback_m[far] = self._nearest_of(self.usable, points[far])
        return Spots(piece, shapely.line_locate_point(self.lines[piece], points), setback_m)

    def _nearest_of(self, pieces: Bools, points: Shapes) -> tuple[Ints, Floats]:
        if not len(points):
            return np.zeros(0, dtype=np.int32), np.zeros(0)
        (_, found), metres = shapely.STRtree(self.lines[pieces]).query_nearest(
            points, return_distance=True, all_matches=False
        )
        return np.flatnonzero(pieces).astype(np.int32)[found], metres


def network_from_lines(
    streets: StreetLines, area: shapely.Geometry, projection: Projection
) -> Network:
    """Build the network of the lines. `area` is in metres."""
    vertex_xy, segments, segment_line = segments_of(projection.to_metres(streets.lines))
    # Where a path is drawn over a road, the road stays.
    order = np.argsort(~streets.street[segment_line], kind="stable")
    once = np.sort(order[distinct_segments(segments[order])])
    segments, segment_line = np.sort(segments[once], axis=1), segment_line[once]
    kinds = list(zip(streets.names, streets.truck, streets.street, streets.frontage, strict=True))

    chains = list(_chains(segments.tolist(), [kinds[row] for row in segment_line]))
    if not chains:
        raise _no_street()
    lines, ends, chain = _cut([vertices for vertices, _ in chains], vertex_xy)
    piece_line = segment_line[[segment for _, segment in chains]][chain]
    inside = touching(lines, area)
    if not (inside & streets.frontage[piece_line]).any():
        raise _no_street()
    _, first, node = np.unique(ends.ravel(), return_index=True, return_inverse=True)
    end_points = np.column_stack([shapely.get_point(lines, end) for end in (0, -1)])
    return Network(
        node_xy=shapely.get_coordinates(end_points.ravel()[first]),
        ends=node.reshape(-1, 2).astype(np.int32),
        lines=lines,
        names=np.array(streets.names, dtype=object)[piece_line],
        truck=streets.truck[piece_line],
        street=streets.street[piece_line],
        frontage=streets.frontage[piece_line],
        inside=inside,
    )


def group_points(xy: Floats, within_m: float) -> Ints:
    """Return a group number for each point, shared with the points within that distance."""
    _, first, row = np.unique(xy[:, 0] + 1j * xy[:, 1], return_index=True, return_inverse=True)
    near = first[KDTree(xy[first]).query_pairs(within_m, output_type="ndarray")]
    links = np.vstack([near, np.column_stack([np.arange(len(xy)), first[row]])])
    graph = sparse.coo_array((np.ones(len(links)), links.T), shape=(len(xy),) * 2)
    return connected_components(graph, directed=False)[1]


def segments_of(lines: Shapes) -> tuple[Floats, Ints, Ints]:
    """Return the lines' distinct vertices, the two vertices of each segment, and its line.

    A segment that several lines share is given once for each.
    """
    xy, line = shapely.get_coordinates(lines, return_index=True)
    vertex = group_points(xy, SAME_POINT_M)
    steps = np.flatnonzero((line[:-1] == line[1:]) & (vertex[:-1] != vertex[1:]))
    segments = np.column_stack([vertex[steps], vertex[steps + 1]])
    return xy[np.unique(vertex, return_index=True)[1]], segments, line[steps].astype(np.int32)


def distinct_segments(segments: Ints) -> Ints:
    """Return the row of the first segment between each two vertices, in either direction."""
    return _first_of_each(np.sort(segments, axis=1))


def _first_of_each(pairs: Ints) -> Ints:
    keys = pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1]
    return np.unique(keys, return_index=True)[1].astype(np.int32)


def _no_street() -> GapError:
    return GapError(
        msg(
            "No street that people can walk lies inside the boundary. Check that the boundary "
            "and the streets are of the same place."
        )
    )


def _chains(segments: list[list[int]], kinds: list[object]) -> Iterator[tuple[list[int], int]]:
    """Yield the vertices from each corner to the next, and one of the segments between them."""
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


def _cut(chains: list[list[int]], vertex_xy: Floats) -> tuple[Shapes, Ints, Ints]:
    """Cut each chain into equal pieces of at most PIECE_M. Return their lines, ends and chains."""
    vertex = np.concatenate(chains)
    last = np.cumsum([len(chain) for chain in chains]) - 1
    first, xy = np.concatenate([[0], last[:-1] + 1]), vertex_xy[vertex]
    # All the chains lie on one axis of metres, a metre apart.
    step_m = np.hypot(*np.diff(xy, axis=0).T)
    step_m[last[:-1]] = 1.0
    at_m = np.concatenate([[0], step_m.cumsum()])
    length_m = at_m[last] - at_m[first]
    counts = np.ceil(length_m / PIECE_M).astype(int)
    chain = np.repeat(np.arange(len(chains)), counts)
    last_piece = counts.cumsum() - 1
    first_piece, piece = last_piece - counts + 1, np.arange(len(chain))
    start_m = at_m[first][chain] + (piece - first_piece[chain]) * (length_m / counts)[chain]
    start_xy = np.column_stack([np.interp(start_m, at_m, axis) for axis in xy.T])
    start = len(vertex_xy) + piece
    start[first_piece] = vertex[first]
    end, end_xy = np.roll(start, -1), np.roll(start_xy, -1, axis=0)
    end[last_piece], end_xy[last_piece] = vertex[last], xy[last]

    bends = np.setdiff1d(np.arange(len(xy)), [first, last])
    owner = np.concatenate([piece, np.searchsorted(start_m, at_m[bends], side="right") - 1, piece])
    order = np.argsort(owner, kind="stable")
    points = np.vstack([start_xy, xy[bends], end_xy])[order]
    lines = shapely.linestrings(points, indices=owner[order])
    return lines, np.column_stack([start, end]), chain.astype(np.int32)
