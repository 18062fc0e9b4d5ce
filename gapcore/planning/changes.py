"""From today's layout to a plan: what stays, what moves where, and what must be bought."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from gapcore.model import Instance, Plan
from gapcore.model.arrays import Ints
from gapcore.model.ground import xy_m

Action = Literal["move", "add", "remove"]


@dataclass(frozen=True)
class Task:
    """One bin to handle. Sites are rows: a new bin has no origin, a spare one no destination."""

    action: Action
    bin: str
    origin: int | None
    destination: int | None
    metres: float | None = None  # in a straight line


@dataclass(frozen=True, eq=False)
class Changes:
    kept: Ints  # bins by site
    tasks: tuple[Task, ...]

    def count(self, action: Action) -> int:
        return sum(task.action == action for task in self.tasks)


def changes(instance: Instance, plan: Plan) -> Changes:
    """A bin that leaves goes where its type is needed, paired for the least total distance."""
    # Slow to import, and not needed for the first screen.
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    today = _today(instance, plan)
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
    # Removals first and new bins last, which clears most spots before they are needed.
    tasks.sort(key=lambda task: ("remove", "move", "add").index(task.action))
    return Changes(np.minimum(plan.counts, today.counts).sum(axis=1), tuple(tasks))


def still_to_spend(instance: Instance, plan: Plan) -> float:
    """The bins that the city does not own yet, and the opening of new sites."""
    today = _today(instance, plan)
    to_buy = np.maximum(plan.counts.sum(axis=0) - today.counts.sum(axis=0), 0)
    opened = np.count_nonzero(plan.used & ~today.used)
    return float(to_buy @ instance.bins.cost + opened * instance.assumptions.opening_cost)


def _today(instance: Instance, plan: Plan) -> Plan:
    return instance.today or Plan(np.zeros_like(plan.counts))
