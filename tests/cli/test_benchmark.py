import pytest

from gapcore.formats.instance import write_instance
from tests.support.instances import along_a_street

HEADER = "instance,bins,budget,reference_walk_m,bound_walk_m\n"


def test_every_tool_finds_the_known_answer_of_a_street(cli, tmp_path):
    pytest.importorskip("spopt")
    write_instance(along_a_street([0, 100], 1.0, [10, 50, 90], space_m2=3), tmp_path / "street")
    (tmp_path / "reference.csv").write_text(HEADER + "street,j3,6000,8,10\n")
    code, out, _ = cli("benchmark", tmp_path, "--copies", 2)
    assert code == 0
    assert "| street | j3 | 6,000 | 10.00 | 1.250 | 10.00 | 1.000 |" in out
    assert "| 2 | 12 | 12,000 | 10.00 |" in out
    assert "| spopt | 1 | 100.0% | 10.00 | 1.000 |" in out
    assert "| HiGHS | 1 | 100.0% | 10.00 | 1.000 |" in out


def test_the_street_model_is_held_to_its_weighted_sums(cli, tmp_path):
    write_instance(along_a_street([0, 100], 0.5, [10, 50, 90], space_m2=3), tmp_path / "street")
    rows = "instance,bins,per_overflow,per_cost,value\nstreet,j3,0,0,40\n"
    (tmp_path / "street-reference.csv").write_text(rows)
    code, out, _ = cli("benchmark", tmp_path, "--part", "street", "--copies", 0)
    assert code == 0
    assert "| street | j3 | none | 1.250 | 1 |" in out


def test_both_models_find_the_median_of_a_path(cli, tmp_path):
    (tmp_path / "pmed").mkdir()
    (tmp_path / "pmed" / "pmedopt.txt").write_text("file optimum\npath 12\nabsent 1\n")
    (tmp_path / "pmed" / "path.txt").write_text("3 3 1\n1 2 99\n2 3 7\n2 1 5\n")
    out = cli("benchmark", tmp_path / "instances", "--part", "pmed")[1]
    assert out.splitlines()[2].startswith("| path | 3 | 1 | 1.0000 |")
    assert out.count("1.0000") == 2


@pytest.mark.parametrize(
    ("content", "cause"), [("a,b\n1,2\n", "with the columns"), (HEADER, "no reference row")]
)
def test_a_folder_without_reference_rows_is_refused(cli, tmp_path, content, cause):
    (tmp_path / "reference.csv").write_text(content)
    code, _, err = cli("benchmark", tmp_path)
    assert code == 1
    assert cause in err
