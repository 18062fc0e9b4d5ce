import os
import subprocess
import sys

from gapcore.formats.instance import write_instance
from tests.support.instances import along_a_street


def test_a_result_is_printed_where_the_code_page_lacks_a_sign(tmp_path):
    write_instance(along_a_street([0], 1, [10], today=[[1, 0, 0]]), tmp_path)
    command = [sys.executable, "-m", "gapcore", "score", tmp_path, tmp_path / "current.csv"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert b"mean walk 10.00 m, 1.00 m? collected" in printed
