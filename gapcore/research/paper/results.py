"""All the runs on one case, measured against each other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from gapcore.model import Front, ScoredPlan
from gapcore.model.front import objective_vectors
from gapcore.model.metrics import FrontMetrics, compare_points, non_dominated
from gapcore.reports.front import CUT_SHARE
from gapcore.research.paper.cases import Case
from gapcore.research.paper.design import EVOLUTIONARY
from gapcore.research.paper.runs import Result

# What fronts are measured against: the paper's multiobjective methods, every method, or every
# method's plans that collect most of the waste.
Scope = Literal["paper", "all", "cut"]
_PAPER_SCOPE = (*EVOLUTIONARY, "mo-pagerank")


@dataclass(frozen=True, eq=False)
class CaseResults:
    case: Case
    by_method: Mapping[str, Sequence[Result]]

    @cached_property
    def merged(self) -> dict[str, Front]:
        """Each method's front over all its seeds."""
        return {
            method: Front.of(method, (p for result in results for p in result.front), "paper")
            for method, results in self.by_method.items()
        }

    @cached_property
    def metrics(self) -> dict[Scope, dict[str, list[FrontMetrics]]]:
        """By scope and method, for each of its runs."""
        return {
            "paper": self._measure(_PAPER_SCOPE, cut=False),
            "all": self._measure(self.by_method, cut=False),
            "cut": self._measure(self.by_method, cut=True),
        }

    def values(self, metric: str, method: str, scope: Scope = "paper") -> list[float]:
        """The hypervolume or the spread of each run that has one."""
        values = (getattr(run, metric) for run in self.metrics[scope][method])
        return [value for value in values if value is not None]

    def share(self, scored: ScoredPlan) -> float:
        return self.case.instance.share(scored.figures.collected_m3)

    def cut(self, plans: Iterable[ScoredPlan]) -> list[ScoredPlan]:
        return [scored for scored in plans if self.share(scored) >= CUT_SHARE]

    def compromise(self, method: str) -> ScoredPlan:
        """The method's plan nearest to the ideal vector of the paper's methods together."""
        everything = [scored for name in _PAPER_SCOPE for scored in self.merged[name]]
        union = non_dominated(objective_vectors(everything, "paper"))
        span, plans = np.ptp(union, axis=0), self.merged[method].plans
        gaps = (objective_vectors(plans, "paper") - union.min(axis=0)) / np.where(span, span, 1.0)
        return plans[int(np.linalg.norm(gaps, axis=1).argmin())]

    def _measure(self, methods: Iterable[str], *, cut: bool) -> dict[str, list[FrontMetrics]]:
        points = {
            (method, number): objective_vectors(
                self.cut(result.front) if cut else result.front.plans, "paper"
            )
            for method in methods
            for number, result in enumerate(self.by_method[method])
        }
        measured: dict[str, list[FrontMetrics]] = {}
        for (method, _), metrics in compare_points(points).items():
            measured.setdefault(method, []).append(metrics)
        return measured


def by_case(results: Iterable[Result]) -> list[CaseResults]:
    grouped: dict[Case, dict[str, list[Result]]] = {}
    for result in results:
        grouped.setdefault(result.run.case, {}).setdefault(result.run.method, []).append(result)
    return [CaseResults(case, by_method) for case, by_method in grouped.items()]
