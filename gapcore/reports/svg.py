"""Maps and the front as plain SVG, which needs no script and prints sharply."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from gapcore.messages import Message
from gapcore.model import Figures, Instance
from gapcore.model.arrays import Floats
from gapcore.model.ground import xy_m
from gapcore.planning.scenario import Scenario
from gapcore.reports import palette
from gapcore.reports.html import render_template
from gapcore.reports.shapes import Dots, Lines, MapLayer, Scene, StreetPieces, dot_scale, extent

_WIDTH, _HEIGHT, _MARGIN = 420, 440, 16


def map_svg(instance: Instance, scene: Scene, language: str) -> str:
    west, south, east, north = extent(instance)
    low, high = xy_m(instance, np.array([west, east]), np.array([south, north]))
    px_per_m = float(((np.array([_WIDTH, _HEIGHT]) - 2 * _MARGIN) / (high - low)).min())
    scale = dot_scale(px_per_m)

    def pixels(lon: Floats, lat: Floats) -> Floats:
        centred = (xy_m(instance, lon, lat) - (low + high) / 2) * [px_per_m, -px_per_m]
        return (centred + np.array([_WIDTH, _HEIGHT]) / 2).round(1)

    def outline(lines: Iterable[Floats]) -> str:
        return "".join("M" + " ".join(f"{x:g} {y:g}" for x, y in pixels(*line.T)) for line in lines)

    streets = instance.streets.lines if instance.streets else ()

    def path(layer: MapLayer) -> dict[str, Any]:
        if isinstance(layer, Dots):
            return _dots(layer, pixels(layer.lon, layer.lat), scale)
        lines = [streets[k] for k in layer.rows] if isinstance(layer, StreetPieces) else layer.lines
        fill = layer.colour if isinstance(layer, Lines) and layer.filled else "none"
        return _path(outline(lines), layer.colour, layer.width_px * scale, fill, opacity=0.15)

    bar_m = _ticks(0, 330 / px_per_m)[1]
    return render_template(
        "map.svg",
        language,
        title=scene.title,
        width=_WIDTH,
        height=_HEIGHT,
        paths=[path(layer) for layer in (Lines(None, palette.STREET, streets, 1.2), *scene.layers)],
        scale_px=round(bar_m * px_per_m, 1),
        scale_label=Message("{x:,g} m", {"x": bar_m}),
    )


def front_svg(scenario: Scenario, plans: Sequence[Figures], chosen: Figures, language: str) -> str:
    everything = [*plans, chosen, scenario.baseline.figures]
    costs, walks = [f.cost for f in everything], [f.mean_walk_m for f in everything]
    x_ticks, y_ticks = _ticks(min(costs), max(costs)), _ticks(0, max(walks))

    def x_of(cost: float) -> float:
        return round(float(np.interp(cost, [x_ticks[0], x_ticks[-1]], [60, 680])), 1)

    def y_of(walk_m: float) -> float:
        return round(float(np.interp(walk_m, [y_ticks[0], y_ticks[-1]], [280, 10])), 1)

    def point(figures: Figures, colour: str) -> tuple[float, float, str]:
        return x_of(figures.cost), y_of(figures.mean_walk_m), colour

    return render_template(
        "front.svg",
        language,
        x_ticks=[(x_of(tick), Message("{x:,.9g}", {"x": tick})) for tick in x_ticks],
        y_ticks=[(y_of(tick), Message("{x:,.9g}", {"x": tick})) for tick in y_ticks],
        points=[
            point(f, palette.PLAN if f.collected_m3 >= scenario.enough_m3 else palette.PLAN_LIGHT)
            for f in sorted(plans, key=lambda f: f.collected_m3)
        ],
        baseline=point(scenario.baseline.figures, palette.TODAY),
        chosen=point(chosen, palette.INK),
    )


def _dots(dots: Dots, centres: Floats, scale: float) -> dict[str, Any]:
    radii = (np.broadcast_to(dots.radius_px, len(centres)) * scale).round(1)
    each = zip(*centres.T, radii, strict=True)
    if dots.shape == "cross":
        d = "".join(
            f"M{x - r:g} {y - r:g}l{2 * r:g} {2 * r:g}m0 {-2 * r:g}l{-2 * r:g} {2 * r:g}"
            for x, y, r in each
        )
        return _path(d, dots.colour, 1.6 * scale)
    d = "".join(f"M{x - r:g} {y:g}a{r:g} {r:g} 0 1 0 0-.01z" for x, y, r in each)
    if dots.shape == "ring":
        return _path(d, dots.colour, 1.4 * scale)
    return _path(d, palette.WHITE, 0.5 * scale, dots.colour)


def _path(
    d: str, stroke: str, width: float, fill: str = "none", opacity: float = 1.0
) -> dict[str, Any]:
    return {"d": d, "stroke": stroke, "width": round(width, 2), "fill": fill, "opacity": opacity}


def _ticks(low: float, high: float) -> list[float]:
    """Round values, about six, that span the range."""
    span = (high - low) or abs(high) or 1.0
    unit = 10 ** math.floor(math.log10(span / 6))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= span / 6)
    first = math.floor(low / step)
    return [k * step for k in range(first, max(math.ceil(high / step), first + 1) + 1)]
