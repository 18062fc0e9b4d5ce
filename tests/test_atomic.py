import signal
import subprocess
import sys

import pytest

from gapcore.atomic import write_atomically
from gapcore.errors import GapError

# Each writes something of a size that depends on `n`.
WRITES = {
    "cache": "Entry('areas', 1).write({'a': os.urandom(100 * n)})",
    "front": "write_front(area, Front('test', (today,) * n), folder / 'front.json')",
    "plan": "export_plan(area, Plan(today.plan.counts + n - 1), folder / 'plan.csv')",
}
# The system kills the process on the spot when a file grows past the limit.
PROGRAM = """
import os, pathlib, resource, signal, sys
from gapcore import export_plan
from gapcore.formats.front import write_front
from gapcore.cache import Entry
from gapcore.model import Front, Plan, ScoredPlan
from tests.support.instances import town
area, folder, n = town(), pathlib.Path(os.environ["GAP_PLANNER_CACHE"]), 1
today = ScoredPlan.of(area, area.today)
exec(sys.argv[1])
(path,) = (path for path in folder.rglob("*") if path.is_file())
print(path, path.read_bytes().hex(), sep="\\n", flush=True)
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))
n = 2
exec(sys.argv[1])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
@pytest.mark.parametrize("kind", WRITES)
def test_a_process_killed_while_writing_leaves_the_earlier_file(kind, pytestconfig):
    command = [sys.executable, "-c", PROGRAM, WRITES[kind]]
    run = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True)
    assert run.returncode == -signal.SIGXFSZ, run.stderr
    path, earlier = run.stdout.splitlines()
    assert (pytestconfig.rootpath / path).read_bytes().hex() == earlier


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(GapError, match=r"Cannot write .*plan\.csv"):
        write_atomically(tmp_path / "file" / "plan.csv", "")
