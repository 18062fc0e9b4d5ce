"""Background analyses of a project: the bound, the moves curve, robustness, tours and Compare."""

import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from gapcore import routing
from gapcore.errors import GapError
from gapcore.messages import Message
from gapcore.model import Figures, Front, Plan
from gapcore.planning.moves_curve import moves_curve as find_moves_curve
from gapcore.planning.project import Project
from gapcore.planning.robustness import Robustness
from gapcore.planning.robustness import robustness as find_robustness
from gapcore.planning.search import with_routed_picks
from gapcore.progress import Progress
from gapcore.solvers import METHODS, solve
from gapcore.workspace import kept
from gapcore.workspace.jobs import JobKind
from gapcore.workspace.kept import Curve
from gapcore.workspace.queue import Job
from gapcore.workspace.searches import known_curve, problem_key
from gapcore.workspace.workspace import Workspace

if TYPE_CHECKING:
    from gapcore.solvers.bound import Bound

T = TypeVar("T")
PROOF_SECONDS = 45.0


@dataclass(frozen=True)
class Trial:
    """One method's run on the Compare page."""

    method: str
    front: Front | None
    seconds: float | None = None  # None until it has run to its end
    error: Message | None = None


def proof(workspace: Workspace, project: Project, figures: Figures) -> "Job[Bound] | None":
    """Bound the walk at a plan's cost and waste; None until the search and the route are done."""
    if workspace.jobs.running("solve") or figures.estimated or workspace.conflict:
        return None
    scenario = project.scenario

    def work(progress: Progress) -> "Bound":
        from gapcore.solvers.bound import bound_for_plan

        problem = scenario.problem
        return bound_for_plan(problem, figures, seconds=PROOF_SECONDS, progress=progress)

    return _shared_job(workspace, "proof", (problem_key(project), figures), work)


def moves_curve(workspace: Workspace, project: Project) -> Job[Curve] | None:
    """Find the best walk for a few limits on moves; None while the front's search runs."""
    area, settings = project.area, project.settings.without_task()
    defaults = workspace.shared_results.defaults(area, settings)
    key = problem_key(project, settings)
    if job := workspace.jobs.find("moves", key):
        return job
    if curve := known_curve(workspace.shared_results, project):
        return Job.finished(curve)
    if workspace.jobs.running("solve") or workspace.conflict:
        return None

    def work(progress: Progress) -> Curve:
        curve = find_moves_curve(area, settings, progress)
        if defaults and not progress.cancelled:
            defaults.curve = curve
            kept.keep_curve(settings.scenario(area), curve)
        return curve

    return _shared_job(workspace, "moves", key, work)


def robustness(workspace: Workspace, project: Project, plan: Plan) -> Robustness | None:
    """Return how a plan holds under other demands; None until that has been worked out.

    One job does the baseline and the plan, so a page may ask for both.
    """
    scenario, results = project.scenario, workspace.shared_results.analyses
    instance = scenario.instance
    if known := results.get(("robustness", instance.fingerprint, plan)):
        return known
    selected = project.selected
    plans = frozenset({scenario.baseline_plan, plan, *([selected.plan] if selected else [])})

    def work(progress: Progress) -> dict[Plan, Robustness]:
        def one(each: Plan) -> Robustness:
            key = ("robustness", instance.fingerprint, each)
            return results.once(key, lambda _: find_robustness(instance, each))(progress)

        return {each: one(each) for each in plans}

    key = (instance.fingerprint, plans)
    job = workspace.jobs.ensure("robustness", key, work, share=key)
    return job.result[plan] if job.result else None


def tours(
    workspace: Workspace, project: Project, plans: Sequence[Plan]
) -> "list[routing.Route] | None":
    """Return the truck's route through each plan; None until all have been found."""
    instance = project.scenario.instance
    known = [route for plan in plans if (route := routing.known_route(instance, plan))]
    if len(known) == len(plans):
        return known
    return workspace.jobs.ensure(
        "tours",
        (project.scenario, tuple(plans)),
        lambda _: [routing.route(instance, plan) for plan in plans],
    ).result


def compare(workspace: Workspace, project: Project, methods: Sequence[str]) -> None:
    """Run the methods one after another, each from nothing, so that their times compare."""
    scenario, options = project.scenario, project.settings.options

    def work(progress: Progress) -> list[Trial]:
        trials: list[Trial] = []
        problem = scenario.problem
        for number, method in enumerate(methods):
            if progress.cancelled:
                break

            def relay(inner: Progress, number: int = number, method: str = method) -> None:
                growing = [*trials, Trial(method, inner.partial)]
                fraction = (number + inner.fraction) / len(methods)
                progress.report(fraction, METHODS[method].title, growing)

            started, inner = time.perf_counter(), progress.nested(relay)
            inner.report(0)
            try:
                front = solve(problem, method, options, inner)
                seconds = None if progress.cancelled else time.perf_counter() - started
                trials.append(Trial(method, with_routed_picks(scenario, front, inner), seconds))
            except GapError as error:
                trials.append(Trial(method, None, error=error.message))
        return trials

    share = (problem_key(project), tuple(methods))
    workspace.jobs.start("compare", workspace.key_in_use, work, share=share)


def _shared_job(
    workspace: Workspace, kind: JobKind, key: Hashable, work: Callable[[Progress], T]
) -> Job[T]:
    """Return the visitor's job for this key. Work that anybody has finished is not done again."""
    results = workspace.shared_results.analyses
    if job := workspace.jobs.find(kind, key):
        return job
    if (known := results.get((kind, key))) is not None:
        workspace.jobs.drop(kind)
        return Job.finished(known)
    return workspace.jobs.start(kind, key, results.once((kind, key), work), share=key)
