"""The two charts below the maps: capacity at each site, and walk against moves."""

from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from gapcore.messages import Message, msg
from gapcore.model import ScoredPlan
from gapcore.model.arrays import Floats
from gapcore.planning.project import Project
from gapcore.reports import headline, palette, tables
from gapcore.ui.explore import site
from gapcore.ui.widgets import charts
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace import analyses


def show_capacity(context: PageContext, project: Project, chosen: ScoredPlan) -> None:
    scenario, instance = project.scenario, project.scenario.instance
    layouts = [
        (msg("Plan"), palette.PLAN, chosen.plan, 1),
        (headline.baseline_title(scenario), palette.TODAY, scenario.baseline.plan, -1),
    ]
    capacities = [plan.counts @ instance.bins.capacity_m3 for _, _, plan, _ in layouts]
    rows = np.flatnonzero(chosen.plan.used | scenario.baseline.plan.used).tolist()

    def tip(row: int) -> list[str]:
        sizes = [
            Message("{name}: {size:g} m³", {"name": layout[0], "size": capacity_m3[row]})
            for layout, capacity_m3 in zip(layouts, capacities, strict=True)
        ]
        return [instance.sites.ids[row], tables.site_name(instance, row), *map(context.text, sizes)]

    def draw() -> str:
        traces = [
            _bars(sign * capacity_m3[rows], colour)
            for (_, colour, _, sign), capacity_m3 in zip(layouts, capacities, strict=True)
        ]
        tops = {"x": list(range(len(rows))), "y": capacities[0][rows].tolist()}
        traces.append({**tops, "mode": "none", "meta": "bar", "customdata": [*map(tip, rows)]})
        top = float(np.max(capacities, initial=1e-3))
        ticks = np.linspace(-top, top, 5)
        return charts.figure(
            context,
            traces,
            xaxis=charts.flat_axis(
                context, msg("Sites in use"), showticklabels=False, showgrid=False
            ),
            yaxis=charts.flat_axis(
                context,
                msg("Capacity (m³)"),
                tickvals=ticks.tolist(),
                ticktext=[context.text(Message("{x:.3g}", {"x": abs(tick)})) for tick in ticks],
            ),
        )

    title = msg("Installed capacity at each site: the plan above the line, the comparison below.")
    context.say(title)
    drawn = context.memo("capacity", (scenario, chosen.plan, context.language), draw)
    charts.show(
        context, "capacity", title, drawn, choose=lambda name: site.clicked(context, project, name)
    )
    context.html(
        "legend.html", entries=[(name, colour, "square") for name, colour, _, _ in layouts]
    )


def _bars(heights: Floats, colour: str) -> dict[str, Any]:
    """As one filled outline, since our bundle of plotly.js has no bar trace."""
    return {
        "x": np.add.outer(np.arange(len(heights)), [-0.4, -0.4, 0.4, 0.4]).ravel().tolist(),
        "y": np.outer(heights, [0, 1, 1, 0]).ravel().tolist(),
        "mode": "none",
        "fill": "toself",
        "fillcolor": colour,
    }


def show_moves(context: PageContext, project: Project, _: ScoredPlan) -> None:
    scenario = project.scenario
    title = msg(
        "The shortest walk found at today's cost, for each limit on how many containers leave "
        "their site. Click a point to make it a rule."
    )
    context.say(title)
    job = analyses.moves_curve(context.workspace, project)
    if not job.result:
        nothing = msg("No plan at today's cost meets the rules, whatever the limit on moves.")
        context.say(job.error or (nothing if job.done else msg("Working…")), "small")
        if job.error:
            context.button(msg("Try again"), "retry-moves", context.workspace.jobs.retry, "moves")
        return
    table = tables.moves_table(scenario, job.result)
    header = [context.text(cell) for cell in table.header]
    trace = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": [limit for limit, _ in job.result],
        "y": [scored.figures.mean_walk_m for _, scored in job.result],
        "line": {"color": palette.PLAN},
        "marker": {"size": 10},
        "customdata": [
            [
                str(limit),
                *(f"{name}: {context.text(cell)}" for name, cell in zip(header, row, strict=True)),
            ]
            for (limit, _), row in zip(job.result, table.rows, strict=True)
        ],
    }
    drawn = charts.figure(
        context,
        [trace],
        xaxis=charts.flat_axis(context, table.header[0]),
        yaxis=charts.flat_axis(context, msg("Mean walk (m)"), rangemode="tozero"),
    )
    limit_now = project.settings.max_moves
    in_force = [{"x": k, "y": p.figures.mean_walk_m} for k, p in job.result if k == limit_now]

    def set_limit(limit: str) -> None:
        project.follow("today-budget")
        context.workspace.change(replace(project.settings, max_moves=int(limit)))

    left, right = st.columns([3, 2], gap="medium")
    with left:
        ring = in_force[0] if in_force else None
        charts.show(context, "moves", title, drawn, selected=ring, choose=set_limit)
    with right:
        context.table(table)
