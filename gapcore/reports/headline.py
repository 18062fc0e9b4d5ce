"""A plan's four figures against today's, and the sentence that sums them up."""

import math
from dataclasses import dataclass
from typing import Literal

from gapcore.messages import Message, amount, metres, money, msg, percent, plural
from gapcore.model import Figures, Front, Rules, ScoredPlan
from gapcore.planning.changes import still_to_spend
from gapcore.planning.edits import broken_rule
from gapcore.planning.scenario import Scenario

Verdict = Literal["better", "worse", "same"]

PICK_TITLES = {
    "today-budget": msg("Today's budget"),
    "least-cost": msg("Today's walk, least cost"),
    "least-overflow": msg("Cheapest that collects all"),
    "compromise": msg("Best compromise"),
}
_RULE_OF_THUMB_TITLES = {
    "today-budget": msg("Rule of thumb's budget"),
    "least-cost": msg("Its walk, least cost"),
}


@dataclass(frozen=True)
class Card:
    key: str
    title: Message
    value: Message
    against: Message
    change: Message | None
    verdict: Verdict
    extra: Message | None = None


def baseline_title(scenario: Scenario) -> Message:
    return msg("Today") if scenario.has_today else msg("Rule of thumb")


def pick_title(scenario: Scenario, pick: str) -> Message:
    return ({} if scenario.has_today else _RULE_OF_THUMB_TITLES).get(pick, PICK_TITLES[pick])


def cards(scenario: Scenario, chosen: ScoredPlan) -> list[Card]:
    new, old = chosen.figures, scenario.baseline.figures
    new_share, old_share = (
        scenario.instance.share(new.collected_m3),
        scenario.instance.share(old.collected_m3),
    )

    def against(value: Message) -> Message:
        return Message("{name}: {value}", {"name": baseline_title(scenario), "value": value})

    to_spend = still_to_spend(scenario.instance, chosen.plan)
    points = 100 * (new_share - old_share)
    return [
        Card(
            "cost",
            msg("Cost"),
            money(new.cost),
            against(money(old.cost)),
            *_relative(new.cost, old.cost),
            msg("Still to spend: {cost}", cost=money(to_spend)) if scenario.has_today else None,
        ),
        Card(
            "walk",
            msg("Mean walk"),
            metres(new.mean_walk_m),
            against(metres(old.mean_walk_m)),
            *_relative(new.mean_walk_m, old.mean_walk_m),
        ),
        Card(
            "collected",
            msg("Waste collected"),
            percent(new_share),
            against(percent(old_share)),
            msg("{points:+.1f} pts", points=points) if abs(points) >= 0.05 else None,
            "same" if abs(points) < 0.05 else "better" if points > 0 else "worse",
            msg(
                "{collected:,.1f} of {total:,.1f} m³",
                collected=new.collected_m3,
                total=scenario.instance.waste_m3,
            ),
        ),
        Card(
            "stops",
            msg("Truck stops"),
            amount(new.stops),
            against(amount(old.stops)),
            *_relative(new.stops, old.stops),
            plural("{count:,} bin", "{count:,} bins", int(chosen.plan.counts.sum())),
        ),
    ]


def summary(scenario: Scenario, figures: Figures) -> Message:
    old = scenario.baseline.figures
    return msg(
        "Against {baseline}, this plan {cost}, {walk}, collects {share} of the waste and {stops}.",
        baseline=msg("today's layout") if scenario.has_today else msg("a rule-of-thumb layout"),
        cost=_cost_clause(figures.cost, old.cost),
        walk=_walk_clause(figures.mean_walk_m, old.mean_walk_m),
        share=percent(scenario.instance.share(figures.collected_m3)),
        stops=plural(
            "needs {count:,} truck stop (against {old:,})",
            "needs {count:,} truck stops (against {old:,})",
            figures.stops,
            old=old.stops,
        ),
    )


def warnings(scenario: Scenario, chosen: ScoredPlan) -> list[Message]:
    """What must be said beside a plan's figures."""
    found = []
    if chosen.figures.collected_m3 < scenario.enough_m3:
        found.append(
            msg(
                "Not recommended: {left:,.2f} m³ of waste finds no bin, and the mean walk leaves "
                "those homes out.",
                left=scenario.instance.waste_m3 - chosen.figures.collected_m3,
            )
        )
    if reason := broken_rule(scenario, chosen.plan):
        found.append(msg("This plan breaks a rule. {reason}", reason=reason))
    if scenario.instance.schematic:
        found.append(msg("This area is made up: these are not real streets."))
    return found


def pick_warnings(scenario: Scenario, pick: str, front: Front) -> list[Message]:
    """Why a named pick is not what its name promises."""
    found = scenario.picks(front)[pick]
    if found is None:
        return [
            msg(
                "No plan found fits “{pick}”, so this is the best compromise.",
                pick=pick_title(scenario, pick),
            )
        ]
    if found.short:
        return [msg("No plan found within this budget and these rules collects enough.")]
    return []


def proof(scenario: Scenario, walk_m: float | None, *, finished: bool) -> Message | None:
    """What a lower bound on the walk proves. It is rounded down, to stay true."""
    if walk_m is None:
        return None
    floor = metres(math.floor(walk_m * 10 + 1e-9) / 10)
    sentence = msg(
        "No plan at this cost that collects this much can get the walk below {walk}.", walk=floor
    )
    if scenario.rules != Rules():
        sentence = msg(
            "Within your rules, no plan at this cost that collects this much can get the walk "
            "below {walk}.",
            walk=floor,
        )
    if finished:
        return sentence
    return msg(
        "{proof} The check ran out of time, so the true limit may be higher.", proof=sentence
    )


def _relative(new: float, old: float) -> tuple[Message | None, Verdict]:
    """The change in a figure of which less is better."""
    if not old or abs(new / old - 1) < 0.0005:
        return None, "same"
    text = "{change:+,.0%}" if abs(new / old - 1) >= 0.01 else "{change:+.1%}"
    return Message(text, {"change": new / old - 1}), "better" if new < old else "worse"


def _cost_clause(new: float, old: float) -> Message:
    if abs(new - old) < 0.005:
        return msg("costs the same")
    if new < old:
        return msg("costs {amount} less", amount=money(old - new))
    return msg("costs {amount} more", amount=money(new - old))


def _walk_clause(new: float, old: float) -> Message:
    if round(new, 1) == round(old, 1):
        return msg("keeps the mean walk at {new}", new=metres(new))
    if new < old:
        return msg("cuts the mean walk from {old} to {new}", old=metres(old), new=metres(new))
    return msg("lengthens the mean walk from {old} to {new}", old=metres(old), new=metres(new))
