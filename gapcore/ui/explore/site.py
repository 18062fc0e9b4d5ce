"""The site panel: whom a site serves, its bins in the plan, and the rules of one site or many."""

import numpy as np
import streamlit as st

from gapcore.areas.equipment import bin_title
from gapcore.messages import Message, metres, msg, plural
from gapcore.model import Flows, Instance, Plan
from gapcore.planning import fairness
from gapcore.planning.project import Project
from gapcore.planning.settings import SiteRule
from gapcore.reports import headline, marks
from gapcore.reports.places import site_name
from gapcore.ui.explore import selection, views
from gapcore.ui.widgets.context import PageContext

_RULES = {"free": msg("No rule"), "kept": msg("Keep"), "forbidden": msg("Forbid")}


def show(context: PageContext, project: Project) -> None:
    rows, several = selection.rows(context, project) or [], bool(context.get("several"))
    area = project.area
    titles = context.memo("site names", area, lambda: _titles(area))

    def set_several(on: bool) -> None:
        if on:
            selection.select(context, selection.names(context, project), several=True)
        else:
            selection.open_one(context, project)

    with st.container(key="site", border=True):
        if several:
            _many(context, project, titles)
        else:
            _one(context, project, titles, rows[0])
        with st.container(horizontal=True, vertical_alignment="center"):
            context.input(st.toggle, msg("Select several"), "several", several, set_several)
            st.space("stretch")
            context.button(
                msg("Back to the plans"), "close-site", selection.close, context, type="primary"
            )


def _titles(area: Instance) -> dict[str, str]:
    across = set(area.neighbours.site.tolist())
    return {
        site: site_name(area, row) for row, site in enumerate(area.sites.ids) if row not in across
    }


def _many(context: PageContext, project: Project, titles: dict[str, str]) -> None:
    chosen = selection.names(context, project)
    context.choice(
        st.multiselect,
        msg("Sites: press them on the map, or choose here"),
        "site-names",
        titles,
        chosen,
        lambda sites: selection.select(context, sites, several=True),
        placeholder=context.text(msg("None yet")),
        select_all=False,
    )
    context.button(
        msg("Draw around containers"),
        "draw-sites",
        lambda: context.set(drawing="sites"),
        icon=":material/pentagon:",
    )
    if chosen:
        title = plural("Rule for this site", "Rule for these {count:,} sites", len(chosen))
        _rule(context, project, chosen, title)
        _explain_keep(context)


def _one(context: PageContext, project: Project, titles: dict[str, str], row: int) -> None:
    scenario, selected = project.scenario, project.selected
    instance, name = scenario.instance, project.area.sites.ids[row]
    context.choice(
        st.selectbox,
        msg("Move it to: press a site on the map, or choose here")
        if context.get("moving")
        else msg("Site: press one on the map, or choose here"),
        "site-name",
        titles,
        name,
        lambda other: selection.clicked(context, project, other),
    )
    title = headline.baseline_title(scenario)
    context.say(_service(title, instance, scenario.baseline_plan, scenario.baseline_flows, row))
    if selected:
        flows = views.flows_of(context, project, selected.plan)
        context.say(_service(msg("Plan"), instance, selected.plan, flows, row))
        _bins(context, project, selected.plan, row)
    own_m2 = float(instance.sites.space_m2[row])
    with st.container(horizontal=True):
        _rule(
            context,
            project,
            [name],
            plural("Rule for this site", "Rule for these {count:,} sites", 1),
        )
        context.number(
            msg("Space (m²)"),
            f"site-space-{row}",
            dict(project.settings.space_m2).get(name, own_m2),
            lambda new: context.workspace.change(
                project.settings.with_site_space(name, None if new == own_m2 else new)
            ),
            width=130,
        )
    _explain_keep(context)
    if name in scenario.rules.forbidden - project.settings.forbidden:
        context.say(msg("A no-go zone, or another rule, keeps bins off this site."), "warning")


def _service(title: Message, instance: Instance, plan: Plan, flows: Flows, row: int) -> Message:
    contents, here = marks.contents(instance, plan, flows, row), flows.site == row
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

    with st.container(horizontal=True, vertical_alignment="center"):
        context.say(msg("Edit the plan"), "heading")
        context.button(
            msg("Undo"), "undo", project.undo, icon=":material/undo:", disabled=not project.edits
        )
    for column, kind in enumerate(instance.bins):
        count, moving = int(plan.counts[row, column]), context.get("moving") == kind.name
        if not (count or allowed[column]):
            continue
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            context.say(Message("{count} × {name}", {"count": count, "name": bin_title(kind.name)}))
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


def _rule(context: PageContext, project: Project, sites: list[str], title: Message) -> None:
    settings = project.settings
    rules: dict[str, SiteRule] = {"kept": "kept", "forbidden": "forbidden"}
    # Projects saved in format 1 may require a site, which none of the choices here describes.
    held = {"kept": settings.kept, "forbidden": settings.forbidden, None: settings.required}
    now = {next((rule for rule in held if site in held[rule]), "free") for site in sites}

    def change(chosen: str) -> None:
        context.workspace.change(project.settings.with_sites(sites, rules.get(chosen)))

    current = now.pop() if len(now) == 1 else None
    context.choice(st.segmented_control, title, "site-rule", _RULES, current, change, required=True)


def _explain_keep(context: PageContext) -> None:
    text = msg("Keep leaves all that stands there today. An empty site gets a container.")
    context.say(text, "small")
