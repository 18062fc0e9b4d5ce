"""Scenes on Folium maps, with Leaflet served from here.

The Folium map itself never changes, so it is never reloaded. Scenes travel as data in a
feature group, which `static/map.js` draws.
"""

import base64
import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import folium
import numpy as np
import streamlit as st
from folium.plugins import DualMap
from folium.template import Template
from streamlit_folium import st_folium

from gapcore.config import tile_url
from gapcore.model import Instance
from gapcore.reports import palette
from gapcore.reports.shapes import Dots, Lines, MapLayer, Scene, StreetPieces
from gapcore.reports.tables import site_name
from gapcore.ui._streamlit import assets
from gapcore.ui.widgets.context import PageContext

Extent = Sequence[float]  # west, south, east, north

_ROOT = "../../"  # from the maps' frame to the app
_SCRIPTS = ("vendor/leaflet/leaflet.js", "vendor/leaflet-sync/L.Map.Sync.js", "map.js")
_STYLES = ("vendor/leaflet/leaflet.css", "map.css")
_TILE_CREDIT = '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a> contributors'  # noqa: E501
_OPTIONS: dict[str, Any] = {
    "tiles": None,
    "prefer_canvas": True,
    "zoom_snap": 0.1,
    "double_click_zoom": False,
    "max_zoom": 21,
}


class _Call(folium.MacroElement):
    # In base 64, since streamlit-folium rewrites whatever looks like a Folium name or Jinja.
    _template = Template('{% macro script(this, kwargs) %}gapMap.show("{{ this.data }}");{% endmacro %}')  # fmt: skip # noqa: E501

    def __init__(self, view: Mapping[str, Any]) -> None:
        super().__init__()
        self.data = base64.b64encode(_json(view)).decode()

    def render(self, **_: Any) -> str:
        """Folium would compile the whole data as a template, for a page that is never used."""
        return ""


def show(
    context: PageContext,
    key: str,
    scenes: Sequence[Scene],
    extent: Extent,
    *,
    area: Instance | None = None,
    on_site: Callable[[str], object] | None = None,
    on_outline: Callable[[list[list[float]]], object] | None = None,
) -> None:
    """One map, or two that move together. With `on_outline`, clicks draw a polygon."""
    ground = area and context.memo("ground", area, lambda: _ground(area))
    tiles = tile_url()
    view = {
        "scenes": [
            {
                "title": context.text(scene.title),
                "layers": [_layer(layer, context.text) for layer in scene.layers],
            }
            for scene in scenes
        ],
        "extent": [float(edge) for edge in extent],
        "ground": ground and _ROOT + assets.data_url(ground, key),
        "tiles": tiles and {"url": tiles, "attribution": _TILE_CREDIT},
        "clickable": on_site is not None,
        "drawing": on_outline is not None,
    }

    def receive() -> None:
        event = st.session_state[key] or {}
        if event.get("at") == st.session_state.get("map event"):
            return
        st.session_state["map event"] = event.get("at")
        if on_site and "site" in event:
            context.attempt(on_site, event["site"])
        elif on_outline and "outline" in event:
            context.attempt(on_outline, event["outline"])

    with st.container(key=f"frame-{key}"):
        st_folium(
            _base(len(scenes)),
            key=key,
            height=400,
            width=None,
            returned_objects=[],
            feature_group_to_add=folium.FeatureGroup().add_child(_Call(view)),
            on_change=receive,
            render=False,
        )


def _base(panes: int) -> Any:
    base: Any = (DualMap if panes == 2 else folium.Map)(location=(0, 0), **_OPTIONS)
    for part in (base, base.m1, base.m2) if panes == 2 else (base,):
        part.default_js = [(name, _ROOT + assets.file_url(name)) for name in _SCRIPTS]
        part.default_css = [(name, _ROOT + assets.file_url(name)) for name in _STYLES]
    return base


def _ground(area: Instance) -> bytes:
    streets = area.streets.lines if area.streets else ()
    backdrop = StreetPieces(None, palette.STREET, list(range(len(streets))), 1.6)
    points = _points(area.sites.lon, area.sites.lat)
    return _json(
        {
            "streets": [line.round(6).tolist() for line in streets],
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
