"""The chosen plan beside today's layout: the headline, who gains and loses, and the maps."""

from functools import partial

import streamlit as st

from gapcore.messages import Message, msg, plural
from gapcore.model import ScoredPlan
from gapcore.planning.project import Project
from gapcore.reports import assumptions, headline, tables
from gapcore.reports.shapes import extent, legend
from gapcore.ui.explore import selection, views
from gapcore.ui.widgets import leaflet
from gapcore.ui.widgets.context import PageContext

_DRAWING_HINT = msg("Press each corner of the outline on a map, then the first one again.")


def show(context: PageContext, project: Project, *, editable: bool = True) -> None:
    chosen = project.selected
    answer = st.container(key="answer")
    with st.container(key="plan-maps"):
        _maps(context, project, chosen, editable=editable)
    with answer:
        _headline(context, project, chosen)


def _headline(context: PageContext, project: Project, chosen: ScoredPlan | None) -> None:
    scenario = project.scenario
    if chosen is None:
        searching = context.workspace.jobs.running("solve")
        context.html(
            "waiting.html",
            title=msg("Searching for plans…") if searching else msg("No plan to show yet."),
            sentence=assumptions.area_sentence(scenario.instance),
        )
        return
    context.html(
        "headline.html",
        summary=headline.summary(scenario, chosen),
        cards=headline.cards(scenario, chosen),
        warnings=_warnings(context, project, chosen),
    )
    flows = views.flows_of(context, project, chosen.plan)
    context.say(tables.shift_sentence(scenario, flows), "shift")


def _maps(
    context: PageContext, project: Project, chosen: ScoredPlan | None, *, editable: bool
) -> None:
    instance, drawing = project.scenario.instance, editable and context.get("drawing")
    with st.container(key="map-bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        if drawing:
            context.say(_DRAWING_HINT, "warning")
            context.button(msg("Cancel"), "stop-drawing", lambda: context.set(drawing=None))
        else:
            context.switch(msg("What the maps show"), "map_view", views.titles(project))
            _actions(context, project, editable=editable, disabled=chosen is None)
    selected = selection.rows(context, project) if editable else None
    pair = views.scene_pair(context, project, chosen.plan if chosen else None, selected)
    leaflet.show(
        context,
        "maps",
        pair,
        context.memo("extent", project.area, lambda: extent(project.area)),
        area=project.area,
        on_site=partial(selection.clicked, context, project) if editable else None,
        on_outline=partial(selection.outlined, context, project) if drawing else None,
    )
    notes = context.memo("notes", project.scenario, lambda: assumptions.notes(project.scenario))
    doubts = sum(note.warning for note in notes)
    context.html(
        "under_maps.html",
        entries=legend(*pair),
        doubts=doubts
        and plural(
            "{count} warning about the data: see Sources.",
            "{count} warnings about the data: see Sources.",
            doubts,
        ),
        more=editable and chosen,
        credits=instance.credits,
        odbl_url=assumptions.odbl_url(instance),
    )


def _warnings(context: PageContext, project: Project, chosen: ScoredPlan) -> list[Message]:
    found, result = headline.warnings(project.scenario, chosen), project.result
    if context.workspace.jobs.running("solve") or result is None:
        return found
    if isinstance(project.selection, str):
        found = headline.pick_warnings(project.scenario, project.selection, result.front) + found
    if not result.complete:
        found.append(msg("The search was stopped early, so better plans may exist. Press Solve."))
    return found


def _actions(context: PageContext, project: Project, *, editable: bool, disabled: bool) -> None:
    with st.container(key="actions", horizontal=True, gap="xsmall", width="content"):
        if editable:
            context.button(
                msg("Edit"), "edit", selection.open_one, context, project, icon=":material/edit:"
            )
        context.button(
            msg("Pin"), "pin", _pin, context, project, icon=":material/keep:", disabled=disabled
        )


def _pin(context: PageContext, project: Project) -> None:
    project.pin()
    pinned = msg("Pinned as {name}. Compare pinned plans below.", name=project.pins[-1].name)
    st.toast(context.label(pinned))
