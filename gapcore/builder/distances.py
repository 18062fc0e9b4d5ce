"""Walks from generators to sites, by a short search around each, so that work grows linearly."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from gapcore.builder.generators import GeneratorSpots
from gapcore.builder.network import PIECE_M, Network, Spots
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Pairs
from gapcore.model.arrays import Floats, Ints, kernel
from gapcore.model.instance import MAX_PAIRS
from gapcore.progress import Progress

# Half a road and a front garden. A home further back than this walks the rest too.
FRONT_M = 25.0
LEAST_WALK_M = 1.0
_BATCH_PAIRS, _BATCHES = 200_000, 20  # the most in one batch, and the fewest batches
_SAMPLE_GENERATORS = 200
_ROW_BITS = 24  # of a generator or a site in a pair's sorting key


def measure_walks(
    network: Network,
    generators: GeneratorSpots,
    sites: Spots,
    reach_m: float,
    progress: Progress,
    *,
    homes_on_sites: bool,
    max_pairs: int | None = None,
) -> Pairs:
    """Return every pair within reach: the mean of its homes' walks, weighted by their residents."""
    max_pairs = max_pairs or MAX_PAIRS
    count, homes, member_of = len(generators.xy), generators.members, generators.member_of
    share = generators.member_residents / generators.residents[member_of]
    members, member_start = _grouped(member_of, count)
    piece = homes.piece[members[member_start[:-1]]]
    crow = _sites_as_the_crow_flies(network, piece, sites, reach_m)
    if crow.sum() > 10 * max_pairs:
        raise _too_many_pairs(reach_m, max_pairs)
    # No walk is shorter than the way out to the street, so no home sits on a site.
    setback_m = homes.setback_m * (not homes_on_sites)
    front_m = np.bincount(member_of, np.minimum(setback_m, FRONT_M) * share, count)
    behind_m = np.bincount(member_of, setback_m * share, count) - front_m
    least_m = np.maximum(front_m, 0.0 if homes_on_sites else LEAST_WALK_M)

    graph, ends = network.graph, network.ends
    site_ends, node_start = _grouped(ends[sites.piece].ravel(), len(network.node_xy))
    arrays: tuple[Any, ...] = (
        *(np.array(a, np.int32) for a in (graph.indptr, graph.indices, ends, node_start)),
        *(np.array(a, np.int32) for a in (site_ends // 2, sites.piece, piece, member_start)),
        *(np.array(a, float) for a in (graph.data, network.length_m, sites.along_m)),
        *(np.array(a[members], float) for a in (homes.along_m, share)),
    )
    size = _BATCH_PAIRS + len(sites.piece)
    found: tuple[Any, ...] = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size)
    # Shuffled, so that the first few are a fair sample.
    waiting = np.random.default_rng(0).permutation(count).astype(np.int32)
    keys, total, done = [np.zeros(0, np.int64)], 0, 0
    while done < count:
        progress.raise_if_cancelled()
        progress.report(0.6 + 0.35 * done / count, msg("Measuring the walks"))
        batch = waiting[done : done + count // _BATCHES + 1]
        measured, pairs = _mean_walks(batch, float(reach_m), *arrays, *found)
        generator, site, metres = (column[:pairs] for column in found)
        metres = np.maximum(metres, least_m[generator]) + behind_m[generator]
        tenths = np.rint(metres.round(6) * 10)  # twice, so that float noise never decides a half
        key = ((tenths.astype(np.int64) << _ROW_BITS | generator) << _ROW_BITS) | site
        keys.append(key[tenths / 10 <= reach_m])
        total, done = total + len(keys[-1]), done + measured
        # The walks measured so far foretell the rest, so a refusal need not wait for them all.
        foretold = total * crow.sum() / crow[waiting[:done]].sum()
        if total > max_pairs or (done >= _SAMPLE_GENERATORS and foretold > 1.25 * max_pairs):
            raise _too_many_pairs(reach_m, max_pairs)
    # Sorting one key is ten times as quick as `Pairs.ordered`.
    key, rows = np.concatenate(keys), (1 << _ROW_BITS) - 1
    keys.clear()
    key.sort()
    generator, site = (key >> _ROW_BITS & rows).astype(np.int32), (key & rows).astype(np.int32)
    return Pairs(generator, site, (key >> 2 * _ROW_BITS) / 10)


def _grouped(group: Ints, count: int) -> tuple[Ints, Ints]:
    """Return the rows in order of their group, and where each group starts among them."""
    order = np.argsort(group, kind="stable").astype(np.int32)
    return order, np.searchsorted(group[order], np.arange(count + 1)).astype(np.int32)


def _sites_as_the_crow_flies(network: Network, piece: Ints, sites: Spots, reach_m: float) -> Ints:
    tree = KDTree(network.node_xy[network.ends[sites.piece, 0]])
    xy = network.node_xy[network.ends[piece, 0]]
    return tree.query_ball_point(xy, reach_m, return_length=True) + 1


def _too_many_pairs(reach_m: float, limit: int) -> GapError:
    return GapError(
        msg(
            "The area has more than {limit:,} pairs of homes and sites within {reach:,.0f} m of "
            "each other. Choose a smaller area, or plan it district by district.",
            limit=limit,
            reach=reach_m,
        )
    )


@kernel
def _mean_walks(
    generators: Ints,
    reach_m: float,
    link_start: Ints,
    link_node: Ints,
    ends: Ints,
    node_start: Ints,
    node_site: Ints,
    site_piece: Ints,
    generator_piece: Ints,
    member_start: Ints,
    link_m: Floats,
    length_m: Floats,
    site_along_m: Floats,
    member_along_m: Floats,
    member_share: Floats,
    found_generator: Ints,
    found_site: Ints,
    found_m: Floats,
) -> tuple[int, int]:
    """Fill the `found` arrays with a batch of pairs. Return the generators done, and the pairs."""
    nodes = len(link_start) - 1
    node_m, seen_by = np.empty((nodes, 2)), np.empty(nodes + len(site_piece), np.int32)
    reached, queue, queued = np.empty(nodes, np.int32), np.empty(nodes, np.int32), seen_by.copy()
    for row in range(len(seen_by)):
        seen_by[row], queued[row] = -1, 0
    # If the mean of a piece's walks is within reach, none is more than a piece beyond it.
    limit_m, done, pairs = reach_m + PIECE_M + 1, 0, 0
    while done < len(generators) and pairs < _BATCH_PAIRS:
        generator, done = generators[done], done + 1
        piece, count = generator_piece[generator], 0

        # Shortest paths from each end of the piece, by Bellman-Ford with a queue.
        for end in range(2):
            node = ends[piece, end]
            if seen_by[node] != generator:
                seen_by[node], node_m[node, 1 - end] = generator, np.inf
                reached[count], count = node, count + 1
            node_m[node, end], queue[0], head, tail = 0.0, node, 0, 1
            while head < tail:
                node, head = queue[head % nodes], head + 1
                queued[node] = 0
                for link in range(link_start[node], link_start[node + 1]):
                    other, metres = link_node[link], node_m[node, end] + link_m[link]
                    if metres > limit_m:
                        continue
                    if seen_by[other] != generator:
                        seen_by[other] = generator
                        node_m[other, 0] = node_m[other, 1] = np.inf
                        reached[count], count = other, count + 1
                    if metres < node_m[other, end]:
                        node_m[other, end] = metres
                        if not queued[other]:
                            queued[other], queue[tail % nodes], tail = 1, other, tail + 1

        for row in range(count):
            for entry in range(node_start[reached[row]], node_start[reached[row] + 1]):
                site = node_site[entry]
                if seen_by[nodes + site] == generator:
                    continue
                seen_by[nodes + site] = generator
                its_piece, along_m = site_piece[site], site_along_m[site]
                from_start_m = from_end_m = np.inf
                for end in range(2):
                    node = ends[its_piece, end]
                    if seen_by[node] == generator:
                        rest_m = length_m[its_piece] - along_m if end else along_m
                        from_start_m = min(from_start_m, node_m[node, 0] + rest_m)
                        from_end_m = min(from_end_m, node_m[node, 1] + rest_m)
                if min(from_start_m, from_end_m) > reach_m + 1 and its_piece != piece:
                    continue
                mean_m = 0.0
                for member in range(member_start[generator], member_start[generator + 1]):
                    at_m = member_along_m[member]
                    walk_m = min(at_m + from_start_m, length_m[piece] - at_m + from_end_m)
                    if its_piece == piece:
                        walk_m = min(walk_m, abs(at_m - along_m))
                    mean_m += walk_m * member_share[member]
                found_generator[pairs], found_site[pairs], found_m[pairs] = generator, site, mean_m
                pairs += 1
    return done, pairs
