"""The five figures that a council asks for, each against today's."""

from dataclasses import dataclass, replace
from typing import Literal

from gapcore.messages import Message, amount, metres, msg, plural
from gapcore.model import Figures, ScoredPlan
from gapcore.planning.bill import Bill, bill
from gapcore.planning.scenario import Scenario
from gapcore.reports.amounts import cash, cash_change, waste_figure
from gapcore.reports.titles import baseline_title, cost_title, waste_title

Verdict = Literal["better", "worse", "same"]


@dataclass(frozen=True)
class Card:
    key: str
    title: Message
    value: Message
    note: Message
    change: Message | None = None
    verdict: Verdict = "same"


def cards(scenario: Scenario, chosen: ScoredPlan) -> list[Card]:
    new, old = chosen.figures, scenario.known_baseline.figures
    due = bill(scenario.instance, chosen.plan)
    return [
        _money(scenario, due),
        _cost(scenario, new, old),
        _moved(scenario, due),
        Card(
            "walk",
            msg("Mean walk"),
            metres(new.mean_walk_m),
            _against(scenario, metres(old.mean_walk_m)),
            *_relative(new.mean_walk_m, old.mean_walk_m),
        ),
        _waste(scenario, new, old),
    ]


def _money(scenario: Scenario, due: Bill) -> Card:
    instance, move_cost = scenario.instance, scenario.instance.assumptions.move_cost
    if not scenario.has_today:
        note = _against(scenario, cash(instance, bill(instance, scenario.baseline_plan).total))
    elif not due.moved + due.removed:
        note = plural("{count:,} container bought", "{count:,} containers bought", due.bought)
    elif move_cost:
        note = msg("With {cost} a move", cost=cash(instance, move_cost))
    else:
        note = msg("Without the cost of moves")
    return Card("money", msg("New money now"), cash(instance, due.total), note)


def _cost(scenario: Scenario, new: Figures, old: Figures) -> Card:
    instance = scenario.instance
    card = Card(
        "cost",
        cost_title(instance),
        cash(instance, new.model_cost),
        _against(scenario, cash(instance, old.model_cost)),
        *_relative(new.model_cost, old.model_cost),
    )
    if instance.model == "street" and scenario.has_today:
        change = round(new.model_cost) - round(old.model_cost)
        card = replace(card, value=cash_change(instance, change))
    if new.estimated or old.estimated:
        about = Message("≈\xa0{value}", {"value": card.value})
        return replace(card, value=about, note=msg("Estimate, until routed"))
    return card


def _moved(scenario: Scenario, due: Bill) -> Card:
    if not scenario.has_today:
        usual = amount(scenario.baseline_plan.counts.sum())
        return Card("moved", msg("Containers"), amount(due.bought), _against(scenario, usual))
    if due.bought and due.removed:
        note = msg("{added:,} added, {removed:,} removed", added=due.bought, removed=due.removed)
    elif due.bought:
        note = msg("Added: {count:,}", count=due.bought)
    elif due.removed:
        note = msg("Removed: {count:,}", count=due.removed)
    else:
        note = msg("Of today's {count:,}", count=due.kept + due.moved)
    return Card("moved", msg("Containers moved"), amount(due.moved), note)


def _waste(scenario: Scenario, new: Figures, old: Figures) -> Card:
    instance = scenario.instance
    street = instance.model == "street"
    after, before = waste_figure(instance, new), waste_figure(instance, old)
    card = Card(
        "overflow" if street else "collected",
        waste_title(instance),
        after,
        _against(scenario, before),
    )
    # From the rounded shares, so that the difference agrees with the two figures shown.
    now, then = (round(100 * instance.share(each.collected_m3), 1) for each in (new, old))
    points = then - now if street else now - then
    if not points or str(after) == str(before):
        return card
    verdict: Verdict = "better" if new.collected_m3 > old.collected_m3 else "worse"
    return replace(card, change=msg("{points:+.1f} pts", points=points), verdict=verdict)


def _against(scenario: Scenario, value: Message) -> Message:
    return Message("{name}: {value}", {"name": baseline_title(scenario), "value": value})


def _relative(new: float, old: float) -> tuple[Message | None, Verdict]:
    """Return the change in a figure of which less is better."""
    if not old or abs(new / old - 1) < 0.0005:
        return None, "same"
    text = "{change:+,.0%}" if abs(new / old - 1) >= 0.1 else "{change:+.1%}"
    return Message(text, {"change": new / old - 1}), "better" if new < old else "worse"
