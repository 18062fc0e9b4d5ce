import threading
from dataclasses import replace

import pytest

from gapcore.areas.named import list_areas
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.workspace.workspace import MAX_PROJECTS
from tests.support.workspaces import STREET, idle, opened


def test_an_area_that_fails_leaves_the_present_one(registry):
    def fail(_):
        raise GapError(msg("No streets."))

    workspace = opened(registry.workspace("ann"))
    workspace.open_area("other", fail)
    idle(workspace)
    assert (workspace.key, str(workspace.jobs.latest("area").error)) == ("street", "No streets.")


@pytest.mark.parametrize("pinned", [False, True])
def test_areas_with_work_in_them_are_the_last_to_be_closed(registry, pinned):
    workspace = opened(registry.workspace("ann"))
    if pinned:
        workspace.project.pin()
    for number in range(MAX_PROJECTS):
        opened(workspace, key=f"area {number}")
    assert len(workspace.projects) == MAX_PROJECTS
    assert ("street" in workspace.projects) == pinned


def test_slow_downloads_hold_up_no_other_area(registry, monkeypatch):
    finish, loads = threading.Event(), []

    def load_area(area, **_):
        loads.append(area)
        if area.needs_download:
            finish.wait()
        return replace(STREET)

    monkeypatch.setattr("gapcore.workspace.shared.load_area", load_area)
    remote = [area for area in list_areas() if area.needs_download]
    (local,) = (area for area in list_areas() if not area.needs_download)
    waiting = [registry.workspace(f"visitor {number}") for number in range(9)]
    for number, workspace in enumerate(waiting):
        workspace.open_listed(remote[number % 3])
    first, second = registry.workspace("ann"), registry.workspace("bob")
    first.open_listed(local)
    assert idle(first).key == local.key
    second.open_listed(local)
    assert second.project.result.complete  # with no job at all
    finish.set()
    assert all(idle(workspace).project for workspace in waiting)
    assert len(loads) == 4


def test_each_fraction_is_a_project_of_its_own(registry, listed):
    workspace = registry.workspace("ann")
    workspace.open_listed(listed)
    idle(workspace).project.pin()
    workspace.open_listed(listed, "glass")
    assert (idle(workspace).project.area.fraction, workspace.project.pins) == ("glass", [])
    workspace.open_listed(listed)
    assert (workspace.project.area.fraction, len(workspace.project.pins)) == ("general", 1)
