from gapcore.model import Plan, Rules, ScoredPlan
from gapcore.planning.scenario import Scenario
from gapcore.reports import headline
from tests.support.instances import along_a_street

STREET = along_a_street([0, 100], 1, [10, 90], today=[[0, 0, 1], [0, 0, 0]])
TODAY = Scenario(STREET)


def test_the_sentence_gives_all_four_figures_against_today():
    plan = ScoredPlan.of(STREET, Plan([[1, 0, 0], [1, 0, 0]]))
    assert str(headline.summary(TODAY, plan.figures)) == (
        "Against today's layout, this plan costs 1,000 less, cuts the mean walk from 50.0 m to "
        "10.0 m, collects 100% of the waste and needs 2 truck stops (against 1)."
    )
    verdicts = [card.verdict for card in headline.cards(TODAY, plan)]
    assert (verdicts, headline.warnings(TODAY, plan)[:-1]) == (
        ["better", "better", "same", "worse"],
        [],
    )


def test_a_short_walk_that_abandons_homes_is_called_out():
    plan = ScoredPlan.of(STREET, Plan([[1, 0, 0], [0, 0, 0]]))
    assert "Not recommended: 1.00 m³" in str(headline.warnings(TODAY, plan)[0])


def test_a_proof_is_rounded_down_and_states_its_conditions():
    assert str(headline.proof(TODAY, 21.39, finished=True)).endswith("below 21.3 m.")
    ruled = str(headline.proof(Scenario(STREET, Rules(max_moves=1)), 21.39, finished=False))
    assert ruled.startswith("Within your rules")
    assert "ran out of time" in ruled
