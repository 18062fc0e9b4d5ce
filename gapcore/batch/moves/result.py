"""What a city's ranked moves achieve: task by task, by neighbourhood and in all."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import Any

import numpy as np

from gapcore.batch.together import Service, Together
from gapcore.model import Instance, Neighbours, Pairs, Plan, ScoredPlan, Sites, assign
from gapcore.model.ground import xy_m
from gapcore.planning import fairness
from gapcore.planning.changes import Task, labelled
from gapcore.planning.scenario import Scenario
from gapcore.solvers.relocation import Relocation, RelocationProblem, replay

# A container emptier than this stands there for something other than the known homes.
UNUSED_FILL = 0.05


@dataclass(frozen=True)
class Asked:
    moves: int
    new: int
    left_out: tuple[str, ...]  # flagged neighbourhoods
    keep_unused: bool


@dataclass(frozen=True)
class RankedTask:
    """A task, and what it does after all those before it."""

    rank: int
    task: Task
    area: str  # where the container goes
    from_area: str
    from_fill: float | None  # how full the model finds that site today
    saved_m: float  # over all residents, for one trip each
    nearer: float  # residents, the newly served among them
    further: float
    newly_served: float
    # The state of the city once it is done.
    mean_walk_m: float
    overflow_share: float
    spent: float


@dataclass(frozen=True, eq=False)
class CityMoves:
    """`chosen` and the scenario's baseline are the two layouts, each scored as one city."""

    scenario: Scenario  # cut down to the sites in use, with no walks: it cannot score a plan
    chosen: ScoredPlan
    asked: Asked
    tasks: tuple[RankedTask, ...]
    names: tuple[str, ...]
    before: tuple[Service, ...]  # by neighbourhood
    after: tuple[Service, ...]
    nearer: float  # residents, against today
    further: float

    @property
    def instance(self) -> Instance:
        return self.scenario.instance


def city_moves(
    city: Together,
    problem: RelocationProblem,
    relocations: Sequence[Relocation],
    before: ScoredPlan,
    after: ScoredPlan,
    asked: Asked,
) -> CityMoves:
    instance, residents = city.instance, city.instance.generators.residents
    rows = np.flatnonzero(before.plan.used | after.plan.used)
    scenario = Scenario(_cut_down(instance, rows))
    scenario.remember_baseline(replace(before, plan=scenario.baseline_plan))
    tasks = labelled(scenario.instance, [_task(instance, rows, each) for each in relocations])
    shift = fairness.shift(instance, assign(instance, before.plan), assign(instance, after.plan))
    return CityMoves(
        scenario,
        replace(after, plan=Plan(after.plan.counts[rows])),
        asked,
        _ranked(city, problem, relocations, tasks, before.plan),
        city.names,
        tuple(city.service(before.plan)),
        tuple(city.service(after.plan)),
        nearer=float(residents[shift.better].sum()),
        further=float(residents[shift.worse].sum()),
    )


def _ranked(
    city: Together,
    problem: RelocationProblem,
    relocations: Sequence[Relocation],
    tasks: Sequence[Task],
    today: Plan,
) -> tuple[RankedTask, ...]:
    instance, given = city.instance, city.instance.assumptions
    residents, waste_m3 = instance.generators.residents, instance.generators.waste_m3
    counted, flows = residents * (problem.counted_m3 > 0), assign(instance, today)
    ranked, spent, used = list[RankedTask](), 0.0, set(np.flatnonzero(today.used).tolist())
    states = pairwise(replay(problem, relocations))
    for step, task, ((old_m, _), (new_m, overflow_m3)) in zip(
        relocations, tasks, states, strict=True
    ):
        origin, served, changed = step.origin, new_m < np.inf, np.flatnonzero(old_m != new_m)
        less_m, people = old_m[changed] - new_m[changed], residents[changed]
        capped_m = np.minimum(old_m[changed], given.max_walk_m) - new_m[changed]
        spent += instance.bins.cost[step.kind] if origin is None else given.move_cost
        spent += given.opening_cost * (step.destination not in used)
        used.add(step.destination)
        ranked.append(
            RankedTask(
                rank=len(ranked) + 1,
                task=task,
                area=city.names[city.site_area[step.destination]],
                from_area="" if origin is None else city.names[city.site_area[origin]],
                from_fill=None
                if origin is None
                else float(flows.load_m3[origin] / flows.capacity_m3[origin]),
                saved_m=float(counted[changed] @ capped_m),
                nearer=float(people[less_m > fairness.NOTICEABLE_M].sum()),
                further=float(people[less_m < -fairness.NOTICEABLE_M].sum()),
                newly_served=float(people[less_m == np.inf].sum()),
                mean_walk_m=float(np.average(new_m[served], weights=waste_m3[served])),
                overflow_share=instance.overflow_share(float(waste_m3[served].sum()) - overflow_m3),
                spent=float(spent),
            )
        )
    return tuple(ranked)


def _task(instance: Instance, rows: np.ndarray, step: Relocation) -> Task:
    """Return the task, with its sites as positions among `rows`."""
    name, sites = instance.bins.names[step.kind], instance.sites
    destination = int(rows.searchsorted(step.destination))
    if step.origin is None:
        return Task("add", name, None, destination)
    ends = [step.origin, step.destination]
    metres = float(np.hypot(*np.ptp(xy_m(instance, sites.lon[ends], sites.lat[ends]), axis=0)))
    return Task("move", name, int(rows.searchsorted(step.origin)), destination, metres)


def _cut_down(instance: Instance, rows: np.ndarray) -> Instance:
    def part(column: Any) -> Any:
        return column[rows] if isinstance(column, np.ndarray) else tuple(column[k] for k in rows)

    return replace(
        instance,
        sites=Sites(*(part(getattr(instance.sites, field.name)) for field in fields(Sites))),
        distances=Pairs.ordered([], [], []),
        today=instance.today and Plan(instance.today.counts[rows]),
        neighbours=Neighbours(),
        roads=None,
        other_containers=(),
    )
