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
    pick_budget: float | None = None  # what a pick may cost; None for the baseline's cost
    # Not a cached_property: in Python 3.11 all scenarios would wait for one's route.
    _routed: list[ScoredPlan] = field(default_factory=list, init=False, repr=False)

    @classmethod
    def of(cls, instance: Instance, front: Front | None) -> "Scenario":
        """Return the scenario that a front was searched in: its model, rules and objective."""
        if front is None:
            return cls(instance)
        return cls(instance.under(front.model), front.rules, front.objective)

    @property
    def problem(self) -> Problem:
        return Problem(self.instance, self.rules, self.objective, self.baseline.figures)

    @property
    def has_today(self) -> bool:
        return self.instance.today is not None

    @cached_property
    def baseline_plan(self) -> Plan:
        """Today's layout, or the rule-of-thumb layout where there is none."""
        if self._routed:
            return self._routed[0].plan
        return self.instance.today or rule_of_thumb(self.instance)

    @property
    def baseline(self) -> ScoredPlan:
        """The baseline plan, routed. The first use may wait for the tour."""
        if not self._routed:
            self._routed.append(routing.routed(self.instance, self.baseline_plan))
        return self._routed[0]

    @property
    def known_baseline(self) -> ScoredPlan:
        """The baseline plan without waiting: its tour is an estimate until it has been routed."""
        if self._routed:
            return self._routed[0]
        known = routing.known(self.instance, self.baseline_plan)
        if not known.figures.estimated:
            self._routed.append(known)
        return known

    def routed(self, plan: Plan) -> ScoredPlan:
        """Return a plan with its route. The baseline is routed too, to compare like with like."""
        return self.baseline if self.baseline.plan == plan else routing.routed(self.instance, plan)

    def remember_baseline(self, routed: ScoredPlan) -> None:
        """Take the baseline's routed figures from elsewhere, so that nothing waits for them."""
        self._routed[:] = [routed]

    @cached_property
    def baseline_flows(self) -> Flows:
        return assign(self.instance, self.baseline_plan)

    @cached_property
    def enough_m3(self) -> float:
        today = self.known_baseline.figures if self.has_today else None
        return picks.enough_m3(self.instance, today)

    def picks(
        self, front: Front, budget: float | None = None, *, wait: bool = True
    ) -> dict[str, Pick | None]:
        """Return the named picks. Without `wait`, the baseline's cost may be an estimate."""
        baseline = self.baseline if wait else self.known_baseline
        budget = self.pick_budget if budget is None else budget
        return picks.named_picks(self.instance, front, baseline.figures, budget)
