"""Maximise the Lagrangian dual by subgradient ascent."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gapcore.messages import msg
from gapcore.model import Figures, StreetFigures
from gapcore.model.arrays import Floats
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.rules import COST_TOLERANCE
from gapcore.progress import Progress
from gapcore.solvers.bound.relaxed_options import RelaxedOptions, list_options
from gapcore.solvers.bound.subproblem import Subproblem, solve_subproblem
from gapcore.solvers.problem import Problem

_ROUNDS = 800
_FIRST_STEP, _LAST_STEP = 0.15, 0.002  # as shares of the mean price
_MOMENTUM = 0.8
# Times the longest walk: at this price the sites take all that they can.
_ANY_PRICE = 1e6
# Covers the rounding of the sums.
_SAFETY = 1e-11


@dataclass(frozen=True)
class Bound:
    """If not `finished`, time ran out: `walk_m` is true but may be low, or None if none was found.

    If `finished`, None means that no plan can take that much waste within the budget.
    """

    walk_m: float | None
    finished: bool


def bound_for_plan(
    problem: Problem,
    figures: Figures,
    *,
    seconds: float | None = None,
    progress: Progress | None = None,
) -> Bound:
    """Bound the mean walk of the plans that cost no more than one, and take as much waste."""
    least_m3 = figures.collected_m3
    if isinstance(figures, StreetFigures):
        least_m3 = problem.instance.waste_m3 - figures.unserved_m3
    return bound_walk(problem, figures.model_cost, least_m3, seconds=seconds, progress=progress)


def bound_walk(
    problem: Problem,
    budget: float,
    least_m3: float,
    *,
    rms: bool = False,
    seconds: float | None = None,
    progress: Progress | None = None,
) -> Bound:
    """Bound the mean walk of the plans that take `least_m3` within the budget and the rules.

    With `rms`, bound their root-mean-square walk. In the street model, a plan takes the waste that
    has a bin in reach, and the bound ignores capacity and driving. A cancel acts as a time limit.
    """
    progress, instance, rules = progress or Progress(), problem.instance, problem.rules
    deadline = time.monotonic() + (math.inf if seconds is None else seconds)

    def stopped() -> bool:
        return progress.cancelled or time.monotonic() >= deadline

    options = list_options(instance, rules, stopped)
    if options is None:
        return Bound(None, finished=False)
    if not np.diff(options.first).all():
        return Bound(None, finished=True)
    budget = min(budget, math.inf if rules.budget is None else rules.budget) + COST_TOLERANCE
    least_m3 = max(least_m3 - WASTE_TOLERANCE_M3, rules.least_m3(instance))
    exponent = 2 if rms else 1
    subproblem = Subproblem.of(instance, options, exponent)
    dual = _Dual(subproblem, options, budget, least_m3)
    if dual.least_cost > budget or least_m3 > subproblem.waste_m3.sum():
        return Bound(None, finished=True)
    if least_m3 <= 0:
        return Bound(0.0, finished=True)
    longest = float(subproblem.metres.max())
    any_price = np.full(len(subproblem.waste_m3), _ANY_PRICE * longest)
    best = max(dual.at(any_price, np.zeros(len(options.limits)))[0], 0.0)
    for number, value in enumerate(dual.ascend()):
        best = max(best, value)
        if best > longest:
            return Bound(None, finished=True)
        if stopped():
            return Bound(best ** (1 / exponent) or None, finished=False)
        if number % 100 == 0:
            progress.report(number / _ROUNDS, msg("Checking how short the walk can be"))
    return Bound(best ** (1 / exponent), finished=True)


class _Dual:
    """The dual function. Scaling flows down keeps their mean, so exactly `least_m3` is moved."""

    def __init__(
        self, subproblem: Subproblem, options: RelaxedOptions, budget: float, least_m3: float
    ) -> None:
        self.subproblem, self.options = subproblem, options
        self.budget, self.least_m3 = budget, least_m3
        site = np.repeat(np.arange(len(options.first) - 1), np.diff(options.first))
        self.cheapest = np.lexsort((options.cost, site))[options.first[:-1]].astype(np.int32)
        self.least_cost = options.cost[self.cheapest].sum()

    def at(self, price_m: Floats, multipliers: Floats) -> tuple[float, Floats, Floats]:
        """Return the bound, and its subgradients: the waste not taken, and each limit's excess."""
        options, waste_m3, order = self.options, self.subproblem.waste_m3, np.argsort(price_m)
        before_m3 = waste_m3[order].cumsum() - waste_m3[order]
        sent_m3 = np.empty_like(waste_m3)
        sent_m3[order] = np.minimum(np.maximum(self.least_m3 - before_m3, 0), waste_m3[order])
        gain, taken_m3, chosen = solve_subproblem(
            self.subproblem, price_m, options.usage @ multipliers, self.budget, self.cheapest
        )
        paid = (price_m * sent_m3).sum() * (1 - _SAFETY)
        value = (paid - gain - multipliers @ options.limits) / self.least_m3
        return float(value), sent_m3 - taken_m3, chosen @ options.usage - options.limits

    def ascend(self) -> Iterator[float]:
        """Yield the bound at each step, with momentum. Prices start at the shortest walks."""
        sub, options = self.subproblem, self.options
        waste_m3 = np.where(sub.waste_m3 > 0, sub.waste_m3, np.inf)
        price_m = np.full(len(waste_m3), np.inf)
        np.minimum.at(price_m, sub.generator, sub.metres)
        price_m[np.isinf(price_m)] = 0.0
        drift = np.zeros_like(price_m)
        multipliers, multiplier_drift = np.zeros((2, len(options.limits)))
        floor_m = 0.05 * sub.metres.mean()
        site_m3 = float(options.capacity_m3[options.first[1:] - 1].mean())
        for share in np.geomspace(_FIRST_STEP, _LAST_STEP, _ROUNDS):
            value, left_m3, excess = self.at(price_m, multipliers)
            yield value
            step_m = share * (price_m.mean() + floor_m)
            drift += (1 - _MOMENTUM) * (left_m3 / waste_m3 - drift)
            price_m = np.maximum(price_m + step_m * drift, 0.0)
            excess = np.tanh(excess / (options.limits + 5))
            multiplier_drift += (1 - _MOMENTUM) * (excess - multiplier_drift)
            steps = step_m * site_m3 + share * multipliers
            multipliers = np.maximum(multipliers + steps * multiplier_drift, 0.0)
