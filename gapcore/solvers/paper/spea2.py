"""SPEA2: a small elite, chosen by the strength of each plan's dominators and by density."""

from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.survival import Survival
from scipy.spatial.distance import cdist

from gapcore.model import Front
from gapcore.model.arrays import Bools, Floats, Ints, kernel
from gapcore.progress import Progress
from gapcore.solvers.paper.evolution import Scheme, evolve, objectives_of
from gapcore.solvers.problem import Options, Problem


def solve(problem: Problem, options: Options, progress: Progress) -> Front:
    scheme = Scheme("spea2", _EliteSurvival(), options.evolution.elite, _beats)
    return evolve(scheme, problem, options, progress)


def choose_elite(points: Floats, size: int) -> tuple[Ints, Floats]:
    """The rows of the elite, and every row's fitness: below 1 where nothing dominates it."""
    span = np.ptp(points, axis=0)
    scaled = points / np.where(span > 0, span, 1.0)
    apart = cdist(scaled, scaled)
    np.fill_diagonal(apart, np.inf)
    neighbour = int(np.sqrt(len(points))) - 1
    density = 1 / (np.partition(apart, neighbour, axis=1)[:, neighbour] + 2)
    fitness = _raw_fitness(points) + density
    best = np.flatnonzero(fitness < 1)
    if len(best) > size:
        return best[_truncate(apart[np.ix_(best, best)], size)].astype(np.int32), fitness
    return np.argsort(fitness, kind="stable")[:size].astype(np.int32), fitness


class _EliteSurvival(Survival):
    """In place of pymoo's, which is slow to truncate, divides by zero on a constant objective,
    and switches warnings off for the whole process."""

    def _do(self, problem: Any, pop: Population, n_survive: int, **_: Any) -> Population:
        rows, fitness = choose_elite(objectives_of(pop), n_survive)
        return pop[rows].set(fitness=fitness[rows])


def _beats(population: Population, one: Ints, other: Ints) -> Bools:
    fitness = population.get("fitness")
    return fitness[one] < fitness[other]


@kernel
def _raw_fitness(points: Floats) -> Floats:
    """For each point, the sum over its dominators of how many points each dominates."""
    raw, dominated = np.zeros(len(points)), np.zeros(len(points))
    for one in range(len(points)):
        strength = 0.0
        for other in range(len(points)):
            better = worse = False
            for column in range(3):
                better |= points[one, column] < points[other, column]
                worse |= points[one, column] > points[other, column]
            dominated[other] = better & (not worse)
            strength += dominated[other]
        for other in range(len(points)):
            raw[other] += strength * dominated[other]
    return raw


@kernel
def _truncate(apart: Floats, size: int) -> Bools:
    """Drops the most crowded point until `size` are left. `apart` is used up."""
    kept = np.ones(len(apart), dtype=np.bool_)
    nearest = np.array([row.min() for row in apart])
    for _ in range(len(apart) - size):
        dropped = int(nearest.argmin())
        for rival in range(dropped + 1, len(apart)):
            if nearest[rival] == nearest[dropped] and _more_crowded(apart, rival, dropped):
                dropped = rival
        kept[dropped], nearest[dropped] = False, np.inf
        for row in range(len(apart)):
            was, apart[row, dropped] = apart[row, dropped], np.inf
            if kept[row] and was == nearest[row]:
                nearest[row] = apart[row].min()
    return kept


@kernel
def _more_crowded(apart: Floats, one: int, other: int) -> bool:
    """Compares the distances to the nearest neighbour, then to the second nearest, and so on."""
    if apart[one, other] == 0:
        return False
    passed = -1.0
    while passed < np.inf:
        mine, my_count = _next_distance(apart[one], passed)
        theirs, their_count = _next_distance(apart[other], passed)
        if mine != theirs:
            return mine < theirs
        if my_count != their_count:
            return my_count > their_count
        passed = mine
    return False


@kernel
def _next_distance(distances: Floats, passed: float) -> tuple[float, int]:
    """The least distance above `passed`, and how many neighbours are at it."""
    least, count = np.inf, 0
    for distance in distances:
        if passed < distance < least:
            least, count = distance, 1
        elif distance == least:
            count += 1
    return least, count
