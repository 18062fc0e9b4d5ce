"""Where to start: the neighbourhoods on a map coloured by one figure, beside their ranking."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import streamlit as st

from gapcore.batch.moves.views import BEYOND_NORM
from gapcore.batch.survey import Surveyed, survey_csv
from gapcore.batch.together import WALKING_NORM_M
from gapcore.messages import Message, Text, amount, metres, msg
from gapcore.reports import palette
from gapcore.reports.amounts import overflow
from gapcore.reports.shapes import Scene, around
from gapcore.ui import shell
from gapcore.ui.city import toolbar
from gapcore.ui.city.toolbar import ShownCity
from gapcore.ui.widgets import areas, charts, leaflet
from gapcore.ui.widgets.context import PageContext

# From the best off to the worst, ever darker.
_COLOURS = ("#fff3c4", "#f9d062", "#ee9a2f", "#cc5524", "#8e2468")


@dataclass(frozen=True)
class _Figure:
    """More is worse."""

    title: Message
    value: Callable[[Surveyed], float | None]
    show: Callable[[float], Message]

    def cell(self, row: Surveyed) -> Text:
        value = self.value(row)
        return "–" if value is None else self.show(value)


_FIGURES = {
    "far": _Figure(BEYOND_NORM, lambda row: row.service.beyond_norm, amount),
    "unserved": _Figure(msg("Residents unserved"), lambda row: row.service.unserved, amount),
    "walk": _Figure(msg("Mean walk"), lambda row: row.service.mean_walk_m, metres),
    "overflow": _Figure(msg("Overflow"), lambda row: row.service.overflow_share, overflow),
    "crowding": _Figure(
        msg("Residents a container"), lambda row: row.residents_per_container, amount
    ),
}


def show(context: PageContext, city: ShownCity) -> None:
    name = context.get("city_figure") if context.get("city_figure") in _FIGURES else "far"

    def open_area(row: str) -> None:
        areas.open_in_explore(context, city.areas[int(row)])

    left, right = shell.sides(0.5)
    with left:
        context.choice(
            st.selectbox,
            msg("Colour and rank by"),
            "city-figure",
            {key: figure.title for key, figure in _FIGURES.items()},
            name,
            lambda key: context.set(city_figure=key),
        )
        _show_map(context, city, _FIGURES[name], open_area)
    with right:
        context.say(_lead(city))
        _show_table(context, city, list(_FIGURES).index(name), open_area)
        with st.container(horizontal=True, vertical_alignment="center", key="under-ranking"):
            toolbar.show_flagged_switch(context, city)
            with st.container(width=170):
                context.download(
                    msg("Table (CSV)"),
                    "download-survey",
                    "survey.csv",
                    lambda: survey_csv([city.survey], context.language),
                )
    context.say(
        msg(
            "Unserved: no container within {limit:,.0f} m. They count as over {norm:,.0f} m, "
            "and their waste as overflow, but not in the mean walk. Overflow is a model's estimate "
            "from the homes alone.",
            limit=city.survey.limit_m,
            norm=WALKING_NORM_M,
        ),
        "small",
    )
    with st.expander(context.label(msg("Sources and assumptions"))):
        context.html("notes.html", notes=city.survey.notes)
    show_credits(context, city)


def show_credits(context: PageContext, city: ShownCity) -> None:
    context.html("credits.html", credits=city.survey.credits, odbl_url=None)


def _lead(city: ShownCity) -> Message:
    counted = [row.service for row in city.survey.rows if row.name not in city.excluded]
    return msg(
        "{far:,.0f} of {total:,.0f} residents live over {norm:,.0f} m from a container{apart}. "
        "Click a neighbourhood to open it in Explore.",
        far=sum(each.beyond_norm for each in counted),
        total=sum(each.residents for each in counted),
        norm=WALKING_NORM_M,
        apart=msg(", not counting the neighbourhoods in grey") if city.excluded else "",
    )


def _show_map(
    context: PageContext, city: ShownCity, figure: _Figure, open_area: Callable[[str], None]
) -> None:
    rows = city.survey.rows
    values = [None if row.name in city.excluded else figure.value(row) for row in rows]
    edges = _class_edges([value for value in values if value is not None])
    colours = [_COLOURS[round(k)] for k in np.linspace(0, len(_COLOURS) - 1, len(edges) + 1)]
    regions = leaflet.Regions(
        [str(number) for number in range(len(rows))],
        city.outlines,
        [palette.STREET if v is None else colours[np.searchsorted(edges, v)] for v in values],
        [_tip(row) for row in rows],
    )
    lon, lat = np.vstack([ring for rings in city.outlines for ring in rings]).T
    extent = around(lon, lat, 0)
    leaflet.show(context, "city", [Scene("", [])], extent, regions=regions, on_region=open_area)
    titles = [msg("up to {value}", value=figure.show(edge)) for edge in edges]
    titles += [msg("over {value}", value=figure.show(edges[-1]))] if edges else [figure.title]
    entries = [(title, colour, "square") for title, colour in zip(titles, colours, strict=True)]
    if None in values:
        entries.append((msg("Few or no containers"), palette.STREET, "square"))
    context.html("legend.html", entries=entries)


def _class_edges(values: Sequence[float]) -> list[float]:
    """Return the upper ends of classes of about equal size, but the last, in two digits."""
    if not values:
        return []
    quantiles = np.quantile(values, np.linspace(0, 1, len(_COLOURS) + 1)[1:-1])
    return sorted(edge for edge in {float(f"{q:.2g}") for q in quantiles} if edge < max(values))


def _tip(row: Surveyed) -> list[Text]:
    lines = [
        Message("{name}: {value}", {"name": figure.title, "value": figure.cell(row)})
        for figure in _FIGURES.values()
    ]
    return [row.name, *lines, *([row.flag] if row.flag else [])]


def _show_table(
    context: PageContext, city: ShownCity, sorted_by: int, open_area: Callable[[str], None]
) -> None:
    figures = _FIGURES.values()
    rows = [
        {
            "id": str(number),
            "cells": [
                f"{row.name} ⚑" if row.flag else row.name,
                *(context.text(figure.cell(row)) for figure in figures),
            ],
            "values": [row.name, *(figure.value(row) or 0 for figure in figures)],
            "faint": row.name in city.excluded,
        }
        for number, row in enumerate(city.survey.rows)
    ]
    data = {
        "header": [context.text(t) for t in (msg("Neighbourhood"), *(f.title for f in figures))],
        "rows": rows,
        "order": {"column": sorted_by + 1, "sign": -1},
        "text_columns": 1,
        "faint_last": True,
        "confirm": True,
        "selected": None,
        "label": context.text(msg("The neighbourhoods, those most in need first")),
    }
    data["revision"] = zlib.crc32(repr(data).encode())
    charts.chooser("rows", context, "ranking", data, open_area)
