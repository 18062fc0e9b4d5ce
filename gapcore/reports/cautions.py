"""What must be said beside a plan's figures: warnings, and what a bound proves."""

import math

import numpy as np

from gapcore import routing
from gapcore.messages import Message, metres, msg, plural
from gapcore.model import Figures, Front, Instance, Rules, ScoredPlan, StreetFigures, assign
from gapcore.model.arrays import Bools
from gapcore.model.bins import SPACE_TOLERANCE_M2
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.front import distance_m
from gapcore.model.picks import DEFAULT_PICK
from gapcore.model.rules import COST_TOLERANCE
from gapcore.planning.edits import broken_rule
from gapcore.planning.scenario import Scenario
from gapcore.reports.titles import baseline_phrase, pick_title


def warnings(scenario: Scenario, chosen: ScoredPlan) -> list[Message]:
    instance, figures, found = scenario.instance, chosen.figures, []
    if isinstance(figures, StreetFigures):
        found += _unserved(scenario, chosen) if figures.unserved_m3 else []
        found += _newly_served(scenario, chosen) if _serves_more(scenario, figures) else []
        if instance.roads is None:
            found.append(msg("This area has no road data, so the cost a year leaves out driving."))
    elif figures.collected_m3 < scenario.enough_m3:
        found.append(
            msg(
                "Not recommended: {left:,.2f} m³ of waste finds no bin, and the mean walk leaves "
                "those homes out.",
                left=instance.waste_m3 - figures.collected_m3,
            )
        )
    if route := routing.known_route(instance, chosen.plan):
        found += route.messages
    if reason := broken_rule(scenario, chosen):
        found.append(msg("This plan breaks a rule. {reason}", reason=reason))
    if instance.schematic:
        found.append(msg("This area is made up: these are not real streets."))
    return found


def _unserved(scenario: Scenario, chosen: ScoredPlan) -> list[Message]:
    """Say who has no container in reach, and whether the rules or the plan are the cause."""
    instance, rules, generators = scenario.instance, scenario.rules, scenario.instance.generators
    left = assign(instance, chosen.plan).uncollected_m3 > 0
    # People across the edge who have no container today either are not this plan's doing.
    left &= ~generators.outside | (scenario.baseline_flows.uncollected_m3 == 0)
    possible, allowed = _servable(instance, Rules()), _servable(instance, rules)
    limited = any(limit is not None for limit in (rules.budget, rules.max_moves, rules.max_new))
    causes = (
        (left & ~possible & ~allowed, msg("No site could serve them.")),
        (left & possible & ~allowed, msg("The rules leave no site for them.")),
        (
            left & allowed,
            msg("Looser limits would serve them.") if limited else msg("A site could serve them."),
        ),
    )
    return [
        plural(
            "{count:,} resident has no container within {limit:,.0f} m, and is left out of the "
            "mean walk. {cause}",
            "{count:,} residents have no container within {limit:,.0f} m, and are left out of the "
            "mean walk. {cause}",
            max(round(generators.residents[rows].sum()), 1),
            limit=instance.assumptions.max_walk_m,
            cause=cause,
        )
        for rows, cause in causes
        if rows.any()
    ]


def _serves_more(scenario: Scenario, new: Figures) -> bool:
    old = scenario.known_baseline.figures
    if not (isinstance(new, StreetFigures) and isinstance(old, StreetFigures)):
        return False
    return new.unserved_m3 < old.unserved_m3 - WASTE_TOLERANCE_M3


def _newly_served(scenario: Scenario, chosen: ScoredPlan) -> list[Message]:
    """Say that the two mean walks are of different people."""
    served = assign(scenario.instance, chosen.plan).uncollected_m3 == 0
    gained = served & (scenario.baseline_flows.uncollected_m3 > 0)
    return [
        plural(
            "{count:,} person who has no container in {baseline} gets one, and counts only in "
            "this plan's mean walk.",
            "{count:,} people who have no container in {baseline} get one, and count only in "
            "this plan's mean walk.",
            max(round(scenario.instance.generators.residents[gained].sum()), 1),
            baseline=baseline_phrase(scenario),
        )
    ]


def _servable(instance: Instance, rules: Rules) -> Bools:
    """Return which generators have a neighbour in reach, or a site that can take a bin."""
    smallest_m2 = instance.bins.space_m2[rules.allowed_bins(instance)].min(initial=np.inf)
    usable = rules.restricted(instance).sites.space_m2 + SPACE_TOLERANCE_M2 >= smallest_m2
    usable[instance.neighbours.site] = True
    pairs = instance.pairs
    return np.bincount(pairs.generator[usable[pairs.site]], minlength=len(instance.generators)) > 0


def pick_warnings(scenario: Scenario, pick: str, front: Front) -> list[Message]:
    """Return why a named pick is not what its name promises."""
    found, baseline = scenario.picks(front, wait=False)[pick], baseline_phrase(scenario)
    if found and found.short:
        return [msg("No plan found within this budget and these rules collects enough.")]
    if found and _gains(scenario, pick, found.scored.figures):
        return []
    if pick == "compromise":
        return [msg("No plan found beats {baseline} on every figure at once.", baseline=baseline)]
    nothing = msg(
        "For “{pick}”, no plan found beats {baseline} without doing worse on another figure.",
        pick=pick_title(scenario, pick),
        baseline=baseline,
    )
    if found:
        return [nothing]
    if pick == DEFAULT_PICK and scenario.pick_budget is not None:
        return [msg("{nothing} This one leaves the least waste.", nothing=nothing)]
    return [msg("{nothing} This is the best compromise.", nothing=nothing)]


def _gains(scenario: Scenario, pick: str, new: Figures) -> bool:
    """Whether a pick is better than the baseline on the figure that it is named after."""
    old, street = scenario.known_baseline.figures, scenario.instance.model == "street"
    walk_m, old_walk_m = (distance_m(each, scenario.objective) for each in (new, old))
    gains = {
        "today-budget": old_walk_m - walk_m - 1e-9,
        "least-cost": old.model_cost - new.model_cost - COST_TOLERANCE,
        "least-overflow": new.collected_m3 - old.collected_m3 - WASTE_TOLERANCE_M3,
    }
    if not street:  # the last two picks promise nothing against the baseline
        return pick not in ("today-budget", "least-cost") or max(gains.values()) > 0
    if pick == DEFAULT_PICK and _serves_more(scenario, new):
        return True
    if pick != "compromise":
        return gains[pick] > 0
    if scenario.pick_budget is not None:
        del gains["least-cost"]
    return max(gains.values()) > 0 and min(gains.values()) > -1e-5


def proof(scenario: Scenario, walk_m: float | None, *, finished: bool) -> Message | None:
    """Return what a lower bound on the walk proves. It is rounded down, to stay true."""
    if walk_m is None:
        return None
    floor = metres(math.floor(walk_m * 10 + 1e-9) / 10)
    claim = msg("at this cost that collects this much can get the walk below {walk}", walk=floor)
    if scenario.instance.model == "street":
        claim = msg(
            "at this cost a year that serves as many homes can get the walk below {walk}, even "
            "with capacity and driving ignored",
            walk=floor,
        )
    sentence = msg("No plan {claim}.", claim=claim)
    if scenario.rules != Rules():
        sentence = msg("Within the rules, no plan {claim}.", claim=claim)
    if finished:
        return sentence
    return msg(
        "{proof} The check ran out of time, so the true limit may be higher.", proof=sentence
    )
