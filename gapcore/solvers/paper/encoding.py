"""The paper's encoding: a plan is a vector of genes, each the configuration of one site."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gapcore.model import Front, Instance, ScoredPlan
from gapcore.model.arrays import Floats, Ints, kernel
from gapcore.model.paper import nearest_first
from gapcore.solvers.configurations import Configurations, list_configurations
from gapcore.solvers.problem import Options, Problem


@dataclass(frozen=True, eq=False)
class Encoding:
    problem: Problem
    table: Configurations

    @classmethod
    def of(cls, problem: Problem, options: Options) -> "Encoding":
        paper = options.paper_configurations
        return cls(problem, list_configurations(problem.instance, problem.rules, paper=paper))

    @property
    def instance(self) -> Instance:
        return self.problem.instance

    @cached_property
    def lowest(self) -> Ints:
        """Each site's lowest gene: 1 where it must hold a bin."""
        return self.problem.rules.required_sites(self.instance).astype(np.int32)

    def choices(self, site: int) -> Ints:
        return np.arange(self.lowest[site], self.table.fitting[site], dtype=np.int32)

    def objectives(self, genes: Ints) -> Floats:
        """What `objective_vectors` gives for the plan of each row of genes."""
        pairs, table = self.instance.pairs, self.table
        collected, carried, paper_distance = _score_all(
            genes,
            table.capacity_m3,
            pairs.generator,
            pairs.site,
            pairs.metres,
            self.instance.generators.waste_m3,
        )
        distance = self.distance(collected, carried, paper_distance)
        return np.column_stack((table.cost[genes].sum(axis=1), distance, -collected)).round(7)

    def distance(self, collected_m3: Floats, carried: Floats, paper_distance_m: Floats) -> Floats:
        """The problem's distance objective; `carried` is in m³ × metres."""
        if self.problem.objective == "paper":
            return paper_distance_m
        return carried / np.where(collected_m3 > 0, collected_m3, 1.0)

    def front(self, method: str, plans: Iterable[Ints]) -> Front:
        """The front of these gene vectors, without the plans that collect nothing."""
        scored = (ScoredPlan.of(self.instance, self.table.plan(genes)) for genes in plans)
        useful = (plan for plan in scored if plan.figures.collected_m3 > 0)
        return Front.of(method, useful, self.problem.objective)


@kernel
def _score_all(
    genes: Ints, capacity_m3: Floats, generator: Ints, site: Ints, metres: Floats, waste_m3: Floats
) -> Floats:
    """The three sums of nearest first, with a column for each row of genes."""
    sums, room_m3, no_flows = np.empty((3, len(genes))), np.empty(genes.shape[1]), np.empty(0)
    for plan in range(len(genes)):
        for row in range(len(room_m3)):
            room_m3[row] = capacity_m3[genes[plan, row]]
        sums[0, plan], sums[1, plan], sums[2, plan], _ = nearest_first(
            generator, site, metres, waste_m3, room_m3, no_flows
        )
    return sums
