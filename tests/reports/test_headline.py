from dataclasses import replace

import pytest

from gapcore.model import Assumptions, Front, Plan, Rules, ScoredPlan
from gapcore.planning.scenario import Scenario
from gapcore.reports import headline
from tests.support.instances import DEGREES_PER_M, along_a_street
from tests.support.planning import street_town

NONE, SMALL, LARGE = [0, 0, 0], [1, 0, 0], [0, 0, 1]
PAPER = along_a_street([0, 100], 1, [10, 90], today=[LARGE, NONE], schematic=False)
STREET = replace(PAPER, model="street", currency="$", assumptions=Assumptions(move_cost=50))


def shown(instance, counts, rules=None):
    scenario, plan = Scenario(instance, rules or Rules()), ScoredPlan.of(instance, Plan(counts))
    cards = {card.key: (str(card.value), str(card.note)) for card in headline.cards(scenario, plan)}
    warnings = " ".join(map(str, headline.warnings(scenario, plan)))
    return str(headline.summary(scenario, plan)).replace("\xa0", " "), cards, warnings


def test_the_headline_leads_with_what_a_council_asks():
    sentence, cards, warnings = shown(STREET, [LARGE, LARGE])
    # A container a year: 3,000 / 8, and 85 s on each of 182.5 rounds at 35 an hour.
    assert sentence == (
        "For $ 3,000 now and $ 526 more a year, this plan adds 1 container. It cuts the mean walk "
        "from 50.0 m to 10.0 m and lowers overflow from 0.6% to 0%."
    )
    assert list(cards) == ["money", "cost", "moved", "walk", "overflow"]
    assert cards["cost"] == ("+$\xa0526", "Today: $\xa0526")
    assert warnings == "This area has no road data, so the cost a year leaves out driving."


def test_a_move_is_on_the_bill_with_its_cost():
    sentence, cards, _ = shown(STREET, [NONE, LARGE])
    assert sentence.startswith("For $ 50 now and $ 0 more a year, this plan moves 1 container.")
    assert cards["money"] == ("$\xa050", "With $\xa050 a move")


def test_in_the_papers_model_a_plan_of_equal_cost_shows_its_bill_and_its_stops():
    sentence, cards, warnings = shown(PAPER, [[2, 0, 0], SMALL])
    assert sentence == (
        "For 3,000 now, this plan adds 3 containers and removes 1. It cuts the mean walk from "
        "50.0 m to 10.0 m, collects 100% of the waste and needs 2 truck stops (against 1)."
    )
    assert (cards["money"], warnings) == (("3,000", "Without the cost of moves"), "")


def test_with_nothing_today_the_whole_cost_is_new():
    sentence, cards, _ = shown(replace(STREET, today=None), [LARGE, LARGE])
    assert sentence.startswith("For $ 6,000 now and $ 1,052 a year, this plan places 2 containers.")
    assert cards["cost"] == ("$\xa01,052", "Rule of thumb: $\xa0526")


def test_an_estimate_shows_as_one_until_the_plan_is_routed():
    area = street_town(east_m=11).under("street")
    scenario, plan = Scenario(area), area.plan_from_bins({f"s{k}": {"j3": 2} for k in (8, 12, 24)})
    sentence, cards, _ = shown(area, plan.counts)
    assert "and about " in sentence
    assert (cards["cost"][0][0], cards["cost"][1]) == ("≈", "Estimate, until routed")
    assert "about" not in str(headline.summary(scenario, scenario.routed(plan)))


def test_a_stop_that_the_truck_cannot_reach_is_named():
    area = street_town(east_m=13).under("street")
    lat = area.sites.lat.copy()
    lat[0] -= 90 * DEGREES_PER_M
    scenario = Scenario(replace(area, sites=replace(area.sites, lat=lat)))
    warnings = headline.warnings(scenario, scenario.baseline)
    assert any("cannot reach the stop at s0" in str(warning) for warning in warnings)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        (Rules(forbidden=frozenset({"s1"})), "The rules leave no site for them."),
        (Rules(max_new=0), "Looser limits would serve them."),
        (Rules(), "A site could serve them."),
    ],
)
def test_unserved_homes_are_counted_with_the_cause(rules, cause):
    far = along_a_street([0, 900], 1.2, [10, 910], today=[LARGE, NONE], model="street")
    expected = "100 residents have no container within 300 m, and are left out of the mean walk."
    assert shown(far, [LARGE, NONE], rules)[2].startswith(f"{expected} {cause}")


def test_a_short_walk_that_abandons_homes_is_called_out():
    assert "Not recommended: 1.00 m³" in shown(PAPER, [SMALL, NONE])[2]


@pytest.mark.parametrize("instance", [PAPER, STREET], ids=["paper", "street"])
def test_where_nothing_beats_today_it_says_so(instance):
    scenario = Scenario(instance)
    front = Front.of("test", [scenario.baseline])
    [warning] = headline.pick_warnings(scenario, "today-budget", front)
    assert "no plan found beats today's layout" in str(warning)
    assert "This is today's layout" in str(headline.summary(scenario, front[0]))
    better = front.merged([ScoredPlan.of(instance, Plan([LARGE, LARGE]))])
    assert headline.pick_warnings(replace(scenario, pick_budget=1e9), "today-budget", better) == []


def test_a_proof_is_rounded_down_and_states_its_conditions():
    assert str(headline.proof(Scenario(PAPER), 21.39, finished=True)).endswith("below 21.3 m.")
    ruled = str(headline.proof(Scenario(STREET, Rules(max_moves=1)), 21.39, finished=False))
    assert ruled.startswith("Within the rules")
    assert "capacity and driving ignored" in ruled
    assert "ran out of time" in ruled


@pytest.mark.parametrize(
    ("pick", "budget", "hint"),
    [
        (
            "today-budget",
            None,
            "Shortest walk, with no higher cost and no more overflow than today.",
        ),
        ("today-budget", 1e9, "Shortest walk, with no more overflow than today."),
        ("least-cost", None, "Least cost, with no longer walk and no more overflow than today."),
        (
            "least-overflow",
            None,
            "Least overflow, with no higher cost and no longer walk than today.",
        ),
    ],
)
def test_a_pick_promises_the_other_two_figures(pick, budget, hint):
    assert str(headline.pick_hint(Scenario(STREET, pick_budget=budget), pick)) == hint


def test_serving_more_homes_is_a_gain_even_where_it_lengthens_the_mean_walk():
    far = along_a_street([0, 900], 1.2, [10, 1100], today=[LARGE, NONE], model="street")
    scenario = Scenario(far, pick_budget=1e9)
    front = Front.of("test", [scenario.routed(Plan([LARGE, LARGE]))])
    assert headline.pick_warnings(scenario, "today-budget", front) == []
    assert shown(far, [LARGE, LARGE])[2].startswith("100 people who have no container in today's")
