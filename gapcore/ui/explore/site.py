"""One site: whom it serves, its bins in the plan, and its rules."""

import numpy as np
import streamlit as st

from gapcore.messages import Message, metres, msg
from gapcore.model import Flows, Instance, Plan, assign
from gapcore.planning import fairness
from gapcore.planning.project import Project
from gapcore.reports import headline, scenes
from gapcore.reports.tables import site_name
from gapcore.ui.widgets.visit import Visit

_RULES = {"free": msg("No rule"), "required": msg("Required"), "forbidden": msg("Forbidden")}


def chosen(visit: Visit, project: Project) -> int | None:
    """The row of the site whose panel is open."""
    key, name = visit.get("site") or (None, "")
    return project.area.sites.rows.get(name) if key == visit.workspace.key else None


def open_panel(visit: Visit, project: Project) -> None:
    plan = (project.selected or project.scenario.baseline).plan
    _go_to(visit, project.area.sites.ids[int(plan.used.argmax())])


def clicked(visit: Visit, project: Project, name: str) -> None:
    row, moving = chosen(visit, project), visit.get("moving")
    if moving and row is not None and name != project.area.sites.ids[row]:
        project.edit(moving, take_from=project.area.sites.ids[row], put_at=name)
    _go_to(visit, name)


def show(visit: Visit, project: Project) -> None:
    row = chosen(visit, project)
    assert row is not None
    scenario, area, selected = project.scenario, project.area, project.selected
    name = area.sites.ids[row]
    with st.container(key="site", border=True):
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            visit.choice(
                st.selectbox,
                msg("Move the bin to: click a site on the map, or choose here")
                if visit.get("moving")
                else msg("Site: click one on the map, or choose here"),
                "site-name",
                visit.memo("site names", area, lambda: _names(area)),
                name,
                lambda other: clicked(visit, project, other),
            )
            visit.button(
                msg("Back to the front"), "close-site", lambda: visit.set(site=None, moving=None)
            )
        instance, baseline = scenario.instance, scenario.baseline.plan
        title = headline.baseline_title(scenario)
        visit.say(_service(title, instance, baseline, scenario.baseline_flows, row))
        if selected:
            flows = assign(instance, selected.plan)
            visit.say(_service(msg("Plan"), instance, selected.plan, flows, row))
            _bins(visit, project, selected.plan, row)
        _rules(visit, project, row)


def _go_to(visit: Visit, name: str) -> None:
    visit.set(site=(visit.workspace.key, name), moving=None)


def _names(area: Instance) -> dict[str, str]:
    return {site: site_name(area, row) for row, site in enumerate(area.sites.ids)}


def _service(title: Message, instance: Instance, plan: Plan, flows: Flows, row: int) -> Message:
    contents, here = scenes.contents(instance, plan, flows, row), flows.site == row
    if not here.any():
        return Message("{title}: {contents}.", {"title": title, "contents": contents})
    return msg(
        "{title}: {contents}. It serves {residents:,.0f} residents, who walk {walk} on average.",
        title=title,
        contents=contents,
        residents=fairness.residents_on(instance, flows)[here].sum(),
        walk=metres(np.average(flows.metres[here], weights=flows.waste_m3[here])),
    )


def _bins(visit: Visit, project: Project, plan: Plan, row: int) -> None:
    instance = project.scenario.instance
    name, allowed = instance.sites.ids[row], project.scenario.rules.allowed_bins(instance)

    def edit(kind: str, take_from: str | None, put_at: str | None) -> None:
        visit.set(moving=None)
        project.edit(kind, take_from=take_from, put_at=put_at)

    def move(kind: str) -> None:
        visit.set(moving=None if visit.get("moving") == kind else kind)

    visit.say(msg("Edit the plan"), "heading")
    for column, kind in enumerate(instance.bins):
        count, moving = int(plan.counts[row, column]), visit.get("moving") == kind.name
        if not (count or allowed[column]):
            continue
        held = {"count": count, "name": kind.name, "size": kind.capacity_m3}
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            visit.say(Message("{count} × {name} ({size:g} m³)", held))
            visit.button(msg("Add"), f"add-{column}", edit, kind.name, None, name)
            visit.button(
                msg("Remove"), f"remove-{column}", edit, kind.name, name, None, disabled=not count
            )
            visit.button(
                msg("Cancel") if moving else msg("Move"),
                f"move-{column}",
                move,
                kind.name,
                disabled=not count,
                type="primary" if moving else "secondary",
            )
    visit.button(
        msg("Undo"), "undo", project.undo, icon=":material/undo:", disabled=not project.edits
    )


def _rules(visit: Visit, project: Project, row: int) -> None:
    settings, sites, change = (
        project.settings,
        project.scenario.instance.sites,
        visit.workspace.change,
    )
    name, own_m2 = sites.ids[row], float(sites.space_m2[row])
    rule = "required" * (name in settings.required) or "forbidden" * (name in settings.forbidden)
    visit.say(msg("Rules for every plan"), "heading")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        visit.choice(
            st.segmented_control,
            msg("This site is"),
            "site-rule",
            _RULES,
            rule or "free",
            lambda new: change(
                project.settings.with_site_rule(
                    name, required=new == "required", forbidden=new == "forbidden"
                )
            ),
            required=True,
        )
        visit.input(
            st.number_input,
            msg("Space (m²)"),
            "site-space",
            float(dict(settings.space_m2).get(name, own_m2)),
            lambda new: change(
                project.settings.with_site_space(name, None if new == own_m2 else new)
            ),
            min_value=0.0,
            step=1.0,
            format="%g",
            width=140,
        )
    if name in project.scenario.rules.forbidden - settings.forbidden:
        visit.say(msg("This site is in a no-go zone."), "warning")
