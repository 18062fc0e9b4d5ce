"""The seeded start of the evolutionary methods: greedy plans across the range of budgets."""

import heapq
import math

import numpy as np

from gapcore.model import assign
from gapcore.model.arrays import Ints
from gapcore.solvers.paper.encoding import Encoding
from gapcore.solvers.paper.evaluator import exponent
from gapcore.solvers.paper.repair import Repair
from gapcore.solvers.stopping import Deadline

# Waste left in the street counts as carried this many times the walking limit.
_UNCOLLECTED_WALKS = 4
# Less in the street model, where some always overflows, unless a rule limits that.
_OVERFLOW_WALKS = 0.25
_LEAST_GAIN = 1e-6  # m³ × metres
_SHARE_OF_NEGLIGIBLE = 0.01  # growth goes on well past the point where a single plan would stop


def greedy_plans(encoding: Encoding, repair: Repair, count: int, deadline: Deadline) -> Ints:
    """`count` rows of genes, from half of the waste collected to where money stops helping.

    They are stages of one plan, which grows by the upgrade that gains most for its price. Today's
    layout, as far as the rules allow it, takes the first row. Plans of an earlier search take
    every second row, as far as they go.
    """
    start = _least_plan(encoding, repair)
    upgrades, collected_m3 = _grow(encoding, repair, start, deadline)
    least_m3 = max(collected_m3[-1] / 2, encoding.problem.rules.least_m3(encoding.instance))
    first = min(int(np.searchsorted(collected_m3, least_m3)), len(upgrades))
    # Geometric steps put more of the plans at the low budgets, where decisions are made.
    stages = np.geomspace(first + 1, len(collected_m3), count).round().astype(int) - 1
    plans, genes, done = np.empty((count, len(start)), dtype=np.int32), start.copy(), 0
    for row, stage in enumerate(stages):
        for site, gene in upgrades[done:stage]:
            genes[site] = gene
        plans[row], done = genes, stage
    if encoding.instance.today is not None:
        plans[0] = encoding.genes(encoding.instance.today)
    earlier = encoding.problem.start
    spread = np.linspace(0, len(earlier) - 1, min(len(earlier), (count - 1) // 2)).round()
    for row, number in enumerate(spread.astype(int).tolist()):
        plans[2 * row + 1] = encoding.genes(earlier[number])
    return plans


def topped_up(encoding: Encoding, repair: Repair, genes: Ints | None, deadline: Deadline) -> Ints:
    """Grow a plan, or else the least that the rules allow, until it meets the overflow limit."""
    genes = _least_plan(encoding, repair) if genes is None else genes.copy()
    least_m3 = encoding.problem.rules.least_m3(encoding.instance)
    for site, gene in _grow(encoding, repair, genes, deadline, least_m3)[0]:
        genes[site] = gene
    return genes


def _least_plan(encoding: Encoding, repair: Repair) -> Ints:
    """No bins but those that the rules ask for; of today's, the fullest stay."""
    instance = encoding.instance
    load_m3 = np.zeros(len(instance.sites))
    if instance.today is not None:
        load_m3 = assign(instance, instance.today).load_m3
    nothing = np.zeros((1, len(load_m3)), dtype=np.int32)
    return repair.apply(nothing, np.argsort(-load_m3, kind="stable").astype(np.int32))[0]


def _grow(
    encoding: Encoding, repair: Repair, start: Ints, deadline: Deadline, enough_m3: float = math.inf
) -> tuple[list[tuple[int, int]], list[float]]:
    """The upgrades as (site, gene), and the waste collected at the start and after each."""
    table, genes, plan = encoding.table, start.copy(), encoding.evaluator
    lenient = encoding.instance.model == "street" and encoding.problem.rules.max_overflow is None
    walks = _OVERFLOW_WALKS if lenient else _UNCOLLECTED_WALKS
    worth_m = (walks * encoding.instance.assumptions.max_walk_m) ** exponent(encoding.problem)
    money = repair.budget - table.cost[genes].sum()
    totals = table.counts[genes].sum(axis=0)
    least_gain = max(_LEAST_GAIN, _SHARE_OF_NEGLIGIBLE * worth_m * plan.negligible_m3)
    plan.clear()
    for site in np.flatnonzero(genes).tolist():
        plan.add(site, table.capacity_m3[genes[site]])

    def best_upgrade(site: int) -> tuple[float, int]:
        rows, now, moves = encoding.choices(site), genes[site], repair.moves(site)
        room_m3 = table.capacity_m3[rows] - table.capacity_m3[now]
        price = table.cost[rows] - table.cost[now]
        open_to = (room_m3 > 0) & (price <= money) & (moves[rows] <= moves[now])
        if encoding.problem.rules.max_new is not None:
            open_to &= encoding.excess_new(totals + table.counts[rows] - table.counts[now]) == 0
        if not open_to.any():
            return 0.0, now
        after = plan.try_adding(site, room_m3[open_to])
        gain = worth_m * (after.collected_m3 - plan.collected_m3) - (after.carried - plan.carried)
        rate = np.where(gain > least_gain, gain, 0.0) / price[open_to].clip(1e-9)
        return rate.max(), rows[open_to][rate.argmax()]

    # Gains mostly shrink as the plan grows, so only the site at the head is measured again.
    queue = [(-np.inf, site) for site in range(len(genes))]
    upgrades, collected_m3 = [], [plan.collected_m3]
    while queue and plan.collected_m3 < enough_m3 and not deadline.overdue:
        site = heapq.heappop(queue)[1]
        rate, gene = best_upgrade(site)
        if rate == 0:
            continue
        if not queue or rate >= -queue[0][0]:
            plan.add(site, table.capacity_m3[gene] - table.capacity_m3[genes[site]])
            money -= table.cost[gene] - table.cost[genes[site]]
            totals += table.counts[gene] - table.counts[genes[site]]
            genes[site] = gene
            upgrades.append((site, gene))
            collected_m3.append(plan.collected_m3)
        heapq.heappush(queue, (-rate, site))
    return upgrades, collected_m3
