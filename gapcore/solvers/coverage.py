"""The street model's rule that a plan gives a bin in reach to every home that it can."""

from collections.abc import Iterable

from gapcore.model import Figures, ScoredPlan, StreetFigures
from gapcore.model.figures import WASTE_TOLERANCE_M3


def unserved_m3(figures: Figures) -> float:
    """The waste of homes with no bin in reach; 0 in the paper's model, which has no such rule."""
    return figures.unserved_m3 if isinstance(figures, StreetFigures) else 0.0


def best_serving(plans: Iterable[ScoredPlan]) -> list[ScoredPlan]:
    """The plans that leave the least waste with no bin in reach."""
    plans = list(plans)
    least_m3 = min((unserved_m3(scored.figures) for scored in plans), default=0.0)
    return [p for p in plans if unserved_m3(p.figures) <= least_m3 + WASTE_TOLERANCE_M3]
