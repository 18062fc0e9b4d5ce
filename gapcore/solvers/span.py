"""Cuts any method's street-model front to the plans worth showing."""

import math
from dataclasses import replace

from gapcore.model import Figures, Front, score
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.picks import named_picks
from gapcore.model.rules import COST_TOLERANCE
from gapcore.solvers.coverage import unserved_m3
from gapcore.solvers.problem import Problem

MOST_OVERFLOW = 0.25  # of all the waste, besides that of homes with no bin in reach
MOST_COST = 1.5  # times the baseline's


def _within_span(front: Front, problem: Problem, baseline: Figures | None) -> Front:
    """Return the plans of moderate overflow and cost. The rules' own limits come first."""
    instance, rules = problem.instance, problem.rules
    most_cost = MOST_COST * baseline.model_cost if baseline and rules.budget is None else math.inf
    most_m3 = max(MOST_OVERFLOW, rules.max_overflow or 0.0) * instance.waste_m3

    def moderate(figures: Figures) -> bool:
        least_m3 = instance.waste_m3 - unserved_m3(figures) - most_m3
        if baseline is not None:
            least_m3 = min(least_m3, baseline.collected_m3)
        return (
            figures.collected_m3 >= least_m3 - WASTE_TOLERANCE_M3
            and figures.model_cost <= most_cost + COST_TOLERANCE
        )

    return replace(front, plans=tuple(scored for scored in front if moderate(scored.figures)))


def shown(front: Front, problem: Problem) -> Front:
    """Return the plans within the span, or all if none is, thinned around the named picks."""
    from gapcore.solvers.local_search.street_model import thinned  # slow to import

    instance, baseline = problem.instance, problem.baseline
    if baseline is None and instance.today is not None:
        baseline = score(instance, instance.today)
    front = _within_span(front, problem, baseline) or front
    picks = named_picks(instance, front, baseline).values() if baseline else ()
    return thinned(front, (pick.scored for pick in picks if pick))
