"""An estimate of the truck's tour, quick enough to score every plan of a search.

It is a bound on the tour times a factor fitted to the area. The spanning tree is the steadier
bound on a grid of two-way streets, and the patched tour among dead ends and one-way streets.
"""

import functools
from collections.abc import Callable, Iterator

import numpy as np

from gapcore.model.arrays import Floats, Ints
from gapcore.model.instance import Instance
from gapcore.model.plan import Plan
from gapcore.model.road_network import RoadNetwork, road_network
from gapcore.model.road_paths import distance_matrix
from gapcore.model.roads import TourFit
from gapcore.model.tour_bounds import patched_tour, spanning_tree_m, tour_m, two_opt

_FEW_STOPS = 8  # up to here the patched tour is all but the shortest
# Sparse layouts stray most from the tree's factor, and driving is most of their cost. A 2-opt
# tour keeps their estimate in check: the shortest is seldom below this share of it.
_SPARSE_STOPS = 60
_LEAST_OF_2_OPT = 0.95
_MAX_MATRIX_SITES = 3000  # an area with more keeps no matrix, and is sampled around its middle
_MAX_PATCHED_STOPS = 400  # patching more is slow, and the tree is steady enough there
_MAX_SAMPLE_STOPS = 360
_SAMPLE_SIZES = 4
_STOPS_A_SIZE = 120  # small samples vary more, so they are repeated up to this many stops
_PATCHED_IS_CLOSE = 0.95
# With no fit: the shortest tour over the patched one, by the patched one over the tree.
# Measured on street grids (the first of each pair) and on branching or one-way streets.
_TYPICAL = ((1.4, 1.6), (0.88, 0.99))


def estimated_route_m(instance: Instance, plan: Plan) -> float:
    """Return about the length of a plan's route; 0 with no roads."""
    stops = np.flatnonzero(plan.used)
    if instance.roads is None or not len(stops):
        return 0.0
    network = road_network(instance.roads, instance.sites.lon, instance.sites.lat)
    nodes = np.unique(network.site_node[stops])
    return 2 * float(network.off_road_m[stops].sum()) + _tour_m(network, nodes, instance.roads.fit)


def _tour_m(network: RoadNetwork, nodes: Ints, fit: TourFit | None) -> float:
    if len(nodes) <= _FEW_STOPS:
        return _patched_m(distance_matrix(network, nodes))
    fit, has_matrix = fit or _typical_fit(network), len(network.site_node) <= _MAX_MATRIX_SITES
    if has_matrix and fit.patched_factor and len(nodes) <= _MAX_PATCHED_STOPS:
        return fit.patched_factor * _patched_m(_between(network, nodes))
    share = len(nodes) / len(network.site_node)
    factor = float(np.interp(np.log(share), np.log(fit.stop_shares), fit.tree_factors))
    estimate_m = factor * spanning_tree_m(network, nodes)
    if len(nodes) > _SPARSE_STOPS:
        return estimate_m
    metres = _between(network, nodes) if has_matrix else distance_matrix(network, nodes)
    longest_m = tour_m(metres, two_opt(metres, patched_tour(metres)))
    return min(max(estimate_m, _LEAST_OF_2_OPT * longest_m), longest_m)


def fit_tours(network: RoadNetwork, solve: Callable[[Floats], Ints] | None) -> TourFit:
    """Fit the estimate to the tours that `solve` finds for layouts from sparse to dense."""
    rows = []
    for share, nodes in _sample_layouts(network):
        metres = distance_matrix(network, nodes)
        solved_m = tour_m(metres, solve(metres)) if solve else np.nan
        rows.append((share, spanning_tree_m(network, nodes), _patched_m(metres), solved_m))
    if not rows:
        return TourFit((1.0,), (2.0,), 1.0)  # so few sites that no plan needs it
    shares, tree, patched, solved = np.array(rows).T
    if solve is None:
        solved = patched * np.interp(patched.sum() / tree.sum(), *_TYPICAL)
        shares = np.ones(len(shares))  # too rough for more than one factor
    distinct, size = np.unique(shares, return_inverse=True)
    tree_factors = np.bincount(size, solved) / np.bincount(size, tree)
    patched_factor = round(float(solved.sum() / patched.sum()), 4)
    return TourFit(
        tuple(distinct.round(6).tolist()),
        tuple(tree_factors.round(4).tolist()),
        patched_factor if patched_factor > _PATCHED_IS_CLOSE else 0.0,
    )


@functools.lru_cache(maxsize=16)
def _typical_fit(network: RoadNetwork) -> TourFit:
    return fit_tours(network, None)


@functools.lru_cache(maxsize=4)
def _site_matrix(network: RoadNetwork) -> tuple[Ints, Floats]:
    sites = np.unique(network.site_node)
    return sites, distance_matrix(network, sites)


def _between(network: RoadNetwork, nodes: Ints) -> Floats:
    sites, metres = _site_matrix(network)
    rows = np.searchsorted(sites, nodes)
    return metres[np.ix_(rows, rows)]


def _patched_m(metres: Floats) -> float:
    return tour_m(metres, patched_tour(metres)) if len(metres) > 1 else 0.0


def _sample_layouts(network: RoadNetwork) -> Iterator[tuple[float, Ints]]:
    """Yield evenly spread sets of stops, each with the share of the sites that it stands for."""
    from scipy.spatial import KDTree

    sites = np.unique(network.site_node)
    from_middle = np.hypot(*(network.node_xy[sites] - np.median(network.node_xy[sites], axis=0)).T)
    sites = sites[from_middle.argsort(kind="stable")[:_MAX_MATRIX_SITES]]
    if len(sites) <= _FEW_STOPS:
        return
    xy, random = network.node_xy[sites], np.random.default_rng(0)
    most = np.clip(len(sites) // 2, _FEW_STOPS + 1, _MAX_SAMPLE_STOPS)
    for count in np.unique(np.geomspace(_FEW_STOPS + 1, most, _SAMPLE_SIZES).round().astype(int)):
        for _ in range(np.clip(_STOPS_A_SIZE // count, 1, 5)):
            centres = random.choice(xy, count, replace=False)
            for _ in range(4):  # k-means
                cell = KDTree(centres).query(xy)[1]
                sums = np.column_stack([np.bincount(cell, axis) for axis in xy.T])
                members = np.bincount(cell)
                centres = sums[members > 0] / members[members > 0, None]
            yield count / len(sites), np.unique(sites[KDTree(xy).query(centres)[1]])
