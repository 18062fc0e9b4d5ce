"""The roads as a directed graph in which every site is a node."""

import functools
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from gapcore.model.arrays import Bools, Floats, Ints
from gapcore.model.ground import METRES_PER_DEGREE
from gapcore.model.roads import DECIMALS, Roads

if TYPE_CHECKING:
    from scipy.sparse import csr_array

ROADSIDE_M = 30.0  # a site further than this from every road is out of the truck's reach
_SAME_NODE_M = 0.5
_SAMPLE_M = 10.0
_MAX_SAMPLES = 500_000


@dataclass(frozen=True, eq=False)
class RoadNetwork:
    """A strongly connected graph, so that every set of sites has a tour.

    Each part that a truck cannot reach or leave hangs from the rest by one assumed two-way
    link. A stop there is then paid for, and no tour can use the link as a short cut.
    """

    node_xy: Floats  # metres
    tail: Ints  # by arc, sorted by tail and head
    head: Ints
    metres: Floats
    span: Ints  # by arc: its first and last row of `points`
    points: Floats  # (lon, lat) rows
    site_node: Ints
    off_road_m: Floats  # by site: how far it is from a road; 0 at the roadside
    cut_off: Bools  # by site: its road is one that the truck cannot reach or leave

    @cached_property
    def graph(self) -> "csr_array":
        return sparse_graph(self.tail, self.head, self.metres, len(self.node_xy))

    @cached_property
    def two_way_graph(self) -> "csr_array":
        tail, head = np.hstack([[self.tail, self.head], [self.head, self.tail]])
        metres = np.tile(self.metres, 2)
        kept = shortest_of_each(tail, head, metres)
        return sparse_graph(tail[kept], head[kept], metres[kept], len(self.node_xy))

    def line_through(self, nodes: Ints) -> Floats:
        """Return the (lon, lat) rows of the roads along a path of two nodes or more."""
        size = np.int64(len(self.node_xy))
        arcs = np.searchsorted(self.tail * size + self.head, nodes[:-1] * size + nodes[1:])
        rows = [self.span[arcs[0], 0]]
        for first, last in self.span[arcs].tolist():
            step = 1 if last > first else -1
            rows.extend(range(first + step, last + step, step))
        return self.points[rows]


def road_network(roads: Roads, lon: Floats, lat: Floats) -> RoadNetwork:
    """Return the network with a node at the point of road nearest to each position."""
    return _cached_network(roads, np.column_stack([lon, lat]).round(DECIMALS).tobytes())


def truck_reaches(roads: Roads, lon: Floats, lat: Floats) -> Bools:
    """Return which positions lie beside a road that a truck can both reach and leave."""
    if not len(lon):
        return np.zeros(0, dtype=bool)
    network = road_network(roads, lon, lat)
    return ~network.cut_off & (network.off_road_m == 0)


def sparse_graph(tail: Ints, head: Ints, metres: Floats, size: int) -> "csr_array":
    """Return a graph for `scipy.sparse.csgraph`, from distinct arcs sorted by their tails."""
    from scipy.sparse import csr_array

    starts = np.searchsorted(tail, np.arange(size + 1)).astype(np.int32)
    return csr_array((metres, head.astype(np.int32), starts), shape=(size, size))


def shortest_of_each(tail: Ints, head: Ints, metres: Floats) -> Ints:
    """Return the row of the shortest arc from each tail to each head, sorted by both."""
    key = tail.astype(np.int64) << 32 | head
    order = np.lexsort((metres, key))
    return order[np.diff(key[order], prepend=-1) != 0]


@functools.lru_cache(maxsize=16)
def _cached_network(roads: Roads, positions: bytes) -> RoadNetwork:
    points = np.concatenate(roads.lines).round(DECIMALS)
    sizes = [len(line) for line in roads.lines]
    line: Ints = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    scale = METRES_PER_DEGREE * np.array([np.cos(np.radians(points[:, 1].mean())), 1.0])
    sites = np.frombuffer(positions).reshape(-1, 2)
    serving = ~roads.through_only | roads.through_only.all()
    points, line, site_row = _with_site_points(points, line, serving, sites, scale)
    setback_m = np.hypot(*((sites - points[site_row]) * scale).T)

    # A node is a line's end, a point that lines share, or a site's point.
    _, point, uses = np.unique(points @ [1, 1j], return_inverse=True, return_counts=True)
    is_node = (uses[point] > 1) | (np.diff(line, prepend=-1) > 0) | (np.diff(line, append=-1) != 0)
    is_node[site_row] = True
    rows = np.flatnonzero(is_node)
    _, node_row, numbers = np.unique(point[rows], return_index=True, return_inverse=True)
    node = np.zeros(len(points), dtype=np.int32)
    node[rows] = numbers
    node_points = points[rows[node_row]]

    span = np.column_stack([rows[:-1], rows[1:]])[line[rows[:-1]] == line[rows[1:]]]
    span = np.vstack([span, span[~roads.one_way[line[span[:, 0]]], ::-1]])
    part = _components(node[span], len(node_points), "strong")
    cut_off = _outside_main_part(part, node[span], node[site_row])

    links = _links_between_islands(node[span], node_points * scale).ravel()
    span = np.vstack([span, len(points) + np.arange(len(links)).reshape(-1, 2)])
    points, node = np.vstack([points, node_points[links]]), np.concatenate([node, links])
    at_m = np.concatenate([[0], np.hypot(*(np.diff(points, axis=0) * scale).T).cumsum()])
    span = _strongly_connected(span, part[node[span]], np.ptp(at_m[span], axis=1))

    span = span[node[span[:, 0]] != node[span[:, 1]]]
    (tail, head), metres = node[span].T, np.ptp(at_m[span], axis=1)
    kept = shortest_of_each(tail, head, metres)
    return RoadNetwork(
        node_xy=node_points * scale,
        tail=tail[kept],
        head=head[kept],
        metres=metres[kept],
        span=span[kept],
        points=points,
        site_node=node[site_row],
        off_road_m=np.where(setback_m > ROADSIDE_M, setback_m, 0.0),
        cut_off=cut_off,
    )


