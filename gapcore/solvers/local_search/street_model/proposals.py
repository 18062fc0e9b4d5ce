"""The random changes that annealing tries: move, add, drop or resize bins."""

from typing import Any, NamedTuple

import numpy as np

from gapcore.model.arrays import Ints
from gapcore.solvers.local_search.kernels import inner_kernel, signed, uniform
from gapcore.solvers.local_search.street_model.evaluator import set_mix
from gapcore.solvers.local_search.street_model.state import StreetState

_index: Any = np.uint64

# Each kind of change in `propose` is drawn below its threshold: with one size of bin, or several.
_THRESHOLDS = ((0.55, 0.58, 0.72, 0.80, 1.0), (0.42, 0.45, 0.62, 0.72, 0.88))
_PUT_BACK_CHANCE = 0.25


class SiteLists(NamedTuple):
    """The sites that have a choice of mixes, and the best plan of a run."""

    free: Ints  # the first `run.stops` of them are in use
    place: Ints  # by site: its place in `free`, or -1
    today: Ints  # the free sites that hold a bin today
    best: Ints  # by site: its mix in the best plan so far
    differs: Ints  # by site: whether it is among the first `run.changes` of `changed`
    changed: Ints


@inner_kernel
def _below(run: Any, count: int) -> int:
    return signed(uniform(run) * count)


@inner_kernel
def _nearby(state: StreetState, run: Any, number: int) -> int:
    """Return a site close to a home that is close to this site, within about a stop's reach."""
    site = state.sites[number]
    if site.first == site.end:
        return number
    homes = min(run.homes_per_stop + 1, site.end - site.first)
    home = state.homes[state.catchments[_index(site.first + uniform(run) ** 2 * homes)].home]
    sites = min(run.sites_per_stop + 2, home.end - home.first)
    return signed(state.choices[_index(home.first + uniform(run) ** 1.5 * sites)].site)


@inner_kernel
def _stop_near(state: StreetState, run: Any, number: int) -> int:
    """Return another site in use close to this one, or this one if none is found."""
    site = state.sites[number]
    if site.first == site.end:
        return number
    homes = min(2 * run.homes_per_stop + 2, site.end - site.first)
    home = state.homes[state.catchments[_index(site.first + uniform(run) * homes)].home]
    for at in range(home.nearest, home.end):
        if state.in_use[state.choices[at].site] and state.choices[at].site != number:
            return signed(state.choices[at].site)
    return number


@inner_kernel
def _shrink(state: StreetState, run: Any, number: int, empty_chance: float) -> float:
    """Give a site an earlier mix. Return the capacity that it loses, or -1 if it has none."""
    site = state.sites[number]
    steps = signed(site.mix) - signed(site.first_mix)
    if steps == 0:
        return -1.0
    if uniform(run) >= empty_chance:
        steps = 1 + signed(uniform(run) ** 2 * steps)
    mix = signed(site.mix) - steps
    set_mix(state, number, mix)
    return state.mixes[site.mix].capacity - state.mixes[mix].capacity


@inner_kernel
def _grow(state: StreetState, run: Any, number: int, capacity: float) -> bool:
    """Give a site the later mix that adds most nearly this capacity; a random one if that is 0."""
    site = state.sites[number]
    mix, last = signed(site.mix) + 1, signed(site.last_mix)
    if mix > last:
        return False
    if capacity <= 0:
        mix += signed(uniform(run) ** 2 * (last - mix + 1))
    else:
        # The random part decides among mixes of one capacity.
        wanted = state.mixes[site.mix].capacity + capacity * (0.999 + 0.002 * uniform(run))
        while mix < last and state.mixes[mix].capacity + state.mixes[mix + 1].capacity < 2 * wanted:
            mix += 1
    set_mix(state, number, mix)
    return True


@inner_kernel
def propose(state: StreetState, lists: SiteLists, run: Any) -> bool:
    """Set one or two sites of the trial; return False if the draw gave no change."""
    kind, giver, taker, empty_chance = uniform(run), -1, -1, 0.75
    below = _THRESHOLDS[1] if run.several_sizes else _THRESHOLDS[0]
    anywhere = signed(lists.free[_below(run, len(lists.free))])
    stop = signed(lists.free[_below(run, run.stops)])
    if kind < below[0]:  # move to a site nearby
        giver, taker = stop, _nearby(state, run, stop)
    elif kind < below[1]:  # move anywhere
        giver, taker = stop, anywhere
    elif kind < below[2]:  # add
        taker = anywhere
    elif kind < below[3]:  # drop
        giver, empty_chance = stop, 0.5
    elif kind < below[4]:  # fill a site from a stop nearby, or put today's bin back
        from_today = len(lists.today) > 0 and uniform(run) < _PUT_BACK_CHANCE
        taker = signed(lists.today[_below(run, len(lists.today))]) if from_today else anywhere
        giver = _stop_near(state, run, taker)
    elif uniform(run) < 0.5:  # enlarge a stop
        taker = stop
    else:  # pass capacity to a stop nearby
        giver, taker, empty_chance = stop, _stop_near(state, run, stop), 0.4
    if giver == taker or (taker >= 0 and state.sites[taker].mix == state.sites[taker].last_mix):
        return False
    capacity = _shrink(state, run, giver, empty_chance) if giver >= 0 else 0.0
    return capacity >= 0 and (taker < 0 or _grow(state, run, taker, capacity))


@inner_kernel
def note_change(state: StreetState, lists: SiteLists, run: Any, number: int) -> None:
    """Keep the lists true after a site's mix has changed."""
    if not lists.differs[number]:
        lists.differs[number] = 1
        lists.changed[run.changes] = number
        run.changes += 1
    place, in_use = lists.place[number], state.in_use[number] > 0
    if in_use != (place < run.stops):
        run.stops += 1 if in_use else -1
        edge = run.stops - 1 if in_use else run.stops
        other = lists.free[edge]
        lists.free[edge], lists.free[place] = number, other
        lists.place[number], lists.place[other] = edge, place
