"""Simulated annealing towards one goal: a budget, and an amount of waste to collect.

A run may go over the budget or fall short of the waste, at a price for each. Both prices rise
while their limit is broken and fall while it is kept, so the run keeps crossing the limits. That
moves a bin from where it helps least to where it helps most, however far apart those are.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from gapcore.model.arrays import Ints
from gapcore.solvers.local_search.flows import (
    JOURNAL_LENGTH,
    Flows,
    Records,
    inner_kernel,
    lean_kernel,
    resize,
    undo,
)

ROW = np.dtype([("capacity", "i8"), ("cost", "f8"), ("moves", "i8")], align=True)
SITE = np.dtype([(name, "i4") for name in ("first", "last", "row", "best", "changed")], align=True)
RUN = np.dtype(
    [
        # The goal. Waste is in units, and `per_collected` says that distance is a mean.
        ("budget", "f8"),
        ("least", "i8"),
        ("max_moves", "i8"),
        ("per_collected", "i8"),
        ("squeeze", "f8"),  # above 0: lower the budget by this much each time the goal is met
        # The schedule. A sweep is one unit of work for each site.
        ("work", "f8"),
        ("sweep", "f8"),
        ("heat", "f8"),
        ("bin_capacity", "f8"),
        ("bin_cost", "f8"),
        # Where the run stands.
        ("random", "u8"),
        ("done", "f8"),
        ("cost", "f8"),
        ("moves", "i8"),
        ("cost_price", "f8"),
        ("waste_price", "f8"),
        ("changes", "i8"),
        ("best_over", "f8"),
        ("best_short", "i8"),
        ("best_distance", "f8"),
    ],
    align=True,
)

_STEPS_PER_ADJUSTMENT = 32
_COOLING = -math.log(30)
_QUENCH_FROM = 0.92
# Too small to outweigh any real difference in walk.
_TIE_BREAK = 1e-7


class Layout(NamedTuple):
    rows: Records  # the menus
    sites: Records  # each site's menu, its present row, and its row in the best plan so far
    changed: Ints  # the sites whose row may differ from their best
    live: Ints  # the sites that have a choice
    today: Ints  # those of them that hold a bin today


@inner_kernel
def _uniform(run: Any) -> float:
    """A number from 0 up to 1 (a 64-bit linear congruential generator, top bits only)."""
    run.random = run.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(run.random >> np.uint64(11)) * 2.0**-53


@inner_kernel
def _nearby(flows: Flows, run: Any, number: int) -> int:
    """A random node on this node's list, mostly one of the nearest few."""
    node = flows.nodes[number]
    if node.end == node.first:
        return number
    draw = _uniform(run)
    rank = int(3.0 * draw / (1.03 - draw)) % (np.int64(node.end) - node.first)
    return np.int64(flows.edges[node.first + rank].other)


@inner_kernel
def _propose(flows: Flows, layout: Layout, run: Any) -> tuple[int, int, int, int]:
    """A site and a larger row for it, then another site and a smaller row. Either may stay."""
    rows, live = layout.rows, layout.live
    giver = np.int64(live[int(_uniform(run) * len(live))])
    source, kind = layout.sites[giver], _uniform(run)
    lower = np.int64(source.row)
    if kind < 0.1:
        higher = min(lower + 1, source.last)
        if kind < 0.03:
            higher += int(_uniform(run) * (source.last - higher + 1))
        return giver, higher, giver, lower
    if lower == source.first:
        return giver, lower, giver, lower
    lower -= 1
    if _uniform(run) < 0.4:
        lower -= int(_uniform(run) * (lower - source.first + 1))
    if kind < 0.2:
        return giver, np.int64(source.row), giver, lower
    if kind < 0.4 and run.moves >= run.max_moves:
        # With no move left, a bin can only leave home if another goes back.
        pool = layout.today if kind < 0.36 and len(layout.today) else live
        taker = np.int64(pool[int(_uniform(run) * len(pool))])
    else:
        taker = _nearby(flows, run, _nearby(flows, run, giver))
    target = layout.sites[taker]
    higher = np.int64(target.row)
    if taker == giver or higher == target.last:
        return giver, np.int64(source.row), giver, np.int64(source.row)
    wanted = rows[higher].capacity + rows[source.row].capacity - rows[lower].capacity
    higher += 1
    while higher < target.last and rows[higher + 1].capacity <= wanted:
        higher += 1
    if kind > 0.95:
        higher = target.row + 1 + int(_uniform(run) * (target.last - target.row))
    return taker, higher, giver, lower


