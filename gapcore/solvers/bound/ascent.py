"""Any prices prove a bound. This looks for those that prove the highest."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gapcore.messages import msg
from gapcore.model.arrays import Floats
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.rules import COST_TOLERANCE
from gapcore.progress import Progress
from gapcore.solvers.bound.market import Market, trade
from gapcore.solvers.bound.offers import Offers, list_offers
from gapcore.solvers.problem import Problem

_ROUNDS = 800
_FIRST_STEP, _LAST_STEP = 0.15, 0.002  # as shares of the mean price
_MOMENTUM = 0.8
# At this price the sites take all that they can, whatever the walk.
_ANY_PRICE = 1e6
# Covers the rounding of the sums.
_SAFETY = 1e-11


@dataclass(frozen=True)
class Bound:
    """If not `finished`, time ran out: `walk_m` is true but may be low, or None if none was found.

    If `finished`, None means that no plan can collect that much within the budget.
    """

    walk_m: float | None
    finished: bool


def bound_walk(
    problem: Problem,
    budget: float,
    least_m3: float,
    *,
    seconds: float | None = None,
    progress: Progress | None = None,
) -> Bound:
    """A floor under the mean walk of plans that collect `least_m3` within budget and rules.

    A cancel ends it as the time limit does.
    """
    progress, rules = progress or Progress(), problem.rules
    deadline = time.monotonic() + (math.inf if seconds is None else seconds)

    def stopped() -> bool:
        return progress.cancelled or time.monotonic() >= deadline

    offers = list_offers(problem.instance, rules, stopped)
    if offers is None:
        return Bound(None, finished=False)
    if not np.diff(offers.first).all():
        return Bound(None, finished=True)
    budget = min(budget, math.inf if rules.budget is None else rules.budget) + COST_TOLERANCE
    market = Market.of(problem.instance, offers)
    dual = _Dual(market, offers, budget, least_m3 - WASTE_TOLERANCE_M3, rules.max_moves or 0)
    if dual.least_cost > budget or dual.least_m3 > market.waste_m3.sum():
        return Bound(None, finished=True)
    if dual.least_m3 <= 0:
        return Bound(0.0, finished=True)
    longest_m = float(market.metres.max())
    best_m = max(dual.at(np.full(len(market.waste_m3), _ANY_PRICE * longest_m), 0.0)[0], 0.0)
    for number, walk_m in enumerate(dual.climb()):
        best_m = max(best_m, walk_m)
        if best_m > longest_m:
            return Bound(None, finished=True)
        if stopped():
            return Bound(best_m or None, finished=False)
        if number % 100 == 0:
            progress.report(number / _ROUNDS, msg("Checking how short the walk can be"))
    return Bound(best_m, finished=True)


class _Dual:
    """Scaling a plan's flows down keeps their mean, so exactly `least_m3` need be moved."""

    def __init__(
        self, market: Market, offers: Offers, budget: float, least_m3: float, max_moves: int
    ) -> None:
        self.market, self.offers = market, offers
        self.budget, self.least_m3, self.max_moves = budget, least_m3, max_moves
        site = np.repeat(np.arange(len(offers.first) - 1), np.diff(offers.first))
        self.cheapest = np.lexsort((offers.cost, site))[offers.first[:-1]].astype(np.int32)
        self.least_cost = offers.cost[self.cheapest].sum()

    def at(self, price_m: Floats, toll: float) -> tuple[float, Floats, float]:
        """The bound at these prices, each generator's waste not taken, and the moves too many."""
        waste_m3, order = self.market.waste_m3, np.argsort(price_m)
        before_m3 = waste_m3[order].cumsum() - waste_m3[order]
        sent_m3, taken_m3 = np.empty_like(waste_m3), np.zeros_like(waste_m3)
        sent_m3[order] = np.minimum(np.maximum(self.least_m3 - before_m3, 0), waste_m3[order])
        gain, moves = trade(
            self.market,
            self.offers,
            price_m,
            price_m[order[-1]],
            toll,
            self.budget,
            self.cheapest.copy(),
            self.cheapest.copy(),
            taken_m3,
        )
        paid = (price_m * sent_m3).sum() * (1 - _SAFETY)
        walk_m = (paid - gain - toll * self.max_moves) / self.least_m3
        return float(walk_m), sent_m3 - taken_m3, moves - self.max_moves

    def climb(self) -> Iterator[float]:
        """Subgradient ascent with momentum. Prices start at each generator's shortest walk."""
        market = self.market
        waste_m3 = np.where(market.waste_m3 > 0, market.waste_m3, np.inf)
        price_m = np.full(len(waste_m3), np.inf)
        np.minimum.at(price_m, market.generator, market.metres)
        price_m[np.isinf(price_m)] = 0.0
        drift, toll, toll_drift = np.zeros_like(price_m), 0.0, 0.0
        floor_m = 0.05 * market.metres.mean()
        site_m3 = float(self.offers.capacity_m3[self.offers.first[1:] - 1].mean())
        for share in np.geomspace(_FIRST_STEP, _LAST_STEP, _ROUNDS):
            walk_m, left_m3, extra_moves = self.at(price_m, toll)
            yield walk_m
            step_m = share * (price_m.mean() + floor_m)
            drift += (1 - _MOMENTUM) * (left_m3 / waste_m3 - drift)
            price_m = np.maximum(price_m + step_m * drift, 0.0)
            excess = math.tanh(extra_moves / (self.max_moves + 5))
            toll_drift += (1 - _MOMENTUM) * (excess - toll_drift)
            toll = max(toll + (step_m * site_m3 + share * toll) * toll_drift, 0.0)
