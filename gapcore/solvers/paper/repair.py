"""Repair: brings plans within the rules that the encoding does not hold."""

import math
from collections.abc import Callable

import numpy as np

from gapcore.model.arrays import Floats, Ints
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.rules import COST_TOLERANCE
from gapcore.solvers.paper.encoding import Encoding
from gapcore.solvers.paper.evaluator import first_rows
from gapcore.solvers.paper.repair_steps import Limits, Reach, repair_all

# Trimming changes the tour, and so the money that driving leaves for bins.
_ROUNDS_FOR_DRIVING = 3
_INTEGER_MODEL_SECONDS = 5.0


class Repair:
    """Required and kept sites, moves, new bins, the budget, and in the street model coverage.

    A plan that small changes cannot repair becomes the fallback: one cheap plan, found beforehand.
    """

    def __init__(self, encoding: Encoding) -> None:
        rules = encoding.problem.rules
        self._encoding, self._limits, self._reach = encoding, _limits(encoding), _reach(encoding)
        self.budget = math.inf if rules.budget is None else rules.budget + COST_TOLERANCE
        beyond_knapsack = rules.max_new is not None or encoding.instance.model == "street"
        limited = (rules.budget, rules.max_moves) != (None, None)
        self._needed = limited or beyond_knapsack or bool(encoding.lowest.any())
        self._fallback = self._cheapest_plan() if self._needed else self._limits.home
        self._most_unserved_m3 = 0.0
        if self._fallback is not None and beyond_knapsack:
            self._choose_fallback(self._fallback)

    @property
    def possible(self) -> bool:
        """False if no plan meets the rules on sites, moves and budget; then nothing is repaired."""
        return self._fallback is not None

    def moves(self, site: int) -> Ints:
        """For each configuration, the bins that leave the site; 0 where moves have no limit."""
        return self._limits.moves[self._limits.kind[site]]

    def apply(self, genes: Ints, order: Ints | np.random.Generator) -> Ints:
        """Each row of genes within the rules, changing sites in this order or in a random one."""
        if not self._needed:
            return genes
        if isinstance(order, np.random.Generator):
            orders = order.permuted(_in_order(genes), axis=1)
        else:
            orders = np.tile(order, (len(genes), 1)).astype(np.int32)
        return self._repaired(genes, orders, self._encoding.driving.costs)

    def within_budget(self, genes: Ints) -> Ints:
        """Trim the rows that only the fitted cost of driving had within the budget."""
        driving = self._encoding.driving
        if not driving.counts or math.isinf(self.budget):
            return genes
        return self._repaired(genes, _in_order(genes), driving.estimates)

    def _repaired(self, genes: Ints, orders: Ints, driving: Callable[[Ints], Floats]) -> Ints:
        repaired, unserved_m3 = self._attempt(genes, orders, driving)
        assert self._fallback is not None
        repaired[unserved_m3 > self._most_unserved_m3 + WASTE_TOLERANCE_M3] = self._fallback
        return repaired

    def _attempt(
        self, genes: Ints, orders: Ints, driving: Callable[[Ints], Floats]
    ) -> tuple[Ints, Floats]:
        """Return the repaired rows, and the waste that each leaves unserved or infinity."""
        encoding, genes = self._encoding, genes.copy()
        rows, budgets = np.arange(len(genes)), np.full(len(genes), float(self.budget))
        unserved_m3 = np.empty(len(genes))
        for _ in range(_ROUNDS_FOR_DRIVING):
            plans = genes[rows]
            unserved_m3[rows] = repair_all(plans, orders[rows], budgets, self._limits, self._reach)
            genes[rows] = plans
            if math.isinf(self.budget):
                return genes, unserved_m3
            budgets = self.budget - driving(plans)
            over = (budgets < self.budget) & (encoding.table.cost[plans].sum(axis=1) > budgets)
            rows, budgets = rows[over], budgets[over]
            if not len(rows):
                break
        unserved_m3[rows] = np.inf
        return genes, unserved_m3

    def _choose_fallback(self, cheapest: Ints) -> None:
        """Choose the repaired plan that serves most, of the cheapest one and today's.

        Repair is greedy, so where it falls short on a small area the integer model has a try.
        """
        encoding, today = self._encoding, self._encoding.instance.today
        starts = [cheapest, *([encoding.genes(today)] if today else [])]
        plans, unserved_m3 = self._attempt_in_order(starts)
        if unserved_m3.min() > 0:
            plans, unserved_m3 = self._attempt_in_order(
                starts + _integer_model_plans(encoding, self.budget)
            )
        if math.isfinite(unserved_m3.min()):
            self._fallback, self._most_unserved_m3 = plans[unserved_m3.argmin()], unserved_m3.min()
        else:
            self._most_unserved_m3 = encoding.instance.waste_m3

    def _attempt_in_order(self, plans: list[Ints]) -> tuple[Ints, Floats]:
        genes = np.array(plans)
        return self._attempt(genes, _in_order(genes), self._encoding.driving.estimates)

    def _cheapest_plan(self) -> Ints | None:
        """Fill in `home`, then share the moves among the sites as a knapsack problem."""
        limits = self._limits
        cost = np.zeros(limits.max_moves + 1)  # the least so far, with at most so many moves
        steps = []
        bound = (limits.lowest > 0) | (limits.moves[limits.kind, 0] > 0)
        for site in np.flatnonzero(bound).tolist():
            rows = self._encoding.choices(site)
            if not len(rows):
                return None
            rows = rows[np.lexsort((-limits.capacity_m3[rows], limits.cost[rows]))]
            moves, first = np.unique(self.moves(site)[rows], return_index=True)
            rows = rows[first]
            limits.home[site] = rows[0]
            before = np.arange(len(cost)) - moves[:, None]
            totals = np.where(before >= 0, cost[before.clip(0)], np.inf) + limits.cost[rows, None]
            steps.append((site, rows[totals.argmin(axis=0)].astype(np.int16)))
            cost = totals.min(axis=0)
        if math.isinf(cost[-1]) or cost[-1] > self.budget:
            return None
        genes, moves_left = np.zeros_like(limits.home), limits.max_moves
        for site, best in reversed(steps):
            genes[site] = best[moves_left]
            moves_left -= self.moves(site)[genes[site]]
        return genes


