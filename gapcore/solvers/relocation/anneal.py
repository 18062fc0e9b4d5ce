"""Choose which bins leave and where they go, by simulated annealing over a list of tasks.

A state is one row (type, origin, destination) for each bin that may be moved or bought, so a
step costs the same in a district as in a city. Overflow has a price, which rises while there is
more than today and falls otherwise. The best state with no more than today is kept.
"""

import math
import time
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gapcore.model.arrays import Ints
from gapcore.progress import Progress
from gapcore.solvers.local_search.kernels import (
    Records,
    inner_kernel,
    lean_kernel,
    random_state,
    uniform,
)
from gapcore.solvers.relocation.evaluator import (
    ABANDONED,
    OVERFLOW,
    UNSERVED,
    WALK,
    RelocationProblem,
    RunningLayout,
    change_bins,
    effects,
    has_space,
    layout_today,
    place,
    uncollected_m3,
)

NOWHERE = -1  # the origin of a new bin, and both ends of an idle task

_STEPS_PER_TASK, _LEAST_STEPS, _MOST_STEPS = 2_000, 200_000, 2_000_000
_BATCHES, _DESCENT_BATCHES = 100, 10
# As shares of what the last task is likely to gain.
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.12, 0.004
# In metres of walk for each m³ of overflow. Its logarithm may travel this far in a whole run.
_FIRST_PRICE, _LEAST_PRICE, _MOST_PRICE, _PRICE_TRAVEL = 50.0, 1.0, 1e5, 40.0
_RUN = np.dtype(
    [
        ("random", np.uint64),
        *((name, float) for name in ("price", "price_step", "most_lost_m3", "least_gain", "best")),
        *((name, np.int64) for name in ("moves", "new_kind", "active")),
    ]
)


@dataclass(frozen=True)
class Allowance:
    moves: int
    new: int
    new_kind: int  # the column of the type that is bought
    least_gain: float  # m³ × metres: a task that saves less walking is not worth doing


class _Tasks(NamedTuple):
    rows: Ints  # the moves, then the purchases
    best: Ints
    untaken: Ints  # today's bins that no task moves, by site and type
    origins: Ints  # (site, type) rows, the least missed first
    destinations: Ints  # the most useful first


def choose_tasks(
    problem: RelocationProblem,
    allowance: Allowance,
    seed: tuple[int, ...],
    seconds: float | None,
    progress: Progress,
) -> Ints:
    """Return rows of (type, origin, destination), in no order."""
    layout, moves = layout_today(problem), min(allowance.moves, int(problem.movable.sum()))
    size = moves + allowance.new
    origins, destinations, gain = _candidates(problem, layout, allowance.new_kind, size)
    rows = np.full((size, 3), NOWHERE, dtype=np.int32)
    if not size or not len(destinations):
        return rows[:0]
    tasks = _Tasks(rows, rows.copy(), problem.movable.copy(), origins, destinations)
    steps = min(max(_STEPS_PER_TASK * size, _LEAST_STEPS), _MOST_STEPS) // _BATCHES
    most_lost_m3 = uncollected_m3(layout.totals) + problem.spare_m3
    prices = (_FIRST_PRICE, math.exp(_PRICE_TRAVEL / (steps * _BATCHES)))
    limits = (most_lost_m3, allowance.least_gain, layout.totals[WALK])
    run = np.array([(random_state(seed), *prices, *limits, moves, allowance.new_kind, 0)], _RUN)
    _anneal(problem, layout, tasks, run, 0, 0.0)  # compiles off the clock

    began, done, scale = time.monotonic(), 0.0, max(gain, allowance.least_gain)
    while done < 1:
        progress.raise_if_cancelled()
        cooled = (_LAST_TEMPERATURE / _FIRST_TEMPERATURE) ** done
        _anneal(problem, layout, tasks, run, steps, scale * _FIRST_TEMPERATURE * cooled)
        done = max(done + 1 / _BATCHES, (time.monotonic() - began) / seconds if seconds else 0.0)
        progress.report(done)
    _restore_best(problem, layout, tasks, run)
    _anneal(problem, layout, tasks, run, steps * _DESCENT_BATCHES, 0.0)
    return tasks.best[tasks.best[:, 2] != NOWHERE]


