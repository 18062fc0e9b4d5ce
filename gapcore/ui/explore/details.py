"""Below the maps: the figures behind the present view, and the pinned plans."""

from collections.abc import Callable

import streamlit as st

from gapcore.messages import Message, msg
from gapcore.model import DEMANDS, ScoredPlan
from gapcore.planning.project import Project
from gapcore.reports import assumptions, costs, headline, sources, tables
from gapcore.ui.explore import views
from gapcore.ui.explore.assumptions import assume
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace import analyses


def show(context: PageContext, project: Project) -> None:
    view, chosen = views.current(context, project), project.selected
    with st.container(key="details"):
        if view == "sources":
            _sources(context, project)
        elif chosen:
            _PARTS[view](context, project, chosen)
    if project.pins:
        with st.container(key="pins"):
            _pins(context, project)


def proof(context: PageContext, project: Project, chosen: ScoredPlan) -> Message | None:
    """What the background check has proved about the plan, once it has."""
    job = analyses.proof(context.workspace, project, chosen.figures)
    if job is None or job.result is None:
        return None
    return headline.proof(project.scenario, job.result.walk_m, finished=job.result.finished)


def _proof_line(context: PageContext, project: Project, chosen: ScoredPlan) -> Message | None:
    job = analyses.proof(context.workspace, project, chosen.figures)
    if job is None or job.error:
        return job.error if job else None
    if not job.done:
        return msg("Checking how close this plan is to the best possible…")
    if job.result and job.result.walk_m is None and not job.result.finished:
        return msg("The check of how close this plan is to the best possible ran out of time.")
    return proof(context, project, chosen)


def _walks(context: PageContext, project: Project, chosen: ScoredPlan) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        context.say(msg("How far people walk"), "heading")
        flows = views.flows_of(context, project, chosen.plan)
        context.table(tables.walks_table(project.scenario, flows))
        context.say(tables.loss_sentence(project.scenario, flows), "small")
        if edge := assumptions.edge_sentence(project.scenario.instance):
            context.say(edge, "small")
    with right:
        context.say(msg("Could the walk be shorter?"), "heading")
        context.say(_proof_line(context, project, chosen) or "", "proof")
        context.say(msg("A longer search at this plan's cost may find a better one."), "small")
        context.button(
            msg("Improve this plan"),
            "improve",
            context.workspace.improve,
            disabled=bool(context.workspace.jobs.running("solve")),
        )


def _overflow(context: PageContext, project: Project, chosen: ScoredPlan) -> None:
    scenario, instance = project.scenario, project.scenario.instance
    context.say(msg("Will it hold?"), "heading")
    today, plan = (
        analyses.robustness(context.workspace, project, layout)
        for layout in (scenario.baseline_plan, chosen.plan)
    )
    if today is None or plan is None:
        context.say(msg("Working…"), "small")
        return
    left, right = st.columns(2, gap="medium")
    with left:
        context.table(tables.robustness_table(scenario, today, plan))
        context.say(assumptions.variation_sentence(instance), "small")
        context.button(
            msg("Plan for high demand"),
            "high-demand",
            assume,
            context,
            project,
            "demand",
            DEMANDS["high"],
            disabled=instance.assumptions.demand == DEMANDS["high"],
        )
    with right:
        fullest = tables.fullest_sites_table(scenario, today, plan)
        if fullest.rows:
            context.table(fullest)
        else:
            context.say(msg("No site is at risk of filling up."))


def _changes(context: PageContext, project: Project, chosen: ScoredPlan) -> None:
    work = views.changes_of(context, project, chosen.plan)
    context.say(msg("Work order"), "heading")
    context.say(tables.changes_sentence(project.scenario, chosen))
    if work.tasks:
        instance = project.scenario.instance
        table = context.memo("work order", work, lambda: tables.work_order_table(instance, work))
        context.table(table, scroll=True)


def _route(context: PageContext, project: Project, chosen: ScoredPlan) -> None:
    context.say(msg("The truck's round"), "heading")
    tours = views.tours_of(context, project, chosen.plan)
    if tours is None:
        context.say(msg("Routing the truck…"), "small")
        return
    scenario = project.scenario
    left, right = st.columns(2, gap="medium")
    with left:
        context.table(costs.truck_table(scenario, chosen.plan, (tours[0], tours[1])))
    with right:
        context.table(costs.cost_table(scenario, chosen))
    for message in tours[0].messages:  # the plan's own are in the headline
        name = headline.baseline_title(scenario)
        context.say(Message("{name}: {text}", {"name": name, "text": message}), "warning")


def _sources(context: PageContext, project: Project) -> None:
    scenario = project.scenario
    left, right = st.columns(2, gap="medium")
    with left:
        context.say(msg("What the figures rest on"), "heading")
        context.say(assumptions.area_sentence(scenario.instance))
        context.html("notes.html", notes=assumptions.notes(scenario))
    with right:
        context.say(msg("Assumptions"), "heading")
        context.table(sources.assumptions_table(scenario.instance))


def _pins(context: PageContext, project: Project) -> None:
    scored = [(pin, project.scored(pin.layout)) for pin in project.pins]
    named = [(msg("Plan {name}", name=pin.name), plan) for pin, plan in scored if plan]
    context.say(msg("Pinned plans, under the present assumptions"), "heading")
    scenario = project.scenario
    key = (scenario, scenario.known_baseline, named)
    context.table(context.memo("pins", key, lambda: tables.comparison_table(scenario, named)))
    with st.container(horizontal=True, gap="xsmall"):
        for pin, plan in scored:
            if plan:
                title = msg("Show {name}", name=pin.name)
                context.button(title, f"show-{pin.name}", project.select, plan.plan)
            title = msg("Unpin {name}", name=pin.name)
            context.button(title, f"unpin-{pin.name}", project.unpin, pin, type="tertiary")
    for pin, plan in scored:
        if plan is None:
            gone = msg("Plan {name} uses a bin type that has left the catalogue.", name=pin.name)
            context.say(gone, "warning")


_PARTS: dict[str, Callable[[PageContext, Project, ScoredPlan], None]] = {
    "walk": _walks,
    "shift": _walks,
    "overflow": _overflow,
    "changes": _changes,
    "route": _route,
}
