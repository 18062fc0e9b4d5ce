"""Whatever users saved must open in every later release. Mend the reader, never the fixtures."""

from pathlib import Path

import pytest

from gapcore.formats.front import read_front
from gapcore.formats.instance import read_instance
from gapcore.formats.plan import read_plan
from gapcore.model import Assumptions, BinType, Container, OtherContainer, Plan, Rules
from gapcore.model.roads import TourFit
from gapcore.planning.project_file import project_file, read_project
from gapcore.readers.upload import Upload

SAVED = Path(__file__).parents[1] / "fixtures" / "format-2"
SMALL, LARGE = "2.4 m³ container", "3.2 m³ container"
TODAY = Plan([[0, 1], [0, 1], [0, 0], [0, 0], [0, 0]])
PLAN = Plan([[0, 1], [0, 0], [0, 1], [0, 0], [0, 0]])


@pytest.fixture(scope="module")
def instance():
    return read_instance(SAVED / "instance")


@pytest.mark.parametrize("in_a_project", [False, True])
def test_the_instance_opens_whole(instance, in_a_project):
    if in_a_project:
        instance = read_project(Upload.from_path(SAVED / "project.gap")).area
    sites, roads, neighbours = instance.sites, instance.roads, instance.neighbours
    assert (instance.model, instance.equipment, instance.currency) == ("street", "side", "$U")
    assert (instance.fraction, instance.schematic, instance.reach_m) == ("glass", True, 400)
    assert instance.assumptions == Assumptions(
        6, 2, 1, 300, 5, 0, 40, 0.3, 8, 0, 30, 60, 15, 1.4, 35, 40
    )
    assert (instance.credits, str(instance.notes[0].message)) == (
        ("Made-up data",),
        "Made up: 4 homes.",
    )
    assert instance.bins.types == (BinType(SMALL, 950, 2.4, 2), BinType(LARGE, 1270, 3.2, 2.5))
    assert (instance.today, len(instance.distances)) == (TODAY, 20)
    assert (instance.generators.outside.tolist(), instance.residents) == ([0, 0, 0, 1], 400)
    assert (sites.space_m2.tolist(), sites.listed.tolist()) == ([5, 5, 5, 4, 0], [0, 0, 1, 1, 1])
    assert sites.door == ("007", "81 bis", "", "", "")
    assert sites.cross_streets[1:4] == (("Plaza Mayor, 2", "Calle Ñandú"), ("21 DE SETIEMBRE",), ())
    assert instance.streets.names == ("21 DE SETIEMBRE", "Calle Ñandú")
    assert neighbours.site.tolist() == [4]
    assert (neighbours.capacity_m3.tolist(), neighbours.background_m3.tolist()) == ([3], [1.5])
    assert roads.lines[2].tolist() == [[1.000899, 1.000899], [1, 1.000899], [1, 1]]
    assert (roads.one_way.tolist(), roads.through_only.tolist()) == ([1, 0, 0, 0], [0, 0, 0, 1])
    assert roads.fit == TourFit((0.25, 0.75), (1.5, 1.25), 0.9375)
    assert instance.containers == (
        Container("s0", LARGE, {"container_id": "001"}, 3.2),
        Container("s1", LARGE, {"container_id": "002"}),
    )
    assert instance.other_containers == (OtherContainer(1.000899, 1.000737, "general", "s2"),)


@pytest.mark.parametrize("name", ["plan.csv", "plan-es.csv", "plan.geojson"])
def test_the_plans_open_whole(instance, name):
    assert read_plan(Upload.from_path(SAVED / name), instance) == PLAN


def test_the_front_opens_whole(instance):
    front = read_front(SAVED / "front.json", instance.under("paper"))
    assert (front.method, front.model, front.objective) == ("local-search", "street", "even")
    assert front.rules == Rules(kept=frozenset({"s0"}), max_moves=1, max_new=1, max_overflow=0.2)
    assert [scored.plan for scored in front] == [
        PLAN,
        Plan([[0, 1], [0, 1], [1, 0], [0, 0], [0, 0]]),
    ]
    assert [scored.figures.routed for scored in front] == [True, False]
    figures = front[0].figures
    assert (figures.route_m, figures.yearly_cost) == pytest.approx((399.8267, 875.2384))
    assert (figures.collected_m3, figures.mean_walk_m) == pytest.approx((5.125118, 340 / 9))


@pytest.mark.parametrize("saved_again", [False, True])
def test_the_project_opens_whole(saved_again):
    project = read_project(Upload.from_path(SAVED / "project.gap"))
    if saved_again:
        project = read_project(Upload("again.gap", project_file(project)))
    settings = project.settings
    assert (settings.model, settings.equipment, settings.currency) == ("street", "side", "UYU")
    assert settings.changed(project.area) == ("litres_per_resident_day", "currency", "objective")
    assert (settings.assumptions.litres_per_resident_day, settings.objective) == (5, "even")
    assert (settings.task, settings.task_number, settings.max_overflow) == ("move", 1, 0.2)
    assert (settings.kept, settings.beside_general) == ({"s0"}, True)
    assert (settings.method, settings.options.seed) == ("nsga3", 7)
    fronts = [(result.front.model, result.complete) for result in project.results.values()]
    assert fronts == [("paper", False), ("street", True)]
    assert (project.front[0].plan, project.front[0].figures.routed) == (PLAN, True)
    assert [(pin.name, project.scored(pin.layout).plan) for pin in project.pins] == [("A", PLAN)]
    assert (project.editing, project.selected.plan) == (True, TODAY)
    project.undo()
    assert project.selection == "least-overflow"
