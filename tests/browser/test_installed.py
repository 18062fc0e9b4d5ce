import ast
import importlib.metadata
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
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
    for folder, place in (("gapcore", package), ("data", package / "_app" / "data")):
        for path in (ROOT / folder).rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts:
                assert (place / path.relative_to(ROOT / folder)).read_bytes() == path.read_bytes()
    kernels = tmp_path / "kernels"
    apart = {"XDG_CACHE_HOME": kernels, "PYTHONPATH": "", "NUMBA_OPT": "0"}
    with dashboard(tmp_path, program=[program], environment=apart) as server:
        visitor = visit(at=server)
        visitor.page.locator(".gap-card").first.wait_for()
        assert not visitor.at("cancel").is_visible(), "The shipped front was not used."
        instance, geojson = do_the_main_job(visitor, tmp_path)
        assert "Karhula" in instance.name
        assert any("OpenStreetMap" in credit for credit in geojson["credits"])
        expect(visitor.maps.get_by_text("Rule of thumb (made up)")).to_be_visible()
        expect(visitor.page.get_by_label("Waste fraction")).to_have_count(0)
        visitor.switch("Work order")  # its ranking is compiled
        assert any(kernels.rglob("*.nbc"))
        visitor.go("Compare methods")
        compare = visitor.at("compare").locator("button:visible")
        expect(compare).to_have_css("background-color", "rgb(11, 98, 164)")
        visitor.switch("Español")
        visitor.sees("Caminata media")
    assert sorted(package.rglob("*")) == before


def test_a_direct_link_works_on_a_cold_plain_streamlit(visit, tmp_path):
    program = [sys.executable, "-m", "streamlit", "run", ROOT / "app.py"]
    with dashboard(tmp_path, program=program, port_flag="--server.port") as server:
        visitor = visit("own_city", at=server)
        visitor.sees("Name of the area")
        visitor.go("Explore")
        visitor.solved()
        expect(visitor.maps.get_by_text("Rule of thumb (made up)")).to_be_visible()


def names(requirements):
    return {canonicalize_name(Requirement(line).name) for line in requirements}


def libraries_imported_in(paths):
    """The distributions that these files import, at their top or inside a function."""
    imported = set()
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
    owners = importlib.metadata.packages_distributions()
    return names(owners[name][0] for name in imported - sys.stdlib_module_names - {"gapcore"})


def test_the_dependencies_are_exactly_the_libraries_that_the_product_imports():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    sources = {ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *(ROOT / "gapcore").rglob("*.py")}
    benchmarks = {*(ROOT / "gapcore" / "research" / "benchmark").glob("*.py")}
    declared = names(project["dependencies"])
    # `distributed` comes with the cluster extra, and `--cluster` says so where it is missing.
    assert libraries_imported_in(sources - benchmarks) - {"distributed"} == declared
    development = names(project["optional-dependencies"]["dev"])
    assert libraries_imported_in(benchmarks) <= declared | development
    assert declared <= names((ROOT / "constraints.txt").read_text().splitlines())
