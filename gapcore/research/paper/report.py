"""The study as one HTML file that needs no network."""

from collections.abc import Sequence

import jinja2
import plotly.offline

from gapcore.messages import Text, msg, render
from gapcore.reports.html import render_template
from gapcore.research.paper.charts import Gallery
from gapcore.research.paper.sheets import Sheet


def report_html(
    *,
    settings: Text,
    warnings: Sequence[Text],
    sheets: Sequence[Sheet],
    galleries: Sequence[Gallery],
    credits: Sequence[str],
    language: str,
) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("gapcore.research.paper"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["say"] = lambda text: render(text, language)
    return environment.get_template("study.html").render(
        language=language,
        title=msg("The paper's study, run again"),
        settings=settings,
        warnings=warnings,
        tables=[
            (sheet, render_template("table.html", language, table=sheet.table()))
            for sheet in sheets
            if sheet.title
        ],
        galleries=galleries,
        credits=credits,
        shared_css=render_template("parts.css", language),
        plotly_js=plotly.offline.get_plotlyjs(),
    )
