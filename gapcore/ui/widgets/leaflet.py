"""Scenes on one map, or on two that move together, as the data that `static/map.js` draws."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from gapcore.config import tile_credit, tile_credit_url, tile_url
from gapcore.messages import Text
from gapcore.model import Instance
from gapcore.model.arrays import Floats
from gapcore.reports import palette
from gapcore.reports.places import site_name
from gapcore.reports.shapes import Dots, Lines, MapLayer, Scene, StreetPieces
from gapcore.ui._streamlit import assets, folium
from gapcore.ui.widgets.context import PageContext

Extent = Sequence[float]  # west, south, east, north


@dataclass(frozen=True, eq=False)
class Regions:
    """Filled shapes under a scene's layers, which can be pointed at and clicked."""

    ids: Sequence[str]
    outlines: Sequence[Sequence[Floats]]  # each region's rings, holes too, as (lon, lat) rows
    colours: Sequence[str]
    tips: Sequence[Sequence[Text]]
    chosen: str | None = None


def show(
    context: PageContext,
    key: str,
    scenes: Sequence[Scene],
    extent: Extent,
    *,
    area: Instance | None = None,
    regions: Regions | None = None,
    on_site: Callable[[str, bool], object] | None = None,
    on_region: Callable[[str], object] | None = None,
    on_outline: Callable[[list[list[float]]], object] | None = None,
) -> None:
    """Draw a map for each scene, over the streets of `area`.

    `on_site` gets a site's id and whether Shift was held. With `on_outline`, clicks draw a polygon.
    """
    ground = area and context.memo("ground", area, lambda: _ground(area))
    tiles = tile_url()
    view = {
        "scenes": [
            context.memo(
                f"scene {pane}", (scene, context.language), partial(_scene, context, scene)
            )
            for pane, scene in enumerate(scenes)
        ],
        "regions": _regions(regions, context.text) if regions else [],
        "extent": [float(edge) for edge in extent],
        "ground": ground and folium.APP_ROOT + assets.data_url(ground, key),
        "tiles": tiles and {"url": tiles, "credit": tile_credit(), "link": tile_credit_url()},
        "clickable": on_site is not None or on_region is not None,
        "drawing": on_outline is not None,
    }

    def receive(event: Mapping[str, Any]) -> None:
        if on_site and "site" in event:
            context.attempt(on_site, event["site"], bool(event.get("shift")))
        elif on_region and "region" in event:
            context.attempt(on_region, event["region"])
        elif on_outline and "outline" in event:
            context.attempt(on_outline, event["outline"])

    folium.show(key, len(scenes), _json(view), receive)


def _scene(context: PageContext, scene: Scene) -> dict[str, Any]:
    layers = [_layer(layer, context.text) for layer in scene.layers]
    return {"title": context.text(scene.title), "layers": layers}


def _regions(regions: Regions, text: Callable[[Text], str]) -> list[dict[str, Any]]:
    return [
        {
            "id": name,
            "rings": [np.round(ring, 5).tolist() for ring in rings],
            "colour": colour,
            "tip": [text(line) for line in tip],
            "chosen": name == regions.chosen,
        }
        for name, rings, colour, tip in zip(
            regions.ids, regions.outlines, regions.colours, regions.tips, strict=True
        )
    ]


def _ground(area: Instance) -> bytes:
    streets = area.streets.lines if area.streets else ()
    backdrop = StreetPieces(None, palette.STREET, list(range(len(streets))), 1.6)
    points = _points(area.sites.lon, area.sites.lat)
    return _json(
        {
            "streets": [line.round(6).tolist() for line in streets],
            "names": area.streets.names if area.streets else (),
            "backdrop": [_layer(backdrop, str)],
            "sites": [
                {"id": site, "name": site_name(area, row), "point": points[row]}
                for row, site in enumerate(area.sites.ids)
            ],
        }
    )


def _layer(layer: MapLayer, text: Callable[[Any], str]) -> dict[str, Any]:
    if isinstance(layer, Dots):
        return {
            "colour": layer.colour,
            "shape": layer.shape,
            "points": _points(layer.lon, layer.lat),
            "radii": np.atleast_1d(layer.radius_px).round(1).tolist(),
            "tips": [[text(line) for line in tip] for tip in layer.tips],
            "numbers": list(layer.numbers),
        }
    style = {"colour": layer.colour, "width": layer.width_px}
    if isinstance(layer, Lines):
        lines = [line.round(6).tolist() for line in layer.lines]
        return {**style, "lines": lines, "filled": layer.filled}
    return {**style, "rows": layer.rows}


def _points(lon: Any, lat: Any) -> list[list[float]]:
    return np.column_stack([lon, lat]).round(6).tolist()


def _json(data: Any) -> bytes:
    return json.dumps(data, separators=(",", ":"), allow_nan=False).encode()
