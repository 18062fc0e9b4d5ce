"""Keeps a front to a size at which its surface shows, and each plan can be clicked."""

from collections.abc import Iterable
from dataclasses import replace

import moocore
import numpy as np

from gapcore.model import Front, ScoredPlan
from gapcore.model.arrays import Floats
from gapcore.model.front import objective_vectors

MOST_PLANS = 150
# Plans closer than this, with each axis scaled to its range, are one dot on the chart.
_LEAST_GAP = 0.012
_FEW_PLANS = 40


def thinned(front: Front, protected: Iterable[ScoredPlan] = ()) -> Front:
    """Drop the plans that add least hypervolume, then those that hide behind a better one."""
    if len(front) <= _FEW_PLANS:
        return front
    safe_plans = {scored.plan for scored in protected}
    safe = np.array([scored.plan in safe_plans for scored in front])
    points = _scaled(objective_vectors(front.plans, front.objective))
    # The root spreads out the low overflows, where a little less costs a lot more.
    spread = np.column_stack((points[:, :2], np.sqrt(points[:, 2])))
    rows = np.arange(len(front))

    def worth() -> Floats:
        added = np.asarray(moocore.hv_contributions(spread[rows], ref=[1.1] * 3), dtype=float)
        return np.where(safe[rows], np.inf, added)

    while (excess := min(len(rows) - MOST_PLANS, int((~safe[rows]).sum()))) > 0:
        rows = np.delete(rows, np.argsort(worth(), kind="stable")[: max(excess // 20, 1)])
    kept: list[int] = []
    for row in rows[np.argsort(-worth(), kind="stable")].tolist():
        gap = np.linalg.norm(points[kept] - points[row], axis=1).min(initial=np.inf)
        if safe[row] or gap >= _LEAST_GAP:
            kept.append(row)
    return replace(front, plans=tuple(front[row] for row in sorted(kept)))


def _scaled(points: Floats) -> Floats:
    span = np.ptp(points, axis=0)
    return (points - points.min(axis=0)) / np.where(span > 0, span, 1.0)
