"""The further questions that run in the background: the proof, the moves, the other methods."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gapcore.errors import GapError
from gapcore.messages import Message
from gapcore.model import Figures, Front, ScoredPlan
from gapcore.planning.project import Project
from gapcore.progress import Progress
from gapcore.solvers import METHODS, solve
from gapcore.solvers.bound import Bound, bound_walk
from gapcore.solvers.local_search import walk_by_moves
from gapcore.workspace.queue import Job
from gapcore.workspace.workspace import Workspace

PROOF_SECONDS = 45.0
_CURVE_POINTS = 10
_ROUND_NUMBERS = (1, 2, 5, 10, 20, 30, 50, 75, 100, 200, 300, 500, 1000, 2000)


@dataclass(frozen=True)
class Trial:
    """One method's run on the Compare page."""

    method: str
    front: Front | None
    seconds: float | None = None  # None until it has run to its end
    error: Message | None = None


def proof(workspace: Workspace, project: Project, figures: Figures) -> Job[Bound] | None:
    """The bound for a plan's cost and waste collected. It waits until the solver is done."""
    if workspace.jobs.running("solve") or workspace.conflict:
        return None
    problem, cost, least_m3 = project.scenario.problem, figures.cost, figures.collected_m3
    return workspace.jobs.ensure(
        "proof",
        (workspace.key_in_use, cost, least_m3),
        lambda p: bound_walk(problem, cost, least_m3, seconds=PROOF_SECONDS, progress=p),
    )


def moves_curve(workspace: Workspace, project: Project) -> Job[list[tuple[int, ScoredPlan]]]:
    """The best walk at today's cost, from no move up to moving every container."""
    scenario, settings = project.scenario, project.settings
    containers = int(scenario.baseline.plan.counts.sum())
    fewer = [limit for limit in _ROUND_NUMBERS if limit < 0.9 * containers]
    moves = [0, *fewer[2 - _CURVE_POINTS :], containers]
    budget = scenario.baseline.figures.cost
    return workspace.jobs.ensure(
        "moves",
        # The curve is the same whatever the limit in force, so choosing a point keeps it.
        (workspace.key, replace(settings, max_moves=None)),
        lambda p: walk_by_moves(scenario.problem, budget, moves, settings.options, p),
    )


def compare(workspace: Workspace, project: Project, methods: Sequence[str]) -> None:
    """Run the methods one after another, so that their times can be compared."""
    problem, options = project.scenario.problem, project.settings.options

    def work(progress: Progress) -> list[Trial]:
        trials: list[Trial] = []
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
                trials.append(Trial(method, front, seconds))
            except GapError as error:
                trials.append(Trial(method, None, error=error.message))
        return trials

    workspace.jobs.start("compare", workspace.key_in_use, work)
