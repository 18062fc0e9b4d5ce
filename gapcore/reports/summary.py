"""The sentence that sums a plan up: what it takes, and what it achieves."""

from gapcore.messages import Message, metres, msg, plural
from gapcore.model import Figures, ScoredPlan
from gapcore.planning.bill import Bill, bill
from gapcore.planning.scenario import Scenario
from gapcore.reports.amounts import cash, waste_figure
from gapcore.reports.titles import both


def summary(scenario: Scenario, chosen: ScoredPlan) -> Message:
    if chosen.plan == scenario.instance.today:
        return msg("This is today's layout, with nothing to buy or move.")
    due = bill(scenario.instance, chosen.plan)
    price, effects = _price(scenario, chosen.figures, due), _effects(scenario, chosen.figures)
    if scenario.has_today:
        return msg(
            "For {price}, this plan {work}. It {effects}.",
            price=price,
            work=_work(due),
            effects=effects,
        )
    return plural(
        "For {price}, this plan places {count:,} container. Against a rule of thumb, it {effects}.",
        "For {price}, this plan places {count:,} containers. Against a rule of thumb, it "
        "{effects}.",
        due.bought,
        price=price,
        effects=effects,
    )


def _price(scenario: Scenario, new: Figures, due: Bill) -> Message:
    instance, old = scenario.instance, scenario.known_baseline.figures
    now = msg("{amount} now", amount=cash(instance, due.total))
    if instance.model == "paper":
        return now
    # Rounded first, so that the difference agrees with the two costs as shown.
    change = round(new.model_cost) - (round(old.model_cost) if scenario.has_today else 0)
    shown = cash(instance, abs(change))
    if new.estimated or (old.estimated and scenario.has_today):
        shown = msg("about {amount}", amount=shown)
    if not scenario.has_today:
        return both(now, msg("{amount} a year", amount=shown))
    if change < 0:
        return both(now, msg("{amount} less a year", amount=shown))
    return both(now, msg("{amount} more a year", amount=shown))


def _work(due: Bill) -> Message:
    """Such as "moves 8 containers, adds 2 and removes 1": only the first part names them."""
    verbs = [(msg("moves"), due.moved), (msg("adds"), due.bought), (msg("removes"), due.removed)]
    (verb, count), *others = [(verb, count) for verb, count in verbs if count]
    parts = [
        plural("{verb} {count:,} container", "{verb} {count:,} containers", count, verb=verb),
        *(Message("{verb} {count:,}", {"verb": verb, "count": count}) for verb, count in others),
    ]
    return both(Message("{parts}", {"parts": parts[:-1]}), parts[-1]) if others else parts[0]


def _effects(scenario: Scenario, new: Figures) -> Message:
    instance, old = scenario.instance, scenario.known_baseline.figures
    walk = _walk(new.mean_walk_m, old.mean_walk_m)
    after, before = waste_figure(instance, new), waste_figure(instance, old)
    if instance.model == "paper":
        return plural(
            "{walk}, collects {share} of the waste and needs {count:,} truck stop (against "
            "{old:,})",
            "{walk}, collects {share} of the waste and needs {count:,} truck stops (against "
            "{old:,})",
            new.stops,
            walk=walk,
            share=after,
            old=old.stops,
        )
    if str(after) == str(before):
        return both(walk, msg("keeps overflow at {new}", new=after))
    if new.collected_m3 > old.collected_m3:
        return both(walk, msg("lowers overflow from {old} to {new}", old=before, new=after))
    return both(walk, msg("raises overflow from {old} to {new}", old=before, new=after))


def _walk(new: float, old: float) -> Message:
    if round(new, 1) == round(old, 1):
        return msg("keeps the mean walk at {new}", new=metres(new))
    if new < old:
        return msg("cuts the mean walk from {old} to {new}", old=metres(old), new=metres(new))
    return msg("lengthens the mean walk from {old} to {new}", old=metres(old), new=metres(new))
