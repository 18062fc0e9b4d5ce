import json

import pytest

from gapcore.formats.instance import write_instance
from tests.support.instances import along_a_street


@pytest.fixture
def street(tmp_path):
    write_instance(along_a_street([0, 100], 1.0, [10, 90]), tmp_path / "street")
    return tmp_path / "street"


def test_the_bound_is_printed_as_json_or_rounded_down(cli, street):
    code, out, _ = cli("bound", street, "--budget", 2000, "--bins", "j2", "--share", 1, "--json")
    assert code == 0
    assert json.loads(out) == {"bound_walk_m": pytest.approx(50, rel=0.01), "finished": True}
    assert "below 9.99 m" in cli("bound", street, "--budget", 2000)[1]


def test_the_street_models_bound_says_that_it_is_a_relaxation(cli, street, tmp_path):
    # A year of one small bin is 276, so this buys one.
    flags = "--budget", 400, "--share", 1
    found = json.loads(cli("bound", street, *flags, "--model", "street", "--json")[1])
    assert 10 < found["bound_walk_m"] <= 50
    assert "capacity ignored, no driving" in found["relaxation"]
    write_instance(along_a_street([0, 100], 1.0, [10, 90], model="street"), tmp_path / "own")
    out = cli("bound", tmp_path / "own", *flags)[1]
    assert "400 a year" in out
    assert found["relaxation"] in out


def test_the_bound_takes_the_further_rules_and_the_even_objective(cli, street):
    out = cli("bound", street, "--budget", 9000, "--max-new", 1, "--objective", "even")[1]
    assert "root-mean-square walk below 63." in out


def test_running_out_of_time_is_said(cli, street):
    assert "ran out of time" in cli("bound", street, "--budget", 2000, "--seconds", 1e-9)[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((1000,), "costs at most 1,000 can collect 2.0 m³"),
        ((1000, "--share", 0.1, "--max-overflow", 0.1), "can collect 1.8 m³"),
        (("nan",), "must be 0 or more"),
        ((2000, "--share", 99), "at most 1, not 99"),
        ((2000, "--bins", "j9"), "no bin type called j9"),
    ],
)
def test_a_question_with_no_answer_names_the_cause(cli, street, arguments, cause):
    code, out, err = cli("bound", street, "--budget", *arguments)
    assert (code, out) == (1, "")
    assert cause in err
