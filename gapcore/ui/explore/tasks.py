"""What the page is for, the official's three tasks, and what a few moves achieve."""

import streamlit as st

from gapcore.messages import Message, amount, metres, msg, plural
from gapcore.model import ScoredPlan
from gapcore.model.picks import DEFAULT_PICK
from gapcore.planning.project import Project
from gapcore.planning.tasks import TaskName, tasks_for
from gapcore.reports import headline
from gapcore.ui.widgets import charts
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace import analyses

MOST_CONTAINERS = 10_000
_NUMBER_TITLES = {"move": msg("Containers to move"), "add": msg("Containers to add")}


def show_purpose(context: PageContext) -> None:
    context.say(msg("Where should the bins go, for short walks and no overflow?"), "purpose")


def show(context: PageContext, project: Project) -> None:
    area = project.area
    task = project.settings.task
    with st.container(key="task"):
        show_purpose(context)
        with st.container(key="task-row", horizontal=True, gap="xsmall"):
            context.choice(
                st.segmented_control,
                msg("Your task"),
                "task-name",
                {name: headline.TASK_TITLES[name] for name in tasks_for(area)},
                task,
                lambda name: start(context, project, name),
                required=True,
                label_visibility="collapsed",
            )
            if task in _NUMBER_TITLES:
                context.number(
                    _NUMBER_TITLES[task],
                    f"to-{task}",
                    project.settings.task_number,
                    lambda number: start(context, project, task, number),
                    least=1,
                    most=MOST_CONTAINERS,
                    whole=True,
                )
        context.say(headline.task_hint(project.scenario, task), "small")


def start(
    context: PageContext, project: Project, task: TaskName, number: int | None = None
) -> None:
    if task == "add" and number is None and not project.scenario.has_today:
        # With nothing on the street, a handful would serve almost nobody.
        number = int(project.scenario.baseline_plan.counts.sum()) or None
    context.workspace.change(project.settings.with_task(project.area, task, number))
    project.follow(DEFAULT_PICK)


def show_moves(context: PageContext, project: Project) -> None:
    """The mean walk for several numbers of moves, as bars that start that task."""
    if not project.scenario.has_today:
        return
    job = analyses.moves_curve(context.workspace, project)
    settings = project.settings
    with st.container(key="moves"):
        context.say(msg("The mean walk after a few moves. Press one for its cost."), "title")
        if job and job.result:
            moving = settings.task == "move"
            curve = dict(job.result)
            # The task's own search is longer than the curve's, so its plan takes the bar's place.
            if moving and settings.max_moves in curve and (pick := project.picks.get(DEFAULT_PICK)):
                curve[settings.max_moves] = pick.scored
            charts.chooser(
                "bars",
                context,
                "moves-bars",
                {
                    "bars": [_bar(context, *point) for point in curve.items()],
                    "selected": str(settings.max_moves) if moving else None,
                },
                lambda limit: start(context, project, "move", int(limit)),
            )
        elif job and job.error:
            context.say(job.error, "small")
            context.button(msg("Try again"), "retry-moves", context.workspace.jobs.retry, "moves")
        elif job and job.done:
            context.say(msg("No number of moves alone can meet the rules."), "small")
        elif not context.workspace.conflict:
            context.say(msg("Working…"), "small")


def _bar(context: PageContext, limit: int, scored: ScoredPlan) -> dict[str, object]:
    walk = metres(scored.figures.mean_walk_m)
    moves = plural("{count:,} move", "{count:,} moves", limit) if limit else msg("Today")
    return {
        "id": str(limit) if limit else "",
        "value": scored.figures.mean_walk_m,
        "top": context.text(walk),
        "bottom": context.text(moves if limit <= 2 else amount(limit)),
        "label": context.text(Message("{moves}: {walk}", {"moves": moves, "walk": walk})),
    }
