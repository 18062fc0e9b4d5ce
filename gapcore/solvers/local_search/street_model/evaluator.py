"""The street model's figures, kept up to date as sites change.

A trial is `begin`, then `set_mix` for each site that changes, then `try_walks`, `try_loads` and
`try_sites` in that order, then `commit` or `cancel`. Its effect on each total is in `trial.change`.
Only the homes that use a changed site, and the sites that they use, are looked at.
"""

import math
from typing import Any

import numpy as np

from gapcore.model.arrays import Ints
from gapcore.solvers.local_search.kernels import inner_kernel, lean_kernel, signed
from gapcore.solvers.local_search.street_model.state import (
    BOUGHT,
    COST,
    CURVE_END,
    CURVE_STEPS,
    DISTANCE,
    MOVES,
    QUANTITIES,
    SERVED,
    UNCOLLECTED,
    UNSERVED,
    WALK,
    StreetState,
)

# Unsigned indices spare each lookup a test for a negative one.
_index: Any = np.uint64
_ONE = np.uint64(1)


@inner_kernel
def begin(state: StreetState) -> None:
    trial = state.trial[0]
    trial.stamp += 1
    trial.sites = trial.homes = trial.pairs = 0
    for quantity in range(QUANTITIES):
        trial.change[quantity] = 0.0


@inner_kernel
def set_mix(state: StreetState, number: int, mix: int) -> None:
    _include(state.trial[0], state.trial_sites, state.sites[number], number)
    state.sites[number].trial_mix = mix
    state.in_use[number] = (state.in_use[number] & 1) + 2 * (state.mixes[mix].capacity > 0)


@inner_kernel
def _include(trial: Any, trial_sites: Any, site: Any, number: int) -> None:
    if site.stamp != trial.stamp:
        site.stamp, site.trial_load, site.trial_mix = trial.stamp, site.load, site.mix
        trial_sites[_index(trial.sites)] = number
        trial.sites += 1


@inner_kernel
def try_walks(state: StreetState) -> None:
    """Find the homes that use a site which opens or closes, and each one's new nearest site."""
    trial, in_use, choices = state.trial[0], state.in_use, state.choices
    choice_m, horizon_m = np.float32(trial.choice_m), np.float32(trial.horizon_m)
    count = _index(0)
    for k in range(trial.sites):
        number = state.trial_sites[k]
        if in_use[number] == 0 or in_use[number] == 3:
            continue
        at, end = _index(state.sites[number].first), _index(state.sites[number].end)
        while at < end and state.catchments[at].metres <= horizon_m:
            pair = state.catchments[at]
            at += _ONE
            if pair.metres <= state.walk_m[pair.home] + choice_m:
                home = state.homes[pair.home]
                if home.stamp != trial.stamp:
                    home.stamp, home.trial_nearest = trial.stamp, home.nearest
                    state.trial_homes[count] = pair.home
                    count += _ONE
                home.trial_nearest = min(home.trial_nearest, pair.choice)
        trial.pairs += signed(at) - signed(state.sites[number].first)
    trial.homes = signed(count)
    for k in range(trial.homes):
        number = state.trial_homes[k]
        home = state.homes[number]
        at = _index(home.trial_nearest)
        while at < home.end and in_use[choices[at].site] < 2:
            at += _ONE
        home.trial_nearest = at
        if at != home.nearest:
            _count_walk(trial, home, state.walk_m[number], -1.0)
            _count_walk(trial, home, choices[at].metres if at < home.end else math.inf, 1.0)


@inner_kernel
def _count_walk(trial: Any, home: Any, metres: float, sign: float) -> None:
    if metres == math.inf:
        trial.change[UNSERVED] += sign * home.need
        trial.change[UNCOLLECTED] += sign * home.waste
        trial.change[SERVED] -= sign * home.waste
    else:
        trial.change[WALK] += sign * home.waste * metres
        trial.change[DISTANCE] += sign * home.weight * metres * (metres if trial.squared else 1.0)


