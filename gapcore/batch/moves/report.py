"""The short report on a city's best moves: one HTML file to print."""

from dataclasses import replace

import numpy as np

from gapcore.batch.moves import views
from gapcore.batch.moves.result import CityMoves
from gapcore.messages import Message, msg
from gapcore.reports import assumptions, costs, palette, sources
from gapcore.reports.export.report import long_date
from gapcore.reports.html import render_template
from gapcore.reports.shapes import Lines, Scene, legend
from gapcore.reports.svg import MapSheet, round_ticks

_MAP_SIZE = (780, 620)
_TASKS_LISTED = 10  # and numbered on the map
_STAGES = 5


def report_html(moves: CityMoves, outlines: views.Outlines, language: str = "en") -> bytes:
    instance, scene = moves.instance, views.scene(moves, numbered=_TASKS_LISTED)
    borders = Lines(None, palette.STREET, [ring for each in outlines for ring in each], 2, True)
    title = msg("The best moves in {city}", city=instance.name)
    # The map draws no streets, so it names none.
    unnamed = replace(instance, sites=replace(instance.sites, street=("",) * len(instance.sites)))
    sheet = MapSheet(unnamed, views.extent(moves), _MAP_SIZE)
    stages = np.unique(np.linspace(0, len(moves.tasks), _STAGES + 1).round().astype(int))[1:]
    return render_template(
        "city_report.html",
        language,
        title=title,
        date=long_date(language),
        scope=views.scope_sentence(moves),
        **views.headline(moves),
        bill=costs.bill_table(instance, moves.chosen.plan),
        cost=costs.cost_table(moves.scenario, moves.chosen),
        shift=views.shift_sentence(moves),
        map=sheet.svg(Scene(title, [borders, *scene.layers]), language, numbered=True),
        legend=legend(scene),
        curve=_curve(moves),
        stages=views.stages_table(moves, stages.tolist()),
        first_tasks=views.tasks_table(moves, _TASKS_LISTED),
        task_count=len(moves.tasks),
        neighbourhoods=views.neighbourhoods_table(moves),
        notes=views.notes(moves),
        assumed=sources.assumptions_table(instance),
        credits=instance.credits,
        odbl_url=assumptions.odbl_url(instance),
    ).encode()


def _curve(moves: CityMoves) -> dict[str, object]:
    saved_km = views.curve(moves)
    tasks = round_ticks(0, max(len(moves.tasks), 6))
    kilometres = round_ticks(min(saved_km), max(saved_km))

    def pixels(values: list[float], ticks: list[float], ends: tuple[int, int]) -> list[float]:
        return np.interp(values, [ticks[0], ticks[-1]], ends).round(1).tolist()

    def axis(ticks: list[float], ends: tuple[int, int]) -> list[tuple[float, Message]]:
        labels = (Message("{x:,g}", {"x": tick}) for tick in ticks)
        return list(zip(pixels(ticks, ticks, ends), labels, strict=True))

    across, up = (60, 350), (190, 10)
    x = pixels([*range(len(saved_km))], tasks, across)
    return {
        "title": views.CURVE_TITLE,
        "axes": views.CURVE_AXES,
        "hint": views.SAVED_HINT,
        "x_ticks": axis(tasks, across),
        "y_ticks": axis(kilometres, up),
        "points": list(zip(x, pixels(saved_km, kilometres, up), strict=True)),
    }
