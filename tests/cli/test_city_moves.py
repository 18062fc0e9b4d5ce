import csv
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
import shapely

from gapcore import routing
from gapcore.areas.equipment import with_equipment
from gapcore.areas.named import find_area, list_areas, load_area
from gapcore.batch.moves import run as moving
from gapcore.errors import CancelledError
from gapcore.model import Plan, score
from gapcore.solvers.relocation import anneal
from tests.support.cities import write_large_city
from tests.support.towns import at


@pytest.fixture(autouse=True)
def _few_steps(monkeypatch):
    monkeypatch.setattr(anneal, "_LEAST_STEPS", 10_000)
    monkeypatch.setattr(anneal, "_STEPS_PER_TASK", 2_000)


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    return write_large_city(tmp_path_factory.mktemp("cities") / "city")


@pytest.fixture
def run(cli, city, tmp_path):
    def run(*arguments):
        code, out, err = cli("city", city, "-o", tmp_path, "--equipment", "side", *arguments)
        assert (code, out.strip()) == (0, str(tmp_path / "work-order.csv")), err
        summary = json.loads((tmp_path / "summary.json").read_bytes())
        return rows_of(tmp_path / "work-order.csv"), summary

    return run


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def built_as_one(city, *names):
    areas = [find_area(list_areas(city), name) for name in names]
    union = shapely.union_all([area.boundary for area in areas])
    return with_equipment(load_area(areas[0].within(union)), "side")


def test_every_figure_is_that_of_the_merged_layout_scored_as_one(run, city, tmp_path):
    tasks, summary = run("--total-moves", 4, "--total-new", 1)
    assert (summary["areas"], summary["left_out"]) == (["Centre", "Peñón"], ["Far Fields"])
    assert [task["rank"] for task in tasks] == ["1", "2", "3", "4", "5"]
    assert sorted(task["task"] for task in tasks) == ["add", *["move"] * 4]
    assert {(task["from_area"], task["area"]) for task in tasks} >= {("Peñón", "Centre")}
    taken = [task["container_id"] for task in tasks if task["task"] == "move"]
    assert len(set(taken) - {""}) == 4

    instance = built_as_one(city, "Centre", "Peñón")
    sites, counts = instance.sites, instance.today.counts.copy()
    today = last = routing.routed(instance, instance.today).figures
    for task in tasks:
        for end, change in (("to", 1), ("from", -1))[: 1 + (task["task"] == "move")]:
            lon, lat = float(task[f"{end}_lon"]), float(task[f"{end}_lat"])
            (row,) = np.flatnonzero(np.hypot(sites.lon - lon, sites.lat - lat) < 1e-6)
            counts[row, instance.bins.index(task["bin"])] += change
        now = score(instance, Plan(counts))
        assert counts.min() == 0
        assert not instance.crowded_sites(Plan(counts))
        assert now.collected_m3 >= today.collected_m3 - 1e-6
        assert float(task["walk_after_m"]) == pytest.approx(now.mean_walk_m, abs=1e-4)
        overflow = instance.overflow_share(now.collected_m3)
        assert float(task["overflow_after"]) == pytest.approx(overflow, abs=1e-6)
        if task["newly_served"] == "0" and not today.unserved_m3:
            saved_m = (last.mean_walk_m - now.mean_walk_m) * instance.generators.residents.sum()
            assert int(task["walk_saved_m"]) == pytest.approx(saved_m, abs=1)
        last = now
    for side, figures in (
        ("today", today),
        ("plan", routing.routed(instance, Plan(counts)).figures),
    ):
        assert summary[side]["routed"]
        assert summary[side]["yearly_cost"] == pytest.approx(figures.yearly_cost)
        assert summary[side]["mean_walk_m"] == pytest.approx(figures.mean_walk_m)
        overflow = instance.overflow_share(figures.collected_m3)
        assert summary[side]["overflow_share"] == pytest.approx(overflow)
    assert summary["plan"]["mean_walk_m"] < summary["today"]["mean_walk_m"]
    assert summary["new_money"] == float(tasks[-1]["spent_so_far"]) == 4 * 50 + 1270

    table = rows_of(tmp_path / "neighbourhoods.csv")
    for row in table:
        change = int(row["plan_containers"]) - int(row["today_containers"])
        assert change == int(row["placed"]) - int(row["taken"])
    assert sum(int(row["placed"]) for row in table) == 5
    assert len(json.loads((tmp_path / "work-order.geojson").read_bytes())["features"]) == 5
    assert openpyxl.load_workbook(tmp_path / "work-order.xlsx")["Work order"].max_row == 6
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in ("US$\xa01,470", "Cost a year", "Far Fields", "Made-up data"):
        assert text in report


