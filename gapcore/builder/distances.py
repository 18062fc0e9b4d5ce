"""Walks from generators to sites, one tile of the map at a time so that work grows linearly."""

from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from gapcore.builder.generators import GeneratorSpots
from gapcore.builder.network import PIECE_M, Network, Spots
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Pairs
from gapcore.model.arrays import Floats, Ints
from gapcore.model.instance import MAX_PAIRS
from gapcore.progress import Progress

TILE_M = 400.0
SAMPLE_TILES = 15
# Half a road and a front garden. A home further back than this walks the rest too.
FRONT_M = 25.0
LEAST_WALK_M = 1.0


def measure_walks(
    network: Network,
    generators: GeneratorSpots,
    sites: Spots,
    reach_m: float,
    progress: Progress,
    *,
    homes_on_sites: bool,
) -> Pairs:
    """Every pair within reach: the mean of its homes' walks, weighted by their residents."""
    order = np.argsort(generators.member_of, kind="stable").astype(np.int32)
    bounds = np.searchsorted(generators.member_of[order], np.arange(len(generators.xy) + 1))
    members = [order[start:end] for start, end in pairwise(bounds)]
    piece = generators.members.piece[order[bounds[:-1]]]
    found: list[tuple[Ints, Ints, Floats]] = []
    xy = network.node_xy[network.ends[piece, 0]]
    site_tree = KDTree(network.node_xy[network.ends[sites.piece, 0]])
    crow = site_tree.query_ball_point(xy, reach_m, return_length=True) + 1  # as the crow flies
    if crow.sum() > 10 * MAX_PAIRS:
        raise _too_many_pairs(reach_m)
    total = crow_done = 0
    for done, tile in enumerate(_tiles(xy), 1):
        progress.raise_if_cancelled()
        progress.report(0.6 + 0.35 * len(found) / len(piece), msg("Measuring the walks"))
        # If the mean of a piece's walks is within reach, none is more than a piece beyond it.
        near, from_ends = _from_ends(network, piece[tile], sites, reach_m + PIECE_M + 1)
        for generator, (from_start, from_end) in zip(tile, from_ends, strict=True):
            on_piece = sites.piece[near] == piece[generator]
            close = (np.minimum(from_start, from_end) <= reach_m + 1) | on_piece
            rows = members[generator]
            homes = generators.members[rows]
            along_m, length_m = homes.along_m[:, None], network.length_m[piece[generator]]
            walks = np.minimum(along_m + from_start[close], length_m - along_m + from_end[close])
            direct = np.abs(along_m - sites.along_m[near[close]])
            walks = np.where(on_piece[close], np.minimum(walks, direct), walks)
            share = generators.member_residents[rows] / generators.residents[generator]
            metres = (walks * share[:, None]).sum(axis=0)
            if not homes_on_sites:
                metres = _from_the_door(metres, homes.setback_m, share)
            metres = metres.round(6).round(1)  # twice, so that float noise never decides a half
            site = near[close][metres <= reach_m]
            found.append((np.full_like(site, generator), site, metres[metres <= reach_m]))
            total += len(site)
        # The walks measured so far foretell the rest, so a refusal need not wait for them all.
        crow_done += crow[tile].sum()
        foretold = total * crow.sum() / crow_done if done >= SAMPLE_TILES else 0
        if total > MAX_PAIRS or foretold > 1.25 * MAX_PAIRS:
            raise _too_many_pairs(reach_m)
    return Pairs.ordered(*(np.concatenate(column) for column in zip(*found, strict=True)))


def _too_many_pairs(reach_m: float) -> GapError:
    return GapError(
        msg(
            "The area has more than {limit:,} pairs of homes and sites within {reach:,.0f} m of "
            "each other. Choose a smaller area, or plan it district by district.",
            limit=MAX_PAIRS,
            reach=reach_m,
        )
    )


def _from_the_door(metres: Floats, setback_m: Floats, share: Floats) -> Floats:
    """No walk is shorter than the way out to the street, so no home sits on a site."""
    front_m = float(np.minimum(setback_m, FRONT_M) @ share)
    return np.maximum(metres, max(front_m, LEAST_WALK_M)) + (setback_m @ share - front_m)


def _tiles(xy: Floats) -> list[Ints]:
    """Shuffled, so that the first few are a fair sample."""
    tile = np.unique(xy // TILE_M, axis=0, return_inverse=True)[1]
    order = np.argsort(tile, kind="stable").astype(np.int32)
    tiles = np.split(order, np.flatnonzero(np.diff(tile[order])) + 1)
    return [tiles[k] for k in np.random.default_rng(0).permutation(len(tiles))]


def _from_ends(network: Network, pieces: Ints, sites: Spots, limit_m: float) -> tuple[Ints, Floats]:
    """The sites near some pieces, and `metres[piece, end, site]`: infinite past the limit."""
    sources, source_of = np.unique(network.ends[pieces], return_inverse=True)
    xy, margin_m = network.node_xy, limit_m + PIECE_M
    low, high = xy[sources].min(axis=0) - margin_m, xy[sources].max(axis=0) + margin_m
    nodes = np.flatnonzero(((xy >= low) & (xy <= high)).all(axis=1))
    local = np.full(len(xy), -1)
    local[nodes] = np.arange(len(nodes))
    to_nodes = dijkstra(network.graph[nodes][:, nodes], indices=local[sources], limit=limit_m)
    site_ends = local[network.ends[sites.piece]]
    near = np.flatnonzero((site_ends >= 0).all(axis=1)).astype(np.int32)
    along_m, length_m = sites.along_m[near], network.length_m[sites.piece[near]]
    to_sites = np.minimum(
        to_nodes[:, site_ends[near, 0]] + along_m,
        to_nodes[:, site_ends[near, 1]] + length_m - along_m,
    )
    return near, to_sites[source_of.reshape(-1, 2)]
