from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from gapcore.decision.project import Project, Result
from gapcore.decision.settings import Settings
from gapcore.export.project import project_file
from gapcore.solvers import solve
from tests.conftest import SHARED
from tests.support import chromium
from tests.support.instances import town
from tests.support.server import dashboard
from tests.support.standin import StandIn
from tests.support.visitor import Visitor


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    # In one process, so that they share one browser and one server.
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield chromium.launch(playwright)


@pytest.fixture(scope="package")
def services():
    with StandIn(SHARED / "samples" / "replies" if SHARED.is_dir() else None) as stand_in:
        yield stand_in


@pytest.fixture(scope="package")
def server(tmp_path_factory, services):
    with dashboard(tmp_path_factory.mktemp("server"), environment=services.environment) as running:
        yield running
        assert "Traceback" not in running.log.read_text()


@pytest.fixture
def visit(browser, server, services, tmp_path):
    """Opens a new tab. At the end, none may have met an error or asked an outside host."""
    visitors = []

    def open_tab(path="", *, at=server, **options):
        visitors.append(Visitor(browser, f"{at.url}/{path}", **options))
        return visitors[-1]

    yield open_tab
    services.faults.clear()
    for number, visitor in enumerate(visitors):
        if not visitor.page.is_closed():
            visitor.page.screenshot(path=tmp_path / f"last-{number}.png")
        visitor.context.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []


@pytest.fixture(scope="package")
def town_file(tmp_path_factory):
    """A solved project of a small made-up town that has containers today."""
    project = Project(town(), Settings.of(town()))
    project.keep(project.settings, Result(solve(project.scenario.problem), True))
    path = tmp_path_factory.mktemp("town") / "town.gap"
    path.write_bytes(project_file(project))
    return path


@pytest.fixture
def in_town(visit, town_file):
    def open_town(**options):
        visitor = visit(**options)
        visitor.panel("project")
        visitor.upload("project", town_file)
        visitor.sees("not real streets")
        return visitor.solved()

    return open_town
