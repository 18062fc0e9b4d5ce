import os
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

pytest.register_assert_rewrite("tests.support.main_job")
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")

# No test may reach an outside host. Those that download point these at a stand-in on loopback.
os.environ |= {"GAP_PLANNER_OFFLINE": "1", "GAP_PLANNER_TILE_URL": "off"}
# No matrix here is large enough for threads, which spin in every process that starts.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
for name in ("CITIES", "WORK", "WORK_DAYS", "WORK_MB"):
    os.environ.pop(f"GAP_PLANNER_{name}", None)

SHARED = Path(__file__).resolve().parents[2] / "shared"
BROWSER_TESTS = Path(__file__).parent / "browser"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep each file in one process, so that its fixtures and kernels are made once.

    The browser tests go first, in two groups of about equal size that share a browser and a server.
    """
    in_browser = Counter(item.path for item in items if item.path.parent == BROWSER_TESTS)
    sizes, groups = [0, 0], {}
    for path, count in in_browser.most_common():
        groups[path] = sizes.index(min(sizes))
        sizes[groups[path]] += count
    items.sort(key=lambda item: groups.get(item.path, len(sizes)))
    files = {path: number for number, path in enumerate(dict.fromkeys(i.path for i in items))}
    for item in items:
        if item.path in groups:
            item.add_marker(pytest.mark.browser)
        group = f"browser{groups[item.path]}" if item.path in groups else str(files[item.path])
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session")
def shared():
    """The folder of real data beside the checkout, which is not part of the project."""
    if not SHARED.is_dir():
        if os.environ.get("GAP_PLANNER_REQUIRE_SHARED"):
            pytest.fail("../shared is missing")
        pytest.skip("needs the real data in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def trouville(shared):
    from gapcore.formats.instance import read_instance

    return read_instance(shared / "instances" / "trouville")


@pytest.fixture(autouse=True)
def _own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("GAP_PLANNER_CACHE", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture
def cli(capsys):
    """Run a command in this process; returns its exit code, standard output and standard error."""
    from gapcore.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return (stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def server(monkeypatch):
    """A stand-in for Overpass, Nominatim and city portals, on loopback."""
    from tests.support.standin import StandIn

    with StandIn().used_by(monkeypatch) as stand_in:
        yield stand_in
