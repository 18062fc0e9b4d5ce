"""Candidate sites: where a truck can stop, or where the city says that bins may stand."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely
from scipy.spatial import KDTree

from gapcore.builder.network import Network, Spots, group_points
from gapcore.builder.request import column_of, names_of, shapes_of
from gapcore.errors import GapError
from gapcore.geometry import Projection, points_of, rows_touching
from gapcore.messages import msg
from gapcore.model.arrays import Bools, Floats, Ints, Shapes

if TYPE_CHECKING:
    from gapcore.readers.layers import Placed

# Each mapped zebra crossing and driveway makes a corner; these are not all different sites.
SPACING_M = 10.0
SAME_SITE_M = 3.0
FAR_FROM_STREET_M = 75.0


@dataclass(frozen=True, eq=False)
class SiteSpots:
    xy: Floats
    spots: Spots
    street: Shapes
    space_m2: Floats  # NaN where the standard space applies

    def __len__(self) -> int:
        return len(self.xy)

    def __getitem__(self, rows: Ints | Bools) -> "SiteSpots":
        return SiteSpots(self.xy[rows], self.spots[rows], self.street[rows], self.space_m2[rows])

    def __add__(self, other: "SiteSpots") -> "SiteSpots":
        ours, theirs = self.spots, other.spots
        return SiteSpots(
            np.concatenate([self.xy, other.xy]),
            Spots(
                np.concatenate([ours.piece, theirs.piece]),
                np.concatenate([ours.along_m, theirs.along_m]),
                np.concatenate([ours.setback_m, theirs.setback_m]),
            ),
            np.concatenate([self.street, other.street]),
            np.concatenate([self.space_m2, other.space_m2]),
        )


@dataclass(frozen=True, eq=False)
class SnappedPoints:
    """Points of a file on the network. Those that stand together make one site."""

    sites: SiteSpots
    rows: Ints  # the points that were kept
    site: Ints  # the site of each of those
    outside: int
    far: int


def street_sites(network: Network, area: shapely.Geometry, homes: Spots) -> SiteSpots:
    """The ends of the pieces where a truck can stop, inside the area or in front of its homes."""
    wanted = shapely.intersects_xy(area, network.node_xy)
    # A boundary often follows a street, whose axis may lie just outside.
    wanted[network.ends[homes.piece]] = True
    return _at_nodes(network, wanted)


def corner_sites(network: Network, area: shapely.Geometry) -> SiteSpots:
    roads = np.bincount(network.ends[network.truck].ravel(), minlength=len(network.node_xy))
    corners = _at_nodes(network, shapely.intersects_xy(area, network.node_xy) & (roads > 2))
    if not len(corners):
        raise GapError(msg("The area has no street corner where a truck can stop."))
    return corners


def listed_sites(
    placed: "Placed", boundary: shapely.Geometry, network: Network, projection: Projection
) -> SnappedPoints:
    """The city's own candidates. Of several on one spot, the first gives the name and space."""
    located = locate(shapes_of(placed), boundary, network, projection)
    first = located.rows[np.unique(located.site, return_index=True)[1]]
    names = names_of(placed)[first]
    sites = replace(
        located.sites,
        street=np.where(names != "", names, located.sites.street),
        space_m2=column_of(placed, "space_m2", np.nan)[first],
    )
    return replace(located, sites=sites)


def locate(
    shapes: Shapes, boundary: shapely.Geometry, network: Network, projection: Projection
) -> SnappedPoints:
    points = points_of(shapes)
    inside = rows_touching(points, boundary)
    points = projection.to_metres(points[inside])
    spots = network.nearest(points)
    near = spots.setback_m <= FAR_FROM_STREET_M
    xy, spots = shapely.get_coordinates(points[near]), spots[near]
    site = group_points(xy, SAME_SITE_M)
    every = SiteSpots(xy, spots, network.names[spots.piece], np.full(len(xy), np.nan))
    return SnappedPoints(
        sites=every[np.unique(site, return_index=True)[1].astype(np.int32)],
        rows=inside[near].astype(np.int32),
        site=site,
        outside=len(shapes) - len(inside),
        far=int(np.count_nonzero(~near)),
    )


def _at_nodes(network: Network, wanted: Bools) -> SiteSpots:
    piece, end = np.nonzero((network.truck & network.usable)[:, None] & wanted[network.ends])
    named_first = np.argsort(network.names[piece] == "", kind="stable")
    piece, end = piece[named_first], end[named_first]
    node, first, roads = np.unique(network.ends[piece, end], return_index=True, return_counts=True)
    kept = _spaced(network.node_xy[node], roads, network.component[node])
    node, piece, end = node[kept], piece[first][kept], end[first][kept]
    spots = Spots(piece.astype(np.int32), end * network.length_m[piece], np.zeros(len(node)))
    return SiteSpots(network.node_xy[node], spots, network.names[piece], np.full(len(node), np.nan))


def _spaced(xy: Floats, roads: Shapes, component: Ints) -> Bools:
    """Of nodes closer than SPACING_M, that where most roads meet stays."""
    kept = np.zeros(len(xy), dtype=bool)
    neighbours = KDTree(xy).query_ball_point(xy, SPACING_M)
    for row in np.argsort(-roads, kind="stable"):
        kept[row] = not any(kept[k] and component[k] == component[row] for k in neighbours[row])
    return kept
