"""The named plans of a front.

A plan can shorten the mean walk by abandoning distant homes. So a pick collects at least as
much as today's layout and 99% of the reachable waste, or says that it falls short.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gapcore.model.front import Front, Objective, ScoredPlan, objective_vectors
from gapcore.model.instance import Instance
from gapcore.model.rules import COST_TOLERANCE
from gapcore.model.scoring import WASTE_TOLERANCE_M3, Figures

RECOMMENDED_SHARE = 0.99
_LONGER_FOR_MORE = 1.1  # the most that serving the last homes may add to a pick's mean walk


@dataclass(frozen=True)
class Pick:
    scored: ScoredPlan
    short: bool  # it collects less than a recommended plan should


def enough_m3(instance: Instance, today: Figures | None) -> float:
    """The least that a recommended plan collects."""
    today_m3 = today.collected_m3 if today else 0.0
    return max(today_m3, RECOMMENDED_SHARE * instance.reachable_m3) - WASTE_TOLERANCE_M3


def shortest_within(front: Front, budget: float, enough: float) -> Pick | None:
    """The shortest walk for the money; if that cannot buy enough, the most waste collected."""
    affordable = [p for p in front if p.figures.cost <= budget + COST_TOLERANCE]
    if not affordable:
        return None
    good = _collecting(affordable, enough)
    pool = good or _fullest(affordable)
    return Pick(min(pool, key=lambda p: (p.figures.mean_walk_m, p.figures.cost)), not good)


def best_within(front: Front, budget: float, enough: float) -> Pick | None:
    """The shortest walk for the money. Any money that is left goes to collecting more."""
    pick = shortest_within(front, budget, enough)
    if pick is None or pick.short:
        return pick
    cost, walk_m = pick.scored.figures.cost, pick.scored.figures.mean_walk_m
    dearer = [
        p
        for p in front
        if cost < p.figures.cost <= budget + COST_TOLERANCE
        and p.figures.mean_walk_m <= _LONGER_FOR_MORE * walk_m
    ]
    return Pick(min(_fullest([pick.scored, *dearer]), key=lambda p: p.figures.mean_walk_m), False)


def cheapest_walking(front: Front, walk_m: float, enough: float) -> Pick | None:
    """The least cost at which the mean walk is no longer than `walk_m`."""
    good = [p for p in _collecting(front.plans, enough) if p.figures.mean_walk_m <= walk_m + 1e-9]
    return Pick(_cheapest(good), False) if good else None


def cheapest_complete(front: Front, instance: Instance) -> Pick | None:
    """The least cost at which all the reachable waste is collected."""
    good = _collecting(front.plans, instance.reachable_m3 - WASTE_TOLERANCE_M3)
    return Pick(_cheapest(good), False) if good else None


def best_compromise(front: Front, enough: float) -> Pick | None:
    """Of the plans that collect enough, the closest to their ideal of cost and walk."""
    if not front.plans:
        return None
    good = _collecting(front.plans, enough)
    return Pick(closest_to_ideal(good or _fullest(front.plans), columns=2), not good)


def closest_to_ideal(
    plans: Sequence[ScoredPlan], objective: Objective = "walk", columns: int = 3
) -> ScoredPlan:
    """The plan nearest to the best value of each objective, each scaled to its range."""
    points = objective_vectors(plans, objective)[:, :columns]
    span = np.ptp(points, axis=0)
    scaled = (points - points.min(axis=0)) / np.where(span > 0, span, 1.0)
    return plans[int(np.linalg.norm(scaled, axis=1).argmin())]


def _collecting(plans: Sequence[ScoredPlan], least_m3: float) -> list[ScoredPlan]:
    return [p for p in plans if p.figures.collected_m3 >= least_m3]


def _fullest(plans: Sequence[ScoredPlan]) -> list[ScoredPlan]:
    return _collecting(plans, max(p.figures.collected_m3 for p in plans) - WASTE_TOLERANCE_M3)


def _cheapest(plans: Sequence[ScoredPlan]) -> ScoredPlan:
    return min(plans, key=lambda p: (p.figures.cost, p.figures.mean_walk_m))
