"""One visitor's projects, and what keeps their fronts up to date."""

import itertools
import threading
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import Front, Instance
from gapcore.model.conflicts import check_rules
from gapcore.planning.project import Project, SavedFront
from gapcore.planning.settings import Settings
from gapcore.progress import Progress
from gapcore.solvers import solve
from gapcore.solvers.local_search import improve
from gapcore.workspace.jobs import VisitorJobs
from gapcore.workspace.queue import Job
from gapcore.workspace.shared import SharedResults

MAX_PROJECTS = 5
OWN = "own:"  # starts the key of an area that cannot be loaded again from the picker


class Workspace:
    def __init__(self, jobs: VisitorJobs, shared_results: SharedResults) -> None:
        self.jobs = jobs
        self.shared_results = shared_results
        self.lock = threading.RLock()  # a duplicated tab shares its workspace
        self.projects: dict[str, Project] = {}  # the one in use comes last
        self.notice: Message | None = None
        self.view: dict[str, Any] = {}  # what the screens remember across a reload
        self._numbers = itertools.count(1)

    @property
    def key(self) -> str | None:
        return next(reversed(self.projects), None)

    @property
    def wanted(self) -> Hashable:
        """The key of the area that is being opened, or else of the one in use."""
        return self.jobs.key("area") if self.jobs.running("area") else self.key

    @property
    def project(self) -> Project | None:
        return next(reversed(self.projects.values()), None)

    @property
    def key_in_use(self) -> tuple[str | None, Settings | None]:
        """Names the present area and settings, for the jobs that belong to them."""
        return self.key, self.project.settings if self.project else None

    def open_area(self, key: str | None, load: Callable[[Progress], Instance]) -> None:
        """Load an area in the background, and solve it. Until then the present one stays.

        With no key it is the visitor's own, and starts from its own assumptions.
        """
        if key in self.projects:
            self.return_to(key)
            return
        key, before = key or self._own_key(), self.project if key else None

        def work(progress: Progress) -> Project:
            area = load(progress)
            settings = before.settings.for_area(before.area, area) if before else Settings.of(area)
            try:
                project = Project(area, settings)
            except GapError:
                project = Project(area, Settings.of(area))
            project.scenario.baseline_flows  # noqa: B018 - slow the first time, so done here
            progress.raise_if_cancelled()
            return project

        def collect(job: Job[Project]) -> None:
            if job.result and not job.progress.cancelled:
                self._use(key, job.result)

        self.jobs.start("area", key, work, collect)

    def return_to(self, key: str) -> None:
        self.jobs.drop("area")
        self._use(key, self.projects[key])

    def open_project(self, project: Project) -> None:
        self.jobs.drop("area")
        self._use(self._own_key(), project)

    def change(self, settings: Settings) -> None:
        project = self._project()
        if settings != project.settings:
            if replace(settings, max_moves=project.settings.max_moves) != project.settings:
                self.jobs.drop("moves")
            project.change(settings)
            self.jobs.drop("solve", "compare", "proof")
            if not (project.result and project.result.complete):
                self.solve()

    @property
    def conflict(self) -> Message | None:
        scenario = self._project().scenario
        try:
            check_rules(scenario.instance, scenario.rules)
        except GapError as error:
            return error.message
        return None

    def solve(self) -> None:
        project = self._project()
        problem, settings, earlier = project.scenario.problem, project.settings, project.result
        if self.conflict:
            return

        def work(progress: Progress) -> Front:
            front = solve(problem, settings.method, settings.options, progress)
            if not progress.cancelled and settings == Settings.of(project.area):
                self.shared_results.keep(project.area, front)
            return front

        def collect(job: Job[Front]) -> None:
            front = job.result or job.progress.partial
            if front:
                finished = job.result is not None and not job.progress.cancelled
                # Solving again loses nothing that was found, or improved, before.
                if earlier and (earlier.complete or not finished):
                    front, finished = earlier.front.merged(front), earlier.complete or finished
                project.keep(settings, SavedFront(front, finished))

        self._start_solver(work, collect)

    def improve(self) -> None:
        """Spend more time on the selected plan's cost, collecting no less."""
        project = self._project()
        start, settings, problem = project.selected, project.settings, project.scenario.problem
        if start is None or self.conflict:
            return
        budget, least_m3 = start.figures.cost, start.figures.collected_m3
        selection = project.selection
        # Another seed each time, or pressing the button again would repeat the same search.
        options = settings.options.reseeded(next(self._numbers))

        def collect(job: Job[Front]) -> None:
            if job.result is None:
                return
            known = project.results.get(settings) or SavedFront(job.result, False)
            project.keep(settings, SavedFront(known.front.merged(job.result), known.complete))
            better = project.better_than(start)
            if better is None:
                self.notice = msg("More searching found no better plan at this cost.")
            elif project.selection == selection and not isinstance(selection, str):
                project.select(better.plan)

        self._start_solver(
            lambda p: improve(problem, start.plan, budget, least_m3, options, p), collect
        )

    def _start_solver(
        self, work: Callable[[Progress], Front], collect: Callable[[Job[Front]], None]
    ) -> None:
        self.jobs.drop("proof")
        self.jobs.start("solve", self.key_in_use, work, collect)

    def _use(self, key: str, project: Project) -> None:
        if self.project is project:
            return
        if left := self.project:
            left.results = {left.settings: left.result} if left.result else {}
        self.projects.pop(key, None)
        if len(self.projects) >= MAX_PROJECTS:
            self._forget_one()
        self.projects[key] = project
        self.jobs.drop("solve", "compare", "moves", "proof")
        known = self.shared_results.front(project.area)
        if known and not project.result and project.settings == Settings.of(project.area):
            project.keep(project.settings, SavedFront(known, True))
        if not project.result or not (project.result.complete or key.startswith(OWN)):
            self.solve()

    def _forget_one(self) -> None:
        """The oldest area that can simply be loaded again; failing that, the oldest."""
        spare = [k for k, p in self.projects.items() if not k.startswith(OWN) and not p.has_work]
        forgotten = self.projects.pop((spare or list(self.projects))[0])
        if not spare:
            self.notice = msg(
                "{limit} areas can be open at once, so {name} was closed. Use Save project to "
                "keep an area's work.",
                limit=MAX_PROJECTS,
                name=forgotten.area.name,
            )

    def _own_key(self) -> str:
        return f"{OWN}{next(self._numbers)}"

    def _project(self) -> Project:
        if self.project is None:
            raise GapError(msg("Choose an area first."))
        return self.project
