"""Keeps a front to a size that people can look through, and a browser can draw."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from gapcore.model import Front, ScoredPlan
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.front import objective_vectors

MOST_PLANS = 500


def thinned(
    front: Front, levels: Sequence[float], least_m3: float, protected: Iterable[ScoredPlan]
) -> Front:
    """Leaves out what collects under `least_m3`, then what a plan no dearer nearly matches.

    A match must reach each of the `levels` of waste that the plan left out reaches.
    """
    safe = {id(scored) for scored in protected}
    plans = [p for p in front if p.figures.collected_m3 >= least_m3 or id(p) in safe]
    _, distance, minus_m3 = objective_vectors(plans, front.objective).T
    tier = (-minus_m3[:, None] >= np.array(levels) - WASTE_TOLERANCE_M3).sum(axis=1)
    kept, slack = np.ones(len(plans), dtype=bool), 0.001
    while kept.sum() > MOST_PLANS:
        kept[:] = False
        for row, scored in enumerate(plans):
            # Short of every level, plans matter less, and so go sooner.
            near = 1 + slack * (1 if tier[row] else 4)
            matches = (distance <= distance[row] * near) & (minus_m3 * near <= minus_m3[row])
            kept[row] = id(scored) in safe or not (kept & matches & (tier >= tier[row])).any()
        slack *= 1.5
    return replace(front, plans=tuple(plans[row] for row in np.flatnonzero(kept)))
