"""Greedy ranking of changes in capacity, by the walking and overflow that each one saves.

Loads follow the street model's rule under either model: while work is under way, people use the
nearest container that they find.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapcore.model import Instance
from gapcore.model.arrays import Bools, Floats, Ints, kernel
from gapcore.model.street import expected_overflow

OVERFLOW_AS_WALK_M = 150.0  # assumed: waste left on the street weighs as much as this walk
_EMPTY_M3 = 1e-9

_Rows = NDArray[np.int64]
Step = tuple[int, float]  # a site's row, and the capacity that it gains or loses


class _Area(NamedTuple):
    """The pairs at sites that ever hold a bin, by generator and by site, and the present loads."""

    first_of_generator: Ints
    site: _Rows  # nearest first within each generator
    metres: Floats
    first_of_site: Ints
    generator: _Rows
    generator_metres: Floats
    waste_m3: Floats
    choice_m: float
    variation: float
    unserved_m: float  # the walk that having no bin in reach counts as
    capacity_m3: Floats
    load_m3: Floats  # with the neighbours' background
    overflow_m3: Floats
    walk_m: Floats
    stale: Bools  # by site: its gain may have changed since it was last worked out


def ranked(
    instance: Instance, capacity_m3: Floats, groups: Sequence[Sequence[Step]], sizes: Sequence[int]
) -> list[int]:
    """Return the groups' numbers: each saves most for its size, once those before it are done."""
    if len(groups) < 2:
        return list(range(len(groups)))
    sites = np.array([site for group in groups for site, _ in group], dtype=np.int64)
    gained_m3 = np.array([m3 for group in groups for _, m3 in group], dtype=float)
    first = np.cumsum([0, *map(len, groups)]).astype(np.int32)
    area = _area(instance, capacity_m3 + instance.neighbour_capacity_m3, sites)
    return _greedy(area, first, sites, gained_m3, np.array(sizes, dtype=float))


def _area(instance: Instance, capacity_m3: Floats, changing: _Rows) -> _Area:
    pairs, given, involved = instance.pairs, instance.assumptions, capacity_m3 > 0
    involved[changing] = True
    rows = np.flatnonzero(involved[pairs.site])

    def grouped(key: Ints, size: int) -> tuple[Ints, np.ndarray]:
        first = np.cumsum(np.bincount(key[rows] + 1, minlength=size + 1))
        return first.astype(np.int32), rows[np.argsort(key[rows], kind="stable")]

    first_of_generator, by_generator = grouped(pairs.generator, len(instance.generators))
    first_of_site, by_site = grouped(pairs.site, len(instance.sites))
    return _Area(
        first_of_generator,
        # As wide as a loop's index, or numba would compile each kernel twice.
        pairs.site[by_generator].astype(np.int64),
        pairs.metres[by_generator],
        first_of_site,
        pairs.generator[by_site].astype(np.int64),
        pairs.metres[by_site],
        np.array(instance.generators.waste_m3, dtype=float),
        float(given.choice_m),
        float(given.load_variation),
        2.0 * given.max_walk_m,
        capacity_m3,
        instance.background_m3.copy(),
        np.zeros(len(instance.sites)),
        np.zeros(len(instance.generators)),
        np.ones(len(instance.sites), dtype=np.bool_),
    )


def _greedy(area: _Area, first: Ints, sites: _Rows, gained_m3: Floats, sizes: Floats) -> list[int]:
    _fill(area)
    harm, order = np.zeros(len(sizes)), []
    for _ in sizes:
        stale = np.logical_or.reduceat(area.stale[sites], first[:-1]) & (harm < np.inf)
        _try_each(area, first, sites, gained_m3, stale, harm)
        best = int((harm / sizes).round(6).argmin())
        order.append(best)
        harm[best], area.stale[:] = np.inf, False
        for k in range(first[best], first[best + 1]):
            _mark_stale(area, sites[k])
            _change(area, sites[k], gained_m3[k])
    return order


@kernel
def _fill(area: _Area) -> None:
    for generator in range(len(area.waste_m3)):
        _bring(area, generator, 1.0)
    for site in range(len(area.load_m3)):
        _refresh(area, site)


@kernel
def _try_each(
    area: _Area, first: Ints, sites: _Rows, gained_m3: Floats, wanted: Bools, harm: Floats
) -> None:
    """Work out the change in harm of each wanted group, by doing it and undoing it."""
    for group in range(len(wanted)):
        if wanted[group]:
            harm[group] = 0.0
            for k in range(first[group], first[group + 1]):
                harm[group] += _change(area, sites[k], gained_m3[k])
            for k in range(first[group + 1] - 1, first[group] - 1, -1):
                _change(area, sites[k], -gained_m3[k])


@kernel
def _change(area: _Area, site: int, gained_m3: float) -> float:
    """Change a site's capacity, and return the change in harm, in m³ × metres."""
    before_m3, harm = area.capacity_m3[site], 0.0
    after_m3 = before_m3 + gained_m3 if before_m3 + gained_m3 > _EMPTY_M3 else 0.0
    for k in range(area.first_of_site[site], area.first_of_site[site + 1]):
        generator = area.generator[k]
        if area.generator_metres[k] - area.walk_m[generator] >= area.choice_m:
            continue
        area.capacity_m3[site] = before_m3
        harm -= _bring(area, generator, -1.0)
        area.capacity_m3[site] = after_m3
        harm += _bring(area, generator, 1.0)
    area.capacity_m3[site] = after_m3
    return harm + _refresh(area, site)


@kernel
def _mark_stale(area: _Area, site: int) -> None:
    """Mark every site in reach of the generators that a change at one site affects."""
    for k in range(area.first_of_site[site], area.first_of_site[site + 1]):
        generator = area.generator[k]
        if area.generator_metres[k] - area.walk_m[generator] < area.choice_m:
            start, end = area.first_of_generator[generator], area.first_of_generator[generator + 1]
            for pair in range(start, end):
                area.stale[area.site[pair]] = True


@kernel
def _bring(area: _Area, generator: int, sign: float) -> float:
    """Add a generator's waste to its sites' loads, or take it off.

    Returns the harm of its walk, and `sign` times the change in the harm of their overflow.
    """
    start, end = area.first_of_generator[generator], area.first_of_generator[generator + 1]
    while start < end and area.capacity_m3[area.site[start]] == 0:
        start += 1
    if start == end:
        area.walk_m[generator] = np.inf
        return area.waste_m3[generator] * area.unserved_m
    walk_m = area.walk_m[generator] = area.metres[start]
    last, total_weight = start, 0.0
    while last < end and area.metres[last] - walk_m < area.choice_m:
        if area.capacity_m3[area.site[last]] > 0:
            total_weight += 1 - (area.metres[last] - walk_m) / area.choice_m
        last += 1
    harm = area.waste_m3[generator] * walk_m
    for pair in range(start, last):
        site = area.site[pair]
        if area.capacity_m3[site] > 0:
            weight = 1 - (area.metres[pair] - walk_m) / area.choice_m
            area.load_m3[site] += sign * area.waste_m3[generator] * weight / total_weight
            harm += sign * _refresh(area, site)
    return harm


@kernel
def _refresh(area: _Area, site: int) -> float:
    """Bring a site's overflow up to date, and return the change in its harm."""
    before_m3 = area.overflow_m3[site]
    area.overflow_m3[site] = expected_overflow(
        area.load_m3[site], area.capacity_m3[site], area.variation
    )[0]
    return (area.overflow_m3[site] - before_m3) * OVERFLOW_AS_WALK_M
