"""The rules that every plan must keep: a budget, a limit on moves, sites and no-go zones."""

from dataclasses import replace
from typing import Any

import streamlit as st

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.planning.project import Project
from gapcore.reports.tables import site_name
from gapcore.ui.explore import site
from gapcore.ui.widgets.context import PageContext

_MOST_CORNERS = 500


def show(context: PageContext, project: Project) -> None:
    settings, change = project.settings, context.workspace.change
    no_limit = context.text(msg("No limit"))
    context.optional_number(
        msg("Budget ceiling"),
        "budget",
        settings.budget,
        lambda budget: change(replace(project.settings, budget=budget)),
        help=msg("The full cost of a plan, counting the bins that the city already owns."),
        placeholder=no_limit,
    )
    if project.scenario.has_today:
        context.optional_number(
            msg("Move at most this many of today's containers"),
            "max-moves",
            settings.max_moves,
            lambda moves: change(replace(project.settings, max_moves=moves)),
            whole=True,
            help=msg("The Fewer moves tab, below the maps, shows what each limit achieves."),
            placeholder=no_limit,
        )

    def leave_for(action: Any) -> None:
        context.close_panels()
        action()

    with st.container(horizontal=True, gap="xsmall"):
        context.button(
            msg("Require or forbid a site"),
            "site-rules",
            leave_for,
            lambda: site.open_panel(context, project),
        )
        context.button(
            msg("Draw a no-go zone"), "draw-zone", leave_for, lambda: context.set(drawing_zone=True)
        )
    _list(context, project)
    if settings.rule_count:
        context.button(msg("Remove all rules"), "clear-rules", change, settings.without_rules())


def show_drawing_hint(context: PageContext) -> None:
    hint = msg("Click each corner of the no-go zone on a map, then click the first corner again.")
    context.say(hint, "warning")
    context.button(msg("Cancel"), "stop-drawing", lambda: context.set(drawing_zone=False))


def add_zone(context: PageContext, project: Project, corners: list[list[float]]) -> None:
    context.set(drawing_zone=False)
    if not 3 <= len(corners) <= _MOST_CORNERS:
        raise GapError(msg("An outline needs between 3 and {limit} corners.", limit=_MOST_CORNERS))
    zone = tuple((float(lon), float(lat)) for lon, lat in corners)
    context.workspace.change(replace(project.settings, zones=(*project.settings.zones, zone)))


def _list(context: PageContext, project: Project) -> None:
    settings, area = project.settings, project.area

    def named(kind: Message, name: str) -> Message:
        return Message(
            "{kind}: {site}", {"kind": kind, "site": site_name(area, area.sites.row(name))}
        )

    entries = [
        (named(kind, name), settings.with_site_rule(name, required=False, forbidden=False))
        for kind, names in (
            (msg("Required"), settings.required),
            (msg("Forbidden"), settings.forbidden),
        )
        for name in sorted(names)
    ]
    entries += [
        (named(Message("{x:g} m²", {"x": space}), name), settings.with_site_space(name, None))
        for name, space in sorted(settings.space_m2)
    ]
    entries += [
        (
            msg("No-go zone {number}", number=k + 1),
            replace(settings, zones=settings.zones[:k] + settings.zones[k + 1 :]),
        )
        for k in range(len(settings.zones))
    ]
    for number, (title, without) in enumerate(entries):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            context.say(title)
            context.button(msg("Remove"), f"drop-rule-{number}", context.workspace.change, without)
