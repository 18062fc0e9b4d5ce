"""The paper's tests, as p-values. Each is None where the sample cannot support it."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from gapcore.model.arrays import Floats

SIGNIFICANCE = 0.05


def normality_p(sample: Sequence[float]) -> float | None:
    """Kolmogorov-Smirnov. The mean and deviation are the sample's, so the p-value is simulated."""
    if len(sample) < 4 or np.ptp(sample) < 1e-12:
        return None
    fit = stats.goodness_of_fit(stats.norm, sample, statistic="ks", n_mc_samples=1999, rng=0)
    return float(fit.pvalue)


def rank_sum_p(one: Sequence[float], other: Sequence[float]) -> float | None:
    """Wilcoxon's two-sided test for independent samples."""
    if not one or not other or np.ptp([*one, *other]) == 0:
        return None
    return float(stats.mannwhitneyu(one, other).pvalue)


def signed_rank_p(one: Floats, other: Floats) -> float | None:
    """Wilcoxon's two-sided test for paired samples."""
    return float(stats.wilcoxon(one, other).pvalue) if (one != other).any() else None


def friedman(blocks: Floats) -> tuple[float | None, float | None]:
    """χ² and its p-value, for a row a block and a column a treatment."""
    if len(blocks) < 2 or not np.ptp(blocks, axis=1).any():
        return None, None
    result = stats.friedmanchisquare(*blocks.T)
    return float(result.statistic), float(result.pvalue)
