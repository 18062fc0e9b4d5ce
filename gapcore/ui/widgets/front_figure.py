"""The Plotly figure of a front, in 3D or 2D, and the text that describes each plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from gapcore.messages import Message, Text, amount, format_number, metres, msg
from gapcore.model import Figures, Plan, ScoredPlan
from gapcore.planning.scenario import Scenario
from gapcore.reports import amounts, front, palette
from gapcore.reports.titles import cost_title, waste_title
from gapcore.ui.widgets import charts
from gapcore.ui.widgets.context import PageContext

# Seen from the good corner: cost grows to the right, and overflow away to the left.
_CAMERA = {"eye": {"x": -1.0, "y": -1.7, "z": 0.5}, "projection": {"type": "orthographic"}}
_MOST_TICKS = 5


@dataclass(frozen=True)
class Series:
    title: Text
    colour: str
    plans: Sequence[ScoredPlan]
    shape: Literal["disc", "diamond", "square"] = "disc"

    @property
    def legend(self) -> tuple[Text, str, str]:
        return self.title, self.colour, self.shape


def plan_id(plan: Plan) -> str:
    return f"{hash(plan):x}"


def position(scenario: Scenario, figures: Figures, view: str) -> dict[str, float]:
    cost, walk_m = round(figures.model_cost, 2), round(figures.mean_walk_m, 3)
    if view == "2d":
        return {"x": cost, "y": walk_m}
    return {"x": cost, "y": round(front.waste_axis(scenario, figures), 5), "z": walk_m}


def headings(scenario: Scenario) -> list[Message]:
    instance = scenario.instance
    return [cost_title(instance), msg("Mean walk"), waste_title(instance), msg("Truck stops")]


def cells(context: PageContext, scenario: Scenario, figures: Figures) -> list[str]:
    """A plan's figures, under `headings`."""
    cost = amounts.cash(scenario.instance, figures.model_cost)
    shown = (
        Message("≈\xa0{cost}", {"cost": cost}) if figures.estimated else cost,
        metres(figures.mean_walk_m),
        amounts.waste_figure(scenario.instance, figures),
        amount(figures.stops),
    )
    return [context.text(value) for value in shown]


def figure(context: PageContext, scenario: Scenario, series: Sequence[Series], view: str) -> str:
    traces = [_trace(context, scenario, each, view) for each in series]
    cost, walk, waste = front.axis_titles(scenario)
    if view == "2d":
        # Around a single cost, the axis would count in fractions of a coin.
        alone = len({x for trace in traces for x in trace["x"]}) < 2
        across = charts.flat_axis(context, cost, rangemode="tozero" if alone else "normal")
        return charts.figure(context, traces, xaxis=across, yaxis=charts.flat_axis(context, walk))

    scene: dict[str, Any] = {"aspectmode": "manual", "camera": _CAMERA, "dragmode": "turntable"}
    axes = []
    for name, title in zip("xyz", (cost, waste, walk), strict=True):
        ends = _ends([value for trace in traces for value in trace[name]])
        ticks = _ticks(ends[0], ends[1], most=1.0 if name == "y" else math.inf)
        if name == "y" and scenario.instance.model == "paper":
            ends.reverse()  # more waste collected is better
        scale, unit = (100, "%") if name == "y" else (1, "")
        texts = [format_number(scale * x, ",.10g", context.language) + unit for x in ticks]
        axes.append(
            {"title": context.text(title), "ends": ends, "ticks": [*zip(ticks, texts, strict=True)]}
        )
        scene[f"{name}axis"] = {
            "title": {"text": ""},  # `chart_axes.js` writes the labels
            "showticklabels": False,
            "range": ends,
            "tickvals": ticks,
            "gridcolor": palette.GRID,
            "zeroline": False,
            "showspikes": False,
            "showbackground": True,
            "backgroundcolor": "#f6f8fa",
        }
    floor = scene["zaxis"]["range"][0]
    return charts.figure(
        context,
        [*(_stems(trace, floor) for trace in traces), *traces],
        scene={**scene, "hovermode": False},
        meta={"axes": axes, "best": "★"},
        margin={"l": 34, "r": 0, "t": 0, "b": 18},
    )


def _trace(context: PageContext, scenario: Scenario, series: Series, view: str) -> dict[str, Any]:
    flat, plain = view == "2d", series.shape == "disc"
    plans = front.plans_above_share(scenario, series.plans) if flat and plain else series.plans
    positions = [position(scenario, scored.figures, view) for scored in plans]
    titles = [context.text(title) for title in headings(scenario)]
    tips = [zip(titles, cells(context, scenario, p.figures), strict=True) for p in plans]
    return {
        "type": "scatter" if flat else "scatter3d",
        "mode": "markers",
        **{name: [at[name] for at in positions] for name in ("xy" if flat else "xyz")},
        "marker": {
            "color": series.colour,
            "size": (7 if plain else 14) * (1 if flat else 0.4),
            "symbol": series.shape.replace("disc", "circle"),
        },
        "hoverinfo": "skip",
        "customdata": [
            [plan_id(scored.plan), context.text(series.title), *map(": ".join, tip)]
            for scored, tip in zip(plans, tips, strict=True)
        ],
    }


def _ends(values: Sequence[float]) -> list[float]:
    pad = (max(values) - min(values)) * 0.06 or abs(values[0]) * 0.05 or 0.01
    return [min(values) - pad, max(values) + pad]


def _ticks(low: float, high: float, most: float) -> list[float]:
    """Round values between two ends, from 0 up to `most`."""
    unit = 10.0 ** math.floor(math.log10((high - low) / _MOST_TICKS))
    step = next(unit * k for k in (1, 2, 5, 10) if (high - low) / (unit * k) <= _MOST_TICKS + 0.5)
    first, last = math.ceil(max(low, 0) / step), math.floor(min(high, most) / step + 1e-9)
    return [round(k * step, 10) for k in range(first, last + 1)]


def _stems(points: dict[str, Any], floor: float) -> dict[str, Any]:
    """A line from each point to the floor, without which depth cannot be read."""
    return {
        "type": "scatter3d",
        "mode": "lines",
        "x": [end for x in points["x"] for end in (x, x, None)],
        "y": [end for y in points["y"] for end in (y, y, None)],
        "z": [end for z in points["z"] for end in (floor, z, None)],
        "line": {"color": palette.tint(points["marker"]["color"]), "width": 1},
        "hoverinfo": "skip",
    }
