import csv
import json

import pytest

from gapcore import routing
from gapcore.batch import city as study
from gapcore.formats.instance import read_instance
from gapcore.formats.plan import read_plan
from gapcore.model import score
from gapcore.readers.upload import Upload
from tests.support.towns import box, placed, write_city


@pytest.fixture(autouse=True)
def _only_the_picks(monkeypatch):
    monkeypatch.setattr(study, "_FILLING", 0.01)


@pytest.fixture
def city(tmp_path):
    return write_city(tmp_path / "city")


@pytest.fixture
def run(cli, city, tmp_path):
    def run(*arguments, limit=("--seconds", 0.2)):
        arguments = ("--workers", 1, *limit, *arguments)
        code, out, err = cli("city", city, "-o", tmp_path / "out", *arguments)
        assert out.strip() == str(tmp_path / "out" / "city.csv")
        lines = (tmp_path / "out" / "city.csv").read_text("utf-8-sig").splitlines()
        return code, {row["neighbourhood"]: row for row in csv.DictReader(lines)}, err

    return run


@pytest.fixture
def solved(monkeypatch):
    """The titles of the areas that get solved."""
    titles, solve_area = [], study._solve_area
    monkeypatch.setattr(
        study,
        "_solve_area",
        lambda area, *rest: titles.append(area.title) or solve_area(area, *rest),
    )
    return titles


def test_the_table_holds_the_figures_of_the_saved_plans(run, tmp_path):
    code, rows, _ = run()
    assert (code, list(rows)) == (0, ["East", "Peñón West"])
    folder = tmp_path / "out" / "made-up-city" / "penon-west"
    instance, row = read_instance(folder / "instance"), rows["Peñón West"]
    plan = read_plan(Upload.from_path(folder / "plan.csv"), instance)
    for side, figures in (
        ("today", score(instance, instance.today)),
        ("plan", score(instance, plan)),
    ):
        assert float(row[f"{side}_cost"]) == figures.cost == 4000
        assert float(row[f"{side}_walk_m"]) == pytest.approx(figures.mean_walk_m, abs=0.01)
        assert float(row[f"{side}_share"]) == round(figures.collected_m3 / instance.waste_m3, 4)
        assert int(row[f"{side}_stops"]) == figures.stops
    assert float(row["plan_walk_m"]) < float(row["today_walk_m"])
    assert "No plan found at today's cost collects enough" in row["note"]


def test_a_second_run_does_only_what_is_missing_or_stale(run, solved, city, tmp_path):
    run("--area", "east")
    rows = run()[1]
    assert run()[1] == rows
    assert solved == ["East", "Peñón West"]
    (tmp_path / "out" / "made-up-city" / "east" / "result.json").write_text("{")
    assert run()[1]["Peñón West"] == rows["Peñón West"]
    run("--area", "east", "--bins", "j2")
    with (city / "containers.csv").open("a") as file:
        file.write("-19.9970,0.0100,mixed\n")
    assert float(run("--area", "east", "--bins", "j2")[1]["East"]["today_cost"]) == 4000
    assert solved[2:] == ["East"] * 3


def test_a_failure_is_noted_and_stops_no_other_neighbourhood(run, city):
    outlines = json.loads((city / "neighbourhoods.geojson").read_text())
    sea = placed([box(5000, 5000, 5900, 5900)], barrio=["=Sea"]).frame.to_json(drop_id=True)
    outlines["features"] += json.loads(sea)["features"]
    (city / "neighbourhoods.geojson").write_text(json.dumps(outlines))
    code, rows, err = run()
    assert code == 1
    assert "=Sea: " + rows["'=Sea"]["note"] in err
    assert [bool(row["plan_walk_m"]) for row in rows.values()] == [True, True, False]


def test_a_cluster_gives_the_same_table(run, tmp_path):
    distributed = pytest.importorskip("distributed")
    here = run("--area", "east", "--bins", "j2", limit=())[1]
    (tmp_path / "out").rename(tmp_path / "earlier")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        there = ("--cluster", cluster.scheduler_address)
        assert run("--area", "east", "--bins", "j2", *there, limit=())[1] == here
        assert cluster.scheduler.n_tasks


def test_with_equipment_the_table_gains_the_routed_cost_a_year(run, tmp_path):
    assert "plan_yearly_cost" not in run("--area", "east")[1]["East"]
    row = run("--area", "east", "--equipment", "underground")[1]["East"]
    instance = read_instance(tmp_path / "out" / "made-up-city" / "east" / "instance")
    today = routing.routed(instance, instance.today).figures
    assert (instance.model, instance.equipment) == ("street", "underground")
    assert float(row["today_yearly_cost"]) == pytest.approx(today.yearly_cost, abs=0.01)
    assert float(row["plan_yearly_cost"]) <= float(row["today_yearly_cost"])
