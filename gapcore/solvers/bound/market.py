"""The relaxed problem: each generator pays a price, in metres, for a m³ taken off its hands.

Each site then takes the waste that pays more than its walk, whatever the other sites take, and
the budget goes to the offers that gain most.
"""

from typing import NamedTuple

import numpy as np

from gapcore.model import Instance
from gapcore.model.arrays import Floats, Ints, kernel
from gapcore.solvers.bound.offers import Offers

_MOST_CUTS = 40


class Market(NamedTuple):
    """A site's pairs run from `first[site]` up to `first[site + 1]`, nearest first."""

    first: Ints
    generator: Ints
    metres: Floats
    waste_m3: Floats  # by generator; 0 where no site with room is in reach
    # Filled by `trade`: each site's paying generators, best first, and each offer's gain.
    paying: Ints
    ranked: Ints
    margin_m: Floats
    gain: Floats

    @classmethod
    def of(cls, instance: Instance, offers: Offers) -> "Market":
        pairs, waste_m3, sites = instance.pairs, instance.generators.waste_m3, len(instance.sites)
        has_room = offers.capacity_m3[offers.first[1:] - 1] > 0
        kept = np.flatnonzero(has_room[pairs.site] & (waste_m3[pairs.generator] > 0))
        kept = kept[np.argsort(pairs.site[kept], kind="stable")]
        generator = pairs.generator[kept]
        return cls(
            np.searchsorted(pairs.site[kept], np.arange(sites + 1)).astype(np.int32),
            generator,
            pairs.metres[kept],
            waste_m3 * (np.bincount(generator, minlength=len(waste_m3)) > 0),
            np.zeros(sites, np.int32),
            np.zeros_like(generator),
            np.zeros(len(kept)),
            np.zeros(len(offers.cost)),
        )


@kernel
def _rank(market: Market, offers: Offers, price_m: Floats, highest_m: float, toll: float) -> None:
    """Each offer's gain: its capacity filled with the best margins, less a toll on each move."""
    ranked, margin_m = market.ranked, market.margin_m
    for site in range(len(market.paying)):
        first = end = market.first[site]
        for pair in range(first, market.first[site + 1]):
            if market.metres[pair] >= highest_m:
                break
            margin = price_m[market.generator[pair]] - market.metres[pair]
            if margin > 0:
                place = end
                while place > first and margin_m[place - 1] < margin:
                    ranked[place], margin_m[place] = ranked[place - 1], margin_m[place - 1]
                    place -= 1
                ranked[place], margin_m[place] = market.generator[pair], margin
                end += 1
        market.paying[site] = end - first
        place, held_m3, gain = first, 0.0, 0.0
        for row in range(offers.first[site], offers.first[site + 1]):
            capacity_m3 = offers.capacity_m3[row]
            while place < end and held_m3 + market.waste_m3[ranked[place]] <= capacity_m3:
                held_m3 += market.waste_m3[ranked[place]]
                gain += market.waste_m3[ranked[place]] * margin_m[place]
                place += 1
            part = (capacity_m3 - held_m3) * margin_m[place] if place < end else 0.0
            market.gain[row] = gain + part - toll * offers.moves[row]


@kernel
def _choose(market: Market, offers: Offers, rate: float, choice: Ints) -> tuple[float, float]:
    """Each site's best offer when a unit of money costs `rate`; returns their gain and cost."""
    gain = cost = 0.0
    for site in range(len(choice)):
        best, most = 0, -np.inf
        for row in range(offers.first[site], offers.first[site + 1]):
            net = market.gain[row] - rate * offers.cost[row]
            if net > most:
                best, most = row, net
        choice[site] = best
        gain += market.gain[best]
        cost += offers.cost[best]
    return gain, cost


@kernel
def _take(market: Market, offers: Offers, choice: Ints, weight: float, taken_m3: Floats) -> float:
    """Add `weight` times what the chosen offers take from each generator; returns their moves."""
    moves = 0.0
    for site in range(len(choice)):
        room_m3 = offers.capacity_m3[choice[site]]
        moves += offers.moves[choice[site]]
        for place in range(market.first[site], market.first[site] + market.paying[site]):
            if room_m3 <= 0:
                break
            waste_m3 = market.waste_m3[market.ranked[place]]
            taken_m3[market.ranked[place]] += weight * min(room_m3, waste_m3)
            room_m3 -= waste_m3
    return weight * moves


@kernel
def trade(
    market: Market,
    offers: Offers,
    price_m: Floats,
    highest_m: float,
    toll: float,
    budget: float,
    rich: Ints,
    poor: Ints,
    taken_m3: Floats,
) -> tuple[float, float]:
    """No less than the most that the sites can gain within the budget, and the moves made.

    `poor` comes in as the cheapest choice, which must be within the budget; `rich` is scratch.
    The two close in on the budget, and `taken_m3` gets the blend of them that spends it all.
    """
    _rank(market, offers, price_m, highest_m, toll)
    rich_gain, rich_cost = _choose(market, offers, 0.0, rich)
    if rich_cost <= budget:
        return rich_gain, _take(market, offers, rich, 1.0, taken_m3)
    poor_gain = poor_cost = rate = 0.0
    for row in poor:
        poor_gain += market.gain[row]
        poor_cost += offers.cost[row]
    trial, most = rich.copy(), rich_gain
    for _ in range(_MOST_CUTS):
        rate = max((rich_gain - poor_gain) / (rich_cost - poor_cost), 0.0)
        gain, cost = _choose(market, offers, rate, trial)
        most = gain + rate * (budget - cost)
        if not poor_cost < cost < rich_cost:
            break
        if cost > budget:
            rich, trial, rich_gain, rich_cost = trial, rich, gain, cost
        else:
            poor, trial, poor_gain, poor_cost = trial, poor, gain, cost
    weight = (budget - poor_cost) / (rich_cost - poor_cost)
    moves = _take(market, offers, rich, weight, taken_m3)
    return most, moves + _take(market, offers, poor, 1 - weight, taken_m3)
