"""Plans as points in 3D or 2D, or as rows of a table, which all share one selection."""

import zlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from gapcore.errors import GapError
from gapcore.messages import Message, Text, amount, metres, money, msg, percent
from gapcore.model import Figures, Plan, ScoredPlan
from gapcore.planning.project import Project
from gapcore.planning.scenario import Scenario
from gapcore.reports import headline, palette
from gapcore.reports.front import CUT_SHARE, plans_above_share
from gapcore.ui.widgets import charts
from gapcore.ui.widgets.context import PageContext

VIEWS = {"3d": msg("3D"), "2d": msg("2D"), "table": msg("Table")}
_TITLES = (msg("Cost"), msg("Mean walk"), msg("Waste collected"), msg("Truck stops"))
_CAMERA = {"eye": {"x": 0.8, "y": 2.1, "z": 0.8}, "center": {"x": 0.07, "y": 0, "z": -0.13}}
_REMEMBERED = 3  # a click can land on a drawing that the growing front has just replaced


@dataclass(frozen=True)
class Series:
    title: Text
    colour: str
    plans: Sequence[ScoredPlan]
    shape: Literal["disc", "diamond", "square"] = "disc"

    @property
    def legend(self) -> tuple[Text, str, str]:
        return self.title, self.colour, self.shape


def landmarks(project: Project) -> list[Series]:
    """Today's layout, and the edited plan if there is one."""
    scenario, edited = project.scenario, project.edited_plan
    found = [
        Series(headline.baseline_title(scenario), palette.TODAY, [scenario.baseline], "diamond")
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
        plans = {_id(scored.plan): scored.plan for each in series for scored in each.plans}
        earlier = [entry for entry in context.get("offered", []) if entry[0] is scenario]
        context.set(offered=[(scenario, plans), *earlier][:_REMEMBERED])
        return (_rows if view == "table" else _figure)(context, scenario, series, view)

    def choose(chosen: str) -> None:
        for offered_under, plans in context.get("offered", []):
            if offered_under is project.scenario and chosen in plans:
                return project.select(plans[chosen])
        raise GapError(msg("The front has changed since that click. Choose again."))

    last_edit = id(project.edits[-1]) if project.edits else None
    content = context.memo(
        "front", (scenario, key, view, revision, last_edit, context.language), prepare
    )
    if view == "table":
        data = {**content, "selected": selected and _id(selected.plan)}
        charts.chooser("rows", context, f"{key}-rows", data, choose)
    else:
        charts.show(
            context,
            key,
            msg("The front: every good trade-off. The Table view has the same plans."),
            content,
            size=size,
            selected=_position(scenario, selected.figures, view) if selected else None,
            choose=choose,
        )


def _id(plan: Plan) -> str:
    return f"{hash(plan):x}"


def _position(scenario: Scenario, figures: Figures, view: str) -> dict[str, float]:
    walk_m, share = (
        round(figures.mean_walk_m, 3),
        round(scenario.instance.share(figures.collected_m3), 5),
    )
    if view == "2d":
        return {"x": figures.cost, "y": walk_m}
    return {"x": figures.cost, "y": share, "z": walk_m}


def _cells(context: PageContext, scenario: Scenario, figures: Figures) -> list[str]:
    shown = (
        money(figures.cost),
        metres(figures.mean_walk_m),
        percent(scenario.instance.share(figures.collected_m3)),
        amount(figures.stops),
    )
    return [context.text(value) for value in shown]


def _figure(context: PageContext, scenario: Scenario, series: Sequence[Series], view: str) -> str:
    titles = [context.text(title) for title in _TITLES]
    traces: list[dict[str, Any]] = []
    for each in series:
        plans = (
            plans_above_share(scenario, each.plans)
            if view == "2d" and each.shape == "disc"
            else each.plans
        )
        positions = [_position(scenario, scored.figures, view) for scored in plans]
        tips = [zip(titles, _cells(context, scenario, p.figures), strict=True) for p in plans]
        size = (7 if each.shape == "disc" else 13) * (1 if view == "2d" else 0.55)
        traces.append(
            {
                "type": "scatter" if view == "2d" else "scatter3d",
                "mode": "markers",
                **{name: [at[name] for at in positions] for name in "xyz"[: int(view[0])]},
                "marker": {
                    "color": each.colour,
                    "size": size,
                    "symbol": each.shape.replace("disc", "circle"),
                },
                "hoverinfo": "skip",
                "customdata": [
                    [_id(scored.plan), context.text(each.title), *map(": ".join, tip)]
                    for scored, tip in zip(plans, tips, strict=True)
                ],
            }
        )
    cost, walk = msg("Cost"), msg("Mean walk (m)")
    if view == "2d":
        # Around a single cost, the axis would count in fractions of a coin.
        alone = len({x for trace in traces for x in trace["x"]}) < 2
        across = charts.flat_axis(context, cost, rangemode="tozero" if alone else "normal")
        up = charts.flat_axis(context, walk, rangemode="tozero")
        return charts.figure(context, traces, xaxis=across, yaxis=up)
    traces = [*map(_stems, traces), *traces]

    def axis(name: str, title: Message, tickformat: str, *, backwards: bool = False) -> Any:
        values = [value for trace in traces for value in trace[name] if value is not None]
        values += [CUT_SHARE, 1.0] if name == "y" else []
        pad = (max(values) - min(values)) * 0.05 or abs(values[0]) * 0.05 or 1
        ends = [max(min(values) - pad, 0), max(values) + pad]
        return charts.axis(
            context,
            title,
            range=ends[::-1] if backwards else ends,
            tickformat=tickformat,
            tickfont={"size": 12},
            tickangle=0,
            nticks=5,
            showspikes=False,
            showbackground=True,
            backgroundcolor="#f6f8fa",
        )

    scene = {
        # Seen from the side of full collection, with cost rising to the right.
        "xaxis": axis("x", cost, ",~f", backwards=True),
        "yaxis": axis("y", msg("Waste collected"), ".0%"),
        "zaxis": axis("z", walk, ",~f"),
        "aspectmode": "manual",
        "aspectratio": {"x": 1.2, "y": 0.8, "z": 1.2},
        "camera": _CAMERA,
        "hovermode": False,
        "dragmode": "turntable",
    }
    return charts.figure(context, traces, scene=scene, margin=dict.fromkeys("lrtb", 0))


def _stems(points: dict[str, Any]) -> dict[str, Any]:
    """A line from each point to the floor, without which depth cannot be read."""
    return {
        "type": "scatter3d",
        "mode": "lines",
        "x": [end for x in points["x"] for end in (x, x, None)],
        "y": [end for y in points["y"] for end in (y, y, None)],
        "z": [end for z in points["z"] for end in (0, z, None)],
        "line": {"color": palette.tint(points["marker"]["color"]), "width": 1},
        "hoverinfo": "skip",
    }


def _rows(
    context: PageContext, scenario: Scenario, series: Sequence[Series], _: str
) -> dict[str, Any]:
    rows = {
        _id(scored.plan): {
            "id": _id(scored.plan),
            "cells": _cells(context, scenario, f),
            "values": [f.cost, f.mean_walk_m, f.collected_m3, f.stops],
            "faint": f.collected_m3 < scenario.enough_m3,
        }
        for each in series
        if each.shape != "diamond"
        for scored in each.plans
        for f in [scored.figures]
    }
    return {
        "label": context.text(msg("Plans. Use the arrow keys to choose one.")),
        "header": [context.text(title) for title in _TITLES],
        "rows": list(rows.values()),
        "revision": zlib.crc32(repr((context.language, rows)).encode()),
    }
