"""The paper's figures, drawn with Plotly, and the tables of their data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from gapcore.messages import Message, Text, msg, render
from gapcore.model import ScoredPlan
from gapcore.reports import palette
from gapcore.reports.front import CUT_SHARE, cut_caption
from gapcore.research.paper.comparisons import PLAN, figure_cells, plan_title
from gapcore.research.paper.design import HEURISTICS
from gapcore.research.paper.results import CaseResults
from gapcore.research.paper.sheets import METHOD, Column, Sheet, case_cells
from gapcore.solvers import DEFAULT_METHOD, METHODS

# In drawing order: the single plans go on top. Shapes differ as well as colours.
_MARKS = {
    DEFAULT_METHOD: ("circle-open", 4, palette.SERIES[2]),
    "nsga2": ("circle", 4, palette.SERIES[0]),
    "spea2": ("square", 4, palette.SERIES[1]),
    "mo-pagerank": ("cross", 7, palette.SERIES[3]),
    "pagerank-cost": ("diamond", 10, palette.INK),
    "pagerank-dist": ("diamond-open", 10, palette.SERIES[5]),
    "pagerank-vol": ("square-open", 10, palette.BAD),
}
_AXES = msg("Cost"), msg("Total distance (m)"), msg("Waste collected")


@dataclass(frozen=True)
class Gallery:
    title: Message
    caption: Message
    columns: int
    charts: Sequence[tuple[Text, go.Figure]]


def galleries(study: Sequence[CaseResults], language: str) -> list[Gallery]:
    normal = [results for results in study if results.case.demand == "normal"]
    return [
        Gallery(
            msg("Fronts in 3D"),
            msg("The first seed of each method, at normal demand."),
            2,
            [(results.case.area, _front_3d(results, language)) for results in normal],
        ),
        Gallery(
            msg("Cost against distance, over all seeds"),
            cut_caption(),
            3,
            [(_case_title(results), _cut_2d(results, language)) for results in study],
        ),
        Gallery(
            Message("{a}: {b}", {"a": msg("Capacity per site"), "b": _case_title(normal[0])}),
            msg(
                "The cheapest plan and the shortest distance are among the plans that collect at "
                "least {share:.0%} of the waste.",
                share=CUT_SHARE,
            ),
            1,
            [(title, _bars(normal[0], plan, language)) for title, plan in _shown_plans(normal[0])],
        ),
    ]


def chart_sheets(study: Sequence[CaseResults]) -> list[Sheet]:
    fronts = [
        {
            **case_cells(results.case),
            METHOD: METHODS[method].title,
            **figure_cells(results, scored.figures),
        }
        for results in study
        for method, front in results.merged.items()
        for scored in front
    ]
    capacities = [
        {**case_cells(results.case), PLAN: title, Column("site"): site, Column("capacity_m3"): m3}
        for results in study
        for title, scored in _shown_plans(results)
        for site, m3 in zip(results.case.instance.sites.ids, _m3(results, scored), strict=True)
    ]
    return [Sheet("fronts", fronts), Sheet("capacity", capacities)]


def _shown_plans(results: CaseResults) -> list[tuple[Message, ScoredPlan]]:
    plans = [(METHODS[method].title, results.merged[method][0]) for method in HEURISTICS]
    for method in ("nsga2", DEFAULT_METHOD):
        if cut := results.cut(results.merged.get(method, ())):
            shortest = min(cut, key=lambda scored: scored.figures.paper_distance_m)
            plans.append((plan_title(method, msg("Cheapest")), cut[0]))
            plans.append((plan_title(method, msg("Shortest distance")), shortest))
    return plans


def _front_3d(results: CaseResults, language: str) -> go.Figure:
    traces = []
    for method in filter(results.by_method.__contains__, _MARKS):
        plans = results.by_method[method][0].front.plans
        shares = [round(results.share(scored), 4) for scored in plans]
        traces.append(go.Scatter3d(z=shares, **_points(method, plans, 0.7, language)))
    x, y, z = ({"title": render(title, language)} for title in _AXES)
    scene = {
        "xaxis": x,
        "yaxis": y,
        "zaxis": {**z, "tickformat": ".0%"},
        "aspectmode": "cube",
        "camera": {"eye": {"x": -1.5, "y": -1.6, "z": 0.6}, "center": {"z": -0.15}},
    }
    return _figure(traces, 480, language, scene=scene, margin=dict.fromkeys("lrtb", 0))


def _cut_2d(results: CaseResults, language: str) -> go.Figure:
    traces = [
        go.Scatter(**_points(method, results.cut(results.merged[method]), 1, language))
        for method in filter(results.merged.__contains__, _MARKS)
    ]
    x, y, _ = (render(title, language) for title in _AXES)
    return _figure(traces, 380, language, xaxis_title=x, yaxis_title=y)


def _bars(results: CaseResults, scored: ScoredPlan, language: str) -> go.Figure:
    sites = results.case.instance.sites
    bars = go.Bar(x=sites.ids, y=_m3(results, scored), marker_color=palette.PLAN)
    yaxis = {"title": "m³", "range": [0, 5.2], "dtick": 1}
    return _figure([bars], 140, language, yaxis=yaxis, xaxis={"dtick": 5})


def _points(
    method: str, plans: Sequence[ScoredPlan], scale: float, language: str
) -> dict[str, Any]:
    symbol, size, colour = _MARKS[method]
    return {
        "name": render(METHODS[method].title, language),
        "x": [scored.figures.cost for scored in plans],
        "y": [round(scored.figures.paper_distance_m, 1) for scored in plans],
        "mode": "markers",
        "marker": {"symbol": symbol, "size": size * scale, "color": colour},
    }


def _figure(traces: Sequence[Any], height: int, language: str, **layout: Any) -> go.Figure:
    return go.Figure(traces).update_layout(
        {
            "template": "none",
            "height": height,
            "font": {"color": palette.INK, "size": 11},
            "separators": ",." if language == "es" else ".,",
            "margin": {"l": 50, "r": 10, "t": 10, "b": 40},
            "legend": {"orientation": "h", "y": 1, "yanchor": "bottom", "itemsizing": "constant"},
        },
        **layout,
    )


def _m3(results: CaseResults, scored: ScoredPlan) -> list[float]:
    return (scored.plan.counts @ results.case.instance.bins.capacity_m3).tolist()


def _case_title(results: CaseResults) -> Message:
    return Message("{case}", {"case": list(case_cells(results.case).values())})
