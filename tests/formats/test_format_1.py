"""Whatever users saved must open in every later release. Mend the reader, never the fixtures."""

from pathlib import Path

import pytest

from gapcore.formats.front import read_front
from gapcore.formats.instance import read_instance
from gapcore.formats.plan import read_plan
from gapcore.model import Assumptions, BinType, Plan
from gapcore.readers.upload import Upload

SAVED = Path(__file__).parents[1] / "fixtures" / "format-1"
PLAN = Plan([[1, 0], [1, 1], [0, 0]])


@pytest.fixture(scope="module")
def instance():
    return read_instance(SAVED / "instance")


def test_the_instance_opens_whole(instance):
    generators, sites, streets = instance.generators, instance.sites, instance.streets
    assert (instance.name, instance.schematic, instance.reach_m) == ("Made-up area", True, 400)
    assert instance.assumptions == Assumptions(6, 2, 1, 250, 5, 50)
    assert instance.credits == ("Made-up data",)
    assert [(str(n.message), n.warning) for n in instance.notes] == [("Made up: 3 homes.", True)]
    assert instance.bins.types == (BinType("j1", 1000, 1, 1), BinType("Iglú", 2500.5, 2.4, 2))
    assert (generators.ids, sites.ids) == (("g0", "g1", "g2"), ("s0", "s1", "s2"))
    assert generators.lon.tolist() == [1, 1.000899, 1.001799]
    assert generators.residents.tolist() == [50, 100, 150]
    assert generators.waste_m3.tolist() == [0.6, 1.2, 1.8]
    assert (sites.lon.tolist(), sites.lat.tolist()) == ([1.00009, 1.001079, 1.003148], [1, 1, 1])
    assert sites.space_m2.tolist() == [5, 5, 5]
    assert sites.street == ("Calle Ñandú", "Plaza Mayor, 2", "")
    assert instance.distances.metres.tolist() == [10, 20, 80, 90, 120, 150, 190, 250, 350]
    assert instance.distances.site.tolist() == [0, 1, 1, 0, 1, 2, 0, 2, 2]
    assert instance.today == Plan([[0, 0], [0, 1], [1, 0]])
    assert instance.boundary["coordinates"][0][2] == [1.004, 1.001]
    assert streets.lines[1].tolist() == [[1.002, 1], [1.0035, 1]]
    assert (streets.generator.tolist(), streets.cut_off.tolist()) == ([0, -1], [False, True])
    assert instance.homes.lon.tolist() == [1.0001, 1.0009]
    assert instance.homes.generator.tolist() == [0, 1]


@pytest.mark.parametrize("name", ["plan.csv", "plan-es.csv", "plan.geojson"])
def test_the_plans_open_whole(instance, name):
    assert read_plan(Upload.from_path(SAVED / name), instance) == PLAN


def test_the_front_opens_whole(instance):
    front = read_front(SAVED / "front.json", instance)
    assert (front.method, front.objective) == ("local-search", "walk")
    assert [scored.plan for scored in front] == [Plan([[1, 0], [0, 0], [0, 0]]), PLAN]
    assert [scored.figures.cost for scored in front] == [1050, 4600.5]
    assert [scored.figures.mean_walk_m for scored in front] == pytest.approx([42, 145 / 3])
