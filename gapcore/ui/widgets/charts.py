"""Plotly figures in the product's theme, shown by `static/chart.js`."""

import html
import zlib
from collections.abc import Callable, Mapping
from typing import Any, Literal

import streamlit as st

from gapcore.messages import Text
from gapcore.reports import palette
from gapcore.ui._streamlit import assets
from gapcore.ui.widgets.context import PageContext


def figure(context: PageContext, traces: list[dict[str, Any]], **layout: Any) -> str:
    """A figure as JSON. A trace's `customdata` has a row (id, tooltip lines...) for each point."""
    import plotly.graph_objects as go  # slow to import, so the page is drawn first

    theme = {
        # Streamlit's own template holds placeholders for colours, which draw as black.
        "template": {},
        "font": {"family": '"Source Sans", sans-serif', "size": 13, "color": palette.INK},
        "separators": ",." if context.language == "es" else ".,",
        "margin": {"l": 52, "r": 12, "t": 8, "b": 44},
        "showlegend": False,
        "hovermode": False,
    }
    # Checking every point against Plotly's schema would take longer than drawing it.
    return go.Figure(traces, {**theme, **layout}, _validate=False).to_json()


def axis(context: PageContext, title: Text, **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": html.escape(context.text(title), quote=False), "font": {"size": 14}},
        "gridcolor": palette.GRID,
        "zeroline": False,
        **more,
    }


def flat_axis(context: PageContext, title: Text, **more: Any) -> dict[str, Any]:
    return axis(context, title, fixedrange=True, automargin=True, tickformat=",~f", **more)


def show(
    context: PageContext,
    key: str,
    label: Text,
    drawn: str,
    *,
    size: Literal["tall", "medium", "low"] = "low",
    selected: Mapping[str, object] | None = None,
    choose: Callable[[str], object] | None = None,
) -> None:
    data = {"figure": drawn, "revision": zlib.crc32(drawn.encode()), "size": size}
    chooser(
        "chart", context, key, {**data, "label": context.text(label), "selected": selected}, choose
    )


def chooser(
    name: str, context: PageContext, key: str, data: Any, choose: Callable[[str], object] | None
) -> None:
    """Show the component `static/<name>.js`, which returns the id of what the user chose."""

    def receive() -> None:
        if choose and (chosen := st.session_state[key].get("chosen")):
            context.attempt(choose, chosen)

    helpers = ["chart_axes"] if name == "chart" else []
    assets.component(name, *helpers)(key=key, data=data, on_chosen_change=receive)
