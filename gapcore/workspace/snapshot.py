"""A workspace at one moment, and its record in the store."""

import ast
import copy
import json
import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from gapcore.cache import code_digest
from gapcore.model import ScoredPlan
from gapcore.planning.project import Project
from gapcore.planning.project_file import project_from_json, project_to_json
from gapcore.readers.upload import Upload
from gapcore.workspace.parts import Parts
from gapcore.workspace.store import Header
from gapcore.workspace.workspace import Workspace

if TYPE_CHECKING:
    from gapcore.workspace.draft import Draft

FORMAT = 1
FORM = "draft"  # the view's name for the own-city form, and the form's key among the drafts
REOPEN = "reopen"  # the view's name for a listed area that a restored visitor was looking at
_LASTING_VIEW = ("language", "own_city", "author", "title")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _ProjectState:
    key: str
    values: tuple[object, ...]
    untouched: bool
    searching: bool
    project: Project = field(compare=False)


@dataclass(frozen=True)
class Snapshot:
    """Quick to take and to compare, and safe to read from another thread."""

    projects: tuple[_ProjectState, ...]
    drafts: Mapping[str, "Draft"]
    share_ids: Mapping[str, str]
    view: Mapping[str, str]  # Python literals, which keep tuples apart from lists

    @classmethod
    def of(cls, workspace: Workspace) -> "Snapshot":
        form = workspace.view.get(FORM)
        return cls(
            tuple(_state(workspace, key) for key in workspace.projects),
            {**workspace.drafts, **({FORM: form} if form else {})},
            dict(workspace.share_ids),
            {name: repr(value) for name, value in workspace.view.items() if _is_plain(value)},
        )

    @property
    def untouched(self) -> bool:
        """Whether the visitor has only looked."""
        own = self.drafts or "own_city" in self.view
        return not own and all(state.untouched for state in self.projects)


def to_record(snapshot: Snapshot, parts: Parts) -> tuple[Header, dict[str, Any]]:
    """Store a snapshot's parts, and return the record that names them."""
    entries = [_entry(state, parts) for state in snapshot.projects]
    used = [entry["area"] for entry in entries]
    used += [saved["part"] for entry in entries for saved in entry["project"]["fronts"]]

    def keep(upload: Upload) -> str:
        files = {"name": upload.name.encode(errors="replace"), "content": upload.content}
        used.append(parts.keep(upload, lambda: files))
        return used[-1]

    drafts = {}
    if snapshot.drafts:
        from gapcore.workspace.draft_json import draft_to_json

        drafts = {key: draft_to_json(draft, keep) for key, draft in snapshot.drafts.items()}
    ids = snapshot.share_ids
    shared = {ids[entry["key"]]: entry["area"] for entry in entries if entry["key"] in ids}
    return Header(sorted(set(used)), shared, snapshot.untouched), {
        "format": FORMAT,
        "code": code_digest(),
        "projects": entries,
        "drafts": drafts,
        "share_ids": dict(ids),
        "view": dict(snapshot.view),
    }


def restore(workspace: Workspace, work: Mapping[str, Any], parts: Parts) -> bool:
    """Fill an empty workspace from a record. Return whether all of it could be read."""
    if work["format"] != FORMAT:
        return False
    # Another release's screens may give the other names another meaning.
    names = work["view"] if work["code"] == code_digest() else _LASTING_VIEW
    workspace.view |= {k: ast.literal_eval(v) for k, v in work["view"].items() if k in names}
    workspace.share_ids = dict(work["share_ids"])
    whole = True
    for entry in work["projects"]:
        last = entry is work["projects"][-1]
        try:
            _restore_project(workspace, entry, parts, in_use=last)
        except Exception:
            _log.exception("A visitor's project could not be restored")
            whole = False
    for key, data in work["drafts"].items():
        try:
            (workspace.view if key == FORM else workspace.drafts)[key] = _draft(data, parts)
        except Exception:
            _log.exception("A visitor's uploads could not be restored")
            whole = False
    return whole


def _state(workspace: Workspace, key: str) -> _ProjectState:
    project = copy.copy(workspace.projects[key])
    project.results = dict(project.results)
    project.pins, project.edits = list(project.pins), list(project.edits)
    searching = key == workspace.key and bool(workspace.jobs.running("solve"))
    if searching and project.result and not project.result.complete:
        del project.results[project.settings]  # it changes every second, and is found again
    values = tuple(getattr(project, each.name) for each in fields(project) if each.init)
    return _ProjectState(key, values, workspace.is_untouched(key), searching, project)


def _entry(state: _ProjectState, parts: Parts) -> dict[str, Any]:
    project, bare = state.project, copy.copy(state.project)
    bare.results = {}
    data = project_to_json(bare)
    for settings, result in project.results.items():
        alone = copy.copy(bare)
        alone.results, alone.edits = {settings: result}, []

        def files(alone: Project = alone) -> dict[str, bytes]:
            return {"front.json": json.dumps(project_to_json(alone)["fronts"][0]).encode()}

        data["fronts"].append(
            {"part": parts.keep(result.front, files), "complete": result.complete}
        )
    baseline = project.scenario.known_baseline.figures
    return {
        "key": state.key,
        "untouched": state.untouched,
        "searching": state.searching,
        "area": parts.keep_area(project.area),
        "baseline_route_m": None if baseline.estimated else getattr(baseline, "route_m", None),
        "project": data,
    }


def _restore_project(
    workspace: Workspace, entry: Mapping[str, Any], parts: Parts, *, in_use: bool
) -> None:
    if entry["untouched"]:
        # Opened again by its key, it follows any change to the city's data.
        if in_use:
            workspace.view[REOPEN] = entry["key"]
        return
    area, saved = parts.area(entry["area"]), entry["project"]["fronts"]
    fronts = [json.loads(parts.files(each["part"])["front.json"]) | each for each in saved]
    project = project_from_json({**entry["project"], "fronts": fronts}, area, area.name)
    for result, each in zip(project.results.values(), saved, strict=True):
        parts.remember(result.front, each["part"])
    scenario, route_m = project.scenario, entry["baseline_route_m"]
    if route_m is not None:
        scenario.remember_baseline(
            ScoredPlan.of(scenario.instance, scenario.baseline_plan, route_m)
        )
    workspace.projects[entry["key"]] = project
    if in_use and entry["searching"] and not (project.result and project.result.complete):
        workspace.solve()


def _draft(data: Any, parts: Parts) -> "Draft":
    from gapcore.workspace.draft_json import draft_from_json

    def fetch(digest: str) -> Upload:
        files = parts.files(digest)
        upload = Upload(files["name"].decode(), files["content"])
        parts.remember(upload, digest)
        return upload

    return draft_from_json(data, fetch)


def _is_plain(value: object) -> bool:
    if type(value) is dict:
        return all(map(_is_plain, value.items()))
    if isinstance(value, list | tuple):
        return type(value) in (list, tuple) and all(map(_is_plain, value))
    if type(value) is float:
        return math.isfinite(value)
    return value is None or type(value) in (str, int, bool)
