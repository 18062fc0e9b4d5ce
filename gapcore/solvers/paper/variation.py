"""The paper's evolutionary operators, applied to a whole generation at once."""

from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.core.selection import Selection

from gapcore.model.arrays import Ints
from gapcore.solvers.paper.encoding import Encoding
from gapcore.solvers.paper.repair import Repair
from gapcore.solvers.problem import Evolution


class Mating(InfillCriterion):
    """Selection, crossover, mutation and repair.

    pymoo's own mating builds its individuals anew after each step, which takes most of a run.
    """

    def __init__(
        self, selection: Selection, encoding: Encoding, repair: Repair, settings: Evolution
    ) -> None:
        super().__init__()
        self._selection, self._encoding = selection, encoding
        self._repair, self._settings = repair, settings

    def do(
        self, problem: Any, pop: Population, size: int, random_state: np.random.Generator, **_: Any
    ) -> Population:
        couples = self._selection.do(
            problem, pop, (size + 1) // 2, 2, to_pop=False, random_state=random_state
        )
        mothers, fathers = genes_of(pop)[couples.T]
        children = cross(mothers, fathers, self._settings.crossover, random_state)[:size]
        children = mutate(children, self._encoding, self._settings.mutation, random_state)
        return population_of(self._repair.apply(children, random_state))


def genes_of(population: Population) -> Ints:
    return np.array([individual.X for individual in population])


def population_of(genes: Ints) -> Population:
    config = Individual.default_config()
    # Copies, or one survivor would keep its whole generation in memory.
    return Population([Individual(config, X=row.copy()) for row in genes])


def uniform_plans(encoding: Encoding, count: int, rng: np.random.Generator) -> Ints:
    """The paper's start: every configuration that fits a site is equally likely there."""
    shape = (count, len(encoding.lowest))
    return rng.integers(encoding.lowest, encoding.table.fitting, shape, dtype=np.int32)


def cross(mothers: Ints, fathers: Ints, rate: float, rng: np.random.Generator) -> Ints:
    """Two children a couple; a share `rate` of couples swap the genes between two cut points."""
    couples, sites = mothers.shape
    one, other = rng.integers(sites + 1, size=couples), rng.integers(sites, size=couples)
    other += other >= one
    position = np.arange(sites)
    swapped = (position < one[:, None]) != (position < other[:, None])
    swapped &= rng.random((couples, 1)) < rate
    return np.vstack((np.where(swapped, fathers, mothers), np.where(swapped, mothers, fathers)))


def mutate(genes: Ints, encoding: Encoding, rate: float, rng: np.random.Generator) -> Ints:
    """Each gene is drawn anew with probability `rate`."""
    plan, site = np.nonzero(rng.random(genes.shape) < rate)
    mutated = genes.copy()
    mutated[plan, site] = rng.integers(encoding.lowest[site], encoding.table.fitting[site])
    return mutated
