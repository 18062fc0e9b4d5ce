"""The paper's claims, each checked on every case that can test it."""

from collections.abc import Iterator, Sequence

import numpy as np

from gapcore.messages import Message, msg
from gapcore.research.paper.comparisons import dominated, gain, improvements
from gapcore.research.paper.design import EVOLUTIONARY, HEURISTICS
from gapcore.research.paper.results import CaseResults
from gapcore.research.paper.sheets import Column, Sheet
from gapcore.solvers import METHODS

_LEAST_HYPERVOLUME = 0.93
_WALK_SAVED = 0.84
_LEAST_COLLECTED = 0.95  # the paper's compromises leave between 3.3% and 4.8%


def claims_sheet(study: Sequence[CaseResults]) -> Sheet:
    verdicts: dict[str, tuple[Message, dict[bool, list[bool]]]] = {}
    for results in study:
        for claim, holds in _checks(results):
            _, by_kind = verdicts.setdefault(str(claim), (claim, {False: [], True: []}))
            by_kind[results.case.instance.schematic].append(bool(holds))
    rows = [
        {
            Column("claim", msg("Claim")): claim,
            Column("real_streets", msg("Real streets"), "d"): _tally(by_kind[False]),
            Column("schematic_grids", msg("Schematic grids"), "d"): _tally(by_kind[True]),
        }
        for claim, by_kind in verdicts.values()
    ]
    caption = msg("How often each holds. Hypervolume is measured among the paper's methods.")
    return Sheet("claims", rows, msg("The paper's claims"), caption)


def _checks(results: CaseResults) -> Iterator[tuple[Message, bool]]:
    for method in EVOLUTIONARY:
        claim = msg(
            "Every run of {method} has a relative hypervolume above {least:.2f}",
            method=METHODS[method].title,
            least=_LEAST_HYPERVOLUME,
        )
        yield claim, min(results.values("hypervolume", method)) > _LEAST_HYPERVOLUME
    nsga2, spea2, weighted = (
        float(np.median(results.values("hypervolume", method)))
        for method in (*EVOLUTIONARY, "mo-pagerank")
    )
    yield msg("NSGA-II has a higher median hypervolume than SPEA2"), nsga2 > spea2
    yield (
        msg("MO-PageRank has under half the hypervolume of both"),
        weighted < min(nsga2, spea2) / 2,
    )
    plans = results.merged["nsga2"].plans
    for method in HEURISTICS:
        baseline, title = results.merged[method][0], METHODS[method].title
        claim = msg("NSGA-II beats {method} by the paper's rule", method=title)
        yield claim, len(improvements(plans, baseline)) > 0
        yield msg("NSGA-II dominates {method}", method=title), dominated(baseline, plans)
    if today := results.case.today:
        compromise = results.compromise("nsga2")
        saved = gain(today.mean_walk_m, compromise.figures.mean_walk_m)
        claim = msg("The best compromise shortens today's walk by {share:.0%}", share=_WALK_SAVED)
        yield claim, saved is not None and saved >= _WALK_SAVED
        claim = msg("The best compromise collects {share:.0%} of the waste", share=_LEAST_COLLECTED)
        yield claim, results.share(compromise) >= _LEAST_COLLECTED


def _tally(holds: Sequence[bool]) -> Message | None:
    return msg("{count} of {total}", count=sum(holds), total=len(holds)) if holds else None
