"""SMS-EMOA: plans compete by dominance rank, then by the hypervolume that each adds."""

from pymoo.algorithms.moo.sms import LeastHypervolumeContributionSurvival
from pymoo.core.population import Population

from gapcore.model import Front
from gapcore.model.arrays import Bools, Ints
from gapcore.progress import Progress
from gapcore.solvers.paper.evolution import Scheme, evolve, objectives_of
from gapcore.solvers.problem import Options, Problem


def solve(problem: Problem, options: Options, progress: Progress) -> Front:
    survival = LeastHypervolumeContributionSurvival()
    scheme = Scheme("sms-emoa", survival, options.evolution.population, _beats)
    return evolve(scheme, problem, options, progress)


def _beats(population: Population, one: Ints, other: Ints) -> Bools:
    """True unless the other dominates."""
    points = objectives_of(population)
    return (points[one] < points[other]).any(axis=1) | (points[one] == points[other]).all(axis=1)
