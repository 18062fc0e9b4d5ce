"""An area under given assumptions and rules, with the layout that plans are compared with."""

from dataclasses import dataclass, field
from functools import cached_property

from gapcore import routing
from gapcore.model import Flows, Front, Instance, Objective, Plan, Rules, ScoredPlan, assign, picks
from gapcore.model.picks import Pick
from gapcore.planning.rule_of_thumb import rule_of_thumb
from gapcore.solvers import Problem


@dataclass(frozen=True, eq=False)
class Scenario:
    instance: Instance
    rules: Rules = field(default_factory=Rules)
    objective: Objective = "walk"

    @property
    def problem(self) -> Problem:
        return Problem(self.instance, self.rules, self.objective, self.baseline.figures)

    @property
    def has_today(self) -> bool:
        return self.instance.today is not None

    @cached_property
    def baseline_plan(self) -> Plan:
        """Today's layout, or the rule-of-thumb layout where there is none."""
        return self.instance.today or rule_of_thumb(self.instance)

    @cached_property
    def baseline(self) -> ScoredPlan:
        """The baseline plan, routed. The first use may wait for the tour."""
        return routing.routed(self.instance, self.baseline_plan)

    @cached_property
    def baseline_flows(self) -> Flows:
        return assign(self.instance, self.baseline_plan)

    @cached_property
    def enough_m3(self) -> float:
        return picks.enough_m3(self.instance, self.baseline.figures if self.has_today else None)

    def picks(self, front: Front, budget: float | None = None) -> dict[str, Pick | None]:
        return picks.named_picks(self.instance, front, self.baseline.figures, budget)
