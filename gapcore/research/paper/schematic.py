"""Made-up street grids, for where the real streets cannot be had."""

import math

import numpy as np
from scipy.spatial import KDTree

from gapcore.model import Assumptions, Generators, Instance, Pairs, Sites

BLOCK_M = 90.0
_DEGREES_PER_M = 1 / 111_195
# A gamma distribution of this shape varies by half of its mean.
_RESIDENTS_SHAPE = 4.0


def schematic_grid(name: str, corners: int, residents: float) -> Instance:
    """A round patch of square blocks, with one generator and one site at each corner.

    It lies at 0° N, 0° E, where no map can take it for a real place.
    """
    half = math.isqrt(corners) + 1
    steps = np.mgrid[-half : half + 1, -half : half + 1].reshape(2, -1).T
    xy_m = BLOCK_M * steps[np.sort(np.argsort((steps**2).sum(axis=1), kind="stable")[:corners])]
    lon, lat = (xy_m * _DEGREES_PER_M).T.copy()
    weights = np.random.default_rng(corners).gamma(_RESIDENTS_SHAPE, size=corners)
    people, assumptions = residents * weights / weights.sum(), Assumptions()
    tree = KDTree(xy_m)
    walks = tree.sparse_distance_matrix(tree, assumptions.max_walk_m, p=1, output_type="ndarray")
    return Instance(
        Generators(
            tuple(f"g{row}" for row in range(corners)),
            lon,
            lat,
            people,
            people * assumptions.waste_m3_per_resident,
        ),
        Sites(
            tuple(f"s{row}" for row in range(corners)),
            lon,
            lat,
            np.full(corners, assumptions.site_space_m2),
            ("",) * corners,
        ),
        Pairs.ordered(walks["i"], walks["j"], walks["v"]),
        name=name,
        schematic=True,
    )
