"""The left side of Explore: the front, and the named picks."""

import streamlit as st

from gapcore.messages import msg, plural
from gapcore.planning.project import Project
from gapcore.reports import headline, palette
from gapcore.reports.front import CHOSEN, ENOUGH, TOO_LITTLE, cut_caption
from gapcore.ui.widgets import front_chart
from gapcore.ui.widgets.context import PageContext
from gapcore.ui.widgets.front_chart import Series


def show(context: PageContext, project: Project) -> None:
    front = project.front
    enough_m3 = project.scenario.enough_m3
    series = [
        Series(
            title, colour, [p for p in front or () if (p.figures.collected_m3 >= enough_m3) == ok]
        )
        for title, colour, ok in (
            (TOO_LITTLE, palette.PLAN_LIGHT, False),
            (ENOUGH, palette.PLAN, True),
        )
    ] + front_chart.landmarks(project)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        view = context.switch(msg("View of the front"), "front_view", front_chart.VIEWS)
        count = len(front or ())
        hint = plural("{count:,} plan.", "{count:,} plans. Click one.", count)
        context.say(cut_caption() if view == "2d" else hint if count else "", "small")
    front_chart.show(context, project, "front", view, series, front)
    context.html("legend.html", entries=[*(each.legend for each in series), CHOSEN])
    _picks(context, project)


def show_welcome(context: PageContext) -> None:
    """Stands in for the front until the first area is open."""
    context.say(msg("Where should the communal bins stand?"), "heading")
    context.say(
        msg(
            "You will see every good trade-off between cost, walk and waste collected. Click one "
            "to compare it with today's layout on the map."
        )
    )


def _picks(context: PageContext, project: Project) -> None:
    scenario = project.scenario
    picks = scenario.picks(project.result.front) if project.result else {}
    with st.container(key="picks", horizontal=True, gap="xsmall"):
        for name in headline.PICK_TITLES:
            context.button(
                headline.pick_title(scenario, name),
                f"pick-{name}",
                project.follow,
                name,
                type="primary" if project.selection == name and picks.get(name) else "secondary",
                disabled=not picks.get(name),
                width="stretch",
            )
