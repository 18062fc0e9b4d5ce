import copy
import secrets

import pytest
from playwright.sync_api import sync_playwright

from gapcore.planning.project import Project, SavedFront
from gapcore.planning.project_file import project_file
from gapcore.planning.search import find_front
from gapcore.planning.settings import Settings
from tests.conftest import SHARED
from tests.support import chromium
from tests.support.instances import town
from tests.support.server import dashboard
from tests.support.standin import StandIn
from tests.support.visitor import Visitor
from tests.support.workspaces import Registry


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        # A test's page is gone before optimising its scripts could pay.
        quick = "--js-flags=--no-turbofan --no-maglev --single-threaded-gc"
        yield chromium.launch(playwright, quick, "--disable-gpu-rasterization")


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
def town_project():
    """A solved project of a small made-up town that has containers today."""
    project = Project(town(), Settings.of(town()))
    project.keep(project.settings, SavedFront(find_front(project.scenario), True))
    return project


@pytest.fixture(scope="package")
def town_file(tmp_path_factory, town_project):
    path = tmp_path_factory.mktemp("town") / "town.gap"
    path.write_bytes(project_file(town_project))
    return path


@pytest.fixture
def visit_with(visit, server, monkeypatch):
    """Opens a new browser whose saved work is a project, which spares drawing another first.

    `view={"front_view": "table"}` also spares the 3D chart, which is slow without a graphics card.
    """

    def open_tab(project, path="", *, at=server, view=(), **options):
        token = secrets.token_hex(20)
        with monkeypatch.context() as patch:
            patch.setenv("GAP_PLANNER_WORK", str(at.work))
            registry = Registry()
        registry.workspace(token).open_project(copy.copy(project))
        registry.workspace(token).view.update(view)
        registry.saved(token)
        stored = [{"name": "gap-planner-token", "value": token}]
        state = {"origins": [{"origin": at.url, "localStorage": stored}]}
        return visit(path, at=at, storage_state=state, **options)

    return open_tab


@pytest.fixture
def new_tab_in_town(visit_with, town_project):
    return lambda **options: visit_with(town_project, **options).solved()


@pytest.fixture
def plain_visitor(new_tab_in_town):
    """A fresh tab on the town, with the plans as a table."""
    return new_tab_in_town(view={"front_view": "table"})


@pytest.fixture
def visitor(new_tab_in_town):
    """A fresh tab on the town."""
    return new_tab_in_town()
