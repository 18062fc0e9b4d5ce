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
from gapcore.ui.widgets.visit import Visit


def show(visit: Visit, project: Project) -> None:
    titles = {name: title for name, (title, _) in _TABS.items()}
    if not project.scenario.has_today:
        del titles["moves"]
    with st.container(key="details"):
        tab = visit.switch(msg("More about the plan"), "details", titles)
        chosen, fill = project.selected, _TABS[tab][1]
        if tab in ("sources", "moves", "pins") or chosen:
            fill(visit, project, chosen or project.scenario.baseline)
        else:
            visit.say(msg("Choose a plan first."))


def _sources(visit: Visit, project: Project, _: ScoredPlan) -> None:
    scenario = project.scenario
    visit.say(assumptions.area_sentence(scenario.instance))
    visit.html("notes.html", notes=assumptions.notes(scenario))


def _changes(visit: Visit, project: Project, chosen: ScoredPlan) -> None:
    instance = project.scenario.instance
    work = changes(instance, chosen.plan)
    visit.say(tables.changes_sentence(project.scenario, chosen, work))
    _map_button(visit, "changes")
    if work.tasks:
        visit.table(tables.work_order_table(instance, work), scroll=True)


def _fairness(visit: Visit, project: Project, chosen: ScoredPlan) -> None:
    flows = plan_view.flows_of(visit, project, chosen)
    left, right = st.columns(2, gap="medium")
    with left:
        visit.table(tables.walks_table(project.scenario, flows))
    with right:
        visit.say(tables.shift_sentence(project.scenario, flows))
        _map_button(visit, "shift")


def _robustness(visit: Visit, project: Project, chosen: ScoredPlan) -> None:
    scenario, instance = project.scenario, project.scenario.instance
    today = visit.memo(
        "holds today", scenario, lambda: robustness(instance, scenario.baseline.plan)
    )
    plan = visit.memo("holds", (scenario, chosen.plan), lambda: robustness(instance, chosen.plan))
    visit.say(assumptions.variation_sentence())
    left, right = st.columns(2, gap="medium")
    with left:
        visit.table(tables.robustness_table(scenario, today, plan))

        def plan_for_high_demand() -> None:
            assume(visit, project, demand=DEMANDS["high"])

        visit.button(
            msg("Plan for high demand"),
            "high-demand",
            plan_for_high_demand,
            disabled=instance.assumptions.demand == DEMANDS["high"],
        )
    with right:
        fullest = tables.fullest_sites_table(scenario, today, plan)
        if fullest.rows:
            visit.table(fullest)
        else:
            visit.say(msg("No site fills up in any draw."))


def _pins(visit: Visit, project: Project, _: ScoredPlan) -> None:
    if not project.pins:
        visit.say(msg("Press Pin, above the maps, to compare up to {limit} plans.", limit=MAX_PINS))
        return
    scored = [(pin, project.scored(pin.layout)) for pin in project.pins]
    named = [(msg("Plan {name}", name=pin.name), plan) for pin, plan in scored if plan]
    visit.table(tables.comparison_table(project.scenario, named))
    visit.say(msg("Every pinned plan is scored under the present assumptions."), "small")
    with st.container(horizontal=True, gap="xsmall"):
        for pin, plan in scored:
            if plan:
                title = msg("Show {name}", name=pin.name)
                visit.button(title, f"show-{pin.name}", project.select, plan.plan)
            title = msg("Unpin {name}", name=pin.name)
            visit.button(title, f"unpin-{pin.name}", project.unpin, pin, type="tertiary")
    for pin, plan in scored:
        if plan is None:
            gone = msg("Plan {name} uses a bin type that has left the catalogue.", name=pin.name)
            visit.say(gone, "warning")


def _map_button(visit: Visit, view: str) -> None:
    visit.button(
        msg("Show on the map above"),
        f"map-{view}",
        lambda: visit.set(map_view=view),
        disabled=visit.get("map_view") == view,
    )


_TABS: dict[str, tuple[Message, Callable[[Visit, Project, ScoredPlan], None]]] = {
    "sources": (msg("Sources"), _sources),
    "capacity": (msg("Capacity per site"), detail_charts.show_capacity),
    "changes": (msg("What changes"), _changes),
    "moves": (msg("Fewer moves"), detail_charts.show_moves),
    "fairness": (msg("Who gains and who loses"), _fairness),
    "robustness": (msg("Will it hold?"), _robustness),
    "pins": (msg("Pinned plans"), _pins),
}
