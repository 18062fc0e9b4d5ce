import os
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parents[1]
find_python = SimpleNamespace(**runpy.run_path(str(ROOT / ".ci" / "find_python.py")))


@pytest.mark.parametrize(
    ("python", "objection"),
    [
        (((3, 14), "Darwin", "arm64", (14, 0)), None),
        (((3, 12), "Darwin", "arm64", (13, 6)), None),
        (((3, 13), "Darwin", "arm64", (13, 6)), "3.11 or 3.12"),
        (((3, 12), "Darwin", "x86_64", (15, 0)), "Apple silicon"),
        (((3, 12), "Windows", "arm64", (0,)), "x64"),
        (((3, 12), "Linux", "x86_64", (0,)), "glibc"),
        (((3, 15), "Linux", "aarch64", (2, 36)), "found only 3.15"),
    ],
)
def test_a_platform_without_wheels_gets_its_sentence(python, objection):
    found = find_python.objection(*python)
    assert objection in found if objection else found is None


def test_pip_accepts_the_same_versions():
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"]
    for minor in range(8, 18):
        suitable = find_python.objection((3, minor), "Linux", "x86_64", (2, 36)) is None
        assert (f"3.{minor}.1" in SpecifierSet(wanted)) == suitable


def test_an_unsuitable_python_is_passed_over_or_explained(tmp_path):
    old = tmp_path / "python3.9"
    old.write_text("#!/bin/sh\necho Too old.")
    old.chmod(0o755)
    assert find_python.find([str(old), "no-such-python", sys.executable]) == sys.executable
    make = ["make", "-f", ROOT / "Makefile", "run", f"PYTHON={old}"]
    for name in ("pyproject.toml", "constraints.txt", ".ci"):
        (tmp_path / name).symlink_to(ROOT / name)
    alone = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    stopped = subprocess.run(make, cwd=tmp_path, env=alone, capture_output=True, text=True)
    assert (stopped.returncode, stopped.stderr.splitlines()[0]) == (2, "Too old.")
    assert not (tmp_path / ".venv").exists()
