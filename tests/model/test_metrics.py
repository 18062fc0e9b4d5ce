import numpy as np
import pytest

from gapcore.model import Figures, Front, Plan, ScoredPlan
from gapcore.model.metrics import FrontMetrics, compare_fronts


def front(*rows):
    """Rows of cost, mean walk and m³ collected; Eq. 2 runs against the walk."""
    plan = Plan(np.ones((1, 1)))
    return Front("m", tuple(ScoredPlan(plan, Figures(c, v, w, 100 - w, 1)) for c, w, v in rows))


def test_hypervolume_is_a_share_of_the_unions():
    # Scaled, the ends are (0, 1) and (1, 0): boxes of 1.1 x 0.1 that overlap in 0.1 x 0.1.
    found = compare_fronts({"both": front((10, 50, 5), (20, 30, 5)), "one": front((10, 50, 5))})
    assert found["both"].hypervolume == 1
    assert found["one"] == FrontMetrics(pytest.approx(0.11 / 0.21), None, 1)


def test_spread_is_zero_for_even_steps_from_end_to_end_and_grows_with_a_missed_end():
    line = [(k, 4 - k, 5) for k in range(5)]
    found = compare_fronts(
        {"even": front(*line), "half": front(*line[:3]), "lumpy": front(*line[:2], line[4])}
    )
    assert found["even"].spread == pytest.approx(0)
    assert found["half"].spread == pytest.approx(2 / (2 + 3))
    assert found["lumpy"].spread == pytest.approx((2 / 3 + 2 / 3 + 4 / 3) / 5)


def test_the_objective_decides_which_distance_counts():
    fronts = {"near": front((10, 20, 5)), "far": front((10, 25, 5))}
    walk, paper = compare_fronts(fronts, "walk"), compare_fronts(fronts, "paper")
    assert walk["near"].hypervolume == paper["far"].hypervolume == 1
    assert 0 < walk["far"].hypervolume < 1
    assert 0 < paper["near"].hypervolume < 1


def test_empty_fronts_score_nothing():
    nothing = FrontMetrics(0, None, 0)
    assert compare_fronts({}) == {}
    assert compare_fronts({"a": front()}) == {"a": nothing}
    assert compare_fronts({"a": front(), "b": front((1, 1, 1))})["a"] == nothing
