"""Simulated annealing towards one goal: a budget, and an amount of waste to collect.

A run may go over the budget or fall short of the waste, at a price for each. Both prices rise
while their limit is broken and fall while it is kept, so the run keeps crossing the limits. That
moves a bin from where it helps least to where it helps most, however far apart those are. The
limits on moves and on new bins are hard: a run never gets further from them.
"""

import math
from typing import Any

import numpy as np

from gapcore.solvers.local_search.kernels import Records, inner_kernel, lean_kernel, uniform
from gapcore.solvers.local_search.paper_model.flows import JOURNAL_LENGTH, FlowState, resize, undo
from gapcore.solvers.local_search.paper_model.proposals import (
    SiteChoices,
    Stock,
    propose,
    propose_transfer,
)

RUN = np.dtype(
    [
        # The goal. Waste is in units, and `per_collected` says that distance is a mean.
        ("budget", "f8"),
        ("least", "i8"),
        ("max_moves", "i8"),
        ("max_new", "i8"),
        ("per_collected", "i8"),
        ("budget_step", "f8"),  # above 0: lower the budget by this much each time the goal is met
        # The schedule. A sweep is one unit of work for each site.
        ("work", "f8"),
        ("sweep", "f8"),
        ("start_temperature", "f8"),
        ("bin_capacity", "f8"),
        ("bin_cost", "f8"),
        # Where the run stands.
        ("random", "u8"),
        ("done", "f8"),
        ("cost", "f8"),
        ("moves", "i8"),
        ("excess_new", "i8"),  # the bins bought beyond `max_new`
        ("cost_price", "f8"),
        ("waste_price", "f8"),
        ("changes", "i8"),
        ("best_excess_new", "i8"),
        ("best_over", "f8"),
        ("best_short", "i8"),
        ("best_distance", "f8"),
    ],
    align=True,
)

_STEPS_PER_ADJUSTMENT = 32
_COOLING = -math.log(30)
_QUENCH_FROM = 0.92
_TRANSFERS = 0.6  # the share of the proposals, under a limit on new bins
# Too small to outweigh any real difference in walk.
_TIE_BREAK = 1e-7


@inner_kernel
def _distance(flows: FlowState, run: Any) -> float:
    totals = flows.totals[0]
    if run.per_collected and totals.collected:
        return totals.carried * (run.least / totals.collected)
    return totals.carried


@inner_kernel
def _energy(flows: FlowState, run: Any, cost: float) -> float:
    short = run.least - flows.totals[0].collected
    energy = _distance(flows, run) + run.cost_price * max(cost - run.budget, 0.0)
    if short > 0:
        # The root makes the last few litres worth a bin, without making every litre that dear.
        energy += run.waste_price * (short + math.sqrt(short * run.bin_capacity) * 0.3)
    return energy


@inner_kernel
def _choose(layout: SiteChoices, run: Any, number: int, row: int) -> None:
    site = layout.sites[number]
    if not site.changed:
        site.changed = 1
        layout.changed[run.changes] = number
        run.changes += 1
    site.row = row


@inner_kernel
def _keep_if_best(flows: FlowState, layout: SiteChoices, run: Any) -> None:
    """Record the plan if it is the best: by new bins, then budget, then waste, then walk."""
    over = max(run.cost - run.budget, 0.0)
    short = max(run.least - flows.totals[0].collected, 0)
    distance = _distance(flows, run) * (
        1 + _TIE_BREAK * 0.01 * (run.cost / run.bin_cost + run.moves * 0.01) / run.sweep
    )
    if run.excess_new != run.best_excess_new:
        better = run.excess_new < run.best_excess_new
    elif over != run.best_over:
        better = over < run.best_over
    elif short != run.best_short:
        better = short < run.best_short
    else:
        better = distance < run.best_distance
    if not better:
        return
    run.best_over, run.best_short, run.best_distance = over, short, distance
    run.best_excess_new = run.excess_new
    for k in range(run.changes):
        site = layout.sites[layout.changed[k]]
        site.best, site.changed = site.row, 0
    run.changes = 0
    if run.budget_step > 0 and over == 0 and short == 0 and run.excess_new == 0:
        run.budget = run.cost - run.budget_step
        run.best_distance = math.inf


