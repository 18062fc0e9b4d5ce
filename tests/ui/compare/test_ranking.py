import pytest

from gapcore.messages import msg
from gapcore.model import Figures, Front, Plan, ScoredPlan, score
from gapcore.reports import palette
from gapcore.solvers import METHODS
from gapcore.ui.compare.ranking import Ranking
from gapcore.workspace.analyses import Trial
from tests.support.instances import along_a_street

AREA = along_a_street([0], 10.0, [0], today=[[0, 0, 1]])
GOOD, FAIR, WASTEFUL = (1000, 10, 20), (1100, 10, 21), (100, 2, 1)


def trial(method, *plans, seconds=1.0):
    scored = (ScoredPlan(Plan([[0]]), Figures(*plan, 0.0, 1)) for plan in plans)
    return Trial(method, Front.of(method, scored), seconds)


def ranking(*trials, area=AREA):
    return Ranking.of(area, score(area, area.today), "walk", trials)


@pytest.mark.parametrize(
    ("trials", "verdict"),
    [
        ((trial("spea2", FAIR), trial("nsga2", GOOD)), "NSGA-II won: its plans cover 100.0%"),
        ((trial("spea2", FAIR, WASTEFUL), trial("nsga2", GOOD)), "NSGA-II won"),
        (
            (trial("spea2", GOOD), trial("nsga2", GOOD, seconds=0.5), trial("nsga3", FAIR)),
            "a tie: SPEA2 and NSGA-II found plans about as good, and NSGA-II was the quickest.",
        ),
        ((trial("spea2", GOOD), trial("nsga2", FAIR, seconds=None)), "stopped early"),
        ((trial("spea2", GOOD), Trial("exact", None, error=msg("Method"))), "Only SPEA2 gave"),
        ((Trial("exact", None, error=msg("Method")),), "none won"),
    ],
)
def test_one_sentence_says_which_method_won(trials, verdict):
    assert verdict in str(ranking(*trials).verdict())


def test_every_plan_is_measured_where_none_could_be_adopted():
    found = ranking(trial("spea2", WASTEFUL), trial("nsga2", (200, 1, 5)))
    assert str(found.scope) == "Measured on all the plans."
    assert str(found.verdict()).startswith("SPEA2 won")


def test_the_street_model_leaves_out_much_overflow_and_high_cost():
    street = AREA.under("street")
    today = score(street, street.today).model_cost
    plans = (today, 8, 30), (1.6 * today, 10, 10), (0.5 * today, 7, 40)
    ((_, metrics),) = ranking(trial("nsga2", *plans), area=street).measured
    assert metrics.plans == 1


def test_each_method_has_a_colour_of_its_own():
    assert len(set(palette.SERIES) - {palette.TODAY}) >= len(METHODS)
