"""The few moves and purchases that save most walking, ranked, on an area as large as a city."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from gapcore.model.arrays import Floats
from gapcore.progress import Progress
from gapcore.solvers.relocation.anneal import Allowance, choose_tasks
from gapcore.solvers.relocation.evaluator import (
    OVERFLOW,
    WALK,
    RelocationProblem,
    change_bins,
    layout_today,
    relocation_problem,
    uncollected_m3,
)
from gapcore.solvers.relocation.ranking import Relocation, rank_tasks

__all__ = [
    "Allowance",
    "RankedTasks",
    "Relocation",
    "RelocationProblem",
    "relocation_problem",
    "replay",
    "search",
]


@dataclass(frozen=True)
class RankedTasks:
    tasks: tuple[Relocation, ...]
    gain: float  # the walking saved, in m³ × metres


def search(
    problem: RelocationProblem,
    site_xy: Floats,
    allowance: Allowance,
    seed: tuple[int, ...],
    seconds: float | None = None,
    progress: Progress | None = None,
) -> RankedTasks:
    """With no `seconds`, a seed always gives the same tasks."""
    progress = progress or Progress()
    tasks, most = list[Relocation](), allowance.moves + allowance.new
    # Some changes keep overflow down only together, and fit no list that can stop anywhere. Then
    # the search goes on from the tasks that do fit, with fewer at once if none did.
    while most:
        bought = sum(task.origin is None for task in tasks)
        moves, new = allowance.moves - len(tasks) + bought, allowance.new - bought
        rest = replace(allowance, moves=min(moves, most), new=min(new, most))
        remaining = _after(problem, tasks)
        chosen = choose_tasks(remaining, rest, seed, seconds, progress)
        ranked, stuck = rank_tasks(remaining, chosen, site_xy, allowance.least_gain, progress)
        tasks += ranked
        if stuck:
            most = min(most, len(chosen)) // (1 if ranked else 2)
        elif not ranked or most >= max(moves, new):
            break
        progress = progress.nested(lambda _: None)  # the bar is full already
    before, after = (layout_today(each).totals[WALK] for each in (problem, _after(problem, tasks)))
    return RankedTasks(tuple(tasks), float(before - after))


def _after(problem: RelocationProblem, tasks: Sequence[Relocation]) -> RelocationProblem:
    """Return the problem that starts once some tasks are done, and undoes none of them."""
    counts, movable = problem.today.copy(), problem.movable.copy()
    space_m2 = problem.space_m2.copy()
    for task in tasks:
        counts[task.destination, task.kind] += 1
        movable[task.destination] = 0
        if task.origin is not None:
            counts[task.origin, task.kind] -= 1
            movable[task.origin], space_m2[task.origin] = 0, 0.0
    later = problem._replace(today=counts, movable=movable, space_m2=space_m2)
    before_m3, after_m3 = (uncollected_m3(layout_today(each).totals) for each in (problem, later))
    return later._replace(spare_m3=float(problem.spare_m3 + before_m3 - after_m3))


def replay(
    problem: RelocationProblem, tasks: Iterable[Relocation]
) -> Iterator[tuple[Floats, float]]:
    """Yield each generator's walk and the m³ that overflow: today, then after each task."""
    layout = layout_today(problem)
    yield layout.walk_m.copy(), float(layout.totals[OVERFLOW])
    for task in tasks:
        change_bins(problem, layout, task.destination, task.kind, 1)
        if task.origin is not None:
            change_bins(problem, layout, task.origin, task.kind, -1)
        yield layout.walk_m.copy(), float(layout.totals[OVERFLOW])
