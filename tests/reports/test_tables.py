from dataclasses import replace

from gapcore.model import Plan
from gapcore.planning.robustness import robustness
from gapcore.planning.scenario import Scenario
from gapcore.reports import tables
from tests.support.instances import along_a_street


def test_the_fullest_sites_are_those_of_the_plan_and_of_today():
    today, plan = Plan([[1, 0, 0], [0, 0, 0], [0, 0, 1]]), Plan([[0, 0, 0], [1, 0, 0], [0, 0, 1]])
    street = replace(along_a_street([0], 2.5, [10, 20, 30]), today=today)
    table = tables.fullest_sites_table(
        Scenario(street), robustness(street, today), robustness(street, plan)
    )
    rows = [[str(cell) for cell in row] for row in table.rows]
    assert rows[0] == ["Street 1 (s1)", "–", "100%"]
    assert rows[-1] == ["Street 0 (s0)", "100%", "–"]
