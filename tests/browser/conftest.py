from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from gapcore.planning.project import Project, SavedFront
from gapcore.planning.project_file import project_file
from gapcore.planning.settings import Settings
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
    environment = services.environment | {"GAP_PLANNER_SOLVES": "2"}
    with dashboard(tmp_path_factory.mktemp("server"), environment=environment) as running:
        yield running
        assert "Traceback" not in running.log.read_text()


@pytest.fixture
def visit(browser, server, services, tmp_path, request):
    """Opens a new tab. At the end, none may have met an error or asked an outside host."""
    visitors, failures = [], request.session.testsfailed

    def open_tab(path="", *, at=server, **options):
        visitors.append(Visitor(browser, f"{at.url}/{path}", **options))
        return visitors[-1]

    yield open_tab
    services.faults.clear()
    for number, visitor in enumerate(visitors):
        if request.session.testsfailed > failures:
            visitor.page.screenshot(path=tmp_path / f"last-{number}.png")
        visitor.context.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []


@pytest.fixture(scope="package")
def town_file(tmp_path_factory):
    """A solved project of a small made-up town that has containers today."""
    project = Project(town(), Settings.of(town()))
    project.keep(project.settings, SavedFront(solve(project.scenario.problem), True))
    path = tmp_path_factory.mktemp("town") / "town.gap"
    path.write_bytes(project_file(project))
    return path


def open_town(visitor, town_file):
    visitor.panel("project")
    visitor.upload("project", town_file)
    expect(visitor.at("inside-project")).to_be_hidden()
    visitor.sees("Against today's layout")
    return visitor.solved()


@pytest.fixture
def new_tab_in_town(visit, town_file):
    return lambda **options: open_town(visit(**options), town_file)


@pytest.fixture(scope="package")
def spare_tabs():
    return []


@pytest.fixture
def visitor(browser, server, town_file, spare_tabs, tmp_path, request):
    """A tab with the town newly opened. Loading one is slow, so a test that passes hands it on."""
    visitor = spare_tabs.pop() if spare_tabs else Visitor(browser, server.url)
    failures = request.session.testsfailed
    open_town(visitor, town_file)
    if visitor.at("close-notice").is_visible():
        visitor.press("close-notice")
    yield visitor
    if request.session.testsfailed > failures:
        visitor.page.screenshot(path=tmp_path / "last.png")
        visitor.context.close()
    else:
        visitor.switch("English")
        if not visitor.at("solve").is_visible():
            visitor.go("Explore")
        for view in ("Sources", "Walks", *(["3D"] if visitor.at("picks").is_visible() else [])):
            visitor.switch(view)
        spare_tabs.append(visitor)
    assert visitor.faults == []
