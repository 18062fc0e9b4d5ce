"""Simulated annealing on a weighted sum of walk, overflow and cost, with limits on any of them.

A limit is a Lagrange multiplier that rises while the limit is broken and falls while it is kept.
So a run keeps crossing it, which takes a bin from where it helps least to where it helps most. In
the last part of a run the temperature is 0, and a limit that is kept is never broken again.
"""

import math
from typing import Any

import numpy as np

from gapcore.solvers.local_search.kernels import Records, inner_kernel, lean_kernel, signed, uniform
from gapcore.solvers.local_search.street_model.evaluator import (
    begin,
    cancel,
    commit,
    overflow,
    tighten_horizon,
    try_loads,
    try_sites,
    try_walks,
)
from gapcore.solvers.local_search.street_model.proposals import SiteLists, note_change, propose
from gapcore.solvers.local_search.street_model.state import (
    BOUGHT,
    COST,
    DISTANCE,
    MOVES,
    QUANTITIES,
    SERVED,
    UNCOLLECTED,
    UNSERVED,
    WALK,
    StreetState,
)

_BY_QUANTITY = (
    "weight",  # in the objective
    "limit",  # infinite where there is none
    "unit",  # how far from its limit a total is plainly over or under
    "is_rule",  # a rule matters more than serving every home, and a mere goal less
    "multiplier",
    "least_multiplier",
    "most_multiplier",
    "streak",  # the sweeps that a total has been plainly over (or, negative, under) its limit
    "price",  # the weight plus the multiplier's present effect
)
RUN = np.dtype(
    [(name, "f8", QUANTITIES) for name in _BY_QUANTITY]
    + [("best", "f8", 4), ("random", "u8"), ("stops", "i8"), ("changes", "i8")]
    + [(name, "?") for name in ("reshapes", "several_sizes", "resizes", "quenching", "feasible")]
    + [(name, "f8") for name in ("done", "work", "sweep", "next_horizon", "walk_limit_m")]
    + [(name, "f8") for name in ("first_heat", "temperature", "homes_per_stop", "sites_per_stop")],
    align=True,
)

QUENCH_FROM = 0.88  # of a run's work
_LAST_HEAT = 0.015
_STEPS_PER_ADJUSTMENT = 32
# A price follows its error at once, by this exponent, which damps the multiplier's swings.
_PROPORTIONAL_GAIN = 0.3
_RESHAPE_UNTIL = 0.4
_FIRST_OVERFLOW_PRICE = 3.0
# Float32 walks and running sums are exact to about this share.
_ROUNDING = 1e-7


@inner_kernel
def _over(run: Any, quantity: int, total: float) -> bool:
    return total > run.limit[quantity] * (1 + _ROUNDING) + 1e-12


