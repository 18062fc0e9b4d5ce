"""The random changes that annealing tries: add, drop, resize or move bins."""

from typing import Any, NamedTuple

import numpy as np

from gapcore.model.arrays import Ints
from gapcore.solvers.local_search.kernels import Records, inner_kernel, signed, uniform
from gapcore.solvers.local_search.paper_model.flows import FlowState

ROW = np.dtype([("capacity", "i8"), ("cost", "f8"), ("moves", "i8")], align=True)
SITE = np.dtype([(name, "i4") for name in ("first", "last", "row", "best", "changed")], align=True)

BY_TYPE = np.dtype([(name, "i4") for name in ("count", "more", "fewer")], align=True)


class SiteChoices(NamedTuple):
    rows: Records  # the options of all sites
    sites: (
        Records  # each site's range of rows, its present row, and its row in the best plan so far
    )
    changed: Ints  # the sites whose row may differ from their best
    live: Ints  # the sites that have a choice
    today: Ints  # those of them that hold a bin today


class Stock(NamedTuple):
    """The bins by type, which only a limit on new bins needs."""

    by_type: Records  # by row and type: its bins, and the rows with one more and one fewer, or -1
    surplus: Ints  # the plan's bins less those that the city owns


@inner_kernel
def _nearby(flows: FlowState, run: Any, number: int) -> int:
    """A random node on this node's list, mostly one of the nearest few."""
    node = flows.nodes[number]
    if node.end == node.first:
        return number
    draw = uniform(run)
    rank = int(3.0 * draw / (1.03 - draw)) % (signed(node.end) - node.first)
    return signed(flows.edges[node.first + rank].other)


@inner_kernel
def _competitor(flows: FlowState, run: Any, site: int) -> int:
    """A site that serves a generator in or just beyond this site's catchment, else this site."""
    node = flows.nodes[site]
    reach = min(2 * (signed(node.used) - node.first) + 2, signed(node.end) - node.first)
    if reach == 0:
        return site
    generator = flows.nodes[flows.edges[node.first + int(uniform(run) * reach)].other]
    if generator.used == generator.first:
        return site
    return signed(flows.edges[generator.used - 1].other)


@inner_kernel
def propose(flows: FlowState, layout: SiteChoices, run: Any) -> tuple[int, int, int, int]:
    """A site and a larger row for it, then another site and a smaller row. Either may stay."""
    rows, live = layout.rows, layout.live
    giver = signed(live[int(uniform(run) * len(live))])
    source, kind = layout.sites[giver], uniform(run)
    lower = signed(source.row)
    if kind < 0.1:
        higher = min(lower + 1, source.last)
        if kind < 0.03:
            higher += int(uniform(run) * (source.last - higher + 1))
        return giver, higher, giver, lower
    if lower == source.first:
        return giver, lower, giver, lower
    lower -= 1
    size = uniform(run)
    if size < 0.25:
        lower = signed(source.first)
    elif size < 0.5:
        lower -= int(uniform(run) * (lower - source.first + 1))
    if kind < 0.2:
        return giver, signed(source.row), giver, lower
    if kind < 0.4 and run.moves >= run.max_moves:
        # With no move left, a bin can only leave home if another goes back.
        pool = layout.today if kind < 0.36 and len(layout.today) else live
        taker = signed(pool[int(uniform(run) * len(pool))])
    elif 0.4 < kind < 0.6:
        taker = _competitor(flows, run, giver)
    else:
        taker = _nearby(flows, run, _nearby(flows, run, giver))
    target = layout.sites[taker]
    higher = signed(target.row)
    if taker == giver or higher == target.last:
        return giver, signed(source.row), giver, signed(source.row)
    wanted = rows[higher].capacity + rows[source.row].capacity - rows[lower].capacity
    higher += 1
    while higher < target.last and rows[higher + 1].capacity <= wanted:
        higher += 1
    if kind > 0.95:
        higher = target.row + 1 + int(uniform(run) * (target.last - target.row))
    return taker, higher, giver, lower


@inner_kernel
def propose_transfer(
    flows: FlowState, layout: SiteChoices, stock: Stock, run: Any
) -> tuple[int, int, int, int]:
    """Like `propose`, but move one bin to another site or swap two, which buys none."""
    live, by_type = layout.live, stock.by_type
    giver = signed(live[int(uniform(run) * len(live))])
    source, reach = signed(layout.sites[giver].row), uniform(run)
    given = _removable_type(stock, run, source)
    if reach < 0.3:
        taker = signed(live[int(uniform(run) * len(live))])
    elif reach < 0.5:
        taker = _competitor(flows, run, giver)
    else:
        taker = _nearby(flows, run, _nearby(flows, run, giver))
    if given < 0 or taker == giver:
        return giver, source, giver, source
    target = layout.sites[taker].row
    lower, higher = signed(by_type[source, given].fewer), signed(by_type[target, given].more)
    returned = _removable_type(stock, run, target)
    if returned >= 0 and returned != given and (higher < 0 or uniform(run) < 0.3):
        lower = signed(by_type[lower, returned].more)
        higher = signed(by_type[by_type[target, returned].fewer, given].more)
    if min(lower, higher) < 0:
        return giver, source, giver, source
    return taker, higher, giver, lower


@inner_kernel
def _removable_type(stock: Stock, run: Any, row: int) -> int:
    """A random type of which this row can lose a bin, or -1."""
    types = len(stock.surplus)
    first = int(uniform(run) * types)
    for offset in range(types):
        if stock.by_type[row, (first + offset) % types].fewer >= 0:
            return (first + offset) % types
    return -1