def _candidates(
    problem: RelocationProblem, layout: RunningLayout, kind: int, size: int
) -> tuple[Ints, Ints, float]:
    """Rank the origins and the destinations by their effect alone; guess the last task's gain."""
    origins = np.argwhere(problem.movable).astype(np.int32)
    taken = effects(problem, layout, origins[:, 0], origins[:, 1], -1)
    loss = taken[:, WALK] + _FIRST_PRICE * uncollected_m3(taken)
    sites = np.flatnonzero(np.diff(problem.site_start)).astype(np.int32)
    smallest = np.full(len(sites), problem.bin_m2.argmin())
    kinds = np.where(problem.space_m2[sites] >= problem.bin_m2[kind], kind, smallest)
    placed = effects(problem, layout, sites, kinds, 1)
    gain = -placed[:, WALK] - _FIRST_PRICE * uncollected_m3(placed)
    useful = np.argsort(-gain, kind="stable")[: np.isfinite(gain).sum()]
    # About ten sites serve the same homes, and only one of them will be taken.
    last_gain = gain[useful[min(10 * size, len(useful) // 2)]] if len(useful) else 0.0
    return origins[np.lexsort((loss, taken[:, ABANDONED] > 0))], sites[useful], float(last_gain)


def _restore_best(
    problem: RelocationProblem, layout: RunningLayout, tasks: _Tasks, run: Records
) -> None:
    for rows, sign in ((tasks.rows, -1), (tasks.best, 1)):
        for kind, origin, destination in rows[rows[:, 2] != NOWHERE].tolist():
            change_bins(problem, layout, destination, kind, sign)
            run["active"] += sign
            if origin != NOWHERE:
                change_bins(problem, layout, origin, kind, -sign)
                tasks.untaken[origin, kind] -= sign
    tasks.rows[:] = tasks.best
    run["price"], run["price_step"] = _LEAST_PRICE, 1.0


@lean_kernel
def _anneal(
    problem: RelocationProblem,
    layout: RunningLayout,
    tasks: _Tasks,
    runs: Records,
    steps: int,
    temperature: float,
) -> None:
    """At temperature 0 this is a descent, which never has more overflow than today."""
    run, totals = runs[0], layout.totals
    for _ in range(steps):
        lost_m3 = totals[OVERFLOW] + totals[UNSERVED]
        step = run.price_step if lost_m3 > run.most_lost_m3 else 1 / run.price_step
        run.price = min(max(run.price * step, _LEAST_PRICE), _MOST_PRICE)
        row = int(uniform(run) * len(tasks.rows))
        old = int(tasks.rows[row, 0]), int(tasks.rows[row, 1]), int(tasks.rows[row, 2])
        new = _propose(problem, tasks, run, row < run.moves, old)
        if new == old:
            continue
        before = totals[WALK] + run.price * lost_m3
        fits = _replace(problem, layout, tasks, old, new)
        lost_m3, more = totals[OVERFLOW] + totals[UNSERVED], int(new[2] >= 0) - int(old[2] >= 0)
        rise = totals[WALK] + run.price * lost_m3 + more * run.least_gain - before
        clean = lost_m3 <= run.most_lost_m3
        allowed = fits and totals[ABANDONED] < 0.5 and (clean or temperature > 0)
        if not (allowed and rise < -temperature * math.log(1 - uniform(run)) - 1e-9):
            _replace(problem, layout, tasks, new, old)
            continue
        tasks.rows[row, 0], tasks.rows[row, 1], tasks.rows[row, 2] = new
        run.active += more
        if clean and totals[WALK] + run.active * run.least_gain < run.best:
            run.best = totals[WALK] + run.active * run.least_gain
            for each in range(len(tasks.rows)):
                for column in range(3):
                    tasks.best[each, column] = tasks.rows[each, column]


@inner_kernel
def _replace(
    problem: RelocationProblem,
    layout: RunningLayout,
    tasks: _Tasks,
    old: tuple[int, int, int],
    new: tuple[int, int, int],
) -> bool:
    """Undo one task and do another. Return whether every bin placed had space."""
    (old_kind, old_origin, old_end), (kind, origin, end), fits = old, new, True
    new_origin = origin != old_origin or kind != old_kind
    new_end = end != old_end or kind != old_kind
    if new_end and old_end != NOWHERE:
        place(problem, layout, old_end, old_kind, -1)
    if new_origin and origin != NOWHERE:
        place(problem, layout, origin, kind, -1)
        tasks.untaken[origin, kind] -= 1
    if new_origin and old_origin != NOWHERE:
        fits = has_space(problem, layout, old_origin, old_kind)
        place(problem, layout, old_origin, old_kind, 1)
        tasks.untaken[old_origin, old_kind] += 1
    if new_end and end != NOWHERE:
        fits = fits and has_space(problem, layout, end, kind)
        place(problem, layout, end, kind, 1)
    return fits


@inner_kernel
def _propose(
    problem: RelocationProblem, tasks: _Tasks, run: Any, is_move: bool, old: tuple[int, int, int]
) -> tuple[int, int, int]:
    """Return a task to take the place of `old`; `old` itself if the draw leads nowhere."""
    kind, origin, end = old
    idle, way = end == NOWHERE, uniform(run)
    if not idle and way < 0.02:
        return NOWHERE, NOWHERE, NOWHERE
    if not idle and way < 0.37:
        return kind, origin, _site_near(problem, run, end)
    if idle or way < 0.67 or not is_move:
        end = int(tasks.destinations[_rank(run, len(tasks.destinations), 5 * len(tasks.rows))])
    if not is_move:
        return run.new_kind, NOWHERE, end
    if not idle and way < 0.57:
        return kind, origin, end
    way = uniform(run)
    if idle or way < 0.5:
        pick = _rank(run, len(tasks.origins), len(tasks.rows))
        origin, kind = int(tasks.origins[pick, 0]), int(tasks.origins[pick, 1])
    elif way < 0.65:
        origin, kind = _bin_near(problem, tasks, run, origin)
    elif way < 0.8:
        origin, kind = _bin_near(problem, tasks, run, end)
    else:
        # A short move, whose two ends only pay together.
        origin, kind = _bin_near(problem, tasks, run, end)
        end = _site_near(problem, run, end)
    return (kind, origin, end) if origin != NOWHERE and tasks.untaken[origin, kind] > 0 else old


@inner_kernel
def _rank(run: Any, count: int, spread: int) -> int:
    """Draw from 0 up to `count`, with a chance in proportion to 1 / (rank + spread)."""
    return min(int(spread * ((count / spread + 1) ** uniform(run) - 1)), count - 1)


@inner_kernel
def _generator_near(problem: RelocationProblem, run: Any, site: int) -> int:
    first, count = problem.site_start[site], problem.site_start[site + 1] - problem.site_start[site]
    return int(problem.site_generator[first + _rank(run, min(count, 30), 2)]) if count else NOWHERE


@inner_kernel
def _site_near(problem: RelocationProblem, run: Any, site: int) -> int:
    generator = _generator_near(problem, run, site)
    if generator == NOWHERE:
        return site
    first = problem.generator_start[generator]
    count = problem.generator_start[generator + 1] - first
    return int(problem.generator_site[first + _rank(run, min(count, 30), 3)])


@inner_kernel
def _bin_near(problem: RelocationProblem, tasks: _Tasks, run: Any, site: int) -> tuple[int, int]:
    """Return the site and type of one of today's bins nearby that no task moves yet."""
    generator = _generator_near(problem, run, site)
    if generator != NOWHERE:
        start = problem.generator_start
        for pair in range(start[generator], start[generator + 1]):
            other = int(problem.generator_site[pair])
            for kind in range(len(problem.bin_m3)):
                if tasks.untaken[other, kind] > 0 and uniform(run) < 0.5:
                    return other, kind
    return NOWHERE, NOWHERE
