"""The rules that every plan must keep: limits, kept and forbidden sites, and no-go zones."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from gapcore.messages import Message, first_few, msg
from gapcore.planning.beside import has_general
from gapcore.planning.project import Project
from gapcore.planning.settings import Settings
from gapcore.reports.places import site_name
from gapcore.ui.explore import selection
from gapcore.ui.explore.tasks import MOST_CONTAINERS
from gapcore.ui.widgets.context import PageContext

_MOST_NAMED = 3


def show(context: PageContext, project: Project) -> None:
    settings, area = project.settings, project.area

    def change(**values: Any) -> None:
        context.workspace.change(replace(project.settings, **values))

    def leave_for(action: Callable[[], None]) -> None:
        context.close_panels()
        action()

    _limits(context, project, change)
    context.input(
        st.toggle,
        msg("Even out the walks: long ones count for more"),
        "even",
        settings.objective == "even",
        lambda on: change(objective="even" if on else "walk"),
    )
    if has_general(area):
        context.input(
            st.toggle,
            msg("Only beside a general-waste container"),
            "beside",
            settings.beside_general,
            lambda on: change(beside_general=on),
        )
    with st.container(horizontal=True, gap="xsmall"):
        context.button(
            msg("Keep or forbid sites"),
            "site-rules",
            leave_for,
            lambda: selection.select(context, (), several=True),
        )
        context.button(
            msg("Draw a no-go zone"), "draw-zone", leave_for, lambda: context.set(drawing="zone")
        )
    for number, (title, without) in enumerate(_listed(project)):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            context.say(title)
            context.button(msg("Remove"), f"drop-rule-{number}", context.workspace.change, without)
    if settings.rule_count:
        bare = settings.without_rules()
        context.button(msg("Remove all rules"), "clear-rules", context.workspace.change, bare)


def _limits(context: PageContext, project: Project, change: Callable[..., None]) -> None:
    settings, street = project.settings, project.settings.model == "street"
    empty = context.text(msg("No limit"))
    cells = iter([cell for _ in range(2) for cell in st.columns(2)])
    with next(cells):
        context.optional_number(
            msg("Highest cost a year") if street else msg("Highest cost of all the bins"),
            "budget",
            settings.budget,
            lambda budget: change(budget=budget),
            placeholder=empty,
        )
    with next(cells):
        context.percentage(
            msg("Highest overflow (%)") if street else msg("Most waste uncollected (%)"),
            "max-overflow",
            settings.max_overflow,
            lambda share: change(max_overflow=share),
            optional=True,
            most=100,
            placeholder=empty,
        )
    counts = {"max_moves": msg("Most containers to move")} if project.scenario.has_today else {}
    for name, title in {**counts, "max_new": msg("Most containers to buy")}.items():
        with next(cells):
            context.optional_number(
                title,
                name.replace("_", "-"),
                getattr(settings, name),
                lambda limit, name=name: change(**{name: limit}),  # type: ignore[misc]
                whole=True,
                most=MOST_CONTAINERS,
                placeholder=empty,
            )


def _listed(project: Project) -> list[tuple[Message, Settings]]:
    """Each rule about places, with the settings that it would leave if removed."""
    settings, area = project.settings, project.area

    def named(kind: Message, sites: frozenset[str]) -> Message:
        rows = sorted(map(area.sites.row, sites))
        some = first_few([site_name(area, row) for row in rows[: _MOST_NAMED + 1]], _MOST_NAMED)
        return Message("{kind}: {sites}", {"kind": kind, "sites": some})

    kept, required, forbidden = settings.kept, settings.required, settings.forbidden
    entries = [
        (named(kind, sites), settings.with_sites(sites, None))
        for kind, sites in (
            (msg("Kept ({count:,})", count=len(kept)), kept),
            (msg("Required ({count:,})", count=len(required)), required),
            (msg("Forbidden ({count:,})", count=len(forbidden)), forbidden),
        )
        if sites
    ]
    entries += [
        (
            named(Message("{x:g} m²", {"x": space}), frozenset([site])),
            settings.with_site_space(site, None),
        )
        for site, space in sorted(settings.space_m2)
    ]
    return entries + [
        (
            msg("No-go zone {number}", number=k + 1),
            replace(settings, zones=settings.zones[:k] + settings.zones[k + 1 :]),
        )
        for k in range(len(settings.zones))
    ]
