"""A front's cost against its walk, as plain SVG."""

from collections.abc import Sequence

import numpy as np

from gapcore.messages import Message
from gapcore.model import Figures, ScoredPlan
from gapcore.planning.scenario import Scenario
from gapcore.reports import palette
from gapcore.reports.front import axis_titles, good
from gapcore.reports.html import render_template
from gapcore.reports.svg import round_ticks


def front_svg(
    scenario: Scenario, plans: Sequence[ScoredPlan], chosen: Figures, language: str
) -> str:
    baseline = scenario.baseline.figures
    everything = [*(scored.figures for scored in plans), chosen, baseline]
    costs, walks = [f.model_cost for f in everything], [f.mean_walk_m for f in everything]
    x_ticks, y_ticks = round_ticks(min(costs), max(costs)), round_ticks(0, max(walks))

    def x_of(cost: float) -> float:
        return round(float(np.interp(cost, [x_ticks[0], x_ticks[-1]], [60, 680])), 1)

    def y_of(walk_m: float) -> float:
        return round(float(np.interp(walk_m, [y_ticks[0], y_ticks[-1]], [280, 10])), 1)

    def point(figures: Figures, colour: str) -> tuple[float, float, str]:
        return x_of(figures.model_cost), y_of(figures.mean_walk_m), colour

    return render_template(
        "front.svg",
        language,
        titles=axis_titles(scenario),
        x_ticks=[(x_of(tick), Message("{x:,.9g}", {"x": tick})) for tick in x_ticks],
        y_ticks=[(y_of(tick), Message("{x:,.9g}", {"x": tick})) for tick in y_ticks],
        points=[
            point(figures, palette.PLAN if good(scenario, figures) else palette.PLAN_LIGHT)
            for figures in sorted(
                (scored.figures for scored in plans), key=lambda f: f.collected_m3
            )
        ],
        baseline=point(baseline, palette.TODAY),
        chosen=point(chosen, palette.INK),
    )
