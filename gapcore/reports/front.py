"""How the plans of a front are told apart, on screen and in the report."""

from collections.abc import Iterable

from gapcore.messages import Message, Text, msg
from gapcore.model import Figures, ScoredPlan
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.planning.scenario import Scenario
from gapcore.reports import palette
from gapcore.reports.titles import baseline_title, cost_title, waste_title

CUT_SHARE = 0.9
CHOSEN = (msg("Chosen"), palette.INK, "ring")


def axis_titles(scenario: Scenario) -> tuple[Message, Message, Message]:
    """Return the titles of the cost, the walk and the waste."""
    instance = scenario.instance
    cost = cost_title(instance)
    if instance.currency:
        cost = Message("{title} ({currency})", {"title": cost, "currency": instance.currency})
    return cost, msg("Mean walk (m)"), waste_title(instance)


def waste_axis(scenario: Scenario, figures: Figures) -> float:
    """Return the share that overflows, or in the paper's model the share collected."""
    collected = scenario.instance.share(figures.collected_m3)
    return 1 - collected if scenario.instance.model == "street" else collected


def good(scenario: Scenario, figures: Figures) -> bool:
    """Whether a plan deals with enough of the waste to be recommended."""
    if scenario.instance.model == "paper":
        return figures.collected_m3 >= scenario.enough_m3
    return figures.collected_m3 >= scenario.known_baseline.figures.collected_m3 - WASTE_TOLERANCE_M3


def series_titles(scenario: Scenario) -> tuple[Message, Message]:
    """Return the titles of the plans that are `good`, and of the others."""
    if scenario.instance.model == "paper":
        return msg("Collects enough"), msg("Leaves too much waste")
    if scenario.has_today:
        return msg("No more overflow than today"), msg("More overflow")
    return msg("No more overflow than the rule of thumb"), msg("More overflow")


def plans_above_share(scenario: Scenario, plans: Iterable[ScoredPlan]) -> list[ScoredPlan]:
    """Return the plans of the 2D view, whose walks can fairly be compared."""
    if scenario.instance.model == "street":  # where the walk counts the waste that overflows too
        return list(plans)
    return [p for p in plans if scenario.instance.share(p.figures.collected_m3) >= CUT_SHARE - 1e-9]


def cut_caption(scenario: Scenario | None = None) -> Message:
    if scenario and scenario.instance.model == "street":
        return msg("Lower left is better: less cost, and a shorter walk.")
    return msg("Plans that collect at least {share:.0%} of the waste.", share=CUT_SHARE)


def front_legend(scenario: Scenario) -> list[tuple[Text, str, str]]:
    dark, pale = series_titles(scenario)
    return [
        (dark, palette.PLAN, "disc"),
        (pale, palette.PLAN_LIGHT, "disc"),
        (baseline_title(scenario), palette.TODAY, "diamond"),
        CHOSEN,
    ]
