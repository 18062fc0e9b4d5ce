import inspect
import re
from pathlib import Path

import pytest

import gapcore
from tests.support.instances import scattered, town

DOCS = Path(__file__).parents[1] / "docs" / "python.md"


def test_the_example_in_the_docs_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (example,) = re.findall(r"```python\n(.*?)```", DOCS.read_text(encoding="utf-8"), re.DOTALL)
    names = {}
    exec(example, names)
    assert gapcore.score(names["area"], "plan.csv") == names["best"].figures
    assert (tmp_path / "report.html").read_text(encoding="utf-8").startswith("<!doctype html>")
    assert f"{names['best'].figures.mean_walk_m:.1f} m" in capsys.readouterr().out


def test_the_docs_give_every_public_function_with_its_arguments():
    documented = dict(re.findall(r"^\| `(\w+)\((.*?)\)`", DOCS.read_text("utf-8"), re.MULTILINE))
    assert documented.keys() == set(gapcore.__all__) - {"GapError"}
    for name, arguments in documented.items():
        parameters = inspect.signature(getattr(gapcore, name)).parameters
        assert re.findall(r"(?:^|, )(\w+)", arguments) == list(parameters)


def test_misuse_is_named():
    area = town()
    front = gapcore.solve(area, method="pagerank-vol")
    with pytest.raises(gapcore.GapError, match="costs at most 1,000"):
        gapcore.best_plan(area, front, budget=1000)
    with pytest.raises(gapcore.GapError, match="another area"):
        gapcore.score(scattered(0), front[0])
    with pytest.raises(gapcore.GapError, match="no containers today"):
        gapcore.score(scattered(0), scattered(0).today)
