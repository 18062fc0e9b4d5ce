"""The run that the evolutionary methods share, on pymoo's ask-and-tell interface."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import moocore
import numpy as np
import pymoo.core.problem
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.core.population import Population
from pymoo.core.survival import Survival
from pymoo.core.termination import NoTermination
from pymoo.operators.selection.tournament import TournamentSelection

from gapcore.model import Front
from gapcore.model.arrays import Bools, Floats, Ints
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.progress import Progress
from gapcore.solvers.paper.encoding import Encoding
from gapcore.solvers.paper.greedy import greedy_plans
from gapcore.solvers.paper.repair import Repair
from gapcore.solvers.paper.variation import Mating, genes_of, population_of, uniform_plans
from gapcore.solvers.problem import Options, Problem
from gapcore.solvers.stopping import Deadline

# Scoring looks at the clock after about this many pairs: a tenth of a second.
_PAIRS_AT_ONCE = 50_000_000


@dataclass(frozen=True)
class Scheme:
    """What sets one evolutionary method apart."""

    method: str
    survival: Survival
    survivors: int
    beats: Callable[[Population, Ints, Ints], Bools]  # in tournaments between these two rows


def evolve(scheme: Scheme, problem: Problem, options: Options, progress: Progress) -> Front:
    """The last survivors' front; after a seeded start, with the best plans seen on the way."""
    deadline, settings = Deadline(progress, options.seconds), options.evolution
    encoding = Encoding.of(problem, options)
    repair = Repair(encoding)
    if not repair.possible or not len(problem.instance.pairs):
        return encoding.front(scheme.method, ())
    algorithm = _Algorithm(scheme, encoding, repair, options)
    seeded, rng = settings.start == "seeded", algorithm.random_state
    if seeded:
        start = greedy_plans(encoding, repair, settings.population, deadline)
    else:
        start = uniform_plans(encoding, settings.population, rng)
    start = repair.apply(start, rng)
    encoding.driving.fit(start)
    algorithm.initialization.sampling = population_of(start)
    archive = _Archive(encoding)

    def front() -> Front:
        survivors = algorithm.pop[: algorithm.feasible()]
        genes = np.vstack((*(each.X for each in survivors), archive.genes))
        points = np.vstack((*(each.F for each in survivors), archive.points))
        if not len(points):
            return encoding.front(scheme.method, ())
        best = genes[moocore.is_nondominated(points)]
        return encoding.front(scheme.method, repair.within_budget(best))

    for generation in range(settings.generations + 1):
        children = algorithm.ask()
        genes = genes_of(children)
        points = _objectives_in_time(encoding, genes, deadline)
        children, genes = children[: len(points)], genes[: len(points)]
        for child, point in zip(children, points, strict=True):
            child.F = point
        if algorithm.constrained:
            violations = encoding.violations(genes, points)
            for child, violation in zip(children, violations[:, None], strict=True):
                child.G = child.CV = violation
            genes, points = genes[violations == 0], points[violations == 0]
        algorithm.tell(infills=children)
        if seeded:
            archive.offer(genes, points)
        deadline.report(generation / settings.generations, front)
        if deadline.stopped:
            break
    return front()


def objectives_of(population: Population) -> Floats:
    return np.array([individual.F for individual in population])


def _objectives_in_time(encoding: Encoding, genes: Ints, deadline: Deadline) -> Floats:
    """For every row, or for the first ones if the run must stop."""
    step, parts = max(_PAIRS_AT_ONCE // len(encoding.instance.pairs), 1), []
    for first in range(0, len(genes), step):
        parts.append(encoding.objectives(genes[first : first + step]))
        if deadline.overdue:
            break
    return np.vstack(parts)


class _Algorithm(GeneticAlgorithm):
    """Under limits that repair may miss, plans within them come first, then the least violation."""

    def __init__(
        self, scheme: Scheme, encoding: Encoding, repair: Repair, options: Options
    ) -> None:
        def winners(population: Population, rivals: Ints, **_: Any) -> Ints:
            # The rivals come in random order, so a draw needs no further toss.
            one, other = rivals.T
            feasible, wins = self.feasible(), one < other
            both = np.maximum(one, other) < feasible
            if both.any():
                wins[both] = scheme.beats(population[:feasible], one[both], other[both])
            return np.where(wins, one, other)

        super().__init__(
            pop_size=scheme.survivors,
            n_offsprings=options.evolution.population,
            mating=Mating(TournamentSelection(winners), encoding, repair, options.evolution),
            survival=scheme.survival,
            eliminate_duplicates=False,
            termination=NoTermination(),
            seed=options.seed,
        )
        rules = encoding.problem.rules
        self.constrained = (rules.max_overflow, rules.max_new) != (None, None)
        shape = {"n_var": len(encoding.lowest), "n_obj": 3, "n_ieq_constr": int(self.constrained)}
        self.setup(pymoo.core.problem.Problem(**shape))

    def feasible(self) -> int:
        """How many survivors are within the limits. pymoo puts them first."""
        return sum(each.CV[0] == 0 for each in self.pop) if self.constrained else len(self.pop)

    def _initialize_advance(self, infills: Population, **_: Any) -> None:
        self.pop = Population.empty()
        self._advance(infills)

    def _set_optimum(self) -> None:
        """pymoo would sort the survivors again in every generation, for a result nobody reads."""


class _Archive:
    """The seeds, and the best plans that collect everything: crowding would thin out both."""

    def __init__(self, encoding: Encoding) -> None:
        self._everything_m3 = encoding.instance.reachable_m3 - WASTE_TOLERANCE_M3
        self.genes = np.empty((0, len(encoding.lowest)), dtype=np.int32)
        self.points = np.empty((0, 3))

    def offer(self, genes: Ints, points: Floats) -> None:
        wanted = (-points[:, 2] >= self._everything_m3) | (len(self.points) == 0)
        if wanted.any():
            points = np.vstack((self.points, points[wanted]))
            best = moocore.is_nondominated(points)
            self.genes, self.points = np.vstack((self.genes, genes[wanted]))[best], points[best]
