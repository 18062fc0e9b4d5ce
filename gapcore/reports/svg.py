"""Maps as plain SVG, which needs no script and prints sharply."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from gapcore.messages import Message
from gapcore.model import Instance
from gapcore.model.arrays import Floats
from gapcore.model.ground import xy_m
from gapcore.reports import palette, shapes
from gapcore.reports.html import render_template
from gapcore.reports.lettering import FONT_PX, Label, Lettering, street_points
from gapcore.reports.shapes import Dots, Extent, Lines, MapLayer, Scene, StreetPieces, dot_scale

HALF_PAGE = (420, 400)
_MARGIN = 8
_AROUND_M = 90.0  # enough to show a task's cross streets
_NAMES_FOR_BEARINGS = 9  # more would hide what a small map is there to show
_MOST_SCALE = 1.3  # on paper, larger marks would only cover the street names
# Corners, in radii from the centre.
_POLYGONS = {
    "square": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "diamond": ((0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)),
    "triangle": ((0, -1.35), (1.25, 0.9), (-1.25, 0.9)),
}


@dataclass(frozen=True, eq=False)
class MapSheet:
    """A part of an area on a page. Its scenes share the streets and their names."""

    instance: Instance
    extent: Extent | None = None  # by default, the homes
    size: tuple[int, int] = HALF_PAGE
    marked: Sequence[int] = ()  # the rows of the sites that street names must keep clear of

    def svg(self, scene: Scene, language: str, *, numbered: bool = False) -> str:
        numbers, names = self._numbers_and_names(scene) if numbered else ([], self._names)
        bar_m, layers = round_ticks(0, 330 / self._px_per_m)[1], scene.layers
        return render_template(
            "map.svg",
            language,
            title=scene.title,
            width=self.size[0],
            height=self.size[1],
            lines=[self._backdrop, *(self._layer(x) for x in layers if not isinstance(x, Dots))],
            marks=[self._layer(layer) for layer in layers if isinstance(layer, Dots)],
            font_px=FONT_PX,
            names=names,
            numbers=numbers,
            scale_px=round(bar_m * self._px_per_m, 1),
            scale_label=Message("{x:,g} m", {"x": bar_m}),
        )

    @cached_property
    def _corners_m(self) -> Floats:
        west, south, east, north = self.extent or shapes.extent(self.instance)
        return xy_m(self.instance, np.array([west, east]), np.array([south, north]))

    @cached_property
    def _px_per_m(self) -> float:
        return float(((np.array(self.size) - 2 * _MARGIN) / np.ptp(self._corners_m, axis=0)).min())

    def _pixels(self, lon: Floats, lat: Floats) -> Floats:
        metres = xy_m(self.instance, lon, lat) - self._corners_m.mean(axis=0)
        return (metres * [self._px_per_m, -self._px_per_m] + np.array(self.size) / 2).round(1)

    def _shows(self, pixels: Floats) -> bool:
        return bool((pixels.max(axis=0) >= 0).all() and (pixels.min(axis=0) <= self.size).all())

    def _outlines(self, lines: Sequence[Floats]) -> list[str]:
        """Return each line as a path, which is empty if the line is off the sheet."""
        if not lines:
            return []
        ends = np.cumsum([len(line) for line in lines])[:-1]
        return [
            _polyline(line.tolist()) if self._shows(line) else ""
            for line in np.split(self._pixels(*np.vstack(lines).T), ends)
        ]

    @cached_property
    def _streets(self) -> list[str]:
        return self._outlines(self.instance.streets.lines if self.instance.streets else ())

    @cached_property
    def _backdrop(self) -> dict[str, Any]:
        return self._layer(StreetPieces(None, palette.STREET, range(len(self._streets)), 1.4))

    def _layer(self, layer: MapLayer) -> dict[str, Any]:
        scale = min(dot_scale(self._px_per_m), _MOST_SCALE)
        if isinstance(layer, Dots):
            centres = self._pixels(layer.lon, layer.lat)
            radii = (np.broadcast_to(layer.radius_px, len(centres)) * scale).round(1)
            shown = ((centres >= 0) & (centres <= self.size)).all(axis=1)
            return _dots(layer, np.column_stack([centres, radii])[shown].tolist(), scale)
        if isinstance(layer, Lines):
            d, fill = self._outlines(layer.lines), layer.colour if layer.filled else "none"
        else:
            d, fill = [self._streets[row] for row in layer.rows], "none"
        return _path("".join(d), layer.colour, layer.width_px * scale, fill, opacity=0.15)

    @cached_property
    def _street_pixels(self) -> dict[str, Floats]:
        points = street_points(self.instance)
        return {name: self._pixels(*rows.T) for name, rows in points.items()}

    def _page(self) -> Lettering:
        page, bottom = Lettering(*self.size), self.size[1]
        bar = [(x, y) for x in range(8, 130, 6) for y in range(bottom - 28, bottom, 6)]
        page.reserve(np.array(bar, dtype=float))
        return page

    @cached_property
    def _names(self) -> list[Label]:
        page, sites, rows = self._page(), self.instance.sites, list(self.marked)
        page.reserve(self._pixels(sites.lon[rows], sites.lat[rows]))
        return page.street_names(self._street_pixels, _NAMES_FOR_BEARINGS)

    def _numbers_and_names(self, scene: Scene) -> tuple[list[dict[str, Any]], list[Label]]:
        page, wanted = self._page(), []
        for dots in (layer for layer in scene.layers if isinstance(layer, Dots)):
            centres = self._pixels(dots.lon, dots.lat)
            page.reserve(centres)
            wanted += [
                (text, centre, dots.colour)
                for text, centre in zip(dots.numbers, centres, strict=False)
                if text and self._shows(centre[None])
            ]
        numbers = [
            {"label": page.number(text, centre), "point": centre.tolist(), "colour": colour}
            for text, centre, colour in sorted(wanted, key=lambda each: len(each[0]))
        ]
        return numbers, page.street_names(self._street_pixels)


def sheets_for(sheet: MapSheet, lon: Floats, lat: Floats, most: int) -> list[MapSheet]:
    """Return sheets that show all of the points, cut in halves until each has at most so many."""
    xy = xy_m(sheet.instance, lon, lat)
    if len(xy) <= most:
        across_m, up_m = np.ptp(xy, axis=0) + 2 * _AROUND_M
        width, height = sheet.size
        size = width, int(np.clip(width * up_m / across_m, height / 2, height))
        return [replace(sheet, extent=shapes.around(lon, lat, _AROUND_M), size=size)]
    halves = np.array_split(xy[:, (np.ptp(xy, axis=0) / sheet.size).argmax()].argsort(), 2)
    return [part for rows in halves for part in sheets_for(sheet, lon[rows], lat[rows], most)]


def round_ticks(low: float, high: float) -> list[float]:
    """Return round values, about six, that span the range."""
    span = (high - low) or abs(high) or 1.0
    unit = 10 ** math.floor(math.log10(span / 6))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= span / 6)
    first = math.floor(low / step)
    return [k * step for k in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _dots(dots: Dots, each: list[list[float]], scale: float) -> dict[str, Any]:
    if dots.shape == "cross":
        d = "".join(
            f"M{x - r:g} {y - r:g}l{2 * r:g} {2 * r:g}m0 {-2 * r:g}l{-2 * r:g} {2 * r:g}"
            for x, y, r in each
        )
        return _path(d, dots.colour, 1.6 * scale)
    if corners := _POLYGONS.get(dots.shape):
        d = "".join(
            _polyline((x + dx * r, y + dy * r) for dx, dy in corners) + "z" for x, y, r in each
        )
    else:
        d = "".join(f"M{x - r:g} {y:g}a{r:g} {r:g} 0 1 0 0-.01z" for x, y, r in each)
    if dots.shape == "ring":
        return _path(d, dots.colour, 1.4 * scale)
    return _path(d, palette.WHITE, 0.5 * scale, dots.colour)


def _polyline(points: Iterable[Sequence[float]]) -> str:
    return "M" + " ".join(f"{x:g} {y:g}" for x, y in points)


def _path(
    d: str, stroke: str, width: float, fill: str = "none", opacity: float = 1.0
) -> dict[str, Any]:
    return {"d": d, "stroke": stroke, "width": round(width, 2), "fill": fill, "opacity": opacity}
