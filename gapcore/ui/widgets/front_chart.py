"""Plans as points in 3D or 2D, or as rows of a table, which all share one selection."""

import zlib
from collections.abc import Hashable, Sequence
from typing import Any, Literal

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.planning.project import Project
from gapcore.planning.scenario import Scenario
from gapcore.reports import front, headline, palette
from gapcore.ui.widgets import charts, front_figure
from gapcore.ui.widgets.context import PageContext
from gapcore.ui.widgets.front_figure import Series, plan_id

__all__ = ["VIEWS", "Series", "landmarks", "show", "title"]

VIEWS = {"3d": msg("3D"), "2d": msg("2D"), "table": msg("Table")}
_REMEMBERED = 3  # a click can land on a drawing that the growing front has just replaced


def title(view: str) -> Message:
    """What a view shows, and where its good plans are."""
    if view == "table":
        return msg("Each row is a plan. Press a heading to sort them.")
    if view == "2d":
        return msg("Each dot is a plan. The best are low and to the left.")
    return msg("Each dot is a plan. The best are nearest the ★ corner.")


def landmarks(project: Project) -> list[Series]:
    """Today's layout, and the edited plan if there is one."""
    scenario, edited = project.scenario, project.edited_plan
    found = [
        Series(
            headline.baseline_title(scenario), palette.TODAY, [scenario.known_baseline], "diamond"
        )
    ]
    return found + ([Series(msg("Edited"), palette.EDITED, [edited], "square")] if edited else [])


def show(
    context: PageContext,
    project: Project,
    key: str,
    view: str,
    series: Sequence[Series],
    revision: Hashable,
    size: Literal["tall", "medium"] = "tall",
) -> None:
    """`revision` changes whenever the series do."""
    scenario, selected = project.scenario, project.selected

    def prepare() -> Any:
        plans = {plan_id(scored.plan): scored.plan for each in series for scored in each.plans}
        earlier = [entry for entry in context.get("offered", []) if entry[0] is scenario]
        context.set(offered=[(scenario, plans), *earlier][:_REMEMBERED])
        if view == "table":
            return _rows(context, scenario, series)
        return front_figure.figure(context, scenario, series, view)

    def choose(chosen: str) -> None:
        for offered_under, plans in context.get("offered", []):
            if offered_under is project.scenario and chosen in plans:
                return project.select(plans[chosen])
        raise GapError(msg("The plans have just changed. Choose again."))

    marked = [each.plans for each in series if each.shape != "disc"]
    content = context.memo(
        "front", (scenario, key, view, revision, marked, context.language), prepare
    )
    if view == "table":
        data = {**content, "selected": selected and plan_id(selected.plan)}
        charts.chooser("rows", context, f"{key}-rows", data, choose)
    else:
        charts.show(
            context,
            key,
            msg("A chart of the best plans. The Table view has the same plans."),
            content,
            size=size,
            selected={
                "id": plan_id(selected.plan),
                **front_figure.position(scenario, selected.figures, view),
            }
            if selected
            else None,
            choose=choose,
        )


def _rows(context: PageContext, scenario: Scenario, series: Sequence[Series]) -> dict[str, Any]:
    rows = {
        plan_id(scored.plan): {
            "id": plan_id(scored.plan),
            "cells": front_figure.cells(context, scenario, f),
            "values": [f.model_cost, f.mean_walk_m, front.waste_axis(scenario, f), f.stops],
            "faint": each.colour == palette.PLAN_LIGHT,
        }
        for each in series
        if each.shape != "diamond"
        for scored in each.plans
        for f in [scored.figures]
    }
    return {
        "label": context.text(msg("Plans. Use the arrow keys to choose one.")),
        "header": [context.text(heading) for heading in front_figure.headings(scenario)],
        "rows": list(rows.values()),
        "revision": zlib.crc32(repr((context.language, rows)).encode()),
    }