@inner_kernel
def try_loads(state: StreetState) -> None:
    """Share out again the waste of the homes that `try_walks` found."""
    trial, in_use, choices, near = state.trial[0], state.in_use, state.choices, state.scratch
    for k in range(trial.homes):
        home = state.homes[state.trial_homes[k]]
        old, new, end = _index(home.nearest), _index(home.trial_nearest), _index(home.end)
        # A site's weight is how far it lies within the limit. With no site in reach there is none.
        old_limit = choices[old].metres + trial.choice_m if old < end else -1.0
        new_limit = choices[new].metres + trial.choice_m if new < end else -1.0
        at, count, limit = min(old, new), _index(0), max(old_limit, new_limit)
        while at < end and choices[at].metres < limit:
            near[count] = at
            count += _index(in_use[choices[at].site] != 0)
            at += _ONE
        old_sum = new_sum = 1e-300
        for j in range(signed(count)):
            pair = choices[near[j]]
            old_sum += max(old_limit - pair.metres, 0.0) * (in_use[pair.site] & 1)
            new_sum += max(new_limit - pair.metres, 0.0) * (in_use[pair.site] >> 1)
        old_share, new_share = home.waste / old_sum, home.waste / new_sum
        for j in range(signed(count)):
            pair = choices[near[j]]
            site = state.sites[pair.site]
            _include(trial, state.trial_sites, site, pair.site)
            site.trial_load += (
                max(new_limit - pair.metres, 0.0) * (in_use[pair.site] >> 1) * new_share
                - max(old_limit - pair.metres, 0.0) * (in_use[pair.site] & 1) * old_share
            )


@inner_kernel
def overflow(curve: Any, site: Any, mix: Any) -> float:
    """Return the expected overflow of a site's trial load in a mix, less the background's share."""
    whole = max(site.trial_load, 0.0) + site.background
    position = whole * mix.per_capacity
    below = _index(min(position, CURVE_STEPS * CURVE_END - 1.0))
    excess = curve[below] + (position - below) * (curve[below + _ONE] - curve[below])
    if site.background > 0:
        excess *= site.trial_load / whole
    return excess * mix.capacity


@inner_kernel
def try_sites(state: StreetState) -> None:
    """Add the change in overflow, cost, moves and bins bought at the sites of the trial."""
    trial, surplus = state.trial[0], state.surplus
    change = trial.change
    for k in range(trial.sites):
        site = state.sites[state.trial_sites[k]]
        old, new = state.mixes[site.mix], state.mixes[site.trial_mix]
        site.trial_overflow = overflow(state.curve, site, new)
        change[UNCOLLECTED] += site.trial_overflow - site.overflow
        change[COST] += new.cost - old.cost
        change[MOVES] += new.moves - old.moves
    if trial.counts_bought:
        for kind in range(surplus.shape[1]):
            surplus[1, kind] = surplus[0, kind]
            for k in range(trial.sites):
                site = state.sites[state.trial_sites[k]]
                surplus[1, kind] += (
                    state.counts[site.trial_mix, kind] - state.counts[site.mix, kind]
                )
            change[BOUGHT] += max(surplus[1, kind], 0.0) - max(surplus[0, kind], 0.0)


@inner_kernel
def commit(state: StreetState) -> None:
    trial = state.trial[0]
    for k in range(trial.sites):
        number = state.trial_sites[k]
        site = state.sites[number]
        site.load, site.overflow, site.mix = site.trial_load, site.trial_overflow, site.trial_mix
        state.in_use[number] = 3 * (state.in_use[number] >> 1)
    for k in range(trial.homes):
        number = state.trial_homes[k]
        home = state.homes[number]
        home.nearest = home.trial_nearest
        metres = state.choices[home.nearest].metres if home.nearest < home.end else math.inf
        state.walk_m[number] = metres
        trial.horizon_m = max(trial.horizon_m, metres + trial.choice_m + 0.01)
    for kind in range(state.surplus.shape[1]):
        state.surplus[0, kind] = state.surplus[1, kind]
    for quantity in range(QUANTITIES):
        trial.totals[quantity] += trial.change[quantity]


@inner_kernel
def cancel(state: StreetState) -> None:
    for k in range(state.trial[0].sites):
        number = state.trial_sites[k]
        state.in_use[number] = 3 * (state.in_use[number] & 1)


@inner_kernel
def tighten_horizon(state: StreetState) -> None:
    longest_m = 0.0
    for number in range(len(state.homes)):
        if state.homes[number].need > 0:
            longest_m = max(longest_m, state.walk_m[number])
    state.trial[0].horizon_m = longest_m + state.trial[0].choice_m + 0.01


@lean_kernel
def apply_mixes(state: StreetState, mixes: Ints) -> None:
    """Change the plan to the one with these mixes, by site. A `choice_m` of 0 ignores loads."""
    begin(state)
    for number in range(len(mixes)):
        if mixes[number] != state.sites[number].mix:
            set_mix(state, number, mixes[number])
    try_walks(state)
    try_loads(state)
    try_sites(state)
    commit(state)
    tighten_horizon(state)
