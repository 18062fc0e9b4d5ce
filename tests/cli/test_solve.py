import json
import subprocess
import sys

import pytest

from gapcore.formats.instance import write_instance
from gapcore.solvers import METHODS
from tests.support.instances import town


@pytest.fixture
def area(tmp_path):
    write_instance(town(), tmp_path / "town")
    return tmp_path / "town"


@pytest.mark.parametrize("method", METHODS)
def test_each_method_gives_plans_that_export_and_score_alike(cli, area, tmp_path, method):
    front = tmp_path / "front.json"
    short = ["--seconds", 0.5, "--generations", 5]
    code, out, _ = cli("solve", area, "--method", method, *short, "-o", front)
    assert (code, "Today: cost 24,000" in out) == (0, True)
    saved = json.loads(front.read_text())
    assert (saved["format"], saved["method"]) == (1, method)
    for name in ("plan.csv", "plan.geojson"):
        assert cli("export", area, front, "--plan", 0, "-o", tmp_path / name)[0] == 0
        figures = json.loads(cli("score", area, tmp_path / name, "--json")[1])
        assert figures == pytest.approx({key: saved["plans"][0][key] for key in figures})


def test_the_reference_scorer_accepts_a_front_within_the_flags(cli, area, tmp_path, shared):
    front = tmp_path / "front.json"
    assert cli("solve", area, "--bins", "J3", "--max-moves", 2, "-o", front)[0] == 0
    subprocess.run([sys.executable, shared / "tools" / "score.py", area, front], check=True)
    today = town().bins_from_plan(town().today)
    for plan in json.loads(front.read_text())["plans"]:
        assert {name for held in plan["bins"].values() for name in held} == {"j3"}
        assert len(today.keys() - plan["bins"].keys()) <= 2


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("solve nowhere -o f.json", "no instance folder at nowhere"),
        ("solve town --method guess -o f.json", "no method called guess"),
        ("solve town --bins j7 -o f.json", "no bin type called j7"),
        ("solve town --seconds 0 -o f.json", "time limit must be above 0"),
        ("solve town --max-moves -1 -o f.json", "moves must be 0 or more"),
        ("solve town -o town", "town is a folder"),
        ("score town town/sites.csv", "lacks these columns"),
        ("score town missing.csv", "Cannot read missing.csv"),
        ("export town one.json --plan 1 -o p.csv", "no plan 1: one.json has 1"),
        ("export town one.json --plan -1 -o p.csv", "no plan -1"),
        ("export town one.json --plan 0 -o p.pdf", "must end in one of"),
        ("export town one.json --plan 0 -o p.csv --language fr", "one of: en, es"),
        ("--cities nowhere", "no folder of cities"),
    ],
)
def test_bad_input_gets_a_sentence_and_writes_nothing(cli, area, monkeypatch, arguments, reason):
    monkeypatch.chdir(area.parent)
    monkeypatch.setenv("GAP_PLANNER_CITIES", "")
    (area.parent / "one.json").write_text('{"plans": [{"bins": {"s0": {"j1": 1}}}]}')
    code, out, err = cli(*arguments.split())
    assert (code, out) == (1, "")
    assert reason in " ".join(err.split())
    assert sorted(path.name for path in area.parent.iterdir()) == ["one.json", "town"]
