"""Each site's cross streets and nearest door number, so that a crew can find it."""

import functools
from collections import defaultdict

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from gapcore.builder.network import Network
from gapcore.builder.request import Request, shapes_of, texts_of
from gapcore.builder.sites import SiteSpots
from gapcore.geometry import Projection, points_of, rows_touching
from gapcore.model.arrays import Shapes
from gapcore.readers.map_data import MapData
from gapcore.readers.text import normalise_name

DOOR_M = 40.0  # a door further than this does not show where a site is
_DOORS_TRIED = 16


def cross_streets(sites: SiteSpots, network: Network) -> tuple[tuple[str, ...], ...]:
    """Return the names of the streets at the two ends of each site's block, the nearer first."""
    names, name = np.unique(network.names.astype(str), return_inverse=True)
    counted = network.proper_streets.copy()
    counted[sites.spots.piece] = True
    pieces = np.flatnonzero(counted)
    # A vertex is one street at one node. A block is what stays joined between named crossings.
    keys, vertex = np.unique(
        network.ends[pieces].astype(np.int64) * len(names) + name[pieces, None], return_inverse=True
    )
    node, street = np.divmod(keys, len(names))
    named = names[street] != ""
    crossed = np.bincount(node, named)[node] > named
    piece, vertex = pieces.repeat(2), vertex.ravel()
    through, size = ~crossed[vertex], len(network.lines) + len(keys)
    links = (piece[through], len(network.lines) + vertex[through])
    graph = sparse.coo_array((np.ones(through.sum()), links), shape=(size, size))
    block = connected_components(graph, directed=False)[1]

    meeting, ends = defaultdict(list), defaultdict(list)
    for at, other in zip(node[named].tolist(), names[street[named]].tolist(), strict=True):
        meeting[at].append(other)
    for row, at in zip(piece[~through].tolist(), node[vertex[~through]].tolist(), strict=True):
        other = next(other for other in meeting[at] if other != network.names[row])
        ends[block[row]].append((complex(*network.node_xy[at]), other))

    def nearest_two(place: complex, row: int) -> tuple[str, ...]:
        by_distance = sorted(ends[block[row]], key=lambda end: abs(end[0] - place))
        return tuple(dict.fromkeys(other for _, other in by_distance))[:2]

    return tuple(map(nearest_two, (sites.xy @ [1, 1j]).tolist(), sites.spots.piece.tolist()))


def door_numbers(
    sites: SiteSpots, network: Network, request: Request, osm: MapData | None, to: Projection
) -> tuple[str, ...]:
    """Return the nearest door number on each site's own street; nothing where none is known."""
    points, numbers, stated = _doors(request, osm)
    around = shapely.multipoints(sites.xy).envelope.buffer(DOOR_M + 1)
    rows = rows_touching(points, to.to_degrees(around))
    rows = rows[numbers[rows] != ""]
    if not len(rows):
        return ()
    points, numbers, plain = (
        to.to_metres(points[rows]),
        numbers[rows],
        functools.cache(normalise_name),
    )
    # A corner door is often nearer to the other street, so the one that it names comes first.
    known = set(map(plain, network.names)) - {""}
    beside = network.names[network.nearest(points).piece]
    street = [
        plain(named if plain(named) in known else snapped)
        for named, snapped in zip(stated[rows], beside, strict=True)
    ]
    tree = KDTree(shapely.get_coordinates(points))
    nearest = tree.query(sites.xy, k=_DOORS_TRIED, distance_upper_bound=DOOR_M)[1]
    return tuple(
        next((numbers[k] for k in doors if k < len(rows) and street[k] == plain(name)), "")
        for name, doors in zip(network.names[sites.spots.piece], nearest.tolist(), strict=True)
    )


def _doors(request: Request, osm: MapData | None) -> tuple[Shapes, Shapes, Shapes]:
    """Return the doors' points, numbers and streets: the city's, else OpenStreetMap's."""
    listed = request.addresses
    if listed is not None and "door" in listed.frame:
        return points_of(shapes_of(listed)), texts_of(listed, "door"), texts_of(listed, "name")
    if osm is None or not osm.address_numbers:
        return (np.empty(0, dtype=object),) * 3
    numbers, streets = np.array([osm.address_numbers, osm.address_streets], dtype=object)
    return osm.addresses, numbers, streets
