"""What happens around each run of a page: jobs' news, links, saving, routes and the address."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from gapcore import turns
from gapcore.errors import GapError
from gapcore.messages import LANGUAGES, msg
from gapcore.ui._streamlit import assets
from gapcore.ui.widgets import areas, status
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace import Workspace, WorkspaceRegistry, links, searches
from gapcore.workspace.registry import Visitor
from gapcore.workspace.snapshot import REOPEN

WORKSPACES = WorkspaceRegistry(assets.is_connected)
FIRST_SCREEN = threading.Event()  # set once any visitor has been sent plans


def enter(token: str) -> Visitor:
    _start_maintenance()
    st.session_state["visitor"] = visitor = WORKSPACES.enter(token, assets.connection())
    return visitor


@contextmanager
def page_run(visitor: Visitor, language: str, unseen: Any, path: str) -> Iterator[PageContext]:
    workspace = visitor.workspace
    context = PageContext(workspace, language)
    with workspace.lock, turns.turn():
        workspace.jobs.poll()
        _follow_link(workspace)
        areas.open_first(workspace)
        # Before drawing, so that a change is on disk by the time that it shows.
        visitor.save()
        areas.change_page()
        project = workspace.project
        # Listed before drawing: a route that arrives meanwhile must still redraw the page.
        unrouted = searches.unrouted(workspace.jobs, project) if project else []
        _language_switch(context)
        yield context
        if project:
            searches.route(workspace.jobs, project, unrouted)
            if project.front:
                FIRST_SCREEN.set()
        visitor.save()
        status.show(context, visitor.saver)
        with unseen:
            assets.component("address")(
                key="address",
                data={
                    "query": links.query_of(workspace, short=True),
                    "page": path,
                    "revision": visitor.saver.revision,
                },
                on_outdated_change=lambda: None,
            )


@st.cache_resource(show_spinner=False)
def _start_maintenance() -> None:
    threading.Thread(target=WORKSPACES.maintain_forever, daemon=True).start()


def _follow_link(workspace: Workspace) -> None:
    """Follow the address that the tab was opened with, unless it only mirrors restored work."""
    query, own = st.session_state.pop("link", ("", False))
    if query and not (own and (workspace.project or REOPEN in workspace.view)):
        try:
            links.follow(workspace, query, areas.known(workspace), WORKSPACES.parts)
        except GapError as error:
            workspace.notice = error.message
        else:
            if workspace.jobs.running("area") or "area=" in query:
                workspace.view.pop(REOPEN, None)


def _language_switch(context: PageContext) -> None:
    with st.container(key="language"):
        context.choice(
            st.segmented_control,
            msg("Language"),
            "language",
            LANGUAGES,
            context.language,
            lambda language: context.set(language=language),
            required=True,
            label_visibility="collapsed",
        )
