"""Several methods run on the present area, with their fronts overlaid."""

import itertools

import streamlit as st

from gapcore.messages import Message, Text, amount, msg
from gapcore.model.metrics import compare_fronts
from gapcore.planning.project import Project
from gapcore.reports import palette
from gapcore.reports.front import CHOSEN, cut_caption
from gapcore.reports.tables import TextTable
from gapcore.solvers import METHODS
from gapcore.ui.explore import assumptions, toolbar
from gapcore.ui.widgets import areas, front_chart, status
from gapcore.ui.widgets.context import PageContext
from gapcore.ui.widgets.front_chart import Series
from gapcore.workspace import analyses
from gapcore.workspace.analyses import Trial

_USUAL = ["local-search", "nsga2", "spea2"]
_COLOURS = dict(zip(METHODS, itertools.cycle(palette.SERIES)))


def show_toolbar(context: PageContext) -> None:
    workspace, project = context.workspace, context.workspace.project
    methods = context.get("methods", _USUAL)
    with st.container(key="toolbar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        areas.show_picker(context)
        if project:
            title = msg("Methods ({count})", count=len(methods))
            toolbar.panel(context, "methods", title, "tune", _choose_methods, project, methods)
            context.button(
                msg("Compare"),
                "compare",
                analyses.compare,
                workspace,
                project,
                methods,
                type="primary",
                disabled=not methods or bool(workspace.jobs.running("compare")),
            )
        status.reserve("area", "compare", "solve")
    with status.show_trouble(context, "area", "solve", "compare"):
        areas.show_way_forward(context)


def show_fronts(context: PageContext, project: Project) -> None:
    job = context.workspace.jobs.find("compare", context.workspace.key_in_use)
    trials: list[Trial] = (job and (job.result or job.progress.partial)) or []
    if not trials:
        context.say(msg("Which method finds the best plans here?"), "heading")
        context.say(
            msg(
                "Choose the methods and press Compare. They run one after another, on this area "
                "with your assumptions and rules. Then click any plan to see it on the maps."
            )
        )
        return
    series = [
        Series(METHODS[trial.method].title, _COLOURS[trial.method], trial.front.plans)
        for trial in trials
        if trial.front
    ] + front_chart.landmarks(project)
    fronts = tuple(trial.front for trial in trials)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        view = context.switch(msg("View of the front"), "compare_view", front_chart.VIEWS)
        context.say(cut_caption() if view == "2d" else "", "small")
    front_chart.show(context, project, "fronts", view, series, fronts, size="medium")
    context.html("legend.html", entries=[*(each.legend for each in series), CHOSEN])
    times = tuple(trial.seconds for trial in trials)
    context.table(context.memo("metrics", (fronts, times), lambda: _metrics(trials)))
    for trial in trials:
        if trial.error:
            context.say(trial.error, "warning")
    context.say(
        msg(
            "Hypervolume: how much of the best that all these methods found together one method "
            "covers; 1 is best. Spread: how unevenly its plans lie; 0 is best. Times depend on "
            "what else the computer is doing, and a method's first run includes preparing it."
        ),
        "small",
    )


def _choose_methods(context: PageContext, project: Project, methods: list[str]) -> None:
    context.choice(
        st.pills,
        msg("Methods to compare"),
        "methods",
        {name: method.title for name, method in METHODS.items()},
        methods,
        lambda chosen: context.set(methods=[name for name in METHODS if name in chosen]),
        selection_mode="multi",
    )
    with st.expander(context.label(msg("Solver settings"))):
        assumptions.show_solver(context, project, comparing=True)


def _metrics(trials: list[Trial]) -> TextTable:
    def number(template: str, value: float | None) -> Text:
        return "–" if value is None else Message(template, {"x": value})

    metrics = compare_fronts({trial.method: trial.front for trial in trials if trial.front})
    rows = [
        [
            METHODS[trial.method].title,
            number("{x:.3f}", found.hypervolume),
            number("{x:.2f}", found.spread),
            amount(found.plans),
            msg("unfinished") if trial.seconds is None else number("{x:,.1f} s", trial.seconds),
        ]
        for trial in trials
        if (found := metrics.get(trial.method))
    ]
    return TextTable(
        [msg("Method"), msg("Hypervolume"), msg("Spread"), msg("Plans"), msg("Time")], rows
    )
