"""The named plans of a front, by the one function that the page, commands and API share.

In the street model a pick is no worse than the baseline on its other two axes. In the paper's, a
plan can shorten the mean walk by abandoning distant homes, so a pick collects at least as much as
today's layout and 99% of the reachable waste, or says that it falls short.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from gapcore.model.arrays import Bools, Floats
from gapcore.model.figures import WASTE_TOLERANCE_M3, Figures, StreetFigures
from gapcore.model.front import Front, Objective, ScoredPlan, objective_vectors
from gapcore.model.instance import Instance
from gapcore.model.rules import COST_TOLERANCE

PICKS = ("today-budget", "least-cost", "least-overflow", "compromise")
DEFAULT_PICK = PICKS[0]
RECOMMENDED_SHARE = 0.99
_WALK_TOLERANCE_M = 1e-9
_LONGER_FOR_MORE = 1.1  # the most that serving the last homes may add to a pick's mean walk


@dataclass(frozen=True)
class Pick:
    scored: ScoredPlan
    short: bool  # it collects less than a recommended plan should


def named_picks(
    instance: Instance, front: Front, baseline: Figures, budget: float | None = None
) -> dict[str, Pick | None]:
    """Return each of `PICKS`, or None where no plan qualifies.

    `baseline` is today's layout, or the rule of thumb. `budget` takes the place of its cost.
    """
    budget = baseline.model_cost if budget is None else budget
    if isinstance(baseline, StreetFigures):
        found = _street_picks(front, baseline, budget)
    else:
        enough = enough_m3(instance, baseline if instance.today else None)
        found = (
            best_within(front, budget, enough),
            cheapest_walking(front, baseline.mean_walk_m, enough),
            cheapest_complete(front, instance),
            best_compromise(front, enough),
        )
    return dict(zip(PICKS, found, strict=True))


def _street_picks(front: Front, baseline: StreetFigures, budget: float) -> tuple[Pick | None, ...]:
    if not front.plans:
        return (None,) * len(PICKS)
    cost, distance, minus_m3 = objective_vectors(front.plans, front.objective).T
    figures = [cast(StreetFigures, scored.figures) for scored in front]
    affordable = cost <= budget + COST_TOLERANCE
    near = np.array([f.mean_walk_m for f in figures]) <= baseline.mean_walk_m + _WALK_TOLERANCE_M
    # The mean walk omits homes with no bin in reach, so more of those must not pass for a gain.
    unserved_m3 = np.array([f.unserved_m3 for f in figures])
    serving = unserved_m3 <= baseline.unserved_m3 + WASTE_TOLERANCE_M3
    serves_more = unserved_m3 < baseline.unserved_m3 - WASTE_TOLERANCE_M3
    clean = -minus_m3 >= baseline.collected_m3 - WASTE_TOLERANCE_M3

    def least(allowed: Bools, *keys: Floats) -> Pick | None:
        rows = [row for row in np.lexsort(keys[::-1]) if allowed[row] and serving[row]]
        return Pick(front[int(rows[0])], False) if rows else None

    better = [front[row] for row in np.flatnonzero(affordable & near & clean & serving).tolist()]
    return (
        least(
            affordable & clean & (near | serves_more | (budget < baseline.model_cost)),
            distance,
            cost,
        ),
        least(near & clean, cost, distance),
        least(affordable & near, minus_m3, distance, cost),
        Pick(closest_to_ideal(better or front.plans, front.objective), False),
    )


def enough_m3(instance: Instance, today: Figures | None) -> float:
    """The least that a recommended plan collects."""
    today_m3 = today.collected_m3 if today else 0.0
    return max(today_m3, RECOMMENDED_SHARE * instance.reachable_m3) - WASTE_TOLERANCE_M3


def shortest_within(front: Front, budget: float, enough: float) -> Pick | None:
    """The shortest walk for the money; if that cannot buy enough, the most waste collected."""
    affordable = [p for p in front if p.figures.model_cost <= budget + COST_TOLERANCE]
    if not affordable:
        return None
    good = _collecting(affordable, enough)
    pool = good or _fullest(affordable)
    return Pick(min(pool, key=lambda p: (p.figures.mean_walk_m, p.figures.model_cost)), not good)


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
    good = [
        p
        for p in _collecting(front.plans, enough)
        if p.figures.mean_walk_m <= walk_m + _WALK_TOLERANCE_M
    ]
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