@inner_kernel
def _adjust(state: StreetState, run: Any, sweeps: float) -> None:
    """Move the multipliers by this many sweeps' worth, and set the prices and the temperature."""
    totals, share = state.trial[0].totals, min(run.done / run.work, 1.0)
    pace = min(max(3 * run.sweep / run.work, 0.03), 0.3)
    for quantity in range(UNSERVED):
        run.price[quantity] = run.weight[quantity]
        if run.limit[quantity] == math.inf:
            continue
        error = (totals[quantity] - run.limit[quantity]) / run.unit[quantity]
        if run.quenching:
            # Rise until the limits are kept; then fall, so that what is left of them gets used.
            decay = 5 * run.sweep / (run.work * (1 - QUENCH_FROM)) if run.feasible else 0.0
            rate = -decay
            if _over(run, quantity, totals[quantity]):
                run.streak[quantity] = max(run.streak[quantity], 0.0) + sweeps
                rate = 0.1 * (1 + run.streak[quantity])
            error = 0.0
        else:
            sign = 1.0 if error > 0.9 else -1.0 if error < -0.9 else 0.0
            same = sign * run.streak[quantity] > 0
            run.streak[quantity] = (run.streak[quantity] if same else 0.0) + sign * sweeps
            rate = pace * min(max(error, -1.0), 1.0) * (1 + abs(run.streak[quantity]) / 4)
        multiplier = run.multiplier[quantity] * math.exp(min(max(rate * sweeps, -1.0), 1.0))
        multiplier = min(
            max(multiplier, run.least_multiplier[quantity]), run.most_multiplier[quantity]
        )
        run.multiplier[quantity] = multiplier
        run.price[quantity] += multiplier * math.exp(
            _PROPORTIONAL_GAIN * min(max(error, -3.0), 3.0)
        )
    run.price[UNSERVED] = run.weight[UNSERVED]
    # A tower block overflows the first bin put beside it, so a high price would never let one in.
    if run.reshapes and share < _RESHAPE_UNTIL and run.price[UNCOLLECTED] > _FIRST_OVERFLOW_PRICE:
        ratio = _FIRST_OVERFLOW_PRICE / run.price[UNCOLLECTED]
        run.price[UNCOLLECTED] *= ratio ** (1 - share / _RESHAPE_UNTIL)
    stops = max(run.stops, 1)
    run.homes_per_stop, run.sites_per_stop = len(state.homes) / stops, run.sweep / stops
    energy = run.price[DISTANCE] * totals[DISTANCE] + run.price[WALK] * totals[WALK]
    energy += run.price[UNCOLLECTED] * (totals[UNCOLLECTED] + totals[SERVED] - 1)
    heat = run.first_heat * min(_LAST_HEAT / run.first_heat, 1.0) ** (share / QUENCH_FROM)
    run.temperature = 0.0 if run.quenching else heat * max(energy, 0.0) / stops


@inner_kernel
def _keep_if_best(state: StreetState, lists: SiteLists, run: Any) -> None:
    """The best plan keeps the rules; then serves most; then meets the goal; then weighs least."""
    totals = state.trial[0].totals
    run.limit[WALK] = run.walk_limit_m * max(totals[SERVED], 1e-9)
    past_rules = past_goal = value = 0.0
    for quantity in range(UNSERVED):
        value += run.weight[quantity] * totals[quantity]
        if _over(run, quantity, totals[quantity]):
            excess = (totals[quantity] - run.limit[quantity]) / run.unit[quantity]
            past_rules += excess * run.is_rule[quantity]
            past_goal += excess
    run.feasible = past_goal == 0
    merits = (past_rules, totals[UNSERVED], past_goal, value)
    for rank in range(4):
        if merits[rank] > run.best[rank] + 1e-11:
            return
        if merits[rank] < run.best[rank] - 1e-11:
            break
    for rank in range(4):
        run.best[rank] = merits[rank]
    for k in range(run.changes):
        number = lists.changed[k]
        lists.best[number], lists.differs[number] = state.sites[number].mix, 0
    run.changes = 0


@inner_kernel
def _priced(run: Any, change: Any) -> float:
    total = 0.0
    for quantity in range(SERVED):
        total += run.price[quantity] * change[quantity]
    return total


@inner_kernel
def _burden(state: StreetState, run: Any, site: Any, mix: int) -> float:
    """Return what a site could save with less waste: its overflow, and all but its least bins."""
    saving = run.price[UNCOLLECTED] * site.overflow
    if run.resizes and mix > site.first_mix + 1:
        saving += run.price[COST] * (state.mixes[mix].cost - state.mixes[site.first_mix + 1].cost)
    return saving


@inner_kernel
def _hopeless(state: StreetState, run: Any, threshold: float) -> bool:
    """Whether the trial's walks and bins lose more than its loads are likely to win back."""
    trial = state.trial[0]
    loss = _priced(run, trial.change) - threshold
    for k in range(trial.sites):
        site = state.sites[state.trial_sites[k]]
        old, new = state.mixes[site.mix], state.mixes[site.trial_mix]
        loss += run.price[COST] * (new.cost - old.cost) + run.price[MOVES] * (new.moves - old.moves)
        loss -= _burden(state, run, site, site.trial_mix)
    if loss <= 0 or (trial.counts_bought and run.price[BOUGHT] > 0):
        return False
    for k in range(trial.homes):
        home = state.homes[state.trial_homes[k]]
        if home.nearest < home.end:
            site = state.sites[state.choices[home.nearest].site]
            if loss <= _burden(state, run, site, site.mix):
                return False
    return True