def _with_site_points(
    points: Floats, line: Ints, serving: Bools, sites: Floats, scale: Floats
) -> tuple[Floats, Ints, Ints]:
    """Insert each site's nearest point on a serving line. Return points, lines and site rows."""
    first = np.flatnonzero((line[:-1] == line[1:]) & serving[line[1:]])
    start, step = points[first], points[first + 1] - points[first]
    segment, share = _nearest_segments(start * scale, step * scale, sites * scale)
    # Rounding must not put a corner's site a few centimetres into a one-way street.
    length_m = np.hypot(*(step[segment] * scale).T)
    share = np.where(np.minimum(share, 1 - share) * length_m < _SAME_NODE_M, share.round(), share)
    places = np.concatenate([np.arange(len(points)), first[segment] + share])
    _, kept, row = np.unique(places, return_index=True, return_inverse=True)
    return (
        np.vstack([points, start[segment] + step[segment] * share[:, None]])[kept],
        np.concatenate([line, line[first[segment]]])[kept],
        row[len(points) :].astype(np.int32),
    )


def _nearest_segments(start: Floats, step: Floats, xy: Floats) -> tuple[Ints, Floats]:
    """Return the segment nearest to each point, and the share of it up to the nearest spot."""
    from scipy.spatial import KDTree

    length_m = np.hypot(*step.T)
    counts = 1 + (length_m // max(_SAMPLE_M, length_m.sum() / _MAX_SAMPLES)).astype(int)
    owner = np.repeat(np.arange(len(start)), counts)
    along = (np.arange(len(owner)) - (counts.cumsum() - counts)[owner] + 0.5) / counts[owner]
    samples = KDTree(start[owner] + step[owner] * along[:, None])
    near = owner[samples.query(xy, k=range(1, min(12, len(owner)) + 1))[1]]
    offset = xy[:, None] - start[near]
    share = ((offset * step[near]).sum(axis=2) / np.maximum(length_m[near] ** 2, 1e-12)).clip(0, 1)
    best = np.linalg.norm(offset - step[near] * share[..., None], axis=2).argmin(axis=1)
    return near[np.arange(len(xy)), best], share[np.arange(len(xy)), best]


def _components(ends: Ints, size: int, connection: str) -> Ints:
    from scipy.sparse.csgraph import connected_components

    tail, head = ends[shortest_of_each(ends[:, 0], ends[:, 1], np.ones(len(ends)))].T
    graph = sparse_graph(tail, head, np.ones(len(tail)), size)
    return connected_components(graph, connection=connection)[1]


def _outside_main_part(part: Ints, ends: Ints, site_node: Ints) -> Bools:
    """Return which sites lie outside the strongly connected part that has the most of them."""
    tail, head = part[ends].T
    arcs = np.bincount(tail[tail == head], minlength=part.max() + 1)
    sites = np.bincount(part[site_node], minlength=len(arcs))
    main = np.lexsort((arcs, sites * (arcs > 0)))[-1]
    return (part[site_node] != main) | (arcs[main] == 0)


def _links_between_islands(ends: Ints, node_xy: Floats) -> Ints:
    """Return pairs of nodes that join each island of roads to the largest, by its shortest gap."""
    from scipy.spatial import KDTree

    island = _components(ends, len(node_xy), "weak")
    on_largest = island == np.bincount(island).argmax()
    mainland, others = np.flatnonzero(on_largest), np.flatnonzero(~on_largest)
    gap_m, nearest = KDTree(node_xy[mainland]).query(node_xy[others])
    closest = shortest_of_each(island[others], island[others], gap_m)
    return np.column_stack([others[closest], mainland[nearest[closest]]])


def _strongly_connected(span: Ints, parts: Ints, metres: Floats) -> Ints:
    """Of the arcs between parts, keep only a minimum spanning tree, and make it two-way."""
    from scipy.sparse.csgraph import minimum_spanning_tree

    inner = parts[:, 0] == parts[:, 1]
    between = np.flatnonzero(~inner)[np.argsort(metres[~inner], kind="stable")]
    # Weighted by rank, so that the tree's weights name its arcs.
    (tail, head), rank = parts[between].T, np.arange(1.0, len(between) + 1)
    kept = shortest_of_each(tail, head, rank)
    graph = sparse_graph(tail[kept], head[kept], rank[kept], int(parts.max()) + 1)
    tree = span[between[minimum_spanning_tree(graph).data.astype(int) - 1]]
    return np.vstack([span[inner], tree, tree[:, ::-1]])
