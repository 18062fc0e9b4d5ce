"""Changing a plan one bin at a time, within the rules."""

import numpy as np

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import Plan
from gapcore.model.rules import COST_TOLERANCE
from gapcore.model.scoring import site_costs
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
    before = _breaches(scenario, plan)
    for rule, (size, reason) in _breaches(scenario, Plan(counts)).items():
        if rule not in before or size > before[rule][0]:
            raise GapError(reason)
    return Plan(counts)


def broken_rule(scenario: Scenario, plan: Plan) -> Message | None:
    """The first rule that a plan breaks, in words."""
    return next((reason for _, reason in _breaches(scenario, plan).values()), None)


def _breaches(scenario: Scenario, plan: Plan) -> dict[tuple[str, str], tuple[float, Message]]:
    """For each broken rule: by how much, and the sentence for it."""
    instance, rules = scenario.rules.restricted(scenario.instance), scenario.rules
    found: dict[tuple[str, str], tuple[float, Message]] = {}
    needed_m2 = plan.counts @ instance.bins.space_m2
    for row in instance.crowded_sites(plan):
        site = instance.sites.ids[row]
        forbidden = msg("Site {site} is forbidden, or in a no-go zone.", site=site)
        reason = forbidden if site in rules.forbidden else instance.lack_of_space(plan, row)
        found["space", site] = needed_m2[row], reason
    for row in np.flatnonzero(rules.required_sites(instance) & ~plan.used).tolist():
        site = instance.sites.ids[row]
        found["required", site] = 1, msg("Site {site} is required, so it needs a bin.", site=site)
    totals = plan.counts.sum(axis=0)
    for column in np.flatnonzero((totals > 0) & ~rules.allowed_bins(instance)):
        name = instance.bins.names[column]
        found["type", name] = totals[column], msg("Bin type {name} is not allowed.", name=name)
    cost = float(site_costs(instance, plan).sum())
    if rules.budget is not None and cost > rules.budget + COST_TOLERANCE:
        reason = msg(
            "A cost of {cost:,.0f} is above the budget ceiling of {budget:,.0f}.",
            cost=cost,
            budget=rules.budget,
        )
        found["budget", ""] = cost, reason
    moves = plan.moves_from(instance.today) if instance.today else 0
    if rules.max_moves is not None and moves > rules.max_moves:
        reason = msg(
            "{moves} of today's containers would leave their site, and the limit is {limit}.",
            moves=moves,
            limit=rules.max_moves,
        )
        found["moves", ""] = moves, reason
    return found