@inner_kernel
def _distance(flows: Flows, run: Any) -> float:
    totals = flows.totals[0]
    if run.per_collected and totals.collected:
        return totals.carried * (run.least / totals.collected)
    return totals.carried


@inner_kernel
def _energy(flows: Flows, run: Any, cost: float) -> float:
    short = run.least - flows.totals[0].collected
    energy = _distance(flows, run) + run.cost_price * max(cost - run.budget, 0.0)
    if short > 0:
        # The root makes the last few litres worth a bin, without making every litre that dear.
        energy += run.waste_price * (short + math.sqrt(short * run.bin_capacity) * 0.3)
    return energy


@inner_kernel
def _choose(layout: Layout, run: Any, number: int, row: int) -> None:
    site = layout.sites[number]
    if not site.changed:
        site.changed = 1
        layout.changed[run.changes] = number
        run.changes += 1
    site.row = row


@inner_kernel
def _keep_if_best(flows: Flows, layout: Layout, run: Any) -> None:
    """The best plan is within the budget; then collects enough; then walks least."""
    over = max(run.cost - run.budget, 0.0)
    short = max(run.least - flows.totals[0].collected, 0)
    distance = _distance(flows, run) * (
        1 + _TIE_BREAK * 0.01 * (run.cost / run.bin_cost + run.moves * 0.01) / run.sweep
    )
    if over != run.best_over:
        better = over < run.best_over
    elif short != run.best_short:
        better = short < run.best_short
    else:
        better = distance < run.best_distance
    if not better:
        return
    run.best_over, run.best_short, run.best_distance = over, short, distance
    for k in range(run.changes):
        site = layout.sites[layout.changed[k]]
        site.best, site.changed = site.row, 0
    run.changes = 0
    if run.squeeze > 0 and over == 0 and short == 0:
        run.budget = run.cost - run.squeeze
        run.best_distance = math.inf


@inner_kernel
def _step(flows: Flows, layout: Layout, run: Any, temperature: float) -> None:
    """Try one random change, and keep it or take it back."""
    rows, totals = layout.rows, flows.totals[0]
    taker, higher, giver, lower = _propose(flows, layout, run)
    was_taker, was_giver = rows[layout.sites[taker].row], rows[layout.sites[giver].row]
    cost = run.cost + rows[higher].cost - was_taker.cost + rows[lower].cost - was_giver.cost
    moves = run.moves + rows[higher].moves - was_taker.moves + rows[lower].moves - was_giver.moves
    grows, shrinks = higher != layout.sites[taker].row, lower != layout.sites[giver].row
    run.done += 0.05
    if not (grows or shrinks) or moves > max(run.max_moves, run.moves):
        return
    if cost > max(run.cost, run.budget * 1.005 + 3 * run.bin_cost):
        return
    gain, loss = (
        rows[higher].capacity - was_taker.capacity,
        was_giver.capacity - rows[lower].capacity,
    )
    limit = _energy(flows, run, run.cost) - temperature * math.log(1.0 - _uniform(run))
    carried, totals.entries = totals.carried, 0
    resize(flows, taker, gain)
    resize(flows, giver, -loss)
    run.done += 0.5 + totals.entries * 0.04
    clutter = (cost - run.cost) / run.bin_cost + (moves - run.moves) * 0.01
    if _energy(flows, run, cost) + clutter * run.heat * 1e-5 <= limit:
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
def anneal(flows: Flows, layout: Layout, runs: Records, until: float) -> None:
    """Carry a run on until it has done this much work. Where it pauses changes nothing."""
    run = runs[0]
    if run.done == 0:
        for site in range(len(layout.sites)):
            resize(flows, site, layout.rows[layout.sites[site].row].capacity)
        _keep_if_best(flows, layout, run)
    while run.done < until:
        before, share = run.done, run.done / run.work
        temperature = run.heat * math.exp(_COOLING * share) if share < _QUENCH_FROM else 0.0
        for _ in range(_STEPS_PER_ADJUSTMENT):
            _step(flows, layout, run, temperature)
        # The prices start as guesses, so they move fast at first.
        pace = (run.done - before) / run.sweep * max(0.15, 2.0 / (1.0 + run.done / run.sweep / 3))
        pace = min(pace, 0.5)
        run.cost_price *= math.exp(pace if run.cost > run.budget else -pace * 0.5)
        run.waste_price *= math.exp(pace if flows.totals[0].collected < run.least else -pace * 0.3)
        run.cost_price = min(
            max(run.cost_price, 1e-3 * run.heat / run.bin_cost), 1e7 * run.heat / run.bin_cost
        )
        run.waste_price = min(
            max(run.waste_price, run.heat / run.bin_capacity), 1e5 * run.heat / run.bin_capacity
        )
