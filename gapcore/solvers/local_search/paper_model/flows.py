"""The flows of nearest first, updated incrementally as capacities change.

Nearest first gives the only allocation in which no generator and site would both rather deal
with each other. So a change can be repaired as in deferred acceptance: a node with something to
spare asks down its list, and whoever accepts gives up its longest walk, which frees another node.
Sites and generators play the same part, so both are nodes; sites come first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapcore.model.arrays import Floats
from gapcore.solvers.local_search.kernels import Records, inner_kernel, signed
from gapcore.solvers.problem import Problem

# Waste is counted in whole units, so that a million changes leave no rounding behind.
UNITS_PER_M3 = 1e9
JOURNAL_LENGTH = 4096
# No real site or generator comes near this. The search sees no more, so its sums cannot overflow.
_MOST_M3 = 1e5

_EDGE = np.dtype([("other", "u4"), ("twin", "u4"), ("metres", "f8")], align=True)
_NODE = np.dtype([("spare", "i8"), ("first", "u4"), ("end", "u4"), ("used", "u4")], align=True)
_ENTRY = np.dtype([("amount", "i8"), ("edge", "u4"), ("near", "u4"), ("far", "u4")], align=True)
_TOTALS = np.dtype([("collected", "i8"), ("carried", "f8"), ("entries", "i8")], align=True)


def units(m3: Floats) -> Floats:
    return (np.minimum(m3, _MOST_M3) * UNITS_PER_M3).round()


class FlowState(NamedTuple):
    """A node's edges run from `first` to `end`, nearest first; the last with flow is `used` - 1."""

    edges: Records  # every pair twice, once from each end
    nodes: Records  # `spare` is a site's room, or a generator's uncollected waste
    amounts: NDArray[np.int64]  # by edge
    totals: Records  # one record
    journal: Records
    waiting: NDArray[np.uint32]

    @classmethod
    def of(cls, problem: Problem) -> "FlowState":
        """The flows of a plan with no bins."""
        instance = problem.instance
        waste_m3, sites, pairs = instance.generators.waste_m3, len(instance.sites), instance.pairs
        kept = waste_m3[pairs.generator] > 0
        generator, site, metres = pairs.generator[kept], pairs.site[kept], pairs.metres[kept]
        if problem.objective == "paper":
            metres = metres / waste_m3[generator]
        elif problem.objective == "even":
            metres = metres**2
        owner = np.concatenate((site, generator + sites))
        order = np.argsort(owner, kind="stable")
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        edges = np.zeros(len(owner), _EDGE)
        edges["other"] = np.roll(owner, len(site))[order]
        edges["twin"] = np.roll(place, len(site))[order]
        edges["metres"] = np.tile(metres, 2)[order]
        nodes = np.zeros(sites + len(waste_m3), _NODE)
        degree = np.bincount(owner, minlength=len(nodes))
        nodes["end"] = degree.cumsum()
        nodes["first"] = nodes["used"] = nodes["end"] - degree
        nodes["spare"][sites:] = units(waste_m3)
        return cls(
            edges,
            nodes,
            np.zeros(len(edges), np.int64),
            np.zeros(1, _TOTALS),
            np.zeros(JOURNAL_LENGTH, _ENTRY),
            np.zeros(len(nodes), np.uint32),
        )

    def copy(self) -> "FlowState":
        return FlowState(self.edges, *(array.copy() for array in self[1:]))  # type: ignore[arg-type]


@inner_kernel
def _send(flows: FlowState, edge: int, amount: int) -> None:
    """Change the flow of one pair, keeping both ends, the totals and the journal true."""
    pair, totals, amounts = flows.edges[edge], flows.totals[0], flows.amounts
    near, far = flows.nodes[flows.edges[pair.twin].other], flows.nodes[pair.other]
    entry = flows.journal[totals.entries & (JOURNAL_LENGTH - 1)]
    entry.edge, entry.amount, entry.near, entry.far = edge, amount, near.used, far.used
    totals.entries += 1
    totals.collected += amount
    totals.carried += amount * pair.metres
    amounts[edge] += amount
    amounts[pair.twin] += amount
    near.spare -= amount
    far.spare -= amount
    if amount > 0:
        near.used = max(near.used, edge + 1)
        far.used = max(far.used, pair.twin + 1)
    elif amounts[edge] == 0:
        while near.used > near.first and amounts[np.uint32(near.used - 1)] == 0:
            near.used -= 1
        while far.used > far.first and amounts[np.uint32(far.used - 1)] == 0:
            far.used -= 1


@inner_kernel
def _release(flows: FlowState, number: int, most: int, waiting: int) -> int:
    """Take up to `most` off a node's longest walk; returns how many nodes now wait to ask."""
    edge = np.uint32(flows.nodes[number].used - 1)
    freed = flows.edges[edge].other
    # A node that already had some to spare has been refused everywhere, or is waiting.
    if flows.nodes[freed].spare == 0:
        flows.waiting[waiting] = freed
        waiting += 1
    _send(flows, edge, -min(most, flows.amounts[edge]))
    return waiting


@inner_kernel
def resize(flows: FlowState, site: int, change: int) -> None:
    """Change a site's capacity, and repair the flows until they are nearest first again."""
    nodes, waiting = flows.nodes, signed(0)
    if change > 0 and nodes[site].spare == 0:
        flows.waiting[0] = site
        waiting += 1
    nodes[site].spare += change
    while nodes[site].spare < 0:
        waiting = _release(flows, np.uint32(site), -nodes[site].spare, waiting)
    while waiting:
        waiting -= 1
        node = nodes[flows.waiting[waiting]]
        for edge in range(max(signed(node.first), node.used - 1), node.end):
            pair = flows.edges[np.uint32(edge)]
            asked = nodes[pair.other]
            if asked.spare > 0 or asked.used > pair.twin + 1:
                while asked.spare < node.spare and asked.used > pair.twin + 1:
                    waiting = _release(flows, pair.other, node.spare - asked.spare, waiting)
                _send(flows, np.uint32(edge), min(node.spare, asked.spare))
                if node.spare == 0:
                    break


@inner_kernel
def undo(flows: FlowState) -> None:
    """Take back every flow in the journal. The caller takes back the capacities."""
    totals = flows.totals[0]
    for number in range(totals.entries - 1, -1, -1):
        entry = flows.journal[number]
        pair = flows.edges[entry.edge]
        near, far = flows.nodes[flows.edges[pair.twin].other], flows.nodes[pair.other]
        flows.amounts[entry.edge] -= entry.amount
        flows.amounts[pair.twin] -= entry.amount
        near.spare += entry.amount
        far.spare += entry.amount
        near.used, far.used = entry.near, entry.far
        totals.collected -= entry.amount
