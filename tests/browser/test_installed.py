import ast
import importlib.metadata
import re
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.main_job import do_the_main_job
from tests.support.server import dashboard

ROOT = Path(__file__).parents[2]


def run(*command):
    subprocess.run(list(map(str, command)), check=True)


@pytest.fixture
def installed(tmp_path):
    """The wheel in a new environment, which borrows our libraries so that nothing is fetched."""
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT)
    environment = tmp_path / "environment"
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    pip = (sys.executable, "-m", "pip", "--python", environment, "--disable-pip-version-check")
    run(*pip, "install", "--no-index", "--no-deps", *tmp_path.glob("*.whl"))
    (package,) = environment.glob("**/site-packages/gapcore")
    (package.parent / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    # Root may write in any folder, but not in one that is a file.
    for cache in package.rglob("__pycache__"):
        run("rm", "-r", cache)
        cache.touch()
    run("chmod", "-R", "a-w", package)
    yield environment / "bin" / "gap-planner", package
    run("chmod", "-R", "u+w", package)


def test_the_wheel_does_the_main_job_from_a_read_only_folder(visit, installed, tmp_path):
    program, package = installed
    before = sorted(package.rglob("*"))
    elsewhere = {"XDG_CACHE_HOME": str(tmp_path / "kernels")}
    with dashboard(tmp_path, program=[program], environment=elsewhere) as server:
        visitor = visit("compare", at=server)
        visitor.sees("First start: preparing the solver.")
        visitor.sees("Which method finds the best plans here?")
        visitor.go("Explore")
        do_the_main_job(visitor, tmp_path)
        solve = visitor.at("solve").locator("button:visible")
        expect(solve).to_have_css("background-color", "rgb(11, 98, 164)")
        visitor.switch("Español")
        visitor.sees("Caminata media")
    assert sorted(package.rglob("*")) == before


def test_a_direct_link_works_on_a_cold_plain_streamlit(visit, tmp_path):
    program = [sys.executable, "-m", "streamlit", "run", ROOT / "app.py"]
    with dashboard(tmp_path, program=program, port_flag="--server.port") as server:
        visitor = visit("own_city", at=server)
        visitor.sees("Name of the area")
        visitor.go("Explore")
        visitor.sees("Against a rule-of-thumb layout")
        expect(visitor.maps.get_by_text("Rule of thumb (made up)")).to_be_visible()


def test_every_library_that_the_product_imports_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {re.split(r"[^\w-]", line)[0] for line in project["dependencies"]}
    imported = set()
    for path in (ROOT / "gapcore").rglob("*.py"):
        # Optional libraries are imported inside the functions that need them.
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
    owners = importlib.metadata.packages_distributions()
    libraries = imported - sys.stdlib_module_names - {"gapcore"}
    needed = {owners[name][0].lower().replace("_", "-") for name in libraries}
    assert needed - declared == set()