def _in_order(genes: Ints) -> Ints:
    return np.indices(genes.shape, dtype=np.int32)[1]


def _integer_model_plans(encoding: Encoding, budget: float) -> list[Ints]:
    """The cheapest plan that takes the most waste within the rules, if the area is small."""
    # Imported here: HiGHS is slow to load, and seldom needed.
    from gapcore.solvers.exact.model import MAX_PAIRS, IntegerModel

    if len(encoding.instance.pairs) > MAX_PAIRS:
        return []
    model, seconds = IntegerModel(encoding.problem), _INTEGER_MODEL_SECONDS
    fullest = model.minimise("waste", {"cost": budget}, seconds)
    if fullest is None:
        return []
    cheapest = model.minimise("cost", {"waste": fullest.value + WASTE_TOLERANCE_M3}, seconds)
    return [encoding.genes((cheapest or fullest).plan)]


def _limits(encoding: Encoding) -> Limits:
    rules, table, instance = encoding.problem.rules, encoding.table, encoding.instance
    today = instance.today.counts if instance.today else np.zeros_like(encoding.least_counts)
    held = today * (rules.max_moves is not None)
    kinds, kind = np.unique(np.hstack((held, encoding.least_counts)), axis=0, return_inverse=True)
    mixes, least = np.hsplit(kinds, 2)
    types = 0 if rules.max_new is None else len(instance.bins)
    return Limits(
        cost=table.cost,
        capacity_m3=table.capacity_m3,
        counts=table.counts[:, :types].copy(),
        owned=today[:, :types].sum(axis=0, dtype=np.int32),
        moves=np.maximum(mixes[:, None] - table.counts, 0).sum(axis=2, dtype=np.int32),
        allowed=np.asarray((table.counts >= least[:, None]).all(axis=2)),
        kind=kind.astype(np.int32),
        lowest=encoding.lowest,
        fitting=table.fitting,
        home=np.zeros_like(table.fitting),
        max_moves=int(min(rules.max_moves or 0, held.sum())),
        max_new=int(min(rules.max_new or 0, np.iinfo(np.int32).max)),
    )


def _reach(encoding: Encoding) -> Reach:
    instance, pairs = encoding.instance, encoding.instance.pairs
    needy = (instance.generators.waste_m3 > 0) & (instance.model == "street")
    needy[pairs.generator[instance.neighbour_capacity_m3[pairs.site] > 0]] = False
    usable = needy[pairs.generator] & (encoding.table.fitting[pairs.site] > 1)
    rows, numbers = np.unique(pairs.generator[usable], return_inverse=True)
    site, generator = pairs.site[usable], numbers.astype(np.int32)
    return Reach(
        site_first=first_rows(site, len(instance.sites)),
        generators=generator[np.argsort(site, kind="stable")],
        generator_first=first_rows(generator, len(rows)),
        sites=site[np.argsort(generator, kind="stable")],
        waste_m3=instance.generators.waste_m3[rows],
    )
