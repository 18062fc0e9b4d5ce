"""NSGA-II: parents and children compete by dominance rank, then by crowding distance."""

import numpy as np
from pymoo.core.population import Population
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from gapcore.model import Front
from gapcore.model.arrays import Bools, Ints
from gapcore.progress import Progress
from gapcore.solvers.paper.evolution import Scheme, evolve, objectives_of
from gapcore.solvers.problem import Options, Problem


def solve(problem: Problem, options: Options, progress: Progress) -> Front:
    scheme = Scheme("nsga2", RankAndCrowding(), options.evolution.population, beats)
    return evolve(scheme, problem, options, progress)


def beats(population: Population, one: Ints, other: Ints) -> Bools:
    """The paper's tournament: dominance, and where neither dominates, the less crowded."""
    points = objectives_of(population)
    crowding = np.array([individual.data["crowding"] for individual in population])
    better = (points[one] < points[other]).any(axis=1)
    worse = (points[one] > points[other]).any(axis=1)
    return np.where(better != worse, better, crowding[one] > crowding[other])
