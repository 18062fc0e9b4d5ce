"""Shortest paths between stops, searched only in the roads around them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from gapcore.model.arrays import Floats, Ints
from gapcore.model.road_network import RoadNetwork

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_MARGIN_M = 500.0
# SciPy's Dijkstra holds the GIL, and returns a row for each source: short calls bound both.
_SOURCES_A_CALL = 32


def distance_matrix(network: RoadNetwork, nodes: Ints) -> Floats:
    """Return the metres from each node to each other, by roads in or near their bounding box."""
    from scipy.sparse.csgraph import dijkstra

    margin_m = _MARGIN_M
    while True:
        graph, kept = _around(network, nodes, margin_m)
        own = np.searchsorted(kept, nodes).astype(np.int32)
        matrix = np.vstack([dijkstra(graph, indices=batch)[:, own] for batch in _batches(own)])
        if np.isfinite(matrix).all():
            return matrix
        margin_m *= 4


def closed_path(network: RoadNetwork, tour: Ints) -> tuple[Ints, Floats]:
    """Return every node on the shortest way round a tour, and the metres of each leg."""
    legs = np.column_stack([tour, np.roll(tour, -1)])
    found = [leg for batch in _batches(legs) for leg in _shortest_paths(network, batch)]
    nodes = np.concatenate([tour[:1], *(path[1:] for path, _ in found)])
    return nodes, np.array([metres for _, metres in found])


def _shortest_paths(
    network: RoadNetwork, legs: Ints, margin_m: float = _MARGIN_M / 2
) -> Iterator[tuple[Ints, float]]:
    from scipy.sparse.csgraph import dijkstra

    graph, kept = _around(network, legs.ravel(), margin_m)
    starts, ends = np.searchsorted(kept, legs).T
    # A path that leaves the margin is longer than this limit, so those found are the shortest.
    metres, previous = dijkstra(graph, indices=starts, limit=2 * margin_m, return_predecessors=True)
    for row, end in enumerate(ends):
        if np.isinf(metres[row, end]):
            yield from _shortest_paths(network, legs[row : row + 1], 4 * margin_m)
            continue
        path = [end]
        while path[-1] != starts[row]:
            path.append(previous[row, path[-1]])
        yield kept[path[::-1]], float(metres[row, end])


def _around(network: RoadNetwork, nodes: Ints, margin_m: float) -> tuple["csr_array", Ints]:
    """Return the graph within a margin of some nodes' bounding box, and the nodes that it keeps."""
    xy = network.node_xy
    low, high = xy[nodes].min(axis=0) - margin_m, xy[nodes].max(axis=0) + margin_m
    kept = np.flatnonzero(((xy >= low) & (xy <= high)).all(axis=1)).astype(np.int32)
    return network.graph[kept][:, kept], kept


def _batches(rows: Ints) -> Iterator[Ints]:
    return (rows[at : at + _SOURCES_A_CALL] for at in range(0, len(rows), _SOURCES_A_CALL))