@inner_kernel
def _excess_new(
    layout: SiteChoices, stock: Stock, run: Any, change: tuple[int, int, int, int], apply: bool
) -> int:
    """Return the bins bought beyond the limit after a change, and with `apply` record them."""
    taker, higher, giver, lower = change
    by_type, bought = stock.by_type, 0
    for kind in range(len(stock.surplus)):
        surplus = stock.surplus[kind] + by_type[higher, kind].count + by_type[lower, kind].count
        surplus -= by_type[layout.sites[taker].row, kind].count
        surplus -= by_type[layout.sites[giver].row, kind].count
        bought += max(surplus, 0)
        if apply:
            stock.surplus[kind] = surplus
    return max(bought - run.max_new, 0)


@inner_kernel
def _step(
    flows: FlowState, layout: SiteChoices, stock: Stock | None, run: Any, temperature: float
) -> None:
    """Try one random change, and keep it or take it back."""
    rows, totals = layout.rows, flows.totals[0]
    if stock is not None and uniform(run) < _TRANSFERS:
        change = propose_transfer(flows, layout, stock, run)
    else:
        change = propose(flows, layout, run)
    taker, higher, giver, lower = change
    was_taker, was_giver = rows[layout.sites[taker].row], rows[layout.sites[giver].row]
    cost = run.cost + rows[higher].cost - was_taker.cost + rows[lower].cost - was_giver.cost
    moves = run.moves + rows[higher].moves - was_taker.moves + rows[lower].moves - was_giver.moves
    grows, shrinks = higher != layout.sites[taker].row, lower != layout.sites[giver].row
    run.done += 0.05
    if not (grows or shrinks) or moves > max(run.max_moves, run.moves):
        return
    if cost > max(run.cost, run.budget * 1.005 + 3 * run.bin_cost):
        return
    excess_new = 0 if stock is None else _excess_new(layout, stock, run, change, False)
    if excess_new > run.excess_new:
        return
    gain, loss = (
        rows[higher].capacity - was_taker.capacity,
        was_giver.capacity - rows[lower].capacity,
    )
    limit = _energy(flows, run, run.cost) - temperature * math.log(1.0 - uniform(run))
    carried, totals.entries = totals.carried, 0
    resize(flows, taker, gain)
    resize(flows, giver, -loss)
    run.done += 0.5 + totals.entries * 0.04
    tie_break = (cost - run.cost) / run.bin_cost + (moves - run.moves) * 0.01
    energy = _energy(flows, run, cost) + tie_break * run.start_temperature * 1e-5
    if energy <= limit or excess_new < run.excess_new:
        if stock is not None:
            run.excess_new = _excess_new(layout, stock, run, change, True)
        run.cost, run.moves = cost, moves
        if grows:
            _choose(layout, run, taker, higher)
        if shrinks:
            _choose(layout, run, giver, lower)
        _keep_if_best(flows, layout, run)
        return
    if totals.entries <= JOURNAL_LENGTH:
        undo(flows)
        flows.nodes[taker].spare -= gain
        flows.nodes[giver].spare += loss
    else:
        resize(flows, giver, loss)
        resize(flows, taker, -gain)
    totals.carried = carried


@lean_kernel
def anneal(
    flows: FlowState, layout: SiteChoices, stock: Stock | None, runs: Records, until: float
) -> None:
    """Carry a run on until it has done this much work. Where it pauses changes nothing.

    With no `stock`, numba compiles a version without the limit on new bins, which is quicker.
    """
    run = runs[0]
    if run.done == 0:
        for site in range(len(layout.sites)):
            resize(flows, site, layout.rows[layout.sites[site].row].capacity)
        _keep_if_best(flows, layout, run)
    while run.done < until:
        before, share = run.done, run.done / run.work
        temperature = (
            run.start_temperature * math.exp(_COOLING * share) if share < _QUENCH_FROM else 0.0
        )
        for _ in range(_STEPS_PER_ADJUSTMENT):
            _step(flows, layout, stock, run, temperature)
        # The prices start as guesses, so they move fast at first.
        rate = (run.done - before) / run.sweep * max(0.15, 2.0 / (1.0 + run.done / run.sweep / 3))
        rate = min(rate, 0.5)
        run.cost_price *= math.exp(rate if run.cost > run.budget else -rate * 0.5)
        run.waste_price *= math.exp(rate if flows.totals[0].collected < run.least else -rate * 0.3)
        run.cost_price = min(
            max(run.cost_price, 1e-3 * run.start_temperature / run.bin_cost),
            1e7 * run.start_temperature / run.bin_cost,
        )
        run.waste_price = min(
            max(run.waste_price, run.start_temperature / run.bin_capacity),
            1e5 * run.start_temperature / run.bin_capacity,
        )
