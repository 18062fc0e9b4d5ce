import json
from dataclasses import replace

import pytest

from gapcore.errors import GapError
from gapcore.formats.front import front_from_json, front_to_json, read_front, write_front
from gapcore.formats.plan import read_plan
from gapcore.model import Front, Plan, ScoredPlan
from gapcore.planning.scenario import Scenario
from gapcore.reports.export.plan import plan_csv, plan_geojson
from tests.support.instances import along_a_street
from tests.support.saved import every_way, upload

PLAN = Plan([[1, 0, 1], [0, 0, 0], [0, 2, 0]])


@pytest.fixture(scope="module")
def instance():
    made = along_a_street([0, 100, 200], 2.5, [10, 120, 190], today=[[0, 0, 1]] * 3)
    return replace(made, sites=replace(made.sites, street=('=Peñón; "A"', "", "Mayor,\n2")))


@pytest.fixture(scope="module")
def elsewhere():
    return along_a_street([5000, 5100, 5200], 1.0, [5040, 5150, 5300])


@pytest.fixture(scope="module")
def front(instance):
    plans = (ScoredPlan.of(instance, plan) for plan in (PLAN, Plan([[1, 0, 0]] * 3)))
    return Front("nsga2", tuple(plans), "paper")


def exports(instance, plan):
    chosen = ScoredPlan.of(instance, plan)
    csvs = (plan_csv(instance, plan, language) for language in ("en", "es"))
    return [*csvs, plan_geojson(Scenario(instance), chosen)]


@every_way
def test_a_plan_reads_the_same_however_it_was_saved(instance, save):
    rows = [["s0", "j1", 1], ["S0", "J3", 1], ["s2", "j2", 1], ["s2", "j2", 1.0]]
    assert read_plan(upload(save([["site", "bin", "count"], *rows])), instance) == PLAN


@pytest.mark.parametrize("plan", [PLAN, Plan([[0, 0, 0]] * 3)], ids=["some bins", "no bins"])
def test_every_export_reads_back_as_its_plan(instance, plan):
    assert [read_plan(upload(file), instance) for file in exports(instance, plan)] == [plan] * 3


def test_geojson_saved_again_by_a_gis_program_still_reads(instance):
    data = json.loads(exports(instance, PLAN)[-1])
    for feature in data["features"]:
        feature["properties"]["bins"] = json.dumps(feature["properties"]["bins"])
    assert read_plan(upload(json.dumps(data).encode("utf-16")), instance) == PLAN


def test_an_export_of_another_area_is_refused_though_its_ids_match(instance, elsewhere):
    for file in exports(instance, PLAN):
        with pytest.raises(GapError, match="another area"):
            read_plan(upload(file), elsewhere)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("s7,j1,1", "a site of this area"),
        ("s0,j9,1", r"catalogue \(j1, j2, j3\)"),
        ("s0,j1,1.5", "whole number"),
        ("s0,j1,-1", "0 or more"),
        ("s0,j3,2", "need 6 m², but it has 5"),
    ],
)
def test_a_bad_plan_is_refused_with_its_cause(instance, row, cause):
    with pytest.raises(GapError, match=cause):
        read_plan(upload(f"site,bin,count\n{row}\n"), instance)


def test_a_front_reads_back_in_its_order(instance, front, tmp_path):
    write_front(instance, front, tmp_path / "front.json")
    read = read_front(tmp_path / "front.json", instance)
    assert (read.method, read.objective, read.plans) == ("nsga2", "paper", front.plans)


def test_the_figures_in_a_front_file_are_not_trusted(instance, front):
    data = front_to_json(instance, front)
    data["plans"][0]["mean_walk_m"] = 0.1
    assert front_from_json(data, instance).plans == front.plans


@pytest.mark.parametrize("sites", [{}, {"sites": None}], ids=["by position", "by figures"])
def test_a_front_of_another_area_is_refused(instance, elsewhere, front, sites):
    with pytest.raises(GapError, match="another area"):
        front_from_json(front_to_json(instance, front) | sites, elsewhere)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([], "damaged"),
        ({"format": 3}, "newer GAP Planner"),
        ({"format": 1}, "not a front"),
        ({"plans": [{"bins": {"s0": {"j1": 0.5}}}]}, "plan 0 does not give a whole number"),
        ({"plans": [{"bins": {"s9": {"j1": 1}}}]}, "no site called s9"),
    ],
)
def test_a_bad_front_is_refused_with_its_cause(instance, data, cause):
    with pytest.raises(GapError, match=cause):
        front_from_json(data, instance)
