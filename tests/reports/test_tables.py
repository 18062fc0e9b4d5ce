from dataclasses import replace

import pytest

from gapcore.model import Plan, assign
from gapcore.planning.changes import changes
from gapcore.planning.robustness import robustness
from gapcore.planning.scenario import Scenario
from gapcore.planning.settings import Settings
from gapcore.reports import costs, tables
from gapcore.reports.places import place
from tests.support.instances import along_a_street
from tests.support.planning import moved, street_town

AREA = street_town()
SCENARIO = Settings.of(AREA).scenario(AREA)


def cells(table):
    return [[str(cell).replace("\xa0", " ") for cell in row] for row in table.rows]


def test_the_sites_most_at_risk_are_those_of_the_plan_and_of_today():
    today, plan = Plan([[1, 0, 0], [0, 0, 0]]), Plan([[0, 0, 0], [0, 0, 1]])
    street = replace(along_a_street([0], 3, [10, 20]), today=today)
    table = tables.fullest_sites_table(
        Scenario(street), robustness(street, today), robustness(street, plan)
    )
    assert cells(table) == [["Street 1", "–", "50%"], ["Street 0", "99%", "–"]]


def test_those_who_lose_outside_the_area_are_counted_apart():
    street = along_a_street([0, 100], [1.2, 0.6], [0, 100], today=[[0, 0, 0], [0, 0, 1]])
    outside = street.generators.waste_m3 < 1
    street = replace(street, generators=replace(street.generators, outside=outside))
    flows = assign(street, Plan([[0, 0, 1], [0, 0, 0]]))
    assert str(tables.shift_sentence(Scenario(street), flows)) == (
        "100 residents walk less; 0 walk further. Outside the area, 0 gain and 50 lose."
    )
    assert "add 100 m on average" in str(tables.loss_sentence(Scenario(street), flows))


def test_a_task_can_be_found_on_the_street():
    instance = SCENARIO.instance
    [row] = cells(tables.work_order_table(instance, changes(instance, moved(instance, (1, 30)))))
    assert row[:4] == [
        "1",
        "Move 247 m north\n3.2 m³ container\n001 · 1-2",
        "21 DE SETIEMBRE 110, between Avenida 1 and Avenida 2\n0.000000, 0.000540",
        "Calle E 120, between Avenida 2 and Avenida 3\n0.002158, 0.001079",
    ]


@pytest.mark.parametrize(
    ("street", "door", "crossing", "expected"),
    [
        ("A", "", ("B",), "A, off B"),
        ("", "12", ("B", "C"), "Unnamed street, between B and C"),
        ("A", "12", (), "A 12"),
        ("", "", (), "Site s0"),
    ],
)
def test_a_place_says_as_much_as_is_known(street, door, crossing, expected):
    area = along_a_street([0], 1, [0])
    sites = replace(area.sites, street=(street,), door=(door,), cross_streets=(crossing,))
    assert str(place(replace(area, sites=sites), 0)) == expected


def test_the_money_adds_up_and_leaves_the_neighbour_out():
    chosen = SCENARIO.routed(moved(SCENARIO.instance, (1, 30), (None, 22)))
    assert cells(costs.bill_table(SCENARIO.instance, chosen.plan)) == [
        ["Containers bought: 1", "US$ 1,270"],
        ["Moves and removals: 1, at US$ 50", "US$ 50"],
        ["Total", "US$ 1,320"],
    ]
    containers, _, total = cells(costs.cost_table(SCENARIO, chosen))
    assert containers == ["Containers", "US$ 1,270", "US$ 1,429"]  # 8 and 9, over 8 years
    assert total[2] == f"US$ {chosen.figures.yearly_cost:,.0f}"
