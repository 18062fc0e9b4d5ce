"""One site: whom it serves, its bins in the plan, and its rules."""

import numpy as np
import streamlit as st

from gapcore.messages import Message, metres, msg
from gapcore.model import Flows, Instance, Plan, assign
from gapcore.planning import fairness
from gapcore.planning.project import Project
from gapcore.reports import headline, scenes
from gapcore.reports.tables import site_name
from gapcore.ui.widgets.context import PageContext

_RULES = {"free": msg("No rule"), "required": msg("Required"), "forbidden": msg("Forbidden")}


def chosen(context: PageContext, project: Project) -> int | None:
    """The row of the site whose panel is open."""
    key, name = context.get("site") or (None, "")
    return project.area.sites.rows.get(name) if key == context.workspace.key else None


def open_panel(context: PageContext, project: Project) -> None:
    plan = (project.selected or project.scenario.baseline).plan
    _go_to(context, project.area.sites.ids[int(plan.used.argmax())])


def clicked(context: PageContext, project: Project, name: str) -> None:
    row, moving = chosen(context, project), context.get("moving")
    if moving and row is not None and name != project.area.sites.ids[row]:
        project.edit(moving, take_from=project.area.sites.ids[row], put_at=name)
    _go_to(context, name)


def show(context: PageContext, project: Project) -> None:
    row = chosen(context, project)
    assert row is not None
    scenario, area, selected = project.scenario, project.area, project.selected
    name = area.sites.ids[row]
    with st.container(key="site", border=True):
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            context.choice(
                st.selectbox,
                msg("Move the bin to: click a site on the map, or choose here")
                if context.get("moving")
                else msg("Site: click one on the map, or choose here"),
                "site-name",
                context.memo("site names", area, lambda: _names(area)),
                name,
                lambda other: clicked(context, project, other),
            )
            context.button(
                msg("Back to the front"), "close-site", lambda: context.set(site=None, moving=None)
            )
        instance, baseline = scenario.instance, scenario.baseline.plan
        title = headline.baseline_title(scenario)
        context.say(_service(title, instance, baseline, scenario.baseline_flows, row))
        if selected:
            flows = assign(instance, selected.plan)
            context.say(_service(msg("Plan"), instance, selected.plan, flows, row))
            _bins(context, project, selected.plan, row)
        _rules(context, project, row)


def _go_to(context: PageContext, name: str) -> None:
    context.set(site=(context.workspace.key, name), moving=None)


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


def _bins(context: PageContext, project: Project, plan: Plan, row: int) -> None:
    instance = project.scenario.instance
    name, allowed = instance.sites.ids[row], project.scenario.rules.allowed_bins(instance)

    def edit(kind: str, take_from: str | None, put_at: str | None) -> None:
        context.set(moving=None)
        project.edit(kind, take_from=take_from, put_at=put_at)

    def move(kind: str) -> None:
        context.set(moving=None if context.get("moving") == kind else kind)

    context.say(msg("Edit the plan"), "heading")
    for column, kind in enumerate(instance.bins):
        count, moving = int(plan.counts[row, column]), context.get("moving") == kind.name
        if not (count or allowed[column]):
            continue
        held = {"count": count, "name": kind.name, "size": kind.capacity_m3}
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            context.say(Message("{count} × {name} ({size:g} m³)", held))
            context.button(msg("Add"), f"add-{column}", edit, kind.name, None, name)
            context.button(
                msg("Remove"), f"remove-{column}", edit, kind.name, name, None, disabled=not count
            )
            context.button(
                msg("Cancel") if moving else msg("Move"),
                f"move-{column}",
                move,
                kind.name,
                disabled=not count,
                type="primary" if moving else "secondary",
            )
    context.button(
        msg("Undo"), "undo", project.undo, icon=":material/undo:", disabled=not project.edits
    )


def _rules(context: PageContext, project: Project, row: int) -> None:
    settings, sites, change = (
        project.settings,
        project.scenario.instance.sites,
        context.workspace.change,
    )
    name, own_m2 = sites.ids[row], float(sites.space_m2[row])
    rule = "required" * (name in settings.required) or "forbidden" * (name in settings.forbidden)
    context.say(msg("Rules for every plan"), "heading")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        context.choice(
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
        context.input(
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
        context.say(msg("This site is in a no-go zone."), "warning")
