"""The row above Explore: the area, the settings, Solve and the files."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from gapcore.messages import Message, msg
from gapcore.ui.explore import assumptions, downloads, rules
from gapcore.ui.widgets import areas, status
from gapcore.ui.widgets.context import PageContext


def show(context: PageContext) -> None:
    workspace, project = context.workspace, context.workspace.project
    with st.container(key="toolbar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        areas.show_picker(context)
        if project:
            panel(context, "assumptions", msg("Assumptions"), "tune", assumptions.show, project)
            count = project.settings.rule_count
            title = msg("Rules ({count})", count=count) if count else msg("Rules")
            panel(context, "rules", title, "rule", rules.show, project)
            context.button(
                msg("Solve"),
                "solve",
                workspace.solve,
                type="primary",
                disabled=bool(workspace.jobs.running("solve") or workspace.conflict),
            )
        status.reserve("area", "solve")
        if project:
            panel(
                context, "download", msg("Download"), "download", downloads.show_downloads, project
            )
        panel(context, "project", msg("Project"), "folder_open", downloads.show_project, project)
    with status.show_trouble(context, "area", "solve"):
        areas.show_way_forward(context)


def panel(
    context: PageContext,
    name: str,
    title: Message,
    icon: str,
    fill: Callable[..., None],
    *arguments: Any,
) -> None:
    """A button that drops a panel, which is drawn only while it is open."""
    state = st.session_state
    key = f"popover-{name}-{state.get('panels', 0)}"
    # A new title would close the panel, so a count in it waits.
    if not state.get(key):
        state[f"title-{name}"] = context.label(title)
    popover = st.container(key=f"panel-{name}", width="content").popover(
        state[f"title-{name}"], icon=f":material/{icon}:", key=key, on_change="rerun"
    )
    if popover.open:
        with popover, st.container(key=f"inside-{name}"):
            fill(context, *arguments)
