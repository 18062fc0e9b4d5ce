"""The chosen plan beside today's layout: the sentence, the figures, the maps and the proof."""

from dataclasses import replace

import streamlit as st

from gapcore.messages import Message, msg, plural
from gapcore.model import Flows, ScoredPlan, assign
from gapcore.planning.changes import changes
from gapcore.planning.project import Project
from gapcore.reports import assumptions, headline, scenes
from gapcore.reports.shapes import Layer, Scene, extent, legend
from gapcore.ui.explore import rules, site
from gapcore.ui.widgets import leaflet
from gapcore.ui.widgets.visit import Visit
from gapcore.workspace import checks

_VIEWS = {
    "walk": msg("Walks"),
    "changes": msg("Changes"),
    "shift": msg("Who loses"),
    "area": msg("Area"),
}


def show(visit: Visit, project: Project, *, editable: bool = True) -> None:
    scenario, chosen = project.scenario, project.selected
    if chosen:
        visit.html(
            "headline.html",
            summary=headline.summary(scenario, chosen.figures),
            cards=headline.cards(scenario, chosen),
            warnings=_warnings(visit, project, chosen),
        )
    else:
        visit.html("waiting.html", sentence=assumptions.area_sentence(scenario.instance))
    with st.container(key="map-bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        if editable and visit.get("drawing_zone"):
            view = visit.get("map_view", "walk")
            rules.show_drawing_hint(visit)
        else:
            view = visit.switch(msg("What the right map shows"), "map_view", _VIEWS)
            st.space("stretch")
            _actions(visit, project, editable=editable, disabled=chosen is None)
    pair = _scenes(visit, project, chosen, view, editable=editable)
    leaflet.show(
        visit,
        "maps",
        pair,
        extent(project.area),
        area=project.area,
        on_site=(lambda name: site.clicked(visit, project, name)) if editable else None,
        on_outline=(lambda corners: rules.add_zone(visit, project, corners))
        if editable and visit.get("drawing_zone")
        else None,
    )
    instance = scenario.instance
    doubts = sum(note.warning for note in assumptions.notes(scenario))
    visit.html(
        "under_maps.html",
        entries=legend(*pair),
        proof=chosen and _proof_line(visit, project, chosen),
        doubts=doubts
        and plural(
            "{count} warning about this area's data: see Sources.",
            "{count} warnings about this area's data: see Sources.",
            doubts,
        ),
        credits=instance.credits,
        odbl_url=assumptions.odbl_url(instance),
    )


def proof(visit: Visit, project: Project, chosen: ScoredPlan) -> Message | None:
    """What the background check has proved about the plan, once it has."""
    job = checks.proof(visit.workspace, project, chosen.figures)
    if job is None or job.result is None:
        return None
    return headline.proof(project.scenario, job.result.walk_m, finished=job.result.finished)


def flows_of(visit: Visit, project: Project, chosen: ScoredPlan) -> Flows:
    scenario = project.scenario
    return visit.memo(
        "flows", (scenario, chosen.plan), lambda: assign(scenario.instance, chosen.plan)
    )


def _proof_line(visit: Visit, project: Project, chosen: ScoredPlan) -> Message | None:
    job = checks.proof(visit.workspace, project, chosen.figures)
    if job is None or job.error:
        return job.error if job else None
    if not job.done:
        return msg("Checking how close this plan is to the best possible…")
    if job.result and job.result.walk_m is None and not job.result.finished:
        return msg("The check of how close this plan is to the best possible ran out of time.")
    return proof(visit, project, chosen)


def _warnings(visit: Visit, project: Project, chosen: ScoredPlan) -> list[Message]:
    found = headline.warnings(project.scenario, chosen)
    if isinstance(project.selection, str) and project.result:
        front = project.result.front
        found = headline.pick_warnings(project.scenario, project.selection, front) + found
    if (
        project.result
        and not project.result.complete
        and not visit.workspace.errands.running("solve")
    ):
        found.append(msg("The search was stopped early, so better plans may exist. Press Solve."))
    return found


def _actions(visit: Visit, project: Project, *, editable: bool, disabled: bool) -> None:
    workspace = visit.workspace
    if editable:
        visit.button(
            msg("Improve this plan"),
            "improve",
            workspace.improve,
            help=msg("Spend more time searching at this plan's cost."),
            disabled=disabled or bool(workspace.errands.running("solve")),
        )
        visit.button(msg("Edit"), "edit", site.open_panel, visit, project, icon=":material/edit:")
    visit.button(msg("Pin"), "pin", _pin, visit, project, icon=":material/keep:", disabled=disabled)


def _pin(visit: Visit, project: Project) -> None:
    project.pin()
    visit.set(details="pins")
    pinned = msg("Pinned as {name}. Compare pinned plans below.", name=project.pins[-1].name)
    st.toast(visit.label(pinned))


def _scenes(
    visit: Visit, project: Project, chosen: ScoredPlan | None, view: str, *, editable: bool
) -> list[Scene]:
    scenario, instance = project.scenario, project.scenario.instance
    left = visit.memo("baseline", scenario, lambda: scenes.baseline_scene(scenario))
    flows = flows_of(visit, project, chosen) if chosen else None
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
    if editable and (row := site.chosen(visit, project)) is not None:
        left = _with(left, scenes.catchment_layers(instance, scenario.baseline_flows, row))
        right = replace(right, layers=[scenes.candidate_sites(instance), *right.layers])
        right = _with(right, scenes.catchment_layers(instance, flows, row))
    return [left, right]


def _with(scene: Scene, layers: list[Layer]) -> Scene:
    return replace(scene, layers=[*scene.layers, *layers])
