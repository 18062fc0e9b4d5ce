"""Files in and out: the plan, the work order, the report and the project."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from gapcore.messages import Message, msg
from gapcore.model import Instance, ScoredPlan
from gapcore.planning.project import Project
from gapcore.readers.upload import Upload
from gapcore.ui.explore import details
from gapcore.ui.widgets import sharing
from gapcore.ui.widgets.context import PageContext

# The exports are slow to import, so each function here imports its own.
Make = Callable[[], bytes | str]
_FORMATS = {
    "html": "HTML",
    "xlsx": "Excel",
    "csv": "CSV",
    "geojson": "GeoJSON",
    "gpkg": "GeoPackage",
    "gpx": "GPX",
    "zip": "ZIP",
}
_TITLES = {
    "report": msg("Report for the council, to print"),
    "work-order": msg("Work order for the crew"),
    "route": msg("The truck's route"),
    "plan": msg("The plan's containers"),
    "instance": msg("The area's data, to check the figures"),
}


def show_downloads(context: PageContext, project: Project) -> None:
    chosen = project.selected
    if chosen is None:
        context.say(msg("Choose a plan first."))
        return
    for name, formats in _files(context, project, chosen).items():
        context.say(_TITLES[name], "title")
        with st.container(horizontal=True, gap="xsmall"):
            if name == "report":
                _remembered(context, msg("Title (optional)"), "title")
                _remembered(context, msg("Author (optional)"), "author")
            for suffix, make in formats.items():
                key, file = f"download-{name}-{suffix}", f"{_stem(project)}-{name}.{suffix}"
                context.download(_FORMATS[suffix], key, file, make, width="content")


def _files(
    context: PageContext, project: Project, chosen: ScoredPlan
) -> dict[str, dict[str, Make]]:
    """How to make each file, by name and suffix. None is made until its button is pressed."""
    scenario, plan, language, front = project.scenario, chosen.plan, context.language, project.front
    instance, proof = scenario.instance, details.proof(context, project, chosen)

    def export(suffix: str) -> bytes:
        from gapcore.reports.export.files import export_bytes

        words = {name: context.get(name, "") for name in ("title", "author")}
        return export_bytes(
            f".{suffix}", scenario, plan, front=front, language=language, proof=proof, **words
        )

    def work_order(suffix: str) -> bytes:
        from gapcore.reports.export.work_order import work_order_csv, work_order_geojson

        if suffix == "csv":
            return work_order_csv(instance, plan, language)
        return (
            work_order_geojson(scenario, plan, language) if suffix == "geojson" else export(suffix)
        )

    def tour(suffix: str) -> str:
        from gapcore import routing
        from gapcore.reports.export.route import route_csv, route_geojson, route_gpx

        write = {"csv": route_csv, "geojson": route_geojson, "gpx": route_gpx}[suffix]
        return write(instance, routing.route(instance, plan))

    def area(_: str) -> bytes:
        from gapcore.formats.instance import instance_to_files
        from gapcore.readers.archive import zipped

        return zipped(instance_to_files(_with_most_space(project)))

    makers: dict[str, tuple[Callable[[str], bytes | str], tuple[str, ...]]] = {
        "report": (export, ("html",)),
        "work-order": (work_order, ("xlsx", "csv", "gpkg", "geojson")),
        "route": (tour, ("csv", "geojson", "gpx") if instance.roads else ()),
        "plan": (export, ("csv", "geojson")),
        "instance": (area, ("zip",)),
    }
    return {
        name: {suffix: partial(make, suffix) for suffix in suffixes}
        for name, (make, suffixes) in makers.items()
        if suffixes
    }


def _remembered(context: PageContext, title: Message, name: str) -> None:
    context.input(
        st.text_input,
        title,
        f"report-{name}",
        context.get(name, ""),
        lambda text: context.set(**{name: text}),
        placeholder=context.text(title),
        label_visibility="collapsed",
        max_chars=120,
    )


def show_project(context: PageContext, project: Project | None) -> None:
    from gapcore.planning.project_file import project_file, read_project

    def open_project(upload: Upload) -> None:
        context.close_panels()
        context.workspace.open_project(read_project(upload))

    if project:
        name = f"{_stem(project)}.gap"
        context.download(msg("Save project"), "save-project", name, lambda: project_file(project))
    context.uploader(msg("Open a project"), "project", open_project)
    if project:

        def open_plan(upload: Upload) -> None:
            from gapcore.formats.plan import read_plan

            context.close_panels()
            notes: list[Message] = []
            project.adopt(read_plan(upload, _with_most_space(project), notes))
            context.workspace.notice = notes[0] if notes else None

        context.uploader(msg("Open a plan of this area (CSV or GeoJSON)"), "plan", open_plan)
    sharing.show(context, project)


def _with_most_space(project: Project) -> Instance:
    """The instance on which both today's layout and every plan within the rules fit."""
    instance = project.scenario.instance
    ruled = project.scenario.rules.restricted(instance).sites
    space_m2 = np.maximum(instance.sites.space_m2, ruled.space_m2)
    return replace(instance, sites=replace(ruled, space_m2=space_m2))


def _stem(project: Project) -> str:
    plain = unicodedata.normalize("NFKD", project.area.name).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", plain.lower()))[:60] or "area"
