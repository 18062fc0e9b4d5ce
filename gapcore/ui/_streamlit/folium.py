"""Folium maps that load once, with Leaflet served from here, and are then redrawn from data.

The Folium map itself never changes, so streamlit-folium never reloads its frame. Each view
travels as a script in a feature group, and `static/map.js` draws it.
"""

import base64
from collections.abc import Callable, Mapping
from typing import Any

import folium
import streamlit as st
from folium.plugins import DualMap
from folium.template import Template
from streamlit_folium import st_folium

from gapcore.ui._streamlit import assets

APP_ROOT = "../../"  # as an address inside the maps' frame
_SCRIPTS = (
    "vendor/leaflet/leaflet.js",
    "vendor/leaflet-sync/L.Map.Sync.js",
    "map_layers.js",
    "map.js",
)
_STYLES = ("vendor/leaflet/leaflet.css", "map.css")
_OPTIONS: dict[str, Any] = {
    "tiles": None,
    "prefer_canvas": True,
    "zoom_snap": 0.1,
    "double_click_zoom": False,
    "max_zoom": 21,
}


class _ShowCall(folium.MacroElement):
    # In base 64, since streamlit-folium rewrites whatever looks like a Folium name or Jinja.
    _template = Template('{% macro script(this, kwargs) %}gapMap.show("{{ this.data }}");{% endmacro %}')  # fmt: skip # noqa: E501

    def __init__(self, view: bytes) -> None:
        super().__init__()
        self.data = base64.b64encode(view).decode()

    def render(self, **_: Any) -> str:
        """Render nothing: Folium would compile the data as a template, for an unused page."""
        return ""


def show(key: str, panes: int, view: bytes, receive: Callable[[Mapping[str, Any]], None]) -> None:
    """Draw a view (JSON) on one map or two. `receive` gets each event from `map.js` once."""

    def changed() -> None:
        event = st.session_state[key] or {}
        if event.get("at") != st.session_state.get("map event"):
            st.session_state["map event"] = event.get("at")
            receive(event)

    with st.container(key=f"frame-{key}"):
        st_folium(
            _base(panes),
            key=key,
            height=400,
            width=None,
            returned_objects=[],
            feature_group_to_add=folium.FeatureGroup().add_child(_ShowCall(view)),
            on_change=changed,
            render=False,
        )


def _base(panes: int) -> Any:
    base: Any = (DualMap if panes == 2 else folium.Map)(location=(0, 0), **_OPTIONS)
    for part in (base, base.m1, base.m2) if panes == 2 else (base,):
        part.default_js = [(name, APP_ROOT + assets.file_url(name)) for name in _SCRIPTS]
        part.default_css = [(name, APP_ROOT + assets.file_url(name)) for name in _STYLES]
    return base
