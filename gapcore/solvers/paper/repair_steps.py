"""The compiled steps of repair. Each changes one site at a time, in a given order."""

from typing import NamedTuple

import numpy as np

from gapcore.model.arrays import Bools, Floats, Ints, kernel


class Limits(NamedTuple):
    """The rules, as arrays. Sites of one kind have the same bins today and the same to keep."""

    cost: Floats  # by configuration
    capacity_m3: Floats
    counts: Ints  # [configuration, bin type]; no columns unless new bins are limited
    owned: Ints  # by column of `counts`
    moves: Ints  # [kind, configuration]: how many of today's bins would leave
    allowed: Bools  # [kind, configuration]: it holds what the site must keep
    kind: Ints  # by site
    lowest: Ints
    fitting: Ints
    home: Ints  # by site, the cheapest of the configurations that move fewest bins
    max_moves: int
    max_new: int


class Reach(NamedTuple):
    """The generators that a plan must serve, and the sites that can: none in the paper's model."""

    site_first: Ints  # where each site's begin in `generators`
    generators: Ints
    generator_first: Ints  # where each generator's begin in `sites`, nearest first
    sites: Ints
    waste_m3: Floats  # by generator


@kernel
def repair_all(plans: Ints, orders: Ints, budgets: Floats, limits: Limits, reach: Reach) -> Floats:
    """Repair each row in place. Return each one's unserved waste; infinity on failure."""
    unserved_m3 = np.full(len(plans), np.inf)
    for row in range(len(plans)):
        genes, order = plans[row], orders[row]
        _restore(genes, order, limits)
        surplus, serving = -limits.owned, np.zeros(len(reach.waste_m3), np.int32)
        for site in range(len(genes)):
            for column in range(len(surplus)):
                surplus[column] += limits.counts[genes[site], column]
            if genes[site]:
                for pair in range(reach.site_first[site], reach.site_first[site + 1]):
                    serving[reach.generators[pair]] += 1
        for generator in range(len(serving)):
            if serving[generator] == 0:
                _serve(genes, generator, surplus, serving, limits, reach)
        # Homes lose their last bin only where the limits cannot be met otherwise.
        for attempt in range(2):
            if _trim(genes, order, budgets[row], attempt == 0, surplus, serving, limits, reach):
                unserved_m3[row] = 0.0
                for generator in range(len(serving)):
                    unserved_m3[row] += reach.waste_m3[generator] * (serving[generator] == 0)
                break
    return unserved_m3


@kernel
def _restore(genes: Ints, order: Ints, limits: Limits) -> None:
    """Fill the required and kept sites, and put today's bins back until few enough move."""
    moves = 0
    for site in order:
        if genes[site] < limits.lowest[site] or not limits.allowed[limits.kind[site], genes[site]]:
            genes[site] = limits.home[site]
        moves += limits.moves[limits.kind[site], genes[site]]
    for site in order:
        kind = limits.kind[site]
        saved = limits.moves[kind, genes[site]] - limits.moves[kind, limits.home[site]]
        if moves > limits.max_moves and saved > 0:
            genes[site] = limits.home[site]
            moves -= saved


@kernel
def _serve(
    genes: Ints, generator: int, surplus: Ints, serving: Ints, limits: Limits, reach: Reach
) -> None:
    """Open the site in this generator's reach that serves the most unserved waste."""
    site, most_m3 = 0, 0.0
    for other in reach.sites[
        reach.generator_first[generator] : reach.generator_first[generator + 1]
    ]:
        gain_m3 = 0.0
        for pair in range(reach.site_first[other], reach.site_first[other + 1]):
            if serving[reach.generators[pair]] == 0:
                gain_m3 += reach.waste_m3[reach.generators[pair]]
        if gain_m3 > most_m3:
            site, most_m3 = other, gain_m3
    best, least = 1, (np.inf, np.inf)
    for row in range(1, limits.fitting[site]):
        bought = max(_bought(limits.counts, surplus, 0, row), limits.max_new)
        if (float(bought), limits.cost[row]) < least:
            best, least = row, (float(bought), limits.cost[row])
    _change(genes, site, best, surplus, serving, limits, reach)


@kernel
def _trim(
    genes: Ints,
    order: Ints,
    budget: float,
    serve_all: bool,
    surplus: Ints,
    serving: Ints,
    limits: Limits,
    reach: Reach,
) -> bool:
    """Step sites down until few enough bins are new, then until the budget is met, if they can.

    No step passes the limit on moves or, with `serve_all`, takes a home's last bin.
    """
    prices, capacity_m3, counts, leaving = (
        limits.cost,
        limits.capacity_m3,
        limits.counts,
        limits.moves,
    )
    cost, moves, changed = 0.0, 0, True
    for site in range(len(genes)):
        cost += prices[genes[site]]
        moves += leaving[limits.kind[site], genes[site]]
    bought = _bought(counts, surplus, 0, 0)
    while changed:
        changed = False
        for site in order:
            if cost <= budget and bought <= limits.max_new:
                return True
            old, kind, lowest = genes[site], limits.kind[site], limits.lowest[site]
            if old == 0:
                continue
            if serve_all and len(serving) and _is_last_bin(site, serving, reach):
                lowest = 1
            new, best = old, -np.inf
            for row in range(lowest, limits.fitting[site]):
                if bought > limits.max_new:
                    helps = _bought(counts, surplus, old, row) < bought
                    merit = -abs(capacity_m3[row] - capacity_m3[old])
                else:
                    helps, merit = prices[row] < prices[old], capacity_m3[row]
                    if helps and len(surplus):
                        helps = _bought(counts, surplus, old, row) <= limits.max_new
                free = moves + leaving[kind, row] - leaving[kind, old] <= limits.max_moves
                if helps and merit > best and free and limits.allowed[kind, row]:
                    new, best = row, merit
            if new != old:
                cost += prices[new] - prices[old]
                moves += leaving[kind, new] - leaving[kind, old]
                _change(genes, site, new, surplus, serving, limits, reach)
                bought, changed = _bought(counts, surplus, 0, 0), True
    return cost <= budget and bought <= limits.max_new


@kernel
def _bought(counts: Ints, surplus: Ints, old: int, new: int) -> int:
    """The bins to buy once a site goes from one configuration to another."""
    bought = 0
    for column in range(len(surplus)):
        bought += max(surplus[column] + counts[new, column] - counts[old, column], 0)
    return bought


@kernel
def _is_last_bin(site: int, serving: Ints, reach: Reach) -> bool:
    """Whether some generator has no other site in use within reach."""
    for pair in range(reach.site_first[site + 1] - 1, reach.site_first[site] - 1, -1):
        if serving[reach.generators[pair]] == 1:
            return True
    return False


@kernel
def _change(
    genes: Ints, site: int, new: int, surplus: Ints, serving: Ints, limits: Limits, reach: Reach
) -> None:
    """Set a gene, and keep true the surplus of each type and each generator's sites in use."""
    old, genes[site] = genes[site], new
    for column in range(len(surplus)):
        surplus[column] += limits.counts[new, column] - limits.counts[old, column]
    if (old == 0) != (new == 0):
        for pair in range(reach.site_first[site], reach.site_first[site + 1]):
            serving[reach.generators[pair]] += 1 if old == 0 else -1
