from gapcore.model import Figures, Front, Plan, ScoredPlan, picks
from tests.support.instances import along_a_street

STREET = along_a_street([0], 100, [10])
ENOUGH = picks.enough_m3(STREET, None)


def front_of(*rows):
    """From rows of cost, waste collected and walk."""
    return Front.of("test", [ScoredPlan(Plan([[0]]), Figures(*row, 0, 1)) for row in rows])


FRONT = front_of((10, 50, 5), (20, 99, 60), (25, 100, 70), (30, 100, 30), (90, 100, 20))


def test_a_front_drops_beaten_and_repeated_plans():
    front = front_of((2, 5, 9), (1, 5, 10), (2, 5, 10), (1, 5, 10), (3, 4, 9))
    assert [(p.figures.cost, p.figures.mean_walk_m) for p in front] == [(1, 10), (2, 9)]


def test_no_pick_shortens_the_walk_by_abandoning_homes():
    assert picks.best_within(FRONT, 30, ENOUGH).scored.figures.cost == 30
    assert picks.cheapest_walking(FRONT, 65, ENOUGH).scored.figures.cost == 20
    assert picks.cheapest_complete(FRONT, STREET).scored.figures.cost == 25
    assert picks.best_compromise(FRONT, ENOUGH).scored.figures.cost == 30
    assert picks.cheapest_walking(FRONT, 10, ENOUGH) is None


def test_a_budget_that_cannot_buy_enough_says_so():
    assert picks.best_within(FRONT, 15, ENOUGH).short
    assert picks.best_within(FRONT, 5, ENOUGH) is None


def test_a_pick_collects_no_less_than_today():
    enough = picks.enough_m3(STREET, Figures(20, 99.5, 80, 0, 1))
    assert picks.best_within(FRONT, 20, enough).short
    assert not picks.best_within(FRONT, 25, enough).short


def test_money_left_over_goes_to_the_last_homes():
    front = front_of((20, 99, 20), (28, 99.8, 21), (30, 100, 23))
    assert picks.shortest_within(front, 30, ENOUGH).scored.figures.cost == 20
    assert picks.best_within(front, 30, ENOUGH).scored.figures.cost == 28
