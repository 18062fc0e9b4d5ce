"""The best moves in a city: build it as one instance, search, then score the merged layout."""

from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gapcore import routing
from gapcore.areas.named import Area
from gapcore.batch.moves.result import UNUSED_FILL, Asked, CityMoves, city_moves
from gapcore.batch.parallel import run_tasks
from gapcore.batch.steps import SavedStep, part_of, sources_digest
from gapcore.batch.survey import FLAG_UNSERVED_SHARE
from gapcore.batch.together import Together, build_together, no_containers
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Instance, Plan, ScoredPlan, assign
from gapcore.model.arrays import Bools
from gapcore.model.ground import xy_m
from gapcore.planning.bill import today_or_nothing
from gapcore.progress import Progress
from gapcore.solvers import relocation

MAX_TASKS = 5_000
# A task must save more than this: ten residents walking 10 m less.
LEAST_GAIN_RESIDENT_M = 100.0
# The better one is kept. Not one a core, so that every machine gives the same result.
_SEARCHES = 2


@dataclass(frozen=True)
class MovesRequest:
    areas: tuple[Area, ...]  # of one city
    moves: int
    new: int = 0
    equipment: str | None = None
    bins: tuple[str, ...] | None = None  # the types that may be bought
    seed: int = 0
    seconds: float | None = None
    keep_unused: bool = False  # take no container that almost no known home uses
    left_out: tuple[str, ...] = ()  # flagged neighbourhoods, which the report names

    def __post_init__(self) -> None:
        if not 0 < self.moves + self.new <= MAX_TASKS:
            raise GapError(
                msg(
                    "The containers to move and to buy must add up to between 1 and {limit:,}, "
                    "not {count:,}.",
                    limit=MAX_TASKS,
                    count=self.moves + self.new,
                )
            )
        if not self.areas:
            raise GapError(msg("Choose at least one neighbourhood."))
        if len({area.city for area in self.areas}) > 1:
            raise GapError(msg("Containers move within one city. Name that city's own folder."))

    def without(self, flagged: Collection[str]) -> "MovesRequest":
        areas = tuple(area for area in self.areas if area.title not in flagged)
        if not areas:
            raise GapError(
                msg("Every neighbourhood has few or no containers. Include the flagged ones.")
            )
        left_out = tuple(area.title for area in self.areas if area.title in flagged)
        return replace(self, areas=areas, left_out=left_out)

    @property
    def key(self) -> tuple[object, ...]:
        """Everything that decides the result."""
        asked = (self.moves, self.new, self.equipment, self.bins, self.seed, self.seconds)
        return sources_digest(self.areas), *asked, self.keep_unused, self.left_out

    @property
    def saved(self) -> SavedStep[CityMoves]:
        return SavedStep("moves", self.key)


def best_moves(
    request: MovesRequest,
    progress: Progress,
    *,
    workers: int | None = None,
    cluster: str | None = None,
) -> CityMoves:
    """Each finished step is kept in the cache, so a stopped run resumes from there."""
    return request.saved.read_or(lambda: _best_moves(request, progress, workers, cluster))


def built_for_moves(request: MovesRequest, progress: Progress) -> Together:
    areas, equipment = request.areas, request.equipment
    saved = SavedStep[Together](sources_digest(areas), equipment, namespace="city-instances")
    city = saved.read_or(lambda: build_together(areas, equipment, progress, new_sites=True))
    if city.instance.today is None and not request.new:
        raise no_containers(request.areas)
    return replace(city, instance=replace(city.instance, today=today_or_nothing(city.instance)))


def _best_moves(
    request: MovesRequest, progress: Progress, workers: int | None, cluster: str | None
) -> CityMoves:
    city = built_for_moves(request, part_of(progress, 0, 0.4))
    instance, today = city.instance, today_or_nothing(city.instance)
    flows = assign(instance, today)
    kept = request.keep_unused & (flows.load_m3 < UNUSED_FILL * flows.capacity_m3)
    problem = relocation.relocation_problem(instance, _sought(city), kept)
    searching = part_of(progress, 0.4, 0.6, msg("Choosing the containers and their places"))
    tasks = _search(request, instance, problem, searching, workers, cluster)
    counts = today.counts.copy()
    for task in tasks:
        counts[task.destination, task.kind] += 1
        if task.origin is not None:
            counts[task.origin, task.kind] -= 1
    progress.report(0.6, msg("Routing the trucks, today and after the moves"))
    with ThreadPoolExecutor(1 if workers == 1 else 2) as threads:
        before, after = threads.map(partial(_routed, request, instance), (today, Plan(counts)))
    asked = Asked(request.moves, request.new, request.left_out, request.keep_unused)
    return city_moves(city, problem, tasks, before, after, asked)


def _sought(city: Together) -> Bools:
    """Mark the homes that should get a container if they have none within reach.

    They are those of a largely unserved neighbourhood, which is only here because someone asked.
    """
    services = city.service(today_or_nothing(city.instance))
    lacking = [each.unserved > FLAG_UNSERVED_SHARE * each.residents for each in services]
    return np.array(lacking, dtype=float) @ city.residents > 0


def _search(
    request: MovesRequest,
    instance: Instance,
    problem: relocation.RelocationProblem,
    progress: Progress,
    workers: int | None,
    cluster: str | None,
) -> Sequence[relocation.Relocation]:
    allowance = relocation.Allowance(
        request.moves,
        request.new,
        _type_to_buy(instance, request.bins),
        LEAST_GAIN_RESIDENT_M * instance.assumptions.waste_m3_per_resident,
    )
    xy = xy_m(instance, instance.sites.lon, instance.sites.lat)
    saved = [SavedStep[relocation.RankedTasks](request.key, run) for run in range(_SEARCHES)]
    found = {run: kept for run, step in enumerate(saved) if (kept := step.read())}
    done = [float(run in found) for run in range(_SEARCHES)]

    def follow(run: int) -> Progress | None:
        def report(search: Progress) -> None:
            done[run] = search.fraction
            progress.report(sum(done) / _SEARCHES)

        return None if cluster else progress.nested(report)

    waiting = {
        run: (problem, xy, allowance, (request.seed, run), request.seconds, follow(run))
        for run in range(_SEARCHES)
        if run not in found
    }
    # Threads, which share the city's arrays.
    outcomes = run_tasks(relocation.search, waiting, workers=workers, cluster=cluster, threads=True)
    errors = []
    for outcome in outcomes:
        if outcome.value is not None:
            found[outcome.key] = saved[outcome.key].write(outcome.value)
        elif outcome.error:
            errors.append(outcome.error)
    progress.raise_if_cancelled()
    if errors:
        raise GapError(errors[0])
    return max((found[run] for run in sorted(found)), key=lambda ranked: ranked.gain).tasks


def _type_to_buy(instance: Instance, names: Sequence[str] | None) -> int:
    """Return the column of the commonest allowed type today; of equals, the largest."""
    bins, in_use = instance.bins, today_or_nothing(instance).counts.sum(axis=0)
    allowed = [bins.index(name) for name in names or bins.names]
    return max(allowed, key=lambda column: (in_use[column], bins.capacity_m3[column]))


def _routed(request: MovesRequest, instance: Instance, plan: Plan) -> ScoredPlan:
    if instance.roads is None:
        return ScoredPlan.of(instance, plan)
    stops = np.packbits(plan.used).tobytes()
    saved = SavedStep[float]("route", sources_digest(request.areas), stops)
    return ScoredPlan.of(
        instance, plan, saved.read_or(lambda: routing.route(instance, plan).metres)
    )
