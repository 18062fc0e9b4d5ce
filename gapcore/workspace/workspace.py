"""One visitor's projects, and what keeps their fronts up to date."""

import itertools
import threading
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gapcore.areas.named import Area
from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import Instance
from gapcore.model.conflicts import check_rules
from gapcore.model.picks import DEFAULT_PICK
from gapcore.planning.project import Project
from gapcore.planning.settings import Settings
from gapcore.progress import Progress
from gapcore.readers.fractions import GENERAL
from gapcore.workspace import keys, searches
from gapcore.workspace.jobs import VisitorJobs
from gapcore.workspace.queue import Job
from gapcore.workspace.shared import SharedResults

if TYPE_CHECKING:
    from gapcore.workspace.draft import Draft

MAX_PROJECTS = 8

Receiver = Callable[[str, Instance], object]  # of a project's key and its loaded area


class Workspace:
    def __init__(self, jobs: VisitorJobs, shared_results: SharedResults, folder: Path) -> None:
        self.jobs = jobs
        self.shared_results = shared_results
        self.folder = folder  # for the visitor's own files; it may not exist yet
        self.lock = threading.RLock()  # the tabs of one browser share a workspace
        self.projects: dict[str, Project] = {}  # the one in use comes last
        self.drafts: dict[str, Draft] = {}  # by source: builds an own area's other fractions
        self.share_ids: dict[str, str] = {}  # by key: the own areas that a link may open
        self.notice: Message | None = None
        self.view: dict[str, Any] = {}  # what the screens remember; plain values are saved
        self._attempts = itertools.count(1)

    @property
    def key(self) -> str | None:
        return next(reversed(self.projects), None)

    @property
    def wanted(self) -> str | None:
        """The key of the area that is being opened, or else of the one in use."""
        return str(self.jobs.key("area")) if self.jobs.running("area") else self.key

    @property
    def project(self) -> Project | None:
        return next(reversed(self.projects.values()), None)

    @property
    def key_in_use(self) -> tuple[str | None, Settings | None]:
        """Names the present area and settings, for the jobs that belong to them."""
        return self.key, self.project.settings if self.project else None

    def open_area(
        self,
        key: str | None,
        load: Callable[[Progress], Instance],
        *,
        share: Hashable = None,
        downloads: bool = False,
        receive: Receiver | None = None,
    ) -> None:
        """Load an area in the background, and solve it. Until then the present one stays.

        With no key it is the visitor's own. `receive` takes the place of starting a new project.
        """
        if key in self.projects and not receive:
            self.return_to(key)
            return
        key = key or keys.new_own()

        def collect(job: Job[Instance]) -> None:
            if job.result and not job.progress.cancelled:
                try:
                    (receive or self._start_project)(key, job.result)
                except GapError as error:
                    self.notice = error.message

        queue: Any = "downloads" if downloads else None
        self.jobs.start("area", key, load, collect, share=share, queue=queue)

    def open_listed(
        self, area: Area, fraction: str | None = None, receive: Receiver | None = None
    ) -> None:
        """Open an area of the picker. One that is in memory waits for no queue."""
        fraction = None if fraction == GENERAL else fraction
        key, shared = keys.with_fraction(area.key, fraction), self.shared_results
        if (instance := shared.loaded(area, fraction)) and (receive or key not in self.projects):
            self.jobs.drop("area")
            (receive or self._start_project)(key, instance)
            return
        self.open_area(
            key,
            lambda progress: shared.load(area, fraction, progress),
            share=(area, fraction),
            downloads=area.needs_download,
            receive=receive,
        )

    def open_draft(self, draft: "Draft", key: str | None = None) -> None:
        """Build and open the visitor's own area."""

        def receive(key: str, area: Instance) -> None:
            self._start_project(key, area)
            if area.other_containers:
                self.drafts.setdefault(keys.source(key), draft)

        downloads = draft.needs_download
        self.open_area(key, draft.build, downloads=downloads, receive=receive)

    def open_project(self, project: Project) -> None:
        self.jobs.drop("area")
        self.use(keys.new_own(), project, resume=False)

    def return_to(self, key: str) -> None:
        self.jobs.drop("area")
        self.use(key, self.projects[key], resume=not keys.is_own(key))

    def use(self, key: str, project: Project, *, resume: bool = True) -> None:
        """Make a project the present one. With `resume`, an unfinished search goes on."""
        if self.project is project:
            return
        if left := self.project:
            left.results = {left.settings: left.result} if left.result else {}
        self.projects.pop(key, None)
        if len(self.projects) >= MAX_PROJECTS:
            self._close_one()
        self.projects[key] = project
        self.jobs.drop("solve", "compare", "moves", "proof", "robustness", "route", "tours")
        if not project.result or (resume and not project.result.complete):
            self.solve()

    def use_defaults(self, key: str, area: Instance) -> None:
        self.use(key, Project(area, Settings.of(area)))

    def change(self, settings: Settings) -> None:
        project = self._project()
        if settings != project.settings:
            if settings.without_task() != project.settings.without_task():
                self.jobs.drop("moves")
            before = project.scenario
            project.change(settings)
            searches.reuse_baseline_route(before, project.scenario)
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
        if not self.conflict:
            searches.solve(self.jobs, self.shared_results, self.key_in_use, self._project())

    def improve(self) -> None:
        if not self.conflict:
            attempt = next(self._attempts)
            searches.improve(self.jobs, self.key_in_use, self._project(), attempt, self._notify)

    def is_untouched(self, key: str) -> bool:
        """Whether a project holds nothing that opening its area again would not give."""
        project = self.projects[key]
        defaults = self.shared_results.defaults(project.area, project.settings)
        if defaults is None or project.has_work or project.selection != DEFAULT_PICK:
            return False
        result = project.result if project.result and project.result.complete else None
        return not result or bool(defaults.search and defaults.search.front is result.front)

    def clear(self) -> None:
        """Forget everything but the language."""
        self.jobs.drop_all()
        self.projects, self.drafts, self.share_ids, self.notice = {}, {}, {}, None
        self.view = {name: value for name, value in self.view.items() if name == "language"}

    def _start_project(self, key: str, area: Instance) -> None:
        """A listed area takes over the assumptions that the visitor has changed."""
        before, settings = self.project, Settings.of(area)
        carries = before and (not keys.is_own(key) or keys.fraction(key))
        try:
            carried = (
                before.settings.for_area(before.area, area) if before and carries else settings
            )
            project = Project(area, carried)
        except GapError:
            project = Project(area, settings)
        self.use(key, project)

    def _close_one(self) -> None:
        """Close the oldest area that can simply be loaded again; failing that, the oldest."""
        spare = [k for k, p in self.projects.items() if not keys.is_own(k) and not p.has_work]
        key = (spare or list(self.projects))[0]
        closed = self.projects.pop(key)
        self.share_ids.pop(key, None)
        if keys.source(key) not in map(keys.source, self.projects):
            self.drafts.pop(keys.source(key), None)
        if not spare:
            self.notice = msg(
                "{limit} areas can be open at once, so {name} was closed. Use Save project to "
                "keep an area's work.",
                limit=MAX_PROJECTS,
                name=closed.area.name,
            )

    def _notify(self, message: Message) -> None:
        self.notice = message

    def _project(self) -> Project:
        if self.project is None:
            raise GapError(msg("Choose an area first."))
        return self.project
