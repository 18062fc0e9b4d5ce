"""The seeded start of the evolutionary methods: greedy plans across the range of budgets."""

import heapq

import numpy as np

from gapcore.model import assign
from gapcore.model.arrays import Ints
from gapcore.solvers.paper.encoding import Encoding
from gapcore.solvers.paper.growing import GrowingPlan
from gapcore.solvers.paper.repair import Repair
from gapcore.solvers.stopping import Deadline

# Waste left in the street counts as carried this many times the walking limit.
_UNCOLLECTED_WALKS = 4
_LEAST_GAIN = 1e-6  # m³ × metres


def greedy_plans(encoding: Encoding, repair: Repair, count: int, deadline: Deadline) -> Ints:
    """`count` rows of genes, from half of the waste collected to where money stops helping.

    They are stages of one plan, which grows by the upgrade that gains most for its price. Today's
    layout, as far as the rules allow it, takes the first row.
    """
    start = _least_plan(encoding, repair)
    upgrades, collected_m3 = _grow(encoding, repair, start, deadline)
    first = np.searchsorted(collected_m3, collected_m3[-1] / 2)
    # Geometric steps put more of the plans at the low budgets, where decisions are made.
    stages = np.geomspace(first + 1, len(collected_m3), count).round().astype(int) - 1
    today = _today(encoding)
    plans, genes, done = np.empty((count, len(start)), dtype=np.int32), start.copy(), 0
    for row, stage in enumerate(stages):
        for site, gene in upgrades[done:stage]:
            genes[site] = gene
        plans[row], done = genes, stage
    if today is not None:
        plans[0] = today
    return plans


def _least_plan(encoding: Encoding, repair: Repair) -> Ints:
    """No bins but those that the rules ask for; of today's, the fullest stay."""
    instance = encoding.instance
    load_m3 = np.zeros(len(instance.sites))
    if instance.today is not None:
        load_m3 = assign(instance, instance.today).load_m3
    nothing = np.zeros((1, len(load_m3)), dtype=np.int32)
    return repair.apply(nothing, np.argsort(-load_m3, kind="stable").astype(np.int32))[0]


def _today(encoding: Encoding) -> Ints | None:
    """Today's layout, less the mixes that are not among their site's configurations."""
    if encoding.instance.today is None:
        return None
    rows = {mix.tobytes(): row for row, mix in enumerate(encoding.table.counts)}
    genes = np.array([rows.get(mix.tobytes(), 0) for mix in encoding.instance.today.counts])
    return np.where(genes < encoding.table.fitting, genes, 0).astype(np.int32)


def _grow(
    encoding: Encoding, repair: Repair, start: Ints, deadline: Deadline
) -> tuple[list[tuple[int, int]], list[float]]:
    """The upgrades as (site, gene), and the waste collected at the start and after each."""
    table, genes, plan = encoding.table, start.copy(), GrowingPlan(encoding.instance)
    worth_m = _UNCOLLECTED_WALKS * encoding.instance.assumptions.max_walk_m
    money = repair.budget - table.cost[genes].sum()
    for site in np.flatnonzero(genes).tolist():
        plan.add(site, table.capacity_m3[genes[site]])

    def best_upgrade(site: int) -> tuple[float, int]:
        rows, now, moves = encoding.choices(site), genes[site], repair.moves(site)
        room_m3 = table.capacity_m3[rows] - table.capacity_m3[now]
        price = table.cost[rows] - table.cost[now]
        open_to = (room_m3 > 0) & (price <= money) & (moves[rows] <= moves[now])
        if not open_to.any():
            return 0.0, now
        after = plan.try_adding(site, room_m3[open_to])
        gain = worth_m * (after.collected_m3 - plan.collected_m3) - (after.carried - plan.carried)
        rate = np.where(gain > _LEAST_GAIN, gain, 0.0) / price[open_to].clip(1e-9)
        return rate.max(), rows[open_to][rate.argmax()]

    # Gains mostly shrink as the plan grows, so only the site at the head is measured again.
    queue = [(-np.inf, site) for site in range(len(genes))]
    upgrades, collected_m3 = [], [plan.collected_m3]
    while queue and not deadline.overdue:
        site = heapq.heappop(queue)[1]
        rate, gene = best_upgrade(site)
        if rate == 0:
            continue
        if not queue or rate >= -queue[0][0]:
            plan.add(site, table.capacity_m3[gene] - table.capacity_m3[genes[site]])
            money -= table.cost[gene] - table.cost[genes[site]]
            genes[site] = gene
            upgrades.append((site, gene))
            collected_m3.append(plan.collected_m3)
        heapq.heappush(queue, (-rate, site))
    return upgrades, collected_m3
