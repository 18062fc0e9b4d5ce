"""Bringing a plan within the rules that the paper's methods know nothing of."""

import math
from typing import NamedTuple

import numpy as np

from gapcore.model.arrays import Floats, Ints, kernel
from gapcore.model.rules import COST_TOLERANCE
from gapcore.solvers.paper.encoding import Encoding


class _Limits(NamedTuple):
    cost: Floats  # by configuration
    capacity_m3: Floats
    moves: Ints  # [kind of site, configuration]: how many of today's bins would leave
    kind: Ints  # by site; sites of a kind hold the same bins today
    lowest: Ints
    fitting: Ints
    home: Ints  # by site, the cheapest of the configurations that move fewest bins
    budget: float
    max_moves: int


class Repair:
    """Required sites, the limit on moves and the budget. The encoding holds the other rules."""

    def __init__(self, encoding: Encoding) -> None:
        rules, table, today = encoding.problem.rules, encoding.table, encoding.instance.today
        self._needed = bool(rules.required) or (rules.budget, rules.max_moves) != (None, None)
        held = np.zeros((len(table.fitting), table.counts.shape[1]), dtype=np.int32)
        if today is not None and rules.max_moves is not None:
            held = today.counts
        mixes, kind = np.unique(held, axis=0, return_inverse=True)
        self.budget = math.inf if rules.budget is None else rules.budget + COST_TOLERANCE
        self._limits = _Limits(
            cost=table.cost,
            capacity_m3=table.capacity_m3,
            moves=np.maximum(mixes[:, None] - table.counts, 0).sum(axis=2, dtype=np.int32),
            kind=kind.astype(np.int32),
            lowest=encoding.lowest,
            fitting=table.fitting,
            home=np.zeros_like(table.fitting),
            budget=float(self.budget),
            max_moves=int(min(rules.max_moves or 0, held.sum())),
        )
        self._cheapest = self._cheapest_plan(encoding) if self._needed else self._limits.home

    @property
    def possible(self) -> bool:
        """Whether any plan meets the rules. If none does, nothing can be repaired."""
        return self._cheapest is not None

    def moves(self, site: int) -> Ints:
        """For each configuration, the bins that leave the site; 0 where moves have no limit."""
        return self._limits.moves[self._limits.kind[site]]

    def apply(self, genes: Ints, order: Ints | np.random.Generator) -> Ints:
        """Each row of genes within the rules, changing sites in this order or in a random one."""
        if not self._needed:
            return genes
        if isinstance(order, np.random.Generator):
            orders = order.permuted(np.indices(genes.shape, dtype=np.int32)[1], axis=1)
        else:
            orders = np.tile(order, (len(genes), 1)).astype(np.int32)
        repaired = genes.copy()
        assert self._cheapest is not None
        _repair_all(repaired, orders, self._limits, self._cheapest)
        return repaired

    def _cheapest_plan(self, encoding: Encoding) -> Ints | None:
        """Fills in `home`, then shares the moves among the sites as a knapsack problem."""
        limits = self._limits
        if (limits.lowest >= limits.fitting).any():
            return None
        cost = np.zeros(limits.max_moves + 1)  # the least so far, with at most so many moves
        steps = []
        for site in np.flatnonzero(
            (limits.lowest > 0) | (limits.moves[limits.kind, 0] > 0)
        ).tolist():
            rows = encoding.choices(site)
            rows = rows[np.lexsort((-limits.capacity_m3[rows], limits.cost[rows]))]
            moves, first = np.unique(self.moves(site)[rows], return_index=True)
            rows = rows[first]
            limits.home[site] = rows[0]
            before = np.arange(len(cost)) - moves[:, None]
            totals = np.where(before >= 0, cost[before.clip(0)], np.inf) + limits.cost[rows, None]
            steps.append((site, rows[totals.argmin(axis=0)].astype(np.int16)))
            cost = totals.min(axis=0)
        if math.isinf(cost[-1]) or cost[-1] > limits.budget:
            return None
        genes, moves_left = np.zeros_like(limits.home), limits.max_moves
        for site, best in reversed(steps):
            genes[site] = best[moves_left]
            moves_left -= self.moves(site)[genes[site]]
        return genes


@kernel
def _repair_all(plans: Ints, orders: Ints, limits: _Limits, cheapest: Ints) -> None:
    """Every row ends within the rules: as the cheapest plan, if small changes cannot do it."""
    for row in range(len(plans)):
        genes = plans[row]
        moves = _restore(genes, orders[row], limits)
        if not _trim(genes, orders[row], limits, moves):
            for site in range(len(genes)):
                genes[site] = cheapest[site]


@kernel
def _restore(genes: Ints, order: Ints, limits: _Limits) -> int:
    """Fills the required sites, and puts today's bins back until few enough move."""
    moves = 0
    for site in order:
        if genes[site] < limits.lowest[site]:
            genes[site] = limits.home[site]
        moves += limits.moves[limits.kind[site], genes[site]]
    for site in order:
        leaving = limits.moves[limits.kind[site]]
        saved = leaving[genes[site]] - leaving[limits.home[site]]
        if moves > limits.max_moves and saved > 0:
            genes[site] = limits.home[site]
            moves -= saved
    return moves


@kernel
def _trim(genes: Ints, order: Ints, limits: _Limits, moves: int) -> bool:
    """Steps site after site down in cost, within the limit on moves; true if the budget is met."""
    cost, changed = 0.0, True
    for gene in genes:
        cost += limits.cost[gene]
    while changed:
        changed = False
        for site in order:
            if cost <= limits.budget:
                return True
            old, leaving = genes[site], limits.moves[limits.kind[site]]
            new = _next_cheaper(site, old, limits, leaving[old] + limits.max_moves - moves)
            if new != old:
                genes[site], changed = new, True
                cost += limits.cost[new] - limits.cost[old]
                moves += leaving[new] - leaving[old]
    return cost <= limits.budget


@kernel
def _next_cheaper(site: int, gene: int, limits: _Limits, most_moves: int) -> int:
    """The roomiest cheaper configuration, or the same one if there is none."""
    best, best_m3 = gene, -1.0
    for row in range(limits.lowest[site], limits.fitting[site]):
        if (
            limits.cost[row] < limits.cost[gene]
            and limits.capacity_m3[row] > best_m3
            and limits.moves[limits.kind[site], row] <= most_moves
        ):
            best, best_m3 = row, limits.capacity_m3[row]
    return best
