"""The area picker: presets, the neighbourhoods of city folders, and the visitor's own."""

from dataclasses import replace
from pathlib import Path

import streamlit as st

from gapcore.areas.named import Area, area_starting_with, default_area, fractions_of, list_areas
from gapcore.errors import ContainersDownloadError, DownloadError, GapError, ResidentsUnknownError
from gapcore.messages import Text, msg
from gapcore.paths import APP_DIR, cities_dir
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace import Workspace, keys
from gapcore.workspace.snapshot import REOPEN

_ELSEWHERE = "elsewhere:"
_FIRST_WAIT_SECONDS = 0.4  # an area that is ready by then is on the first screen


def known(workspace: Workspace) -> dict[str, Area]:
    """Return by key the server's areas, then the neighbourhoods of the visitor's own city."""
    found = _listed(workspace, cities_dir())
    if folder := workspace.view.get("own_city"):
        own = (area for area in _listed(workspace, Path(folder)) if not area.preset)
        found += [replace(area, key=keys.OWN_CITY + area.key) for area in own]
    return {area.key: area for area in found}


def open_first(workspace: Workspace) -> None:
    """Open the area that a returning visitor was looking at, or else the default one."""
    key = workspace.view.pop(REOPEN, "")
    if key or (workspace.project is None and workspace.jobs.latest("area") is None):
        areas = known(workspace)
        if area := areas.get(keys.source(key)):
            workspace.open_listed(area, keys.fraction(key), workspace.use_defaults)
        elif workspace.project is None:
            workspace.open_listed(default_area(list(areas.values())))
        workspace.jobs.wait("area", _FIRST_WAIT_SECONDS)


def open_in_explore(context: PageContext, area: Area) -> None:
    context.workspace.open_listed(area)
    st.session_state["go-to"] = "explore"


def fractions(workspace: Workspace) -> list[str]:
    """Return the waste fractions that the present area can be opened for."""
    key, project = workspace.key, workspace.project
    if key is None or project is None:
        return []
    found = fractions_of(project.area)
    if len(found) > 1 and not (
        keys.source(key) in workspace.drafts or keys.source(key) in known(workspace)
    ):
        return [project.area.fraction]
    return list(found)


def open_fraction(workspace: Workspace, name: str) -> None:
    """Open the present area for another fraction, as a project of its own."""
    present = workspace.key or ""
    source = keys.source(present)
    for key, project in reversed(workspace.projects.items()):
        if keys.source(key) == source and project.area.fraction == name:
            workspace.return_to(key)
            return
    if draft := workspace.drafts.get(source):
        workspace.open_draft(replace(draft, fraction=name), keys.with_fraction(source, name))
    elif area := known(workspace).get(source):
        workspace.open_listed(area, name)


def show_picker(context: PageContext) -> None:
    workspace, areas = context.workspace, known(context.workspace)
    titles: dict[str, Text] = {}
    for key, project in workspace.projects.items():
        entry, name = keys.without_fraction(key), project.area.name
        if entry != keys.source(key):
            titles[entry] = msg("{name} (from a link)", name=name)
        elif entry not in areas:
            titles[entry] = msg("{name} (yours)", name=name)
    for key, area in areas.items():
        title = f"{area.title}, {area.group}"
        titles[key] = msg("{name} (to download)", name=title) if area.needs_download else title
    titles[_ELSEWHERE] = msg("Another place…")

    def choose(entry: str) -> None:
        if opened := [key for key in workspace.projects if keys.without_fraction(key) == entry]:
            workspace.return_to(opened[-1])
        # Enter hands over what was typed, even where it names an area of the list.
        elif area := areas.get(entry) or area_starting_with(list(areas.values()), entry or ""):
            workspace.open_listed(area)
        elif entry:
            context.set(own_step="area", area_way="search", search=entry.removeprefix(_ELSEWHERE))
            st.session_state["go-to"] = "own_city"

    wanted = keys.without_fraction(workspace.wanted or "")
    context.choice(
        st.selectbox,
        msg("Area"),
        "area",
        titles,
        wanted if wanted in titles else None,
        choose,
        label_visibility="collapsed",
        accept_new_options=True,
        placeholder=context.text(msg("Choose an area, or type a place")),
        width=270,
    )


def show_way_forward(context: PageContext) -> None:
    """After an area has failed to open: try again, or bring what is missing."""
    jobs = context.workspace.jobs
    job, area = (
        jobs.latest("area"),
        known(context.workspace).get(keys.source(str(jobs.key("area")))),
    )
    if not (job and job.failure and area):
        return

    def bring(step: str) -> None:
        from gapcore.workspace.draft import Draft

        draft = Draft(area.title, area.boundary, residents=area.residents, osm_containers=False)
        context.set(draft=draft, own_step=step)
        jobs.drop("area")
        st.session_state["go-to"] = "own_city"

    with st.container(horizontal=True, gap="xsmall"):
        context.button(msg("Try again"), "retry", jobs.retry, "area")
        if isinstance(job.failure, ContainersDownloadError):
            context.button(
                msg("Upload the containers"), "bring", bring, "containers", type="primary"
            )
        elif isinstance(job.failure, DownloadError | ResidentsUnknownError):
            context.button(msg("Use your own files"), "bring", bring, "streets", type="primary")


def change_page() -> None:
    """Change page if an action asked for it, which a callback cannot do itself."""
    if page := st.session_state.pop("go-to", None):
        st.switch_page(APP_DIR / "pages" / f"{page}.py")


def _listed(workspace: Workspace, folder: Path | None) -> list[Area]:
    """Return the presets and a folder's neighbourhoods. A broken folder is reported once."""
    try:
        return list_areas(folder)
    except GapError as error:
        reported = workspace.view.setdefault("cities_errors", [])
        if error.message not in reported:
            reported.append(error.message)
            workspace.notice = error.message
        return list_areas()
