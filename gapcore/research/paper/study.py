"""The paper's study, from the areas to the tables and the report."""

from collections.abc import Sequence
from pathlib import Path

from gapcore.atomic import write_atomically
from gapcore.messages import Message, msg
from gapcore.model import DEMANDS, Instance
from gapcore.progress import Progress
from gapcore.research.paper.calibration import calibration_sheets
from gapcore.research.paper.cases import Case
from gapcore.research.paper.charts import chart_sheets, galleries
from gapcore.research.paper.claims import claims_sheet
from gapcore.research.paper.comparisons import improvement_sheet, today_sheet
from gapcore.research.paper.design import Design
from gapcore.research.paper.quality import quality_sheets
from gapcore.research.paper.report import report_html
from gapcore.research.paper.results import CaseResults, by_case
from gapcore.research.paper.runs import complete
from gapcore.research.paper.sheets import AREA, Column, Sheet

# Not every study has these, and one left by an earlier study would pass for part of this one.
_OPTIONAL_FILES = ("today.csv", "calibration.csv", "friedman.csv")


def run_study(
    areas: Sequence[Instance],
    design: Design,
    folder: Path,
    progress: Progress,
    *,
    workers: int | None = None,
    cluster: str | None = None,
    language: str = "en",
) -> Path:
    """Make the runs that the folder lacks, and write its tables. Returns the report's path."""
    runs = design.study_runs([Case.of(area, demand) for area in areas for demand in DEMANDS])
    results = complete(
        runs + design.calibration_runs(),
        folder / "runs",
        progress,
        workers=workers,
        cluster=cluster,
    )
    progress.report(1.0, msg("Writing the tables and the report"))
    study, calibration = by_case(results[: len(runs)]), results[len(runs) :]
    normal = [results for results in study if results.case.demand == "normal"]
    sheets = [
        claims_sheet(study),
        _areas_sheet(normal),
        *quality_sheets(study),
        improvement_sheet(study),
        today_sheet(study),
        *(calibration_sheets(calibration) if calibration else ()),
        *chart_sheets(study),
    ]
    sheets = [sheet for sheet in sheets if sheet.rows]
    for name in _OPTIONAL_FILES:
        (folder / name).unlink(missing_ok=True)
    for sheet in sheets:
        write_atomically(folder / f"{sheet.name}.csv", sheet.csv(language))
    report = report_html(
        settings=_settings(design),
        warnings=_warnings(design, normal),
        sheets=sheets,
        galleries=galleries(study, language),
        credits=list(dict.fromkeys(credit for area in areas for credit in area.credits)),
        language=language,
    )
    write_atomically(folder / "report.html", report)
    return folder / "report.html"


def _areas_sheet(normal: Sequence[CaseResults]) -> Sheet:
    rows = [
        {
            AREA: case.area,
            Column("sites", msg("Sites"), ",d"): len(case.instance.sites),
            Column("generators", msg("Generators"), ",d"): len(case.instance.generators),
            Column("residents", msg("Residents"), ",.0f"): case.instance.residents,
            Column("waste_m3", msg("Waste at normal demand (m³)"), ",.1f"): case.instance.waste_m3,
        }
        for case in (results.case for results in normal)
    ]
    return Sheet("areas", rows, msg("Areas"))


def _settings(design: Design) -> Message:
    return msg(
        "Seeds: {seeds} for NSGA-II and SPEA2, {search} for the local search. Population "
        "{population:,}, {generations:,} generations, uniform start. Distance is the paper's "
        "total: metres × share of waste, summed over the generators.",
        seeds=design.seeds,
        search=design.search_seeds,
        population=design.evolution.population,
        generations=design.evolution.generations,
    )


def _warnings(design: Design, normal: Sequence[CaseResults]) -> list[Message]:
    warnings = [
        Message("{area}: {note}", {"area": results.case.area, "note": note.message})
        for results in normal
        for note in results.case.instance.notes
        if note.warning
    ]
    if design.evolution != Design().evolution:
        shortened = msg("This is a shortened trial. Its figures say nothing about the methods.")
        warnings.insert(0, shortened)
    return warnings
