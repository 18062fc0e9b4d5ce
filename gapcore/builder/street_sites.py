"""Generating candidate sites along the streets where a truck can stop."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from gapcore.builder.clearance import Clearance
from gapcore.builder.network import Network, Spots
from gapcore.builder.sites import SAME_SITE_M, SiteSpots
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model.arrays import Bools, Floats, Ints

# Each mapped zebra crossing and driveway makes a corner; these are not all different sites.
SPACING_M = 10.0
_STEP_M = 0.1


def street_sites(
    network: Network, area: shapely.Geometry, homes: Spots, clearance: Clearance, corner_m: float
) -> SiteSpots:
    """Return the ends of the pieces where a truck can stop, in the area or in front of its homes.

    An end that is not clear gives a site on each of its arms instead, at the first clear point.
    """
    # A boundary often follows a street, whose axis may lie just outside.
    lived_on = np.bincount(homes.piece, minlength=len(network.lines)) > 0
    wanted = shapely.intersects_xy(area, network.node_xy)
    wanted[network.ends[lived_on]] = True
    clear = clearance.allows(network.node_xy)
    at_nodes, arms = _at_nodes(network, wanted & clear)

    stops = network.truck & network.usable & (network.inside | lived_on)
    piece, end = np.argwhere(stops[:, None] & ~clear[network.ends]).T.astype(np.int32)
    moved = _first_clear_points(network, piece, end, clearance)
    moved = moved[shapely.intersects_xy(area, moved.xy) | lived_on[moved.spots.piece]]
    sites = at_nodes + moved
    # The arms of one junction stay apart however little they are set back.
    spacing_m = np.full(len(sites), SPACING_M)
    spacing_m[len(at_nodes) :] = np.clip(corner_m or SPACING_M, SAME_SITE_M, SPACING_M)
    rank = np.concatenate([arms, np.zeros(len(moved), dtype=int)])
    return sites[_spaced(sites, rank, spacing_m, network)]


def corner_sites(network: Network, area: shapely.Geometry) -> SiteSpots:
    """Return a site at the centre of each junction."""
    roads = np.bincount(network.ends[network.truck].ravel(), minlength=len(network.node_xy))
    corners, arms = _at_nodes(network, shapely.intersects_xy(area, network.node_xy) & (roads > 2))
    if not len(corners):
        raise GapError(msg("The area has no street corner where a truck can stop."))
    return corners[_spaced(corners, arms, np.full(len(corners), SPACING_M), network)]


def _at_nodes(network: Network, wanted: Bools) -> tuple[SiteSpots, Ints]:
    """Return a site at each wanted node where a truck can stop, and how many arms it has."""
    piece, end = np.nonzero((network.truck & network.usable)[:, None] & wanted[network.ends])
    named_first = np.argsort(network.names[piece] == "", kind="stable")
    piece, end = piece[named_first], end[named_first]
    node, first, arms = np.unique(network.ends[piece, end], return_index=True, return_counts=True)
    piece, end = piece[first], end[first]
    spots = Spots(piece.astype(np.int32), end * network.length_m[piece], np.zeros(len(node)))
    return SiteSpots.at(network.node_xy[node], spots, network), arms.astype(np.int32)


def _first_clear_points(network: Network, piece: Ints, end: Ints, clear: Clearance) -> SiteSpots:
    """Move along each piece from one end until clear. A piece with no clear point gives none."""
    length_m, xy = network.length_m[piece], network.node_xy[network.ends[piece, end]]
    moved_m, along_m, rows = np.zeros(len(piece)), np.zeros(len(piece)), np.arange(len(piece))
    while len(rows):
        lacking_m = clear.lacking_m(xy[rows])
        rows = rows[lacking_m > 0]
        moved_m[rows] += lacking_m[lacking_m > 0] + _STEP_M
        rows = rows[moved_m[rows] <= length_m[rows]]
        along_m[rows] = np.where(end[rows], length_m[rows] - moved_m[rows], moved_m[rows])
        points = shapely.line_interpolate_point(network.lines[piece[rows]], along_m[rows])
        xy[rows] = shapely.get_coordinates(points)
    sites = SiteSpots.at(xy, Spots(piece, along_m, np.zeros(len(piece))), network)
    return sites[moved_m <= length_m]


def _spaced(sites: SiteSpots, rank: Ints, spacing_m: Floats, network: Network) -> Bools:
    """Thin out sites that are too close together, keeping the one of highest rank."""
    kept = np.zeros(len(sites), dtype=bool)
    component = network.component[network.ends[sites.spots.piece, 0]]
    close = KDTree(sites.xy).query_ball_point(sites.xy, spacing_m)
    for row in np.argsort(-rank, kind="stable"):
        kept[row] = not any(kept[k] and component[k] == component[row] for k in close[row])
    return kept
