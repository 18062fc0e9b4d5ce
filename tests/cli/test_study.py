import csv
import re
from dataclasses import replace

import pytest

from gapcore.progress import Progress
from gapcore.research.paper import areas
from gapcore.research.paper.design import QUICK
from gapcore.research.paper.schematic import schematic_grid
from gapcore.research.paper.study import run_study

SMALLEST = replace(QUICK, seeds=1, search_seeds=0)


@pytest.fixture(autouse=True)
def _offline(monkeypatch):
    monkeypatch.setenv("GAP_PLANNER_OFFLINE", "1")
    monkeypatch.delenv("GAP_PLANNER_CITIES", raising=False)


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_with_no_streets_to_be_had_every_table_says_schematic(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(areas, "CORNERS", {"trouville": 20, "la-falda": 9})
    command = ("study", "--quick", "--workers", 1, "-o", tmp_path)
    code, out, err = cli(*command, "--calibration-seeds", 1)
    assert (code, out.strip()) == (0, str(tmp_path / "report.html"))
    assert "La Falda: Its streets could not be downloaded" in err
    tables = {path.stem: table(path) for path in tmp_path.glob("*.csv")}
    assert {row["real_streets"] for row in tables.pop("claims")} == {""}
    assert {"hypervolume_paper", "spread_all", "tests", "improvement", "friedman"} < set(tables)
    assert all(row["area"].endswith("(schematic)") for rows in tables.values() for row in rows)
    assert "local-search_median" in tables["hypervolume_all"][0]
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "shortened trial" in report
    assert not re.search(r"La Falda(?! \(schematic\))", report)

    before = (tmp_path / "runs.csv").read_bytes()
    assert "Runs to make: 0 of 66" in cli(*command)[2]
    assert (tmp_path / "runs.csv").read_bytes() == before
    assert not (tmp_path / "friedman.csv").exists()


def test_montevideo_comes_from_the_city_folder(cli, shared, tmp_path, monkeypatch):
    monkeypatch.setenv("GAP_PLANNER_CITIES", str(shared / "cities"))
    code, _, _ = cli(
        "study", "--quick", "--seeds", 1, "--search-seeds", 0, "--workers", 1, "-o", tmp_path
    )
    assert code == 0
    found = {row["area"]: row for row in table(tmp_path / "areas.csv")}
    assert ["schematic" in name for name in found] == [False, False, True, True]
    assert [round(float(row["residents"]), -2) for row in found.values()] == [
        17_500,
        7_100,
        4_900,
        3_000,
    ]
    assert [int(row["sites"]) for row in found.values()] == pytest.approx(
        [98, 74, 99, 115], rel=0.1
    )
    today = table(tmp_path / "today.csv")[0]
    assert (today["area"], today["plan"], float(today["cost"])) == ("Trouville", "Today", 306_000)


@pytest.mark.parametrize("name", ["seeds", "workers", "cities"])
def test_bad_input_is_refused_before_any_run(cli, tmp_path, name):
    code, _, err = cli("study", "--quick", "-o", tmp_path, f"--{name}", "0")
    assert code != 0
    assert re.search(f"{name}|no city.toml", err)
    assert not any(tmp_path.iterdir())


def test_an_areas_name_stays_text(tmp_path):
    grid = schematic_grid("=1+1</script><img src=x>", 9, 500)
    report = run_study([grid], SMALLEST, tmp_path, Progress(), workers=1)
    assert "<img src=x>" not in report.read_text(encoding="utf-8")
    assert table(tmp_path / "areas.csv")[0]["area"].startswith("'=")
