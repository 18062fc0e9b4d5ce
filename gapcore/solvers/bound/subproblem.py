"""The Lagrangian subproblem: a multiple-choice knapsack, with one option to choose at each site.

The limit on what each generator sends is relaxed, with a multiplier in metres: its price. A site
then takes the waste whose price is above its walk, whatever the other sites take, and the budget
goes to the options that gain most.
"""

from typing import NamedTuple

import numpy as np

from gapcore.model import Instance
from gapcore.model.arrays import Floats, Ints, kernel
from gapcore.solvers.bound.relaxed_options import RelaxedOptions

_MOST_CUTS = 40


class Subproblem(NamedTuple):
    """A site's pairs run from `first[site]` up to `first[site + 1]`, nearest first."""

    first: Ints
    generator: Ints
    metres: Floats
    waste_m3: Floats  # by generator; 0 where no site with room is in reach
    first_option: Ints  # by site, as in `RelaxedOptions`
    capacity_m3: Floats  # by option; infinite in the street model, for any bin
    cost: Floats
    # Work space: each site's generators whose price is above their walk, by falling margin.
    gaining: Ints  # by site, how many
    ranked: Ints
    margin_m: Floats
    gain: Floats  # by option

    @classmethod
    def of(cls, instance: Instance, options: RelaxedOptions, exponent: int) -> "Subproblem":
        """Walks count as their metres to the power `exponent`."""
        pairs, waste_m3, sites = instance.pairs, instance.generators.waste_m3, len(instance.sites)
        capacity_m3 = options.capacity_m3
        if instance.model == "street":
            capacity_m3 = np.where(capacity_m3 > 0, np.inf, 0.0)
        has_room = capacity_m3[options.first[1:] - 1] > 0
        kept = np.flatnonzero(has_room[pairs.site] & (waste_m3[pairs.generator] > 0))
        kept = kept[np.argsort(pairs.site[kept], kind="stable")]
        generator = pairs.generator[kept]
        return cls(
            np.searchsorted(pairs.site[kept], np.arange(sites + 1)).astype(np.int32),
            generator,
            pairs.metres[kept] ** exponent,
            waste_m3 * (np.bincount(generator, minlength=len(waste_m3)) > 0),
            options.first,
            capacity_m3,
            options.cost,
            np.zeros(sites, np.int32),
            np.zeros_like(generator),
            np.zeros(len(kept)),
            np.zeros(len(options.cost)),
        )


@kernel
def _compute_gains(sub: Subproblem, price_m: Floats, highest_m: float, penalty: Floats) -> None:
    """Set each option's gain: its capacity filled with the best margins, less its penalty."""
    ranked, margin_m = sub.ranked, sub.margin_m
    for site in range(len(sub.gaining)):
        first = end = sub.first[site]
        for pair in range(first, sub.first[site + 1]):
            if sub.metres[pair] >= highest_m:
                break
            margin = price_m[sub.generator[pair]] - sub.metres[pair]
            if margin > 0:
                place = end
                while place > first and margin_m[place - 1] < margin:
                    ranked[place], margin_m[place] = ranked[place - 1], margin_m[place - 1]
                    place -= 1
                ranked[place], margin_m[place] = sub.generator[pair], margin
                end += 1
        sub.gaining[site] = end - first
        place, held_m3, gain = first, 0.0, 0.0
        for row in range(sub.first_option[site], sub.first_option[site + 1]):
            capacity_m3 = sub.capacity_m3[row]
            while place < end and held_m3 + sub.waste_m3[ranked[place]] <= capacity_m3:
                held_m3 += sub.waste_m3[ranked[place]]
                gain += sub.waste_m3[ranked[place]] * margin_m[place]
                place += 1
            part = (capacity_m3 - held_m3) * margin_m[place] if place < end else 0.0
            sub.gain[row] = gain + part - penalty[row]


@kernel
def _choose(sub: Subproblem, rate: float, choice: Ints) -> tuple[float, float]:
    """Choose each site's best option when a unit of money costs `rate`; return gain and cost."""
    gain = cost = 0.0
    for site in range(len(choice)):
        best, most = 0, -np.inf
        for row in range(sub.first_option[site], sub.first_option[site + 1]):
            net = sub.gain[row] - rate * sub.cost[row]
            if net > most:
                best, most = row, net
        choice[site] = best
        gain += sub.gain[best]
        cost += sub.cost[best]
    return gain, cost


@kernel
def _record(sub: Subproblem, choice: Ints, weight: float, taken_m3: Floats, chosen: Floats) -> None:
    """Add a choice to the solution with this weight: its options, and the waste that they take."""
    for site in range(len(choice)):
        room_m3 = sub.capacity_m3[choice[site]]
        chosen[choice[site]] += weight
        for place in range(sub.first[site], sub.first[site] + sub.gaining[site]):
            if room_m3 <= 0:
                break
            waste_m3 = sub.waste_m3[sub.ranked[place]]
            taken_m3[sub.ranked[place]] += weight * min(room_m3, waste_m3)
            room_m3 -= waste_m3


@kernel
def solve_subproblem(
    sub: Subproblem, price_m: Floats, penalty: Floats, budget: float, cheapest: Ints
) -> tuple[float, Floats, Floats]:
    """Return an upper bound on the value, the waste taken by generator, and the options' weights.

    This is the knapsack's linear relaxation: two choices close in on the budget from either side,
    and the solution is the blend that spends it all. `cheapest` must be within the budget.
    """
    taken_m3, chosen = np.zeros(len(price_m)), np.zeros(len(penalty))
    _compute_gains(sub, price_m, price_m.max(), penalty)
    over_budget, within_budget, trial = cheapest.copy(), cheapest.copy(), cheapest.copy()
    over_gain, over_cost = _choose(sub, 0.0, over_budget)
    if over_cost <= budget:
        _record(sub, over_budget, 1.0, taken_m3, chosen)
        return over_gain, taken_m3, chosen
    within_gain = within_cost = 0.0
    for row in within_budget:
        within_gain += sub.gain[row]
        within_cost += sub.cost[row]
    most = over_gain
    for _ in range(_MOST_CUTS):
        rate = max((over_gain - within_gain) / (over_cost - within_cost), 0.0)
        gain, cost = _choose(sub, rate, trial)
        most = gain + rate * (budget - cost)
        if not within_cost < cost < over_cost:
            break
        if cost > budget:
            over_budget, trial, over_gain, over_cost = trial, over_budget, gain, cost
        else:
            within_budget, trial, within_gain, within_cost = trial, within_budget, gain, cost
    weight = (budget - within_cost) / (over_cost - within_cost)
    _record(sub, over_budget, weight, taken_m3, chosen)
    _record(sub, within_budget, 1 - weight, taken_m3, chosen)
    return most, taken_m3, chosen
