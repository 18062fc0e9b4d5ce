"""The chosen plan beside today's layout: the sentence, the figures, the maps and the proof."""

from dataclasses import replace

import streamlit as st

from gapcore.messages import Message, msg, plural
from gapcore.model import Flows, ScoredPlan, assign
from gapcore.planning.changes import changes
from gapcore.planning.project import Project
from gapcore.reports import assumptions, headline, scenes
from gapcore.reports.shapes import MapLayer, Scene, extent, legend
from gapcore.ui.explore import rules, site
from gapcore.ui.widgets import leaflet
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace import analyses

_VIEWS = {
    "walk": msg("Walks"),
    "changes": msg("Changes"),
    "shift": msg("Who loses"),
    "area": msg("Area"),
}


def show(context: PageContext, project: Project, *, editable: bool = True) -> None:
    scenario, chosen = project.scenario, project.selected
    if chosen:
        context.html(
            "headline.html",
            summary=headline.summary(scenario, chosen.figures),
            cards=headline.cards(scenario, chosen),
            warnings=_warnings(context, project, chosen),
        )
    else:
        context.html("waiting.html", sentence=assumptions.area_sentence(scenario.instance))
    with st.container(key="map-bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        if editable and context.get("drawing_zone"):
            view = context.get("map_view", "walk")
            rules.show_drawing_hint(context)
        else:
            view = context.switch(msg("What the right map shows"), "map_view", _VIEWS)
            st.space("stretch")
            _actions(context, project, editable=editable, disabled=chosen is None)
    pair = _scenes(context, project, chosen, view, editable=editable)
    leaflet.show(
        context,
        "maps",
        pair,
        extent(project.area),
        area=project.area,
        on_site=(lambda name, _: site.clicked(context, project, name)) if editable else None,
        on_outline=(lambda corners: rules.add_zone(context, project, corners))
        if editable and context.get("drawing_zone")
        else None,
    )
    instance = scenario.instance
    doubts = sum(note.warning for note in assumptions.notes(scenario))
    context.html(
        "under_maps.html",
        entries=legend(*pair),
        proof=chosen and _proof_line(context, project, chosen),
        doubts=doubts
        and plural(
            "{count} warning about this area's data: see Sources.",
            "{count} warnings about this area's data: see Sources.",
            doubts,
        ),
        credits=instance.credits,
        odbl_url=assumptions.odbl_url(instance),
    )


def proof(context: PageContext, project: Project, chosen: ScoredPlan) -> Message | None:
    """What the background check has proved about the plan, once it has."""
    job = analyses.proof(context.workspace, project, chosen.figures)
    if job is None or job.result is None:
        return None
    return headline.proof(project.scenario, job.result.walk_m, finished=job.result.finished)


def flows_of(context: PageContext, project: Project, chosen: ScoredPlan) -> Flows:
    scenario = project.scenario
    return context.memo(
        "flows", (scenario, chosen.plan), lambda: assign(scenario.instance, chosen.plan)
    )


def _proof_line(context: PageContext, project: Project, chosen: ScoredPlan) -> Message | None:
    job = analyses.proof(context.workspace, project, chosen.figures)
    if job is None or job.error:
        return job.error if job else None
    if not job.done:
        return msg("Checking how close this plan is to the best possible…")
    if job.result and job.result.walk_m is None and not job.result.finished:
        return msg("The check of how close this plan is to the best possible ran out of time.")
    return proof(context, project, chosen)


def _warnings(context: PageContext, project: Project, chosen: ScoredPlan) -> list[Message]:
    found = headline.warnings(project.scenario, chosen)
    if isinstance(project.selection, str) and project.result:
        front = project.result.front
        found = headline.pick_warnings(project.scenario, project.selection, front) + found
    if (
        project.result
        and not project.result.complete
        and not context.workspace.jobs.running("solve")
    ):
        found.append(msg("The search was stopped early, so better plans may exist. Press Solve."))
    return found


def _actions(context: PageContext, project: Project, *, editable: bool, disabled: bool) -> None:
    workspace = context.workspace
    if editable:
        context.button(
            msg("Improve this plan"),
            "improve",
            workspace.improve,
            help=msg("Spend more time searching at this plan's cost."),
            disabled=disabled or bool(workspace.jobs.running("solve")),
        )
        context.button(
            msg("Edit"), "edit", site.open_panel, context, project, icon=":material/edit:"
        )
    context.button(
        msg("Pin"), "pin", _pin, context, project, icon=":material/keep:", disabled=disabled
    )


def _pin(context: PageContext, project: Project) -> None:
    project.pin()
    context.set(details="pins")
    pinned = msg("Pinned as {name}. Compare pinned plans below.", name=project.pins[-1].name)
    st.toast(context.label(pinned))


def _scenes(
    context: PageContext, project: Project, chosen: ScoredPlan | None, view: str, *, editable: bool
) -> list[Scene]:
    scenario, instance = project.scenario, project.scenario.instance
    left = context.memo("baseline", scenario, lambda: scenes.baseline_scene(scenario))
    flows = flows_of(context, project, chosen) if chosen else None
    if chosen is None or flows is None or view == "area":
        right = scenes.area_scene(instance)
    elif view == "changes":
        right = scenes.changes_scene(instance, changes(instance, chosen.plan))
    elif view == "shift":
        right = scenes.shift_scene(scenario, chosen.plan, flows)
    else:
        title = msg("Edited plan") if project.editing else msg("Plan")
        right = scenes.layout_scene(title, instance, chosen.plan, flows)
    settings = project.settings
    right = _with(right, scenes.rule_layers(scenario, settings.zones, settings.forbidden))
    if editable and (row := site.chosen(context, project)) is not None:
        left = _with(left, scenes.catchment_layers(instance, scenario.baseline_flows, row))
        right = replace(right, layers=[scenes.candidate_sites(instance), *right.layers])
        right = _with(right, scenes.catchment_layers(instance, flows, row))
    return [left, right]


def _with(scene: Scene, layers: list[MapLayer]) -> Scene:
    return replace(scene, layers=[*scene.layers, *layers])
