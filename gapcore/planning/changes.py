"""From today's layout to a plan: the tasks, in an order that a crew can carry out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from gapcore.model import Figures, Instance, Pairs, Plan, score
from gapcore.model.arrays import Floats, Ints
from gapcore.model.bins import SPACE_TOLERANCE_M2
from gapcore.model.ground import xy_m
from gapcore.planning.bill import today_or_nothing
from gapcore.planning.ranking import Step, ranked

Action = Literal["move", "add", "remove"]


@dataclass(frozen=True)
class Task:
    """One bin to handle. Sites are rows: a new bin has no origin, a spare one no destination."""

    action: Action
    bin: str
    origin: int | None
    destination: int | None
    metres: float | None = None  # in a straight line
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)  # the city's identifiers
    # Half of a move. Where bins swap places, one is lifted first and set down last.
    held: bool = False


@dataclass(frozen=True, eq=False)
class Changes:
    kept: Ints  # bins by site
    tasks: tuple[Task, ...]  # a task's number is its index plus 1


def changes(instance: Instance, plan: Plan) -> Changes:
    """Return the tasks, most useful first, but never before those that clear their spot."""
    today = today_or_nothing(instance)
    tasks = labelled(instance, _paired(instance, today, plan))
    # Rules may have given a site more space than the instance says.
    used_m2, needed_m2 = (each.counts @ instance.bins.space_m2 for each in (today, plan))
    free_m2 = np.maximum.reduce([instance.sites.space_m2, used_m2, needed_m2]) - used_m2
    groups = [_sequenced(instance, group, free_m2) for group in _grouped(instance, tasks, free_m2)]
    order = ranked(
        instance,
        today.counts @ instance.bins.capacity_m3,
        [_steps(instance, group) for group in groups],
        [len(group) for group in groups],
    )
    kept = np.minimum(plan.counts, today.counts).sum(axis=1)
    return Changes(kept, tuple(task for number in order for task in groups[number]))


def figures_along(instance: Instance, tasks: Sequence[Task]) -> Iterator[Figures]:
    """Yield the figures after each task, without any driving."""
    counts, pairs = today_or_nothing(instance).counts.copy(), instance.pairs
    involved = counts.any(axis=1) | (instance.neighbour_capacity_m3 > 0)
    involved[[row for task in tasks for row, _ in _ends(task)]] = True
    rows = involved[pairs.site]  # the other pairs would only slow each scoring down
    fewer = Pairs(pairs.generator[rows], pairs.site[rows], pairs.metres[rows])
    instance = replace(instance, distances=fewer, roads=None)
    for task in tasks:
        for row, sign in _ends(task):
            counts[row, instance.bins.index(task.bin)] += sign
        yield score(instance, Plan(counts))


def _paired(instance: Instance, today: Plan, plan: Plan) -> list[Task]:
    """Send each bin that leaves to where its type is needed, for the least total distance."""
    # Slow to import, and not needed for the first screen.
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    xy = xy_m(instance, instance.sites.lon, instance.sites.lat)
    rows = np.arange(len(xy))
    tasks = []
    for name, gained in zip(instance.bins.names, (plan.counts - today.counts).T, strict=True):
        leaving = np.repeat(rows, np.maximum(-gained, 0))
        arriving = np.repeat(rows, np.maximum(gained, 0))
        metres = cdist(xy[leaving], xy[arriving])
        froms, tos = linear_sum_assignment(metres)
        tasks += [
            Task("move", name, int(leaving[k]), int(arriving[j]), float(metres[k, j]))
            for k, j in zip(froms, tos, strict=True)
        ]
        tasks += [Task("remove", name, row, None) for row in np.delete(leaving, froms).tolist()]
        tasks += [Task("add", name, None, row) for row in np.delete(arriving, tos).tolist()]
    return tasks


def labelled(instance: Instance, tasks: Sequence[Task]) -> list[Task]:
    """Give each bin that leaves the identifiers of a container of its type at its site."""
    standing = defaultdict(list)
    for each in reversed(instance.containers):
        standing[instance.sites.rows.get(each.site, -1), each.bin.casefold()].append(each.labels)
    return [
        replace(task, labels=there.pop())
        if task.origin is not None and (there := standing[task.origin, task.bin.casefold()])
        else task
        for task in tasks
    ]


def _grouped(instance: Instance, tasks: Sequence[Task], free_m2: Floats) -> list[list[Task]]:
    """Join the tasks that meet at a site which cannot take its new bins until old ones leave."""
    from scipy.cluster.hierarchy import DisjointSet

    arriving_m2 = np.zeros(len(free_m2))
    for task in tasks:
        if task.destination is not None:
            arriving_m2[task.destination] += _space_m2(instance, task)
    tight = arriving_m2 > free_m2 + SPACE_TOLERANCE_M2
    joined, first_at = DisjointSet(range(len(tasks))), dict[int, int]()
    for number, task in enumerate(tasks):
        for row, _ in _ends(task):
            if tight[row]:
                joined.merge(first_at.setdefault(row, number), number)
    return [[tasks[k] for k in group] for group in sorted(map(sorted, joined.subsets()))]


def _sequenced(instance: Instance, group: Sequence[Task], free_m2: Floats) -> list[Task]:
    """Order a group so that each bin finds room, and a cleared spot is soon filled."""
    free = {row: free_m2[row] + SPACE_TOLERANCE_M2 for task in group for row, _ in _ends(task)}
    waiting, done = sorted(group, key=lambda task: task.destination is None), []

    def fits(task: Task) -> bool:
        return task.destination is None or _space_m2(instance, task) <= free[task.destination]

    while waiting:
        task = next(filter(fits, waiting), None)
        if task is None:  # every bin waits for another to leave
            wanted = {each.destination for each in waiting}
            move = next(each for each in waiting if each.origin in wanted - {None})
            task = replace(move, action="remove", destination=None, metres=None, held=True)
            waiting[waiting.index(move)] = replace(move, action="add", origin=None, held=True)
        else:
            waiting.remove(task)
        for row, sign in _ends(task):
            free[row] -= sign * _space_m2(instance, task)
        done.append(task)
    return done


def _steps(instance: Instance, group: Sequence[Task]) -> list[Step]:
    bins = instance.bins
    return [
        (row, sign * bins.capacity_m3[bins.index(task.bin)])
        for task in group
        for row, sign in _ends(task)
    ]


def _ends(task: Task) -> list[tuple[int, int]]:
    """Return a task's sites, each with the change in its number of bins."""
    ends = ((task.origin, -1), (task.destination, 1))
    return [(row, sign) for row, sign in ends if row is not None]


def _space_m2(instance: Instance, task: Task) -> float:
    return float(instance.bins.space_m2[instance.bins.index(task.bin)])
