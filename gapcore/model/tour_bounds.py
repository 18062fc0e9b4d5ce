"""Two quick bounds on the shortest tour: a spanning tree below it, and a patched tour above."""

import numpy as np

from gapcore.model.arrays import Floats, Ints
from gapcore.model.road_network import RoadNetwork, shortest_of_each, sparse_graph


def spanning_tree_m(network: RoadNetwork, nodes: Ints) -> float:
    """Return the length of sorted nodes' minimum spanning tree, ignoring one-way streets.

    Mehlhorn's method needs no matrix: only nodes whose Voronoi cells touch can be neighbours.
    """
    from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree

    metres, _, nearest = dijkstra(
        network.two_way_graph, indices=nodes, min_only=True, return_predecessors=True
    )
    between = nearest[network.tail] != nearest[network.head]
    ends = np.array([network.tail[between], network.head[between]])
    lengths = metres[ends].sum(axis=0) + network.metres[between]
    first, second = np.sort(np.searchsorted(nodes, nearest[ends]), axis=0)
    kept = shortest_of_each(first, second, lengths)
    graph = sparse_graph(first[kept], second[kept], lengths[kept], len(nodes))
    return float(minimum_spanning_tree(graph, overwrite=True).data.sum())


def tour_m(metres: Floats, rows: Ints | list[int]) -> float:
    """Return the length of a closed tour through the rows of a distance matrix."""
    return float(metres[rows, np.roll(rows, -1)].sum())


def patched_tour(metres: Floats) -> list[int]:
    """Return a tour from row 0: the cheapest set of cycles, joined by Karp's patching."""
    from scipy.optimize import linear_sum_assignment

    following = linear_sum_assignment(metres + np.diag(np.full(len(metres), np.inf)))[1]
    cycle = np.full(len(metres), -1)
    for row in range(len(metres)):
        if cycle[row] < 0:
            cycle[_cycle_from(row, following)] = row
    while (sizes := np.bincount(cycle)[cycle]).min() < len(metres):
        smallest = cycle == cycle[sizes.argmin()]
        a, b = np.flatnonzero(smallest), np.flatnonzero(~smallest)
        added = metres[np.ix_(a, following[b])] + metres[np.ix_(b, following[a])].T
        removed = metres[a, following[a]][:, None] + metres[b, following[b]]
        row, column = divmod(int((added - removed).argmin()), len(b))
        following[[a[row], b[column]]] = following[[b[column], a[row]]]
        cycle[a] = cycle[b[column]]
    return _cycle_from(0, following)


def two_opt(lengths: Floats, rows: list[int]) -> Ints:
    """Reverse the part of a tour that shortens it most, until none does. The first row stays."""
    tour = np.array(rows)
    while True:
        following = np.roll(tour, -1)
        legs = lengths[tour, following]
        # What driving every leg before each place backwards would add.
        backwards = np.concatenate([[0], (lengths[following, tour] - legs).cumsum()])
        change = lengths[tour][:, tour]
        change += np.roll(change, (-1, -1), axis=(0, 1))
        change += (backwards[:-1] - legs) - (backwards[1:] + legs)[:, None]
        change = np.triu(change, 2)
        before, last = divmod(int(change.argmin()), len(tour))
        if change[before, last] > -1e-6:
            return tour
        tour[before + 1 : last + 1] = tour[last:before:-1]


def _cycle_from(row: int, following: Ints) -> list[int]:
    rows = [row]
    while following[rows[-1]] != row:
        rows.append(int(following[rows[-1]]))
    return rows
