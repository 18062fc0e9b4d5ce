"""A plan as any of the files that can be exported, chosen by the ending of the name."""

from pathlib import Path

from gapcore.atomic import write_atomically
from gapcore.errors import GapError
from gapcore.messages import LANGUAGES, Message, msg
from gapcore.model import Front, Plan
from gapcore.planning.scenario import Scenario
from gapcore.reports.export.geopackage import geopackage
from gapcore.reports.export.plan import plan_csv, plan_geojson
from gapcore.reports.export.report import report_html
from gapcore.reports.export.workbook import workbook

SUFFIXES = (".csv", ".geojson", ".html", ".gpkg", ".xlsx")


def export_bytes(
    suffix: str,
    scenario: Scenario,
    plan: Plan,
    *,
    front: Front | None = None,
    language: str = "en",
    title: str = "",
    author: str = "",
    proof: Message | None = None,
) -> bytes:
    """Return the file for one of `SUFFIXES`. It waits for the plan's route, and for today's.

    Only the report uses `front`, `title`, `author` and `proof`.
    """
    if language not in LANGUAGES:
        raise GapError(msg("The language must be one of: {names}.", names=list(LANGUAGES)))
    if suffix == ".csv":  # nothing in it depends on the route
        return plan_csv(scenario.instance, plan, language)
    if suffix == ".html":
        chosen = scenario.routed(plan)
        return report_html(scenario, chosen, front, language, proof, title=title, author=author)
    writer = {".geojson": plan_geojson, ".gpkg": geopackage, ".xlsx": workbook}[suffix]
    return writer(scenario, scenario.routed(plan), language)


def write_export(
    path: Path,
    scenario: Scenario,
    plan: Plan,
    *,
    front: Front | None = None,
    language: str = "en",
    title: str = "",
    author: str = "",
) -> None:
    """Write the file that the path's ending names."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise GapError(msg("{name} must end in one of: {ends}.", name=path.name, ends=SUFFIXES))
    content = export_bytes(
        suffix, scenario, plan, front=front, language=language, title=title, author=author
    )
    write_atomically(path, content)
