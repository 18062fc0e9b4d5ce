"""Which crossover and mutation rates give the best fronts."""

import itertools
from collections.abc import Sequence

import numpy as np
from scipy.stats import rankdata

from gapcore.messages import msg
from gapcore.model.arrays import Floats
from gapcore.model.front import objective_vectors
from gapcore.model.metrics import compare_points
from gapcore.research.paper.design import CROSSOVER_RATES, EVOLUTIONARY, MUTATION_RATES
from gapcore.research.paper.results import by_case
from gapcore.research.paper.runs import Result
from gapcore.research.paper.sheets import AREA, METHOD, Column, Row, Sheet
from gapcore.research.paper.statistics import friedman, signed_rank_p
from gapcore.solvers import METHODS

_RATES = list(itertools.product(CROSSOVER_RATES, MUTATION_RATES))


def calibration_sheets(results: Sequence[Result]) -> list[Sheet]:
    rates: list[Row] = []
    tests: list[Row] = []
    for method in EVOLUTIONARY:
        blocks = _hypervolume_blocks([r for r in results if r.run.method == method])
        named = {AREA: msg("Calibration grids (schematic)"), METHOD: METHODS[method].title}
        rates += [{**named, **row} for row in _rate_rows(blocks)]
        chi_squared, p = friedman(blocks)
        tests.append(
            {
                **named,
                Column("blocks", msg("Runs of each setting"), "d"): len(blocks),
                Column("chi_squared", "χ²", ".1f"): chi_squared,
                Column("p", "p", ".2g"): p,
            }
        )
    return [
        Sheet(
            "calibration",
            rates,
            msg("Calibration"),
            msg(
                "The settings are ranked by relative hypervolume on each grid and seed; rank 1 is "
                "best. The p-value is that of the Wilcoxon signed-rank test against the first."
            ),
        ),
        Sheet("friedman", tests, msg("Friedman test")),
    ]


def _hypervolume_blocks(results: Sequence[Result]) -> Floats:
    """For one method's runs: a row for each case and seed, and a column for each pair of rates."""
    blocks: list[list[float]] = []
    for grid in by_case(results):
        (runs,) = grid.by_method.values()
        metrics = compare_points(
            {_seed_and_rates(run): objective_vectors(run.front.plans, "paper") for run in runs}
        )
        for seed in sorted({seed for seed, _, _ in metrics}):
            blocks.append([metrics[seed, *rates].hypervolume for rates in _RATES])
    return np.array(blocks)


def _seed_and_rates(result: Result) -> tuple[int, float, float]:
    options = result.run.options
    return options.seed, options.evolution.crossover, options.evolution.mutation


def _rate_rows(blocks: Floats) -> list[Row]:
    ranks = rankdata(-blocks, axis=1).mean(axis=0)
    order = np.argsort(ranks, kind="stable")
    return [
        {
            Column("crossover", msg("Crossover rate"), "g"): _RATES[column][0],
            Column("mutation", msg("Mutation rate"), "g"): _RATES[column][1],
            Column("mean_rank", msg("Mean rank"), ".2f"): ranks[column],
            Column("median_hypervolume", msg("Median hypervolume"), ".3f"): (
                np.median(blocks[:, column])
            ),
            Column("p", "p", ".2g"): signed_rank_p(blocks[:, order[0]], blocks[:, column]),
        }
        for column in order
    ]
