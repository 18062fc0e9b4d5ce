"""The study's tables, on made-up figures whose answers can be worked out."""

from dataclasses import replace

import pytest

from gapcore.messages import Message
from gapcore.model import Figures, Front, Plan, ScoredPlan
from gapcore.research.paper.calibration import calibration_sheets
from gapcore.research.paper.cases import Case
from gapcore.research.paper.claims import claims_sheet
from gapcore.research.paper.comparisons import improvement_sheet, today_sheet
from gapcore.research.paper.design import Design
from gapcore.research.paper.quality import quality_sheets
from gapcore.research.paper.results import by_case
from gapcore.research.paper.runs import Result, Run
from tests.support.instances import along_a_street

TODAY = Figures(cost=200, collected_m3=100, mean_walk_m=50, paper_distance_m=500, stops=1)
CASE = Case(along_a_street([0], 100, [0], schematic=False), "normal", TODAY)


def front(*points):
    """From (cost, total distance, collected m³); the mean walk is a tenth of the distance."""
    figures = [Figures(cost, m3, metres / 10, metres, 1) for cost, metres, m3 in points]
    return Front.of("", [ScoredPlan(Plan([[1, 0, 0]]), f) for f in figures], "paper")


def study(case=CASE, **changes):
    fronts = {
        "pagerank-cost": [front((100, 100, 100))],
        "pagerank-dist": [front((300, 0, 100))],
        "pagerank-vol": [front((200, 400, 100))],
        "mo-pagerank": [front((300, 400, 100))],
        "nsga2": [front((90, 50, 96), (80, 90, 90), (10, 10, 20), (150, 90, 100))] * 4,
        "spea2": [front((100 + seed, 60, 90)) for seed in range(4)],
    }
    return by_case(
        Result(Run(case, method, Design().options(seed)), found, 1.0)
        for method, runs in (fronts | changes).items()
        for seed, found in enumerate(runs)
    )


def records(sheet):
    return [
        {c.key: str(value) if isinstance(value, Message) else value for c, value in row.items()}
        for row in sheet.rows
    ]


def quality(results):
    return {sheet.name: records(sheet) for sheet in quality_sheets(results)}


def test_the_papers_rule_counts_plans_within_a_tenth_of_the_volume():
    cost, dist, vol, _ = records(improvement_sheet(study()))
    assert (cost["method"], cost["better_plans"], cost["dominated"]) == ("PageRank-Cost", 2, False)
    gains = [value for key, value in cost.items() if key.endswith("_gain")]
    assert gains == pytest.approx([0.3, 0.15, -0.07, 0.5, 0.2])
    assert (dist["better_plans"], dist["mean_cost_gain"]) == (0, None)
    assert (vol["better_plans"], vol["dominated"]) == (3, True)


def test_the_best_compromise_is_set_against_today_with_its_share_collected():
    rows = {row["plan"]: row for row in records(today_sheet(study()))}
    figures = ("cost", "share_collected", "walk_gain", "cost_gain")
    assert [rows["NSGA-II: Best compromise"][key] for key in figures] == [90, 0.96, 0.9, 0.55]
    assert rows["NSGA-II: Today's budget"]["share_collected"] == 1
    assert rows["PageRank-Dist"]["cost_gain"] == -0.5
    assert not today_sheet(study(replace(CASE, today=None))).rows


def test_the_local_search_changes_no_figure_among_the_papers_methods():
    without, beside = quality(study()), quality(study(**{"local-search": [front((5, 0, 100))]}))
    assert without["hypervolume_paper"] == beside["hypervolume_paper"]
    assert without["hypervolume_paper"][0]["nsga2_min"] == 1
    assert beside["hypervolume_all"][0]["local-search_median"] == 1
    assert beside["hypervolume_all"][0]["nsga2_max"] < 0.7


def test_the_summary_and_the_test_agree_with_the_runs():
    tables = quality(study())
    runs = sorted(row["hypervolume_paper"] for row in tables["runs"] if row["method"] == "SPEA2")
    summary = [tables["hypervolume_paper"][0][f"spea2_{key}"] for key in ("min", "median", "max")]
    assert summary == pytest.approx([runs[0], (runs[1] + runs[2]) / 2, runs[3]])
    test = tables["tests"][0]
    assert (test["better_median"], test["significant"]) == ("NSGA-II", True)


def test_the_lower_spread_is_the_better_one():
    even = front((10, 40, 100), (20, 30, 100), (30, 20, 100), (40, 10, 100))
    bunched = front((10, 40, 100), (11, 39, 100), (40, 10, 100))
    spread = quality(study(nsga2=[bunched], spea2=[even]))["tests"][1]
    assert (spread["metric"], spread["better_median"]) == ("Spread", "SPEA2")


def test_claims_are_tallied_apart_for_real_streets_and_schematic_grids():
    grid = Case(replace(CASE.instance, schematic=True), "normal", None)
    rows = records(claims_sheet([*study(), *study(grid, spea2=[front((5, 5, 100))])]))
    holds, fails = "1 of 1", "0 of 1"
    assert [(row["real_streets"], row["schematic_grids"]) for row in rows] == [
        (holds, fails),  # NSGA-II above 0.93
        (fails, holds),  # SPEA2 above 0.93
        (holds, fails),  # NSGA-II ahead
        (holds, holds),  # MO-PageRank far behind
        *[(holds, holds), (fails, fails)],  # PageRank-Cost: beaten by the rule, dominated
        *[(fails, fails)] * 2,  # PageRank-Dist
        *[(holds, holds)] * 2,  # PageRank-Vol
        *[(holds, None)] * 2,  # against today
    ]


def test_calibration_ranks_the_nine_settings_of_each_method():
    def found(run):
        rates = run.options.evolution
        shortfall = rates.mutation + (0.9 - rates.crossover) / 100
        return front((100 + (1 if run.method == "nsga2" else -1) * 100 * shortfall, 5, 100))

    runs = Design(calibration_seeds=2).calibration_runs()
    rates, tests = map(records, calibration_sheets([Result(r, found(r), 1.0) for r in runs]))
    best = [(row["crossover"], row["mutation"], row["mean_rank"]) for row in rates[::9]]
    assert best == [(0.9, 0.01, 1), (0.5, 0.1, 1)]
    assert [(row["blocks"], row["chi_squared"]) for row in tests] == [(6, pytest.approx(48))] * 2
