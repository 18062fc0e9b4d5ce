"""NSGA-II's plans against those of the PageRank methods, and against today's layout."""

from collections.abc import Iterable, Sequence

import numpy as np

from gapcore.messages import Message, msg
from gapcore.model import Figures, ScoredPlan
from gapcore.model.arrays import Floats
from gapcore.model.front import objective_vectors
from gapcore.model.picks import best_within, enough_m3
from gapcore.research.paper.design import PAGERANKS
from gapcore.research.paper.results import CaseResults
from gapcore.research.paper.sheets import METHOD, Column, Row, Sheet, case_cells
from gapcore.solvers import DEFAULT_METHOD, METHODS

VOLUME_MARGIN = 0.1

PLAN = Column("plan", msg("Plan"))
_SHARE = Column("share_collected", msg("Waste collected"), ".1%")


def gain(before: float, after: float) -> float | None:
    """The share by which a figure fell."""
    return 1 - after / before if before else None


def improvements(plans: Sequence[ScoredPlan], baseline: ScoredPlan) -> Floats:
    """The paper's rule: the plans that beat the baseline on cost and distance, within 10% of its
    volume. For each, a row of its shares gained in cost, distance and volume."""
    base = objective_vectors([baseline], "paper")[0]
    gains = (base - objective_vectors(plans, "paper")) / np.where(base, np.abs(base), 1.0)
    better = (gains[:, :2] >= 0).all(axis=1) & (gains[:, :2] > 0).any(axis=1)
    return gains[better & (np.abs(gains[:, 2]) <= VOLUME_MARGIN + 1e-9)]


def dominated(baseline: ScoredPlan, plans: Sequence[ScoredPlan]) -> bool:
    """Whether one of the plans is as good in all three objectives, and better in one."""
    gains = objective_vectors([baseline], "paper") - objective_vectors(plans, "paper")
    return bool(((gains >= 0).all(axis=1) & (gains > 0).any(axis=1)).any())


def improvement_sheet(study: Sequence[CaseResults]) -> Sheet:
    return Sheet(
        "improvement",
        [_improvement_row(results, method) for results in study for method in PAGERANKS],
        msg("NSGA-II against the PageRank methods"),
        msg(
            "The paper's rule counts the plans, over all seeds, that are better in cost and "
            "distance and within {margin:.0%} in waste collected. Dominated means beaten with no "
            "loss of waste. MO-PageRank enters with its best compromise.",
            margin=VOLUME_MARGIN,
        ),
    )


def today_sheet(study: Sequence[CaseResults]) -> Sheet:
    return Sheet(
        "today",
        [row for results in study if results.case.today for row in _today_rows(results)],
        msg("Against today's layout"),
        msg(
            "The best compromise is the plan nearest to the best value of all three objectives, "
            "over all seeds. Homes stand on the corners here, so every walk is understated."
        ),
    )


def figure_cells(results: CaseResults, figures: Figures) -> Row:
    return {
        Column("cost", msg("Cost"), ",.0f"): figures.cost,
        _SHARE: results.case.instance.share(figures.collected_m3),
        Column("stops", msg("Truck stops"), ",d"): figures.stops,
        Column("paper_distance_m", msg("Total distance (m)"), ",.0f"): figures.paper_distance_m,
        Column("mean_walk_m", msg("Mean walk (m)"), ".1f"): figures.mean_walk_m,
    }


def plan_title(method: str, pick: Message) -> Message:
    return Message("{method}: {pick}", {"method": METHODS[method].title, "pick": pick})


def _improvement_row(results: CaseResults, method: str) -> Row:
    baseline, plans = results.compromise(method), results.merged["nsga2"].plans
    gains = improvements(plans, baseline)
    mean, best = (gains.mean(axis=0), gains.max(axis=0)) if len(gains) else ([None] * 3,) * 2
    return {
        **case_cells(results.case),
        METHOD: METHODS[method].title,
        _SHARE: results.share(baseline),
        Column("dominated", msg("Dominated"), "d"): dominated(baseline, plans),
        Column("better_plans", msg("Better plans"), ",d"): len(gains),
        Column("mean_distance_gain", msg("Distance saved, mean"), ".1%"): mean[1],
        Column("mean_cost_gain", msg("Cost saved, mean"), ".1%"): mean[0],
        Column("mean_volume_gain", msg("Change in waste, mean"), "+.1%"): mean[2],
        Column("best_distance_gain", msg("Distance saved, best"), ".1%"): best[1],
        Column("best_cost_gain", msg("Cost saved, best"), ".1%"): best[0],
    }


def _today_rows(results: CaseResults) -> Iterable[Row]:
    today = results.case.today
    assert today is not None
    plans = [
        (msg("Today"), today),
        (plan_title("nsga2", msg("Best compromise")), results.compromise("nsga2").figures),
    ]
    for method in ("pagerank-cost", "pagerank-dist"):
        plans.append((METHODS[method].title, results.merged[method][0].figures))
    enough = enough_m3(results.case.instance, today)
    for method in filter(results.merged.__contains__, ("nsga2", DEFAULT_METHOD)):
        if pick := best_within(results.merged[method], today.cost, enough):
            plans.append((plan_title(method, msg("Today's budget")), pick.scored.figures))
    for title, figures in plans:
        yield {
            **case_cells(results.case),
            PLAN: title,
            **figure_cells(results, figures),
            Column("walk_gain", msg("Walk saved"), ".1%"): (
                gain(today.mean_walk_m, figures.mean_walk_m)
            ),
            Column("cost_gain", msg("Cost saved"), ".1%"): gain(today.cost, figures.cost),
        }
