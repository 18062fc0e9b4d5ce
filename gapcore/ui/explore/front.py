"""The front's chart, the buttons that step through it, and the named picks."""

import streamlit as st

from gapcore.messages import Text, msg, plural
from gapcore.planning.project import Project
from gapcore.reports import front as reports
from gapcore.reports import headline, palette
from gapcore.solvers import relaxation
from gapcore.ui.widgets import front_chart
from gapcore.ui.widgets.context import PageContext
from gapcore.ui.widgets.front_chart import Series


def show(context: PageContext, project: Project) -> None:
    scenario, front = project.scenario, project.front
    series = [
        Series(title, colour, [p for p in front or () if reports.good(scenario, p.figures) == good])
        for title, colour, good in zip(
            reports.series_titles(scenario),
            (palette.PLAN, palette.PLAN_LIGHT),
            (True, False),
            strict=True,
        )
    ][::-1]
    series += front_chart.landmarks(project)
    view = context.get("front_view", "3d")
    with st.container(key="choices"):
        context.say(front_chart.title(view), "title")
        if front and (caveat := relaxation(front.method, front.model)):
            context.say(caveat, "small")
        if view == "2d" and scenario.instance.model == "paper":
            context.say(reports.cut_caption(scenario), "small")
        front_chart.show(context, project, "front", view, series, front)
        context.html("legend.html", entries=[each.legend for each in series if each.plans])
        with st.container(
            key="front-bar", horizontal=True, vertical_alignment="center", gap="xsmall"
        ):
            context.switch(msg("View of the plans"), "front_view", front_chart.VIEWS)
            _steps(context, project)
        _picks(context, project)


def _steps(context: PageContext, project: Project) -> None:
    count, position = len(project.front or ()), project.position
    place: Text = plural("{count:,} plan", "{count:,} plans", count) if count else ""
    if position is not None:
        place = msg("{number:,} of {count:,}", number=position + 1, count=count)
    for title, key, direction in ((msg("Previous"), "previous", -1), (msg("Next"), "next", 1)):
        context.button(
            title,
            key,
            project.step,
            direction,
            icon=f":material/chevron_{'right' if direction > 0 else 'left'}:",
            disabled=not project.can_step(direction),
        )
        if direction < 0:
            context.say(place, "small")


def _picks(context: PageContext, project: Project) -> None:
    picks = project.picks
    with st.container(key="picks", horizontal=True, gap="xsmall"):
        for name in headline.PICK_TITLES:
            context.button(
                headline.pick_title(project.scenario, name),
                f"pick-{name}",
                project.follow,
                name,
                type="primary" if project.selection == name and picks.get(name) else "secondary",
                disabled=not picks.get(name),
                width="stretch",
            )
    hint: Text = msg("You chose this plan yourself.")
    if isinstance(pick := project.selection, str):
        hint = headline.pick_hint(project.scenario, pick) if picks.get(pick) else ""
    context.say(hint, "hint")
