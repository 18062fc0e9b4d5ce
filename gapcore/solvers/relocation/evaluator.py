"""The street model's walk and overflow, updated as one bin is placed or taken away.

It holds no dense array, so it fits a whole city, and it weighs the walk and the load of a
generator separately: see `RelocationProblem.counted_m3`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapcore.model import Instance
from gapcore.model.arrays import Bools, Floats, Ints
from gapcore.model.bins import SPACE_TOLERANCE_M2
from gapcore.model.street import expected_overflow
from gapcore.solvers.local_search.kernels import inner_kernel, lean_kernel

# The entries of `RunningLayout.totals`.
WALK = 0  # m³ × metres, where counted waste with no bin in reach walks the limit
OVERFLOW = 1  # m³ that do not fit in their bin
UNSERVED = 2  # counted m³ with no bin in reach
ABANDONED = 3  # generators that have a bin in reach today, and now have none
_ROUNDING_M3 = 1e-7


class RelocationProblem(NamedTuple):
    """What a search never changes. The pairs are in compressed rows, nearest first, both ways."""

    generator_start: Ints
    generator_site: Ints
    generator_m: Floats
    site_start: Ints
    site_generator: Ints
    site_m: NDArray[np.float32]
    waste_m3: Floats
    # The waste whose walk counts. The rest has no bin today and draws none, but it does load
    # any bin that comes within its reach.
    counted_m3: Floats
    served_today: Bools
    today: Ints  # bins by site and type
    movable: Ints
    space_m2: Floats
    neighbour_m3: Floats
    background_m3: Floats
    bin_m3: Floats
    bin_m2: Floats
    choice_m: float
    variation: float
    limit_m: float
    spare_m3: float  # how much more than today's layout a plan may leave uncollected


class RunningLayout(NamedTuple):
    counts: Ints
    capacity_m3: Floats
    load_m3: Floats
    overflow_m3: Floats
    walk_m: Floats  # infinite with no bin in reach
    totals: Floats
    is_stale: Bools  # by site: its overflow is yet to follow its load
    stale: Ints  # those sites


def relocation_problem(
    instance: Instance, sought: Bools, kept: Bools | None = None
) -> RelocationProblem:
    """Return the arrays of a search.

    `sought` marks the generators that should get a bin within reach if they have none, and `kept`
    the sites whose bins must stay.
    """
    assert instance.today is not None
    pairs, given = instance.pairs, instance.assumptions
    generators, sites = len(instance.generators), len(instance.sites)
    in_use = instance.today.used | (instance.neighbour_capacity_m3 > 0)
    served = np.bincount(pairs.generator[in_use[pairs.site]], minlength=generators) > 0
    order = np.argsort(pairs.generator, kind="stable")
    by_generator = _starts(pairs.generator, generators), pairs.site[order], pairs.metres[order]
    order = np.argsort(pairs.site, kind="stable")
    return RelocationProblem(
        *by_generator,
        _starts(pairs.site, sites),
        pairs.generator[order],
        pairs.metres.astype(np.float32)[order],
        np.array(instance.generators.waste_m3),
        np.where(served | sought, instance.generators.waste_m3, 0.0),
        served,
        instance.today.counts.copy(),
        instance.today.counts * (True if kept is None else ~kept[:, None]),
        instance.sites.space_m2 + SPACE_TOLERANCE_M2,
        instance.neighbour_capacity_m3,
        instance.background_m3,
        instance.bins.capacity_m3,
        instance.bins.space_m2,
        float(given.choice_m),
        float(given.load_variation),
        float(given.max_walk_m),
        _ROUNDING_M3,
    )


def layout_today(problem: RelocationProblem) -> RunningLayout:
    sites, counted_m3 = len(problem.today), problem.counted_m3.sum()
    layout = RunningLayout(
        problem.today.copy(),
        problem.today @ problem.bin_m3 + problem.neighbour_m3,
        np.zeros(sites),
        np.zeros(sites),
        np.full(len(problem.waste_m3), np.inf),
        np.array([counted_m3 * problem.limit_m, 0.0, counted_m3, problem.served_today.sum()]),
        np.zeros(sites, dtype=bool),
        np.zeros(sites, dtype=np.int32),
    )
    _share_all(problem, layout)
    return layout


def uncollected_m3(totals: Floats) -> Floats:
    """Return the overflow and the counted waste out of reach, for each row of totals."""
    return totals[..., OVERFLOW] + totals[..., UNSERVED]


def effects(
    problem: RelocationProblem, layout: RunningLayout, sites: Ints, kinds: Ints, change: int
) -> Floats:
    """Return, for each bin placed (1) or taken (-1) alone, the change in each of the totals.

    A row is infinite where the site has no space for the bin.
    """
    found = np.empty((len(sites), len(layout.totals)))
    _probe(problem, layout, sites.astype(np.int32), kinds.astype(np.int32), change, found)
    return found


def _starts(rows: Ints, size: int) -> Ints:
    return np.concatenate([[0], np.bincount(rows, minlength=size).cumsum()]).astype(np.int32)


@lean_kernel
def change_bins(
    problem: RelocationProblem, layout: RunningLayout, site: int, kind: int, change: int
) -> None:
    """Place (1) or take (-1) a bin, from Python."""
    place(problem, layout, site, kind, change)


@inner_kernel
def place(
    problem: RelocationProblem, layout: RunningLayout, site: int, kind: int, change: int
) -> None:
    """Place (1) or take (-1) a bin. The opposite call undoes it."""
    layout.counts[site, kind] += change
    old_m3, new_m3 = layout.capacity_m3[site], problem.neighbour_m3[site]
    for each in range(len(problem.bin_m3)):
        new_m3 += layout.counts[site, each] * problem.bin_m3[each]
    stale = _mark(layout, site, 0)
    if (old_m3 > 0) != (new_m3 > 0):
        for pair in range(problem.site_start[site], problem.site_start[site + 1]):
            generator = problem.site_generator[pair]
            # The margin covers the single precision of `site_m`.
            if problem.site_m[pair] < layout.walk_m[generator] + problem.choice_m + 0.001:
                layout.capacity_m3[site] = old_m3
                stale = _share(problem, layout, generator, -1.0, stale)
                layout.capacity_m3[site] = new_m3
                _update_walk(problem, layout, generator)
                stale = _share(problem, layout, generator, 1.0, stale)
    layout.capacity_m3[site] = new_m3
    _update_overflow(problem, layout, stale)


@inner_kernel
def has_space(problem: RelocationProblem, layout: RunningLayout, site: int, kind: int) -> bool:
    used_m2 = problem.bin_m2[kind]
    for each in range(len(problem.bin_m2)):
        used_m2 += layout.counts[site, each] * problem.bin_m2[each]
    return used_m2 <= problem.space_m2[site]


@inner_kernel
def _mark(layout: RunningLayout, site: int, stale: int) -> int:
    if layout.is_stale[site]:
        return stale
    layout.is_stale[site], layout.stale[stale] = True, site
    return stale + 1


@inner_kernel
def _share(
    problem: RelocationProblem, layout: RunningLayout, generator: int, sign: float, stale: int
) -> int:
    """Add a generator's waste to the loads of the sites that it uses, or take it off them."""
    furthest_m, total = layout.walk_m[generator] + problem.choice_m, 0.0
    if furthest_m == np.inf:
        return stale
    first = last = problem.generator_start[generator]
    while last < problem.generator_start[generator + 1] and problem.generator_m[last] < furthest_m:
        if layout.capacity_m3[problem.generator_site[last]] > 0:
            total += furthest_m - problem.generator_m[last]
        last += 1
    per_metre_m3 = sign * problem.waste_m3[generator] / total
    for pair in range(first, last):
        site = problem.generator_site[pair]
        if layout.capacity_m3[site] > 0:
            layout.load_m3[site] += per_metre_m3 * (furthest_m - problem.generator_m[pair])
            stale = _mark(layout, site, stale)
    return stale


