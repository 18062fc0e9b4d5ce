"""The rules of a search, in words."""

from collections.abc import Iterable

from gapcore.areas.equipment import bin_title
from gapcore.messages import Message, first_few, msg
from gapcore.planning.beside import BESIDE_M, sites_apart
from gapcore.planning.scenario import Scenario
from gapcore.reports.amounts import cash
from gapcore.reports.titles import OBJECTIVE_TITLES

_SITES_NAMED = 12


def rule_lines(scenario: Scenario) -> list[Message]:
    return [*limit_lines(scenario), *site_lines(scenario)]


def limit_lines(scenario: Scenario) -> list[Message]:
    """Return the rules that name no site."""
    instance, rules, lines = scenario.instance, scenario.rules, []
    if rules.bins is not None:
        lines.append(msg("Bin types allowed: {names}.", names=[*map(bin_title, rules.bins)]))
    if rules.max_moves is not None:
        lines.append(msg("Containers that may leave their site: {limit}.", limit=rules.max_moves))
    if rules.max_new is not None:
        lines.append(msg("Containers that may be bought: {limit}.", limit=rules.max_new))
    if rules.budget is not None:
        budget = cash(instance, rules.budget)
        if instance.model == "street":
            budget = msg("{amount} a year", amount=budget)
        lines.append(msg("Budget ceiling: {budget}.", budget=budget))
    if rules.max_overflow is not None:
        lines.append(msg("Overflow allowed: {limit:g}%.", limit=100 * rules.max_overflow))
    if scenario.objective != "walk":
        lines.append(msg("Aim: {aim}.", aim=OBJECTIVE_TITLES[scenario.objective]))
    if _apart(scenario):
        lines.append(
            msg(
                "New places only beside a general-waste container, within {metres:g} m.",
                metres=BESIDE_M,
            )
        )
    return lines


def site_lines(scenario: Scenario) -> list[Message]:
    rules, apart, lines = scenario.rules, _apart(scenario), []
    if kept := rules.kept:
        lines.append(msg("Kept sites ({count:,}): {sites}.", count=len(kept), sites=_some(kept)))
    if rules.required:
        lines.append(msg("Required sites: {sites}.", sites=_some(rules.required)))
    if forbidden := rules.forbidden - apart:
        lines.append(
            msg(
                "Forbidden sites, no-go zones included ({count:,}): {sites}.",
                count=len(forbidden),
                sites=_some(forbidden),
            )
        )
    if resized := sorted(rules.space_m2.keys() - apart):
        sizes = [
            Message("{site} ({space:g} m²)", {"site": site, "space": rules.space_m2[site]})
            for site in resized
        ]
        lines.append(msg("Sites with their space changed: {sites}.", sites=sizes))
    return lines


def _apart(scenario: Scenario) -> frozenset[str]:
    """Return the sites that "only beside a general-waste container" rules out, if it holds.

    A front records that rule only by its effect on the sites.
    """
    rules = scenario.rules
    if not rules.forbidden:
        return frozenset()
    apart = sites_apart(scenario.instance)
    return apart if apart <= rules.forbidden | rules.space_m2.keys() else frozenset()


def _some(sites: Iterable[str]) -> list[str]:
    return first_few(sorted(sites, key=lambda site: (len(site), site)), _SITES_NAMED)
