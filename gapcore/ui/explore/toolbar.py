"""The row above Explore: the area, the settings, the search's progress and the files."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from gapcore.messages import Message, msg
from gapcore.planning.project import Project
from gapcore.reports.assumptions import changed_sentence
from gapcore.ui.explore import assumptions, downloads, rules
from gapcore.ui.widgets import areas, status
from gapcore.ui.widgets.context import PageContext


def show(context: PageContext) -> None:
    project = context.workspace.project
    with st.container(key="toolbar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        areas.show_picker(context)
        if project:
            _fraction(context, project)
            panel(context, "assumptions", msg("Assumptions"), "tune", assumptions.show, project)
            count = project.settings.rule_count
            title = msg("Rules ({count})", count=count) if count else msg("Rules")
            panel(context, "rules", title, "rule", rules.show, project)
            _solve(context, project)
        status.reserve("area", "solve")
        if project:
            panel(
                context, "download", msg("Download"), "download", downloads.show_downloads, project
            )
        panel(context, "project", msg("Project"), "folder_open", downloads.show_project, project)
    with status.show_trouble(context, "area", "solve"):
        areas.show_way_forward(context)
        if project:
            _changed(context, project)


def panel(
    context: PageContext,
    name: str,
    title: Message,
    icon: str,
    fill: Callable[..., None],
    *arguments: Any,
) -> None:
    """A popover whose content is drawn only while it is open."""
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


# Each optional control has a container that is always there: a control that came and went would
# shift the panels after it, and Streamlit would close them.
def _fraction(context: PageContext, project: Project) -> None:
    with st.container(key="fraction-place", width="content"):
        if len(names := areas.fractions(context.workspace)) > 1:
            from gapcore.readers import fractions

            context.choice(
                st.selectbox,
                msg("Waste fraction"),
                "fraction",
                {name: fractions.title(name) for name in names},
                project.area.fraction,
                lambda name: areas.open_fraction(context.workspace, name),
                label_visibility="collapsed",
                width=170,
            )


def _solve(context: PageContext, project: Project) -> None:
    workspace, finished = context.workspace, project.result and project.result.complete
    with st.container(key="solve-place", width="content"):
        if not (finished or workspace.jobs.running("solve") or workspace.conflict):
            context.button(msg("Solve"), "solve", workspace.solve, type="primary")


def _changed(context: PageContext, project: Project) -> None:
    settings, area = project.settings, project.area
    if sentence := context.memo(
        "changed", project.scenario, lambda: changed_sentence(settings, area)
    ):
        with st.container(key="changed", horizontal=True, vertical_alignment="center"):
            context.say(sentence)
            context.button(
                msg("Back to the defaults"),
                "defaults",
                lambda: context.workspace.change(project.settings.with_defaults(area)),
                icon=":material/undo:",
                type="tertiary",
            )
