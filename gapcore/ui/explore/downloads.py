"""Files in and out: the plan, the work order, the report and the project."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from gapcore.formats.instance import instance_to_files
from gapcore.formats.plan import read_plan
from gapcore.messages import msg
from gapcore.model import Instance
from gapcore.planning.project import Project
from gapcore.planning.project_file import project_file, read_project
from gapcore.readers.archive import zipped
from gapcore.readers.upload import Upload
from gapcore.reports.export.plan import plan_csv, plan_geojson
from gapcore.reports.export.report import report_html
from gapcore.reports.export.work_order import work_order_csv, work_order_geojson
from gapcore.ui.explore import plan_view
from gapcore.ui.widgets.context import PageContext


def show_downloads(context: PageContext, project: Project) -> None:
    scenario, chosen, language = project.scenario, project.selected, context.language
    if chosen is None:
        context.say(msg("Choose a plan first."))
        return
    instance, plan, stem = scenario.instance, chosen.plan, _stem(project)
    front, proof = project.front, plan_view.proof(context, project, chosen)
    files = {
        "plan.csv": (msg("Plan (CSV)"), lambda: plan_csv(instance, plan, language)),
        "plan.geojson": (msg("Plan (GeoJSON)"), lambda: plan_geojson(scenario, chosen, language)),
        "work-order.csv": (
            msg("Work order (CSV)"),
            lambda: work_order_csv(instance, plan, language),
        ),
        "work-order.geojson": (
            msg("Work order (GeoJSON)"),
            lambda: work_order_geojson(scenario, plan, language),
        ),
        "report.html": (
            msg("Report to print (HTML)"),
            lambda: report_html(scenario, chosen, front, language, proof),
        ),
        "instance.zip": (
            msg("The area's data, to check the figures (ZIP)"),
            lambda: zipped(instance_to_files(_with_most_space(project))),
        ),
    }
    for name, (title, make) in files.items():
        context.download(title, f"download-{name.replace('.', '-')}", f"{stem}-{name}", make)


def show_project(context: PageContext, project: Project | None) -> None:
    def open_project(upload: Upload) -> None:
        context.close_panels()
        context.workspace.open_project(read_project(upload))

    if project:
        context.download(
            msg("Save project"),
            "save-project",
            f"{_stem(project)}.gap",
            lambda: project_file(project),
        )
        context.say(
            msg("One file with the area, settings, rules, fronts, pins and edits."), "small"
        )
    context.uploader(msg("Open a project"), "project", open_project)
    if project:

        def open_plan(upload: Upload) -> None:
            context.close_panels()
            project.adopt(read_plan(upload, _with_most_space(project)))

        context.uploader(msg("Open a plan of this area (CSV or GeoJSON)"), "plan", open_plan)


def _with_most_space(project: Project) -> Instance:
    """The instance on which both today's layout and every plan within the rules fit."""
    instance = project.scenario.instance
    ruled = project.scenario.rules.restricted(instance).sites
    space_m2 = np.maximum(instance.sites.space_m2, ruled.space_m2)
    return replace(instance, sites=replace(ruled, space_m2=space_m2))


def _stem(project: Project) -> str:
    plain = unicodedata.normalize("NFKD", project.area.name).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", plain.lower()))[:60] or "area"
