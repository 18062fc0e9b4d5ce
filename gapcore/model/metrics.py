"""Relative hypervolume and spread: how good a front is, beside the others for the same area."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import moocore
import numpy as np
from scipy.spatial import KDTree

from gapcore.model import Front, Objective
from gapcore.model.arrays import Floats
from gapcore.model.front import objective_vectors

Key = TypeVar("Key", bound=Hashable)

# Past the worst scaled value, so that the ends of a front add volume too.
REFERENCE_POINT = 1.1


@dataclass(frozen=True)
class FrontMetrics:
    hypervolume: float  # as a share of the union's: 1 is best
    spread: float | None  # 0 is best; None with fewer than two plans, which have no spacing
    plans: int


def compare_fronts(
    fronts: Mapping[str, Front], objective: Objective = "walk"
) -> dict[str, FrontMetrics]:
    """Measure each front against the non-dominated plans of all of them together."""
    return compare_points(
        {name: objective_vectors(front.plans, objective) for name, front in fronts.items()}
    )


def compare_points(fronts: Mapping[Key, Floats]) -> dict[Key, FrontMetrics]:
    """The same for objective vectors, each objective scaled to its range in the union."""
    union = non_dominated(np.vstack([np.empty((0, 3)), *fronts.values()]))
    if not len(union):
        return dict.fromkeys(fronts, FrontMetrics(0.0, None, 0))
    ideal, span = union.min(axis=0), np.ptp(union, axis=0)
    # Where the union has one value only, a shortfall counts as a share of that value.
    span = np.where(span > 0, span, np.where(ideal != 0, np.abs(ideal), 1.0))
    union = (union - ideal) / span
    whole, extremes = _hypervolume(union), _extremes(union)
    metrics = {}
    for name, points in fronts.items():
        scaled = (non_dominated(points) - ideal) / span
        share = min(_hypervolume(scaled) / whole, 1.0)
        metrics[name] = FrontMetrics(share, _spread(scaled, extremes), len(scaled))
    return metrics


def non_dominated(points: Floats) -> Floats:
    return points[moocore.is_nondominated(points, keep_weakly=False)] if len(points) else points


def _hypervolume(points: Floats) -> float:
    return float(moocore.hypervolume(points, ref=REFERENCE_POINT)) if len(points) else 0.0


def _extremes(union: Floats) -> Floats:
    """For each objective, the point that is best in it; ties go to the best in the others."""
    return union[[np.lexsort((union.sum(axis=1), column))[0] for column in union.T]]


def _spread(points: Floats, extremes: Floats) -> float | None:
    """Deb's spread, with each point's distance to its nearest neighbour as the spacing."""
    if len(points) < 2:
        return None
    tree = KDTree(points)
    gaps = tree.query(points, k=2)[0][:, 1]
    to_extremes = tree.query(extremes)[0].sum()
    return float((to_extremes + np.abs(gaps - gaps.mean()).sum()) / (to_extremes + gaps.sum()))
