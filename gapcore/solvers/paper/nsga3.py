"""NSGA-III: plans compete by dominance rank, then for a place near each reference direction."""

import math

import numpy as np
from pymoo.algorithms.moo.nsga3 import HyperplaneNormalization, ReferenceDirectionSurvival
from pymoo.util.ref_dirs import get_reference_directions

from gapcore.model import Front
from gapcore.model.arrays import Floats, Ints
from gapcore.progress import Progress
from gapcore.solvers.paper.evolution import Scheme, evolve
from gapcore.solvers.problem import Options, Problem


def solve(problem: Problem, options: Options, progress: Progress) -> Front:
    size = options.evolution.population
    # The finest grid that has no more directions than there are plans.
    parts = max(parts for parts in range(size) if math.comb(parts + 2, 2) <= size)
    directions = get_reference_directions("das-dennis", 3, n_partitions=parts)
    survival = ReferenceDirectionSurvival(directions)
    survival.norm = _RangeNormalisation(3)
    scheme = Scheme("nsga3", survival, size, lambda _, one, __: np.ones(len(one), dtype=bool))
    return evolve(scheme, problem, options, progress)


class _RangeNormalisation(HyperplaneNormalization):
    """Scales by the non-dominated range: pymoo's intercepts silence every warning for good."""

    def update(self, points: Floats, nds: Ints) -> None:
        self.ideal_point: Floats = np.minimum(self.ideal_point, points.min(axis=0))
        self.nadir_point = np.maximum(points[nds].max(axis=0), self.ideal_point + 1e-6)
