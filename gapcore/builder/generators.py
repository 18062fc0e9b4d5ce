"""Generators: the homes along one piece of street, or around one corner."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from gapcore.builder.homes import HomePoints
from gapcore.builder.network import Network, Spots
from gapcore.builder.sites import SiteSpots
from gapcore.model.arrays import Bools, Floats, Ints

# Homes this far from their street would hide in the mean of those beside it.
REMOTE_M = 100.0


@dataclass(frozen=True, eq=False)
class GeneratorSpots:
    """Generators on the network, the area's own first. The members of one share a piece."""

    xy: Floats
    residents: Floats
    outside: Bools
    of_home: Ints
    of_piece: Ints  # the one that the piece is drawn for; -1 where nobody lives
    members: Spots  # where the walks start
    member_of: Ints
    member_residents: Floats


def group_by_piece(homes: HomePoints, spots: Spots, network: Network) -> GeneratorSpots:
    pieces = len(network.lines)
    key = (homes.outside * pieces + spots.piece) * 2 + (spots.setback_m > REMOTE_M)
    keys, generator = np.unique(key, return_inverse=True)
    piece, remote, outside = keys // 2 % pieces, keys % 2 == 1, keys // 2 >= pieces
    residents = np.bincount(generator, homes.residents).astype(float)

    def mean(values: Floats) -> Floats:
        return np.bincount(generator, values * homes.residents) / residents

    on_street = shapely.line_interpolate_point(network.lines[piece], mean(spots.along_m))
    xy = shapely.get_coordinates(on_street)
    centre = np.column_stack([mean(axis) for axis in shapely.get_coordinates(homes.points).T])
    xy[remote] = centre[remote]
    of_piece = np.full(pieces, -1, dtype=np.int32)
    for rows in (outside & remote, outside & ~remote, ~outside & remote, ~outside & ~remote):
        of_piece[piece[rows]] = np.flatnonzero(rows)
    of_home = generator.astype(np.int32)
    return GeneratorSpots(
        xy, residents, outside, of_home, of_piece, spots, of_home, homes.residents
    )


def group_by_corner(
    homes: HomePoints, spots: Spots, network: Network, corners: SiteSpots
) -> GeneratorSpots:
    """Move every home to its nearest corner. A corner with none is no generator."""
    nearest = KDTree(corners.xy).query(shapely.get_coordinates(homes.points))[1]
    used, generator = np.unique(nearest, return_inverse=True)
    xy, residents = corners.xy[used], np.bincount(generator, homes.residents).astype(float)
    of_piece = np.full(len(network.lines), -1, dtype=np.int32)
    middles = shapely.line_interpolate_point(network.lines[spots.piece], 0.5, normalized=True)
    of_piece[spots.piece] = KDTree(xy).query(shapely.get_coordinates(middles))[1]
    each, outside = np.arange(len(used), dtype=np.int32), np.zeros(len(used), dtype=bool)
    of_home = generator.astype(np.int32)
    return GeneratorSpots(
        xy, residents, outside, of_home, of_piece, corners.spots[used], each, residents
    )
