"""The paper's encoding: a plan is a vector of genes, each the configuration of one site."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gapcore.model import Front, Instance, ModelName, Plan, ScoredPlan
from gapcore.model.arrays import Floats, Ints
from gapcore.model.rules import COST_TOLERANCE
from gapcore.solvers.configurations import Configurations, list_configurations
from gapcore.solvers.coverage import best_serving
from gapcore.solvers.paper.driving import Driving
from gapcore.solvers.paper.evaluator import Evaluator
from gapcore.solvers.paper.paper_evaluator import PaperEvaluator
from gapcore.solvers.paper.street_evaluator import StreetEvaluator
from gapcore.solvers.problem import Options, Problem

_EVALUATORS: dict[ModelName, Callable[[Problem], Evaluator]] = {
    "paper": PaperEvaluator,
    "street": StreetEvaluator,
}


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
    def evaluator(self) -> Evaluator:
        return _EVALUATORS[self.instance.model](self.problem)

    @cached_property
    def driving(self) -> Driving:
        return Driving(self.instance, self.table)

    @cached_property
    def lowest(self) -> Ints:
        """Each site's lowest gene: 1 where it must hold a bin."""
        return self.problem.rules.required_sites(self.instance).astype(np.int32)

    @cached_property
    def least_counts(self) -> Ints:
        return self.problem.rules.least_counts(self.instance)

    def choices(self, site: int) -> Ints:
        """The genes that the rules on sites allow here."""
        rows = np.arange(self.lowest[site], self.table.fitting[site], dtype=np.int32)
        if not self.lowest[site]:
            return rows
        return rows[(self.table.counts[rows] >= self.least_counts[site]).all(axis=1)]

    def genes(self, plan: Plan) -> Ints:
        """A plan's genes, with no bins where its mix is not among the site's configurations."""
        rows = {mix.tobytes(): row for row, mix in enumerate(self.table.counts)}
        genes = np.array([rows.get(mix.tobytes(), 0) for mix in plan.counts])
        return np.where(genes < self.table.fitting, genes, 0).astype(np.int32)

    def objectives(self, genes: Ints) -> Floats:
        """What `objective_vectors` gives for each row of genes, up to the fit of the driving."""
        distance, collected_m3 = self.evaluator.score_all(genes, self.table.capacity_m3)
        cost = self.table.cost[genes].sum(axis=1) + self.driving.costs(genes)
        return np.column_stack((cost, distance, -collected_m3)).round(7)

    def excess_new(self, totals: Ints) -> Ints:
        """For each row of totals by bin type, the bins bought beyond the limit."""
        limit, today = self.problem.rules.max_new, self.instance.today
        if limit is None:
            return np.zeros(len(totals), dtype=np.int32)
        owned = today.counts.sum(axis=0) if today else 0
        return ((totals - owned).clip(0).sum(axis=1) - float(limit)).clip(0)

    def violations(self, genes: Ints, points: Floats) -> Floats:
        """How far each row is from the limits that repair may fail to meet; 0 within them."""
        rules = self.problem.rules
        short_m3 = (rules.least_m3(self.instance) + points[:, 2]).clip(0)
        violations = short_m3 / (self.instance.waste_m3 or 1.0)
        if rules.budget is not None:
            violations += points[:, 0] > rules.budget + COST_TOLERANCE
        if rules.max_new is not None:
            violations += self.excess_new(self.table.counts[genes].sum(axis=1))
        return violations

    def front(self, method: str, plans: Iterable[Ints]) -> Front:
        """The front of the gene vectors that meet the rules and collect something."""
        instance, rules = self.instance, self.problem.rules
        scored = (ScoredPlan.of(instance, self.table.plan(genes)) for genes in plans)
        useful = (
            p
            for p in scored
            if p.figures.collected_m3 > 0 and rules.allow(instance, p.plan, p.figures)
        )
        return Front.of(method, best_serving(useful), self.problem.objective)
