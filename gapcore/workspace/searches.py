"""The background jobs that fill a project's front and route its plans."""

import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

from gapcore import routing
from gapcore.messages import Message, msg
from gapcore.model import Front, Plan, ScoredPlan
from gapcore.planning.project import Project, SavedFront
from gapcore.planning.scenario import Scenario
from gapcore.planning.search import find_front, with_routed_picks
from gapcore.planning.settings import Settings
from gapcore.progress import Progress
from gapcore.workspace import kept
from gapcore.workspace.jobs import VisitorJobs
from gapcore.workspace.kept import Curve, SearchResult
from gapcore.workspace.queue import Job
from gapcore.workspace.shared import SharedResults

# Lets a click's answer reach the browser first, and spares routing plans that are only passed.
_ROUTE_DELAY_S = 0.3


def problem_key(project: Project, settings: Settings | None = None) -> Hashable:
    """Return a key that is equal for identical problems, whoever poses them."""
    scenario = project.scenario
    return scenario.instance.fingerprint, scenario.rules.forbidden, settings or project.settings


def known_result(shared: SharedResults, project: Project) -> SearchResult | None:
    """Return what anybody's finished search has found for the project's present settings."""
    defaults = shared.defaults(project.area, project.settings)
    return (defaults and defaults.search) or shared.searches.get(problem_key(project))


def known_curve(shared: SharedResults, project: Project) -> Curve | None:
    """Return the moves curve, if anybody has found it. The task in force does not change it."""
    settings = project.settings.without_task()
    defaults = shared.defaults(project.area, settings)
    kept_curve = defaults.curve if defaults else None
    return kept_curve or shared.analyses.get(("moves", problem_key(project, settings)))


def solve(jobs: VisitorJobs, shared: SharedResults, key: Hashable, project: Project) -> None:
    """Search for the present settings' front. What the project has found for them stays."""
    scenario, settings, earlier = project.scenario, project.settings, project.result
    repeated = bool(earlier and earlier.complete)
    defaults = None if repeated else shared.defaults(project.area, settings)
    # A default front is kept for everybody, so it must not depend on one visitor's history.
    start = () if defaults else _start_plans(project) + _curve_plans(shared, project)

    def search(progress: Progress) -> SearchResult:
        front = find_front(scenario, settings.method, settings.options, progress, start)
        result = SearchResult(front, scenario.baseline)
        if defaults and not progress.cancelled:
            defaults.search = result
            kept.keep_front(scenario, result)
        return result

    def collect(job: Job[SearchResult]) -> None:
        if job.result:
            scenario.remember_baseline(job.result.baseline)
        if front := (job.result and job.result.front) or job.progress.partial:
            finished = job.result is not None and not job.progress.cancelled
            front = _merged(earlier.front, front) if earlier else front
            project.keep(settings, SavedFront(front, finished or repeated))

    jobs.drop("proof")
    if not repeated and (known := known_result(shared, project)):
        jobs.drop("solve")
        collect(Job.finished(known))
        return
    share = None if repeated else problem_key(project)
    work = search if repeated else shared.searches.once(share, search)
    jobs.start(
        "solve", key, work, collect, share=share, restart=lambda: solve(jobs, shared, key, project)
    )


def improve(
    jobs: VisitorJobs,
    key: Hashable,
    project: Project,
    attempt: int,
    notify: Callable[[Message], object],
) -> None:
    """Spend more time on the selected plan's cost, collecting no less."""
    scenario, settings = project.scenario, project.settings
    selected, selection = project.selected, project.selection
    if selected is None:
        return
    # Another seed each time, or pressing the button again would repeat the same search.
    options = settings.options.reseeded(attempt)

    def work(progress: Progress) -> tuple[ScoredPlan, Front]:
        from gapcore.solvers import local_search

        instance, problem = scenario.instance, scenario.problem
        start = routing.routed(instance, selected.plan) if selected.figures.estimated else selected
        budget, least_m3 = start.figures.model_cost, start.figures.collected_m3
        found = local_search.improve(problem, start.plan, budget, least_m3, options, progress)
        routed = [routing.routed(instance, scored.plan) for scored in found]
        allowed = [p for p in routed if problem.rules.allow(instance, p.plan, p.figures)]
        return start, replace(found, plans=tuple(allowed), rules=problem.rules)

    def collect(job: Job[tuple[ScoredPlan, Front]]) -> None:
        if job.result is None:
            return
        start, found = job.result
        known = project.results.get(settings) or SavedFront(found, False)
        project.keep(settings, SavedFront(_merged(known.front, found), known.complete))
        better = project.better_than(start)
        if better is None:
            notify(msg("More searching found no better plan at this cost."))
        elif project.selection == selection and (
            not isinstance(selection, str) or project.selected != better
        ):
            project.select(better.plan)

    jobs.drop("proof")
    jobs.start("solve", key, work, collect)


def unrouted(jobs: VisitorJobs, project: Project) -> list[Plan]:
    """Return the plans on show that need a route. A search routes its own picks when it ends."""
    passing = (
        project.selected if jobs.running("solve") and isinstance(project.selection, str) else None
    )
    return [plan for plan in project.unrouted if not (passing and plan == passing.plan)]


def route(jobs: VisitorJobs, project: Project, plans: Sequence[Plan]) -> None:
    """Route some plans in the background, and the picks of a front whose search did not."""
    scenario, settings, result = project.scenario, project.settings, project.result
    estimated = any(pick and pick.scored.figures.estimated for pick in project.picks.values())
    front = result.front if result and estimated and not jobs.running("solve") else None
    key = (scenario, tuple(plans), front)
    if not (plans or front) or jobs.find("route", key):
        return

    def work(progress: Progress) -> Front | None:
        time.sleep(_ROUTE_DELAY_S)
        for plan in plans:
            progress.raise_if_cancelled()
            routing.routed(scenario.instance, plan)
        return front and with_routed_picks(scenario, front, progress)

    def collect(job: Job[Front | None]) -> None:
        if result and job.result and project.results.get(settings) is result:
            project.keep(settings, replace(result, front=job.result))

    jobs.start("route", key, work, collect)


def reuse_baseline_route(old: Scenario, new: Scenario) -> None:
    """Give a new scenario of the same area the baseline's tour, if its stops are the same."""
    before = old.known_baseline
    route_m = getattr(before.figures, "route_m", None)
    same_stops = (before.plan.used == new.baseline_plan.used).all()
    if route_m is not None and same_stops and not before.figures.estimated:
        new.remember_baseline(ScoredPlan.of(new.instance, new.baseline_plan, route_m))


def _start_plans(project: Project) -> tuple[Plan, ...]:
    """Return the plans of the project's latest front that the present search can start from."""

    def kind(settings: Settings) -> Hashable:
        return settings.model, settings.equipment, settings.bins.names, settings.method

    fronts = (
        r.front for s, r in reversed(project.results.items()) if kind(s) == kind(project.settings)
    )
    return tuple(scored.plan for scored in project.front or next(fronts, ()))


def _curve_plans(shared: SharedResults, project: Project) -> tuple[Plan, ...]:
    """Return the curve's plans within the limit on moves, so that a search does no worse."""
    most = project.settings.max_moves
    curve = known_curve(shared, project) if most else None
    return tuple(scored.plan for limit, scored in curve or () if most and limit <= most)


def _merged(earlier: Front, later: Front) -> Front:
    """Return the best of two fronts. A plan's routed figures replace its estimate."""
    both = sorted((*earlier, *later), key=lambda scored: not scored.figures.estimated)
    return replace(earlier, plans=()).merged({scored.plan: scored for scored in both}.values())
