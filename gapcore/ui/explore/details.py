"""The tabs below the maps. Only the open one is worked out."""

from collections.abc import Callable

import streamlit as st

from gapcore.messages import Message, msg
from gapcore.model import DEMANDS, ScoredPlan
from gapcore.planning.changes import changes
from gapcore.planning.project import MAX_PINS, Project
from gapcore.planning.robustness import robustness
from gapcore.reports import assumptions, tables
from gapcore.ui.explore import detail_charts, plan_view
from gapcore.ui.explore.assumptions import assume
from gapcore.ui.widgets.context import PageContext


def show(context: PageContext, project: Project) -> None:
    titles = {name: title for name, (title, _) in _TABS.items()}
    if not project.scenario.has_today:
        del titles["moves"]
    with st.container(key="details"):
        tab = context.switch(msg("More about the plan"), "details", titles)
        chosen, fill = project.selected, _TABS[tab][1]
        if tab in ("sources", "moves", "pins") or chosen:
            fill(context, project, chosen or project.scenario.baseline)
        else:
            context.say(msg("Choose a plan first."))


def _sources(context: PageContext, project: Project, _: ScoredPlan) -> None:
    scenario = project.scenario
    context.say(assumptions.area_sentence(scenario.instance))
    context.html("notes.html", notes=assumptions.notes(scenario))


def _changes(context: PageContext, project: Project, chosen: ScoredPlan) -> None:
    instance = project.scenario.instance
    work = changes(instance, chosen.plan)
    context.say(tables.changes_sentence(project.scenario, chosen, work))
    _map_button(context, "changes")
    if work.tasks:
        context.table(tables.work_order_table(instance, work), scroll=True)


def _fairness(context: PageContext, project: Project, chosen: ScoredPlan) -> None:
    flows = plan_view.flows_of(context, project, chosen)
    left, right = st.columns(2, gap="medium")
    with left:
        context.table(tables.walks_table(project.scenario, flows))
    with right:
        context.say(tables.shift_sentence(project.scenario, flows))
        _map_button(context, "shift")


def _robustness(context: PageContext, project: Project, chosen: ScoredPlan) -> None:
    scenario, instance = project.scenario, project.scenario.instance
    today = context.memo(
        "holds today", scenario, lambda: robustness(instance, scenario.baseline.plan)
    )
    plan = context.memo("holds", (scenario, chosen.plan), lambda: robustness(instance, chosen.plan))
    context.say(assumptions.variation_sentence())
    left, right = st.columns(2, gap="medium")
    with left:
        context.table(tables.robustness_table(scenario, today, plan))

        def plan_for_high_demand() -> None:
            assume(context, project, demand=DEMANDS["high"])

        context.button(
            msg("Plan for high demand"),
            "high-demand",
            plan_for_high_demand,
            disabled=instance.assumptions.demand == DEMANDS["high"],
        )
    with right:
        fullest = tables.fullest_sites_table(scenario, today, plan)
        if fullest.rows:
            context.table(fullest)
        else:
            context.say(msg("No site fills up in any draw."))


def _pins(context: PageContext, project: Project, _: ScoredPlan) -> None:
    if not project.pins:
        context.say(
            msg("Press Pin, above the maps, to compare up to {limit} plans.", limit=MAX_PINS)
        )
        return
    scored = [(pin, project.scored(pin.layout)) for pin in project.pins]
    named = [(msg("Plan {name}", name=pin.name), plan) for pin, plan in scored if plan]
    context.table(tables.comparison_table(project.scenario, named))
    context.say(msg("Every pinned plan is scored under the present assumptions."), "small")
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


def _map_button(context: PageContext, view: str) -> None:
    context.button(
        msg("Show on the map above"),
        f"map-{view}",
        lambda: context.set(map_view=view),
        disabled=context.get("map_view") == view,
    )


_TABS: dict[str, tuple[Message, Callable[[PageContext, Project, ScoredPlan], None]]] = {
    "sources": (msg("Sources"), _sources),
    "capacity": (msg("Capacity per site"), detail_charts.show_capacity),
    "changes": (msg("What changes"), _changes),
    "moves": (msg("Fewer moves"), detail_charts.show_moves),
    "fairness": (msg("Who gains and who loses"), _fairness),
    "robustness": (msg("Will it hold?"), _robustness),
    "pins": (msg("Pinned plans"), _pins),
}
