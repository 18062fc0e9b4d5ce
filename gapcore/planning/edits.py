"""Changing a plan one bin at a time, within the rules."""

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import Plan, ScoredPlan
from gapcore.planning.scenario import Scenario


def edited(
    scenario: Scenario, plan: Plan, bin_name: str, *, take_from: str | None, put_at: str | None
) -> Plan:
    """Remove a bin, add one, or (with both sites) move one.

    An edit may not break a rule that the plan keeps. Mending a plan that breaks some is allowed.
    """
    instance = scenario.instance
    counts, column = plan.counts.copy(), instance.bins.index(bin_name)
    if take_from is not None:
        if not counts[instance.sites.row(take_from), column]:
            raise GapError(msg("Site {site} has no {bin} bin.", site=take_from, bin=bin_name))
        counts[instance.sites.row(take_from), column] -= 1
    if put_at is not None:
        counts[instance.sites.row(put_at), column] += 1
    before = {breach.rule: breach.size for breach in scenario.rules.breaches(instance, plan)}
    for breach in scenario.rules.breaches(instance, Plan(counts)):
        if breach.rule not in before or breach.size > before[breach.rule]:
            raise GapError(breach.reason)
    return Plan(counts)


def broken_rule(scenario: Scenario, scored: ScoredPlan) -> Message | None:
    """Return the first rule that a plan breaks, in words."""
    breaches = scenario.rules.breaches(scenario.instance, scored.plan, scored.figures)
    return next((breach.reason for breach in breaches), None)
