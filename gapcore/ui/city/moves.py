"""The best moves: the two numbers and the neighbourhoods, then the ranked work order."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from gapcore.batch.child import in_child_process
from gapcore.batch.moves import files, views
from gapcore.batch.moves.report import report_html
from gapcore.batch.moves.result import CityMoves
from gapcore.batch.moves.run import MAX_TASKS, MovesRequest, best_moves
from gapcore.batch.together import outlines
from gapcore.errors import GapError
from gapcore.messages import Message, Text, msg
from gapcore.progress import Progress
from gapcore.reports import palette
from gapcore.reports.shapes import legend
from gapcore.ui import shell
from gapcore.ui.city import ranking, toolbar
from gapcore.ui.city.toolbar import ShownCity
from gapcore.ui.widgets import charts, leaflet
from gapcore.ui.widgets.context import PageContext

_USUAL_SHARE = 0.02  # of the containers: the number of moves that the page opens with
_NUMBERED = 25  # more numbers would hide the map; every mark's tooltip has its own
_TABLES = {
    "tasks": msg("Work order"),
    "areas": msg("By neighbourhood"),
    "sources": msg("Sources and assumptions"),
}


def show(context: PageContext, city: ShownCity) -> None:
    jobs = context.workspace.jobs
    moves = None if jobs.running("city") else _result(context, city)
    _show_form(context, city, moves)
    if jobs.running("city"):
        context.say(
            msg(
                "A large city takes a few minutes. You can use Explore meanwhile, or close this "
                "tab and come back. After Cancel, the search goes on from its last finished step."
            )
        )
    elif moves:
        _show_result(context, city, moves)
    else:
        context.say(
            msg(
                "Say how many containers you can move and buy. They go where they save most "
                "walking, with no more overflow than today. You get one ranked list, and can stop "
                "anywhere in it."
            )
        )


def _numbers(context: PageContext, city: ShownCity) -> tuple[int, int]:
    containers = sum(row.service.containers for row in city.survey.rows)
    usual = max(int(float(f"{_USUAL_SHARE * containers:.1g}")), 1)
    return context.get("city_moves", usual), context.get("city_new", 0)


def _chosen(context: PageContext, city: ShownCity) -> list[str]:
    keys = {area.key for area in city.areas}
    return [key for key in context.get("city_areas", ()) if key in keys]


def _request(context: PageContext, city: ShownCity) -> MovesRequest:
    chosen = _chosen(context, city)
    areas = tuple(area for area in city.areas if not chosen or area.key in chosen)
    keep_unused = context.get("city_keep_unused", False)
    request = MovesRequest(areas, *_numbers(context, city), keep_unused=keep_unused)
    return request if chosen else request.without(city.excluded)


def _show_form(context: PageContext, city: ShownCity, shown: CityMoves | None) -> None:
    jobs, chosen = context.workspace.jobs, _chosen(context, city)
    busy = bool(jobs.running("city"))

    def start() -> None:
        request = _request(context, city)
        jobs.start("city", request.key, partial(_work, request), share=request.key)

    def field(title: Message, name: str, current: int) -> None:
        context.number(
            title,
            name.replace("_", "-"),
            current,
            lambda number: context.set(**{name: number}),
            most=MAX_TASKS,
            whole=True,
            width=165,
            disabled=busy,
        )

    with st.container(key="city-form", horizontal=True, gap="small"):
        moves, new = _numbers(context, city)
        field(msg("Containers to move"), "city_moves", moves)
        field(msg("Containers to buy"), "city_new", new)
        flagged = city.survey.flagged
        context.choice(
            st.multiselect,
            msg("Neighbourhoods"),
            "city-areas",
            {a.key: f"{a.title} ⚑" if a.title in flagged else a.title for a in city.areas},
            chosen,
            lambda keys: context.set(city_areas=list(keys)),
            placeholder=context.text(
                msg("All ({count:,})", count=len(city.areas) - len(city.excluded))
            ),
            disabled=busy,
        )
        with st.container(key="city-switches", width="content", gap=None):
            if not chosen and not busy:
                toolbar.show_flagged_switch(context, city)
            keep = context.get("city_keep_unused", False)
            # Offered only once a result has shown that it matters.
            if not busy and (keep or (shown and any(map(views.serves_no_homes, shown.tasks)))):
                context.input(
                    st.toggle,
                    msg("Leave those that no known home uses (*)"),
                    "city-keep-unused",
                    keep,
                    lambda keep: context.set(city_keep_unused=keep),
                )
        context.button(msg("Find the best moves"), "find", start, type="primary", disabled=busy)


def _work(request: MovesRequest, progress: Progress) -> CityMoves:
    return request.saved.read() or in_child_process(partial(best_moves, request), progress)


def _result(context: PageContext, city: ShownCity) -> CityMoves | None:
    """Return the result for what the form says now, from the last job or else from the cache."""
    try:
        request = _request(context, city)
    except GapError:  # the button says why
        return None
    job = context.workspace.jobs.find("city", request.key)
    return (job and job.result) or context.memo(
        "city moves", (request.key, job), request.saved.read
    )


def _show_result(context: PageContext, city: ShownCity, moves: CityMoves) -> None:
    with st.container(key="city-answer"):
        context.html("headline.html", **views.headline(moves))
    if not moves.tasks:
        return
    left, right = shell.sides(0.55)
    with left:
        _show_map(context, city, moves)
    with right:
        context.say(views.shift_sentence(moves))
        _show_curve(context, moves)
        context.say(views.SAVED_HINT, "small")
    with st.container(key="city-files", horizontal=True, gap="xsmall"):
        table = context.switch(msg("Table"), "city_table", _TABLES)
        st.space("stretch")
        _show_downloads(context, city, moves)
    if table == "sources":
        context.html("notes.html", notes=views.notes(moves))
    else:
        draw = views.tasks_table if table == "tasks" else views.neighbourhoods_table
        context.table(draw(moves), scroll=True)
    ranking.show_credits(context, city)


def _show_map(context: PageContext, city: ShownCity, moves: CityMoves) -> None:
    scene, names = views.scene(moves, _NUMBERED), [area.title for area in city.areas]
    colours = [palette.GRID if name in moves.names else palette.WHITE for name in names]
    regions = leaflet.Regions(names, city.outlines, colours, [[name] for name in names])
    leaflet.show(context, "city-moves", [scene], views.extent(moves), regions=regions)
    context.html("legend.html", entries=legend(scene))


def _show_curve(context: PageContext, moves: CityMoves) -> None:
    def draw() -> str:
        ranks = range(1, len(moves.tasks) + 1)
        table, saved_km = views.stages_table(moves, ranks), views.curve(moves)
        header = [context.text(cell) for cell in table.header]
        tips = [
            ["", *(f"{name}: {context.text(cell)}" for name, cell in zip(header, row, strict=True))]
            for row in table.rows
        ]
        line = {"x": [0, *ranks], "y": saved_km, "mode": "lines", "line": {"color": palette.PLAN}}
        marker = {"color": palette.PLAN, "size": 7 if len(ranks) <= 30 else 2}
        points = {"x": [*ranks], "y": saved_km[1:], "mode": "markers", "marker": marker}
        return charts.figure(
            context,
            [line, {**points, "customdata": tips}],
            xaxis=charts.flat_axis(
                context, views.CURVE_AXES[0], **({"dtick": 1} if len(ranks) < 8 else {})
            ),
            yaxis=charts.flat_axis(context, views.CURVE_AXES[1], rangemode="tozero"),
        )

    drawn = context.memo("city curve", (moves, context.language), draw)
    charts.show(context, "city-curve", views.CURVE_TITLE, drawn)


def _show_downloads(context: PageContext, city: ShownCity, moves: CityMoves) -> None:
    rings = partial(outlines, [area for area in city.areas if area.title in moves.names])
    language = context.language
    offered: dict[str, tuple[Text, Callable[[], bytes]]] = {
        "report.html": (msg("Report"), lambda: report_html(moves, rings(), language)),
        "work-order.xlsx": ("Excel", lambda: files.work_order_xlsx(moves, language)),
        "work-order.csv": ("CSV", lambda: files.work_order_csv(moves, language)),
        "work-order.geojson": ("GeoJSON", lambda: files.work_order_geojson(moves, language)),
    }
    for name, (title, make) in offered.items():
        with st.container(width="content"):
            context.download(title, f"download-{name.replace('.', '-')}", f"city-{name}", make)
