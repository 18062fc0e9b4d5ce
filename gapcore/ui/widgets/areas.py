"""The area picker: presets, the neighbourhoods of city folders, and the visitor's own."""

import streamlit as st

from gapcore.areas.named import Area, area_starting_with, default_area, list_areas
from gapcore.errors import ContainersDownloadError, DownloadError, GapError, ResidentsUnknownError
from gapcore.messages import Text, msg
from gapcore.paths import APP_DIR, cities_dir
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace import Workspace
from gapcore.workspace.workspace import OWN

_ELSEWHERE = "elsewhere:"
_FIRST_WAIT_SECONDS = 0.4  # an area that is ready by then is on the first screen


def open_first(workspace: Workspace) -> None:
    if workspace.project is None and workspace.jobs.latest("area") is None:
        _open(workspace, default_area(list(_areas(workspace).values())))
        workspace.jobs.wait("area", _FIRST_WAIT_SECONDS)


def show_picker(context: PageContext) -> None:
    workspace, areas = context.workspace, _areas(context.workspace)
    titles: dict[str, Text] = {
        key: msg("{name} (yours)", name=project.area.name)
        for key, project in workspace.projects.items()
        if key.startswith(OWN)
    }
    for key, area in areas.items():
        title = f"{area.title}, {area.group}"
        titles[key] = msg("{name} (to download)", name=title) if area.needs_download else title
    titles[_ELSEWHERE] = msg("Another place…")

    def choose(key: str) -> None:
        if key in areas:
            _open(workspace, areas[key])
        elif key in workspace.projects:
            workspace.return_to(key)
        # Enter hands over what was typed, even where it names an area of the list.
        elif named := area_starting_with(list(areas.values()), key or ""):
            _open(workspace, named)
        elif key:
            context.set(own_step="area", area_way="search", search=key.removeprefix(_ELSEWHERE))
            st.session_state["go-to"] = "own_city"

    context.choice(
        st.selectbox,
        msg("Area"),
        "area",
        titles,
        workspace.wanted if workspace.wanted in titles else None,
        choose,
        label_visibility="collapsed",
        accept_new_options=True,
        placeholder=context.text(msg("Choose an area, or type a place")),
        width=270,
    )


def show_way_forward(context: PageContext) -> None:
    """After an area has failed to open: try again, or bring what is missing."""
    jobs = context.workspace.jobs
    job, area = jobs.latest("area"), _areas(context.workspace).get(str(jobs.key("area")))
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


def follow_link() -> None:
    """Change page if an action asked for it, which a callback cannot do itself."""
    if page := st.session_state.pop("go-to", None):
        st.switch_page(APP_DIR / "pages" / f"{page}.py")


def _areas(workspace: Workspace) -> dict[str, Area]:
    try:
        found = list_areas(cities_dir())
    except GapError as error:
        found = list_areas()
        if workspace.view.get("cities_error") != error.message:
            workspace.notice = workspace.view["cities_error"] = error.message
    return {area.key: area for area in found}


def _open(workspace: Workspace, area: Area) -> None:
    workspace.open_area(area.key, lambda progress: workspace.shared_results.load(area, progress))
