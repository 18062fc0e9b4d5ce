"""The tables of relative hypervolume and spread, and the tests on them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.stats import iqr

from gapcore.messages import Message, msg
from gapcore.reports.front import CUT_SHARE
from gapcore.research.paper.design import EVOLUTIONARY
from gapcore.research.paper.results import CaseResults, Scope
from gapcore.research.paper.sheets import METHOD, Column, Row, Sheet, case_cells
from gapcore.research.paper.statistics import SIGNIFICANCE, normality_p, rank_sum_p
from gapcore.solvers import DEFAULT_METHOD, METHODS

_METRICS = {"hypervolume": msg("Relative hypervolume"), "spread": msg("Spread")}
_BEST = {"hypervolume": msg("1 is best."), "spread": msg("0 is best.")}
_SCOPES: dict[Scope, Message] = {
    "paper": msg("among the paper's methods"),
    "all": msg("among all methods"),
    "cut": msg("among plans that collect at least {share:.0%}", share=CUT_SHARE),
}
_STATISTICS = {"min": (msg("min."), 0), "median": (msg("median"), 50), "max": (msg("max."), 100)}
_COMPARED = (*EVOLUTIONARY, "mo-pagerank", DEFAULT_METHOD)


def quality_sheets(study: Sequence[CaseResults]) -> list[Sheet]:
    return [
        *(_summary(study, "hypervolume", scope) for scope in _SCOPES),
        *(_summary(study, "spread", scope) for scope in ("paper", "all")),
        Sheet(
            "tests",
            [_test_row(results, metric) for metric in _METRICS for results in study],
            msg("NSGA-II against SPEA2"),
            msg(
                "P-values of the Kolmogorov-Smirnov normality check and of the Wilcoxon rank-sum "
                "test, among the paper's methods. Below {level:.2f} is significant.",
                level=SIGNIFICANCE,
            ),
        ),
        Sheet("runs", [row for results in study for row in _run_rows(results)]),
    ]


def _summary(study: Sequence[CaseResults], metric: str, scope: Scope) -> Sheet:
    rows = []
    for results in study:
        row = dict(case_cells(results.case))
        for method in filter(results.metrics[scope].__contains__, _COMPARED):
            values, title = results.values(metric, method, scope), METHODS[method].title
            if method == "mo-pagerank":  # it draws nothing at random, so it runs once
                row[Column(method, title, ".3f")] = values[0] if values else None
                continue
            for key, (word, percent) in _STATISTICS.items():
                column = Column(f"{method}_{key}", _joined(title, word), ".3f")
                row[column] = np.percentile(values, percent) if values else None
        rows.append(row)
    caption = msg("Each run against the union of their fronts. {best}", best=_BEST[metric])
    return Sheet(f"{metric}_{scope}", rows, _joined(_METRICS[metric], _SCOPES[scope]), caption)


def _test_row(results: CaseResults, metric: str) -> Row:
    samples = [results.values(metric, method) for method in EVOLUTIONARY]
    titles = [METHODS[method].title for method in EVOLUTIONARY]
    lead = float(np.median(samples[0]) - np.median(samples[1])) if all(samples) else 0.0
    ahead = titles[0] if (lead > 0) == (metric == "hypervolume") else titles[1]
    p = rank_sum_p(*samples)
    return {
        **case_cells(results.case),
        Column("metric", msg("Measure")): _METRICS[metric],
        Column("better_median", msg("Better median")): ahead if lead else None,
        **{
            Column(f"{method}_normality_p", _joined(title, msg("normality")), ".3f"): (
                normality_p(sample)
            )
            for method, title, sample in zip(EVOLUTIONARY, titles, samples, strict=True)
        },
        Column("wilcoxon_p", "Wilcoxon", ".2g"): p,
        Column("significant", msg("Significant"), "d"): p is not None and p < SIGNIFICANCE,
        Column("beyond_iqr", msg("Gap above the interquartile ranges"), "d"): (
            bool(lead and abs(lead) > max(map(iqr, samples)))
        ),
    }


def _run_rows(results: CaseResults) -> list[Row]:
    rows: list[Row] = []
    for method, runs in results.by_method.items():
        for number, result in enumerate(runs):
            cells: dict[str, Any] = {
                "seed": result.run.options.seed,
                "plans": len(result.front),
                "cpu_s": round(result.cpu_s, 3),
            }
            for scope, measured in results.metrics.items():
                for metric in _METRICS:
                    value = (
                        getattr(measured[method][number], metric) if method in measured else None
                    )
                    cells[f"{metric}_{scope}"] = value
            rows.append(
                {
                    **case_cells(results.case),
                    METHOD: METHODS[method].title,
                    **{Column(key): value for key, value in cells.items()},
                }
            )
    return rows


def _joined(first: Message, second: Message) -> Message:
    return Message("{first} {second}", {"first": first, "second": second})
