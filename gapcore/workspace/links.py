"""A view as the query of an address: the area, the settings and the plan. Never a token."""

import base64
import hashlib
import json
import secrets
import zlib
from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode
from weakref import WeakKeyDictionary

import numpy as np

from gapcore.areas.named import Area
from gapcore.errors import GapError
from gapcore.formats.geojson import WRONG_SHAPE
from gapcore.messages import msg
from gapcore.model import Instance
from gapcore.model.picks import DEFAULT_PICK, PICKS
from gapcore.planning.project import Project
from gapcore.planning.project_file import project_from_json
from gapcore.planning.scenario import Scenario
from gapcore.planning.settings import Settings
from gapcore.planning.settings_json import settings_from_json, settings_to_json
from gapcore.progress import Progress
from gapcore.readers import fractions
from gapcore.workspace import keys
from gapcore.workspace.parts import Parts
from gapcore.workspace.workspace import Receiver, Workspace

_SCREEN_CHOICES = ("map_view", "front_view")
_MAX_UNPACKED_BYTES = 2**20
# Finding what differs from the defaults would take a tenth of every click.
_SETTINGS_PARTS: WeakKeyDictionary[Scenario, dict[str, Any]] = WeakKeyDictionary()


def query_of(workspace: Workspace, *, short: bool = False) -> str:
    """Return the query for the present view; empty for an own area that is not shared.

    A `short` one names only the area while that is untouched. Bookmarked, it leads back to
    whatever the visitor has done there since.
    """
    key, project = workspace.key, workspace.project
    if key is None or project is None:
        return ""
    if not keys.is_private(key):
        query = {"area": keys.source(key), "fraction": keys.fraction(key)}
    elif key in workspace.share_ids:
        query = {"shared": workspace.share_ids[key]}
    else:
        return ""
    if not (short and workspace.is_untouched(key)):
        query["view"] = _packed(_view(workspace, project))
    query |= {name: workspace.view.get(name) for name in _SCREEN_CHOICES}
    return urlencode({name: value for name, value in query.items() if value}, safe="/")


def share(workspace: Workspace) -> None:
    """Let links open the present own area, by a random id that opens nothing else."""
    if workspace.key:
        workspace.share_ids.setdefault(workspace.key, secrets.token_hex(16))


def stop_sharing(workspace: Workspace) -> None:
    workspace.share_ids.pop(workspace.key or "", None)


def follow(workspace: Workspace, query: str, areas: Mapping[str, Area], parts: Parts) -> None:
    """Open a link's view as the visitor's own copy. A query that names no area does nothing."""
    given = dict(parse_qsl(query.removeprefix("?")))
    if not given.keys() & {"area", "shared"}:
        return
    view = _unpacked(given["view"]) if "view" in given else None

    def receive(key: str, area: Instance) -> None:
        _open_copy(workspace, key, area, view)
        workspace.view |= {name: given[name] for name in _SCREEN_CHOICES if name in given}

    if "shared" in given:
        _open_shared(workspace, given["shared"], parts, receive)
    elif given["area"] not in areas or keys.is_private(given["area"]):
        raise GapError(msg("This link is for an area that this server does not have."))
    elif given.get("fraction", "general") not in fractions.NAMES:
        raise _damaged()
    else:
        workspace.open_listed(areas[given["area"]], given.get("fraction"), receive)


def _open_shared(workspace: Workspace, share_id: str, parts: Parts, receive: Receiver) -> None:
    digest = parts.store.shared_part(share_id)
    if digest is None:
        raise GapError(msg("This link's area is no longer shared. Ask for a new link."))

    def load(progress: Progress) -> Instance:
        progress.report(0, msg("Opening the link"))
        return parts.area(digest)

    own = (key for key, other in workspace.share_ids.items() if other == share_id)
    workspace.open_area(next(own, keys.OWN + digest[:8]), load, share=digest, receive=receive)


def _open_copy(workspace: Workspace, key: str, area: Instance, view: Any) -> None:
    """Open the view, and leave the visitor's own settings for that area as they are."""
    if view is None and key in workspace.projects:
        workspace.return_to(key)
        return
    if view is not None and view["sites"] != _sites_digest(area):
        workspace.notice = msg(
            "This area's data has changed since the link was made, so its settings and plan "
            "were left out."
        )
        _open_copy(workspace, key, area, None)
        return
    linked = Project(area, Settings.of(area)) if view is None else _project(view, area)
    same_area = [k for k in workspace.projects if _same_area(k, key)]
    alike = [k for k in same_area if workspace.projects[k].settings == linked.settings]
    if alike:
        workspace.return_to(alike[-1])
    else:
        taken = key in workspace.projects and not workspace.is_untouched(key)
        workspace.use(keys.new_copy(key) if taken else key, linked)
    if view is not None and (project := workspace.project):
        selection = linked.selection
        pick = project.picks.get(view["pick"])
        if pick and project.scenario.instance.bins_from_plan(pick.scored.plan) == selection:
            selection = view["pick"]
        project.selection = selection


def _same_area(key: str, other: str) -> bool:
    return (keys.source(key), keys.fraction(key)) == (keys.source(other), keys.fraction(other))


def _view(workspace: Workspace, project: Project) -> dict[str, Any]:
    """A pick's plan is spelt out too, since another search may pick another."""
    named = isinstance(project.selection, str)
    selected = None if named and workspace.jobs.running("solve") else project.selected
    if project.scenario not in _SETTINGS_PARTS:
        _SETTINGS_PARTS[project.scenario] = {
            "sites": _sites_digest(project.area),
            "settings": settings_to_json(project.settings, project.area),
        }
    return {
        **_SETTINGS_PARTS[project.scenario],
        "pick": project.selection if named else None,
        "plan": selected and project.scenario.instance.bins_from_plan(selected.plan),
    }


def _project(view: Mapping[str, Any], area: Instance) -> Project:
    settings = settings_to_json(settings_from_json(view["settings"], area))
    selection = view["pick"] or DEFAULT_PICK if view["plan"] is None else view["plan"]
    data = {"format": 2, "settings": settings, "selection": selection}
    try:
        return project_from_json(data | {"fronts": [], "pins": [], "edits": []}, area, "")
    except GapError as error:
        raise _damaged() from error


def _sites_digest(area: Instance) -> str:
    """Tell one build's site s4 from another's."""
    positions = np.round([area.sites.lon, area.sites.lat], 9).tobytes()
    return hashlib.sha256(repr(tuple(area.sites.ids)).encode() + positions).hexdigest()[:8]


def _packed(view: Mapping[str, Any]) -> str:
    text = json.dumps(view, separators=(",", ":"))
    return base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")


def _unpacked(packed: str) -> dict[str, Any]:
    try:
        unpacker = zlib.decompressobj()
        text = unpacker.decompress(base64.urlsafe_b64decode(packed + "=="), _MAX_UNPACKED_BYTES)
        view = json.loads(text)
        view = {name: view[name] for name in ("sites", "settings", "pick", "plan")}
    except (zlib.error, RecursionError, *WRONG_SHAPE) as error:
        raise _damaged() from error
    if not unpacker.eof or view["pick"] not in (None, *PICKS):
        raise _damaged()
    return view


def _damaged() -> GapError:
    return GapError(msg("This link is damaged, or was cut short. Ask for it again."))
