"""How the plans of a front are told apart, on screen and in the report."""

from collections.abc import Iterable

from gapcore.messages import Message, Text, msg
from gapcore.model import ScoredPlan
from gapcore.planning.scenario import Scenario
from gapcore.reports import palette
from gapcore.reports.headline import baseline_title

CUT_SHARE = 0.9
ENOUGH = msg("Collects enough")
TOO_LITTLE = msg("Leaves too much waste")
CHOSEN = (msg("Chosen"), palette.INK, "ring")


def plans_above_share(scenario: Scenario, plans: Iterable[ScoredPlan]) -> list[ScoredPlan]:
    """The plans of the 2D view, whose walks can fairly be compared."""
    return [p for p in plans if scenario.instance.share(p.figures.collected_m3) >= CUT_SHARE - 1e-9]


def cut_caption() -> Message:
    return msg("Plans that collect at least {share:.0%} of the waste.", share=CUT_SHARE)


def front_legend(scenario: Scenario) -> list[tuple[Text, str, str]]:
    return [
        (ENOUGH, palette.PLAN, "disc"),
        (TOO_LITTLE, palette.PLAN_LIGHT, "disc"),
        (baseline_title(scenario), palette.TODAY, "diamond"),
        CHOSEN,
    ]
