"""An area under given assumptions and rules, with the layout that plans are compared with."""

from dataclasses import dataclass, field
from functools import cached_property

from gapcore.model import Flows, Front, Instance, Rules, ScoredPlan, assign, picks
from gapcore.model.picks import Pick
from gapcore.planning.rule_of_thumb import rule_of_thumb
from gapcore.solvers import Problem

PICKS = ("budget", "walk", "complete", "compromise")


@dataclass(frozen=True, eq=False)
class Scenario:
    instance: Instance
    rules: Rules = field(default_factory=Rules)

    @property
    def problem(self) -> Problem:
        return Problem(self.instance, self.rules)

    @property
    def has_today(self) -> bool:
        return self.instance.today is not None

    @cached_property
    def baseline(self) -> ScoredPlan:
        """Today's layout, or the rule-of-thumb layout where there is none."""
        return ScoredPlan.of(self.instance, self.instance.today or rule_of_thumb(self.instance))

    @cached_property
    def baseline_flows(self) -> Flows:
        return assign(self.instance, self.baseline.plan)

    @cached_property
    def enough_m3(self) -> float:
        return picks.enough_m3(self.instance, self.baseline.figures if self.has_today else None)

    def picks(self, front: Front) -> dict[str, Pick | None]:
        baseline = self.baseline.figures
        found = (
            picks.best_within(front, baseline.cost, self.enough_m3),
            picks.cheapest_walking(front, baseline.mean_walk_m, self.enough_m3),
            picks.cheapest_complete(front, self.instance),
            picks.best_compromise(front, self.enough_m3),
        )
        return dict(zip(PICKS, found, strict=True))
