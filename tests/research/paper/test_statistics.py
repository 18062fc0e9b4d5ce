import numpy as np
import pytest
from scipy import stats

from gapcore.research.paper.statistics import friedman, normality_p, rank_sum_p, signed_rank_p

QUANTILES = np.linspace(0.02, 0.98, 30)


def test_the_normality_check_allows_for_the_fitted_mean_and_deviation():
    skewed = stats.lognorm.ppf(QUANTILES, 1)
    assert stats.kstest(stats.zscore(skewed, ddof=1), "norm").pvalue > 0.05
    assert normality_p(list(skewed)) < 0.05
    assert normality_p(list(stats.norm.ppf(QUANTILES, 0.9, 0.01))) > 0.5


def test_the_wilcoxon_tests_give_the_exact_values_of_small_samples():
    # 2 of the 70 ways to split eight ranks, and 2 of the 32 ways to sign five, are as one-sided.
    assert rank_sum_p([1, 2, 3, 4], [5, 6, 7, 8]) == pytest.approx(2 / 70)
    assert signed_rank_p(np.arange(1.0, 6), np.zeros(5)) == pytest.approx(2 / 32)


def test_friedman_finds_a_setting_that_always_wins():
    # With full agreement, χ² is blocks × (treatments - 1).
    chi_squared, p = friedman(np.array([[1, 2, 3], [4, 5, 6], [0, 8, 9], [2, 3, 7]]))
    assert (chi_squared, p) == pytest.approx((8, np.exp(-4)))


def test_samples_that_cannot_be_tested_give_no_p_value():
    assert normality_p([0.5] * 10) is normality_p([0.1, 0.2]) is None
    assert rank_sum_p([1, 1], [1, 1]) is rank_sum_p([], [1]) is None
    assert signed_rank_p(np.ones(4), np.ones(4)) is None
    assert friedman(np.ones((4, 9))) == (None, None)