@inner_kernel
def _update_walk(problem: RelocationProblem, layout: RunningLayout, generator: int) -> None:
    old_m, new_m = layout.walk_m[generator], np.inf
    for pair in range(problem.generator_start[generator], problem.generator_start[generator + 1]):
        if layout.capacity_m3[problem.generator_site[pair]] > 0:
            new_m = problem.generator_m[pair]
            break
    layout.walk_m[generator], counted_m3 = new_m, problem.counted_m3[generator]
    layout.totals[WALK] += counted_m3 * (min(new_m, problem.limit_m) - min(old_m, problem.limit_m))
    lost = int(new_m == np.inf) - int(old_m == np.inf)
    layout.totals[UNSERVED] += lost * counted_m3
    layout.totals[ABANDONED] += lost * problem.served_today[generator]


@inner_kernel
def _update_overflow(problem: RelocationProblem, layout: RunningLayout, stale: int) -> None:
    for row in range(stale):
        site, overflow_m3 = layout.stale[row], 0.0
        layout.is_stale[site] = False
        if layout.capacity_m3[site] == 0:
            layout.load_m3[site] = 0.0  # rounding error
        elif layout.load_m3[site] > 0:
            whole_m3 = layout.load_m3[site] + problem.background_m3[site]
            excess_m3, _ = expected_overflow(whole_m3, layout.capacity_m3[site], problem.variation)
            overflow_m3 = excess_m3 * layout.load_m3[site] / whole_m3
        layout.totals[OVERFLOW] += overflow_m3 - layout.overflow_m3[site]
        layout.overflow_m3[site] = overflow_m3


@lean_kernel
def _share_all(problem: RelocationProblem, layout: RunningLayout) -> None:
    stale = 0
    for generator in range(len(problem.waste_m3)):
        _update_walk(problem, layout, generator)
        stale = _share(problem, layout, generator, 1.0, stale)
    _update_overflow(problem, layout, stale)


@lean_kernel
def _probe(
    problem: RelocationProblem,
    layout: RunningLayout,
    sites: Ints,
    kinds: Ints,
    change: int,
    found: Floats,
) -> None:
    for row in range(len(sites)):
        site, kind = np.int64(sites[row]), np.int64(kinds[row])
        fits = change < 0 or has_space(problem, layout, site, kind)
        if fits:
            place(problem, layout, site, kind, change)
        for total in range(len(layout.totals)):
            found[row, total] = layout.totals[total]
        if fits:
            place(problem, layout, site, kind, -change)
        for total in range(len(layout.totals)):
            found[row, total] = found[row, total] - layout.totals[total] if fits else np.inf
