"""Several methods run on the present area, with their fronts overlaid."""

import itertools

import streamlit as st

from gapcore.messages import msg
from gapcore.planning.project import Project
from gapcore.reports import palette
from gapcore.reports.front import CHOSEN, cut_caption
from gapcore.solvers import METHODS, relaxation
from gapcore.ui.compare.ranking import Ranking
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
    scenario, fronts = project.scenario, tuple(trial.front for trial in trials)
    series = [
        Series(METHODS[trial.method].title, _COLOURS[trial.method], trial.front.plans)
        for trial in trials
        if trial.front
    ] + front_chart.landmarks(project)
    with st.container(horizontal=True, vertical_alignment="center"):
        view = context.switch(msg("View of the front"), "compare_view", front_chart.VIEWS)
        context.say(front_chart.title(view), "title")
    front_chart.show(context, project, "fronts", view, series, fronts, size="medium")
    context.html("legend.html", entries=[*(each.legend for each in series), CHOSEN])
    if view == "2d" and scenario.instance.model == "paper":
        context.say(cut_caption(), "small")
    _show_ranking(context, project, trials)


def _show_ranking(context: PageContext, project: Project, trials: list[Trial]) -> None:
    instance, baseline = project.scenario.instance, project.scenario.known_baseline.figures
    ranking = context.memo(
        "ranking",
        (trials, baseline),
        lambda: Ranking.of(instance, baseline, project.settings.objective, trials),
    )
    if ranking.measured:
        context.table(ranking.table())
        context.say(
            msg(
                "Hypervolume: share of the best found (1 is best). Spread: unevenness (0 is best). "
                "{scope} A first run takes longer.",
                scope=ranking.scope,
            ),
            "small",
        )
    for trial in trials:
        if trial.error:
            context.say(trial.error, "warning")
        elif caveat := relaxation(trial.method, instance.model):
            context.say(caveat, "small")
    if not context.workspace.jobs.running("compare"):
        context.say(ranking.verdict(), "outcome")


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