@inner_kernel
def _resize(state: StreetState, run: Any) -> None:
    """Give each stop of the trial the next larger or smaller mix, while that suits its new load."""
    for k in range(state.trial[0].sites):
        site = state.sites[state.trial_sites[k]]
        step = 1 if site.trial_load > site.load else -1
        if state.mixes[site.trial_mix].capacity == 0 or site.trial_load == site.load:
            continue
        mix = signed(site.trial_mix)
        lowest = signed(site.first_mix) + (state.mixes[site.first_mix].capacity == 0)
        if mix != site.mix:  # the proposal's own choice may be too large or too small
            mix, step = max(mix - 2, lowest), 1
        least = math.inf
        while lowest <= mix <= site.last_mix:
            option = state.mixes[mix]
            value = run.price[COST] * option.cost + run.price[MOVES] * option.moves
            if value >= least and step > 0:
                break
            value += run.price[UNCOLLECTED] * overflow(state.curve, site, option)
            if value >= least:
                break
            least, site.trial_mix = value, mix
            mix += step


@inner_kernel
def _allowed(state: StreetState, run: Any) -> bool:
    """Whether the trial stays near enough to the limits; in the quench, within those it keeps."""
    trial, strict = state.trial[0], run.quenching and run.feasible
    serves_more = trial.change[UNSERVED] < -1e-12
    for quantity in range(WALK if strict else COST, UNSERVED):
        if trial.change[quantity] > 0 and (run.is_rule[quantity] or not serves_more):
            slack = 0.0 if strict or run.limit[quantity] == 0 else 4 * run.unit[quantity]
            if _over(run, quantity, trial.totals[quantity] + trial.change[quantity] - slack):
                return False
    return True


@inner_kernel
def _step(state: StreetState, lists: SiteLists, run: Any) -> None:
    """Try one random change, and keep it or take it back."""
    trial = state.trial[0]
    begin(state)
    run.done += 0.15
    if not propose(state, lists, run):
        cancel(state)
        return
    threshold = -run.temperature * math.log(1.0 - uniform(run))
    try_walks(state)
    # Work is counted roughly as it takes time: a trial with 15 homes is about 1.
    run.done += 0.15 + 0.01 * trial.homes + 0.001 * trial.pairs
    if trial.choice_m > 0:
        if trial.homes and _hopeless(state, run, threshold):
            cancel(state)
            return
        try_loads(state)
        run.done += 0.04 * trial.homes
    if run.resizes and trial.homes:
        _resize(state, run)
    try_sites(state)
    if _priced(run, trial.change) > threshold or not _allowed(state, run):
        cancel(state)
        return
    for k in range(trial.sites):
        site = state.sites[state.trial_sites[k]]
        state.scratch[k] = site.mix != site.trial_mix
    commit(state)
    for k in range(trial.sites):
        if state.scratch[k]:
            note_change(state, lists, run, state.trial_sites[k])
    _keep_if_best(state, lists, run)


@lean_kernel
def anneal(state: StreetState, lists: SiteLists, runs: Records, until: float) -> None:
    """Carry a run on until it has done this much work."""
    run = runs[0]
    _keep_if_best(state, lists, run)
    _adjust(state, run, 0.0)
    while run.done < until:
        before = run.done
        for _ in range(_STEPS_PER_ADJUSTMENT):
            _step(state, lists, run)
        _adjust(state, run, (run.done - before) / run.sweep)
        if run.done >= run.next_horizon:
            run.next_horizon = run.done + run.sweep
            tighten_horizon(state)
