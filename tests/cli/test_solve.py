import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import gapcore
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
        ("solve town --max-new -1 -o f.json", "new containers must be 0 or more"),
        ("solve town --max-overflow 5 -o f.json", "such as 0.05 for 5%"),
        ("solve gone.gap -o f.json", "Cannot read gone.gap"),
        ("solve one.json -o f.json", "not a GAP Planner project"),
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


def test_a_street_front_names_its_picks_and_rules_and_its_plans_score_alike(cli, area, tmp_path):
    front, plan = tmp_path / "front.json", tmp_path / "plan.csv"
    flags = ["--model", "street", "--max-new", 0, "--max-moves", 3, "--max-overflow", 0.5]
    code, out, err = cli("solve", area, *flags, "--bins", "j3", "-o", front)
    saved = json.loads(front.read_text())
    assert (code, saved["format"], saved["model"]) == (0, 2, "street")
    assert saved["rules"] == {"bins": ["j3"], "max_moves": 3, "max_new": 0, "max_overflow": 0.5}
    assert list(saved["picks"]) == ["today-budget", "least-cost", "least-overflow", "compromise"]
    number = saved["picks"]["today-budget"]
    assert f"today-budget, plan {number}:" in out
    assert "driving is left out" in err
    assert cli("export", area, front, "--plan", number, "-o", plan)[0] == 0
    figures = json.loads(cli("score", area, plan, "--model", "street", "--json")[1])
    assert figures == pytest.approx({key: saved["plans"][number][key] for key in figures})
    assert {"yearly_cost", "truck_hours", "route_m", "routed"} < figures.keys()


def test_it_says_when_nothing_beats_today(cli, area, tmp_path):
    flags = ["--model", "street", "--max-new", 0, "--max-moves", 0]
    out = cli("solve", area, *flags, "-o", tmp_path / "front.json")[1]
    assert "today-budget: nothing that was found beats today's layout." in out


@pytest.mark.parametrize("model", ["paper", "street"])
def test_the_command_and_best_plan_pick_alike_with_no_containers_today(cli, tmp_path, model):
    write_instance(replace(town(), today=None, model=model), tmp_path / "town")
    out = cli("solve", tmp_path / "town", "--bins", "j3", "-o", tmp_path / "front.json")[1]
    instance = gapcore.load_instance(tmp_path / "town")
    front = gapcore.solve(instance, bins="j3")
    named = re.search(r"(?:today-budget|thumb's cost), plan (\d+)", out)[1]
    assert front[int(named)] == gapcore.best_plan(instance, front)


def test_a_project_stands_in_for_its_area(cli):
    saved = Path(__file__).parents[1] / "fixtures" / "format-1"
    outputs = [
        cli("score", saved / name, saved / "plan.csv") for name in ("project.gap", "instance")
    ]
    assert outputs[0] == outputs[1]
    assert outputs[0][0] == 0