def test_a_flagged_neighbourhood_gets_containers_only_when_it_is_asked_for(run):
    assert "Far Fields" not in {task["area"] for task in run("--total-new", 6)[0]}
    tasks, summary = run("--total-new", 6, "--include-flagged")
    assert "Far Fields" in {task["area"] for task in tasks}
    assert summary["plan"]["unserved"] < summary["today"]["unserved"]
    tasks, summary = run("--total-new", 2, "--area", "far fields")
    assert [task["area"] for task in tasks] == ["Far Fields"] * 2
    assert summary["plan"]["overflow_share"] < summary["today"]["overflow_share"]


def test_the_containers_of_other_neighbourhoods_stay(run):
    tasks, summary = run("--total-moves", 30, "--area", "centre")
    assert {task[end] for task in tasks for end in ("area", "from_area")} == {"Centre"}
    assert summary["outside_residents"] > 0
    assert f"has {len(tasks)} of the 30 tasks" in summary["warnings"][0]


def test_a_container_that_no_known_home_uses_is_marked_or_kept(cli, tmp_path):
    city = write_large_city(tmp_path / "city")
    doors = (city / "doors.csv").read_text().splitlines()
    # The two containers in the south-west corner lose every home near them.
    west, south = at(200, 250)
    far = [d for d in doors[1:] if float(d.split(",")[0]) > west or float(d.split(",")[1]) > south]
    (city / "doors.csv").write_text("\n".join([doors[0], *far]))
    for arguments, marked in (((), True), (("--keep-unused",), False)):
        assert cli("city", city, "-o", tmp_path, "--total-moves", 3, *arguments)[0] == 0
        fills = [float(task["from_fill"]) for task in rows_of(tmp_path / "work-order.csv")]
        assert (len(fills), min(fills) < 0.05) == (3, marked)
        assert ("marked *" in (tmp_path / "report.html").read_text(encoding="utf-8")) == marked


def test_a_stopped_run_resumes_from_its_finished_steps(run, cli, city, tmp_path, monkeypatch):
    calls, stop_at = [], ["search 1"]

    def counted(module, name, label):
        function = getattr(module, name)

        def wrapper(*arguments, **options):
            calls.append(label(*arguments))
            if calls[-1] in stop_at:
                raise MemoryError if "search" in calls[-1] else CancelledError
            return function(*arguments, **options)

        monkeypatch.setattr(module, name, wrapper)

    counted(moving, "build_together", lambda *_: "build")
    counted(moving.relocation, "search", lambda *given: f"search {given[3][1]}")
    counted(moving.routing, "route", lambda i, plan: "today" if plan == i.today else "plan")
    arguments = ("--total-moves", 3, "--include-flagged", "--workers", 1)
    for stop_at[0], code in (("search 1", 1), ("plan", 130)):
        assert cli("city", city, "-o", tmp_path, "--equipment", "side", *arguments)[0] == code
    stop_at.clear()
    assert run(*arguments) == run(*arguments)
    assert calls == ["build", "search 0", "search 1", "search 1", "today", "plan", "plan"]


def test_a_cluster_gives_the_same_work_order(run, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    here = run("--total-moves", 3, "--area", "centre")
    monkeypatch.setenv("GAP_PLANNER_CACHE", str(tmp_path / "other-cache"))
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        address = cluster.scheduler_address
        assert run("--total-moves", 3, "--area", "centre", "--cluster", address) == here
        assert cluster.scheduler.n_tasks


def test_with_nothing_worth_moving_the_files_say_so(run, monkeypatch):
    monkeypatch.setattr(moving, "LEAST_GAIN_RESIDENT_M", 1e9)
    tasks, summary = run("--total-moves", 3, "--area", "centre")
    assert (tasks, summary["plan"]) == ([], summary["today"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--total-moves", 0), "between 1 and 5,000, not 0"),
        (("--total-new", 5001), "between 1 and 5,000, not 5,001"),
        (("--total-moves", 2, "--area", "far fields"), "No container is known in Far Fields"),
        (("--total-moves", 2, "--equipment", "crane"), "no equipment called crane"),
        (("--total-new", 2, "--area", "centre", "--bins", "skip"), "no bin type called skip"),
    ],
)
def test_a_request_that_cannot_be_met_names_the_cause(cli, city, tmp_path, arguments, cause):
    code, _, err = cli("city", city, "-o", tmp_path, *arguments)
    assert code == 1
    assert cause in err


def test_containers_do_not_move_between_cities(city):
    centre = find_area(list_areas(city), "Centre")
    other = replace(centre, city=replace(centre.city, name="Elsewhere"))
    with pytest.raises(moving.GapError, match="within one city"):
        moving.MovesRequest((centre, other), 1)
