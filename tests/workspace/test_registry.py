import time
from dataclasses import replace

import pytest

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.solvers import Options
from gapcore.workspace import WorkspaceRegistry
from gapcore.workspace.registry import GRACE_SECONDS, KEEP_SECONDS, MAX_ABSENT
from gapcore.workspace.workspace import MAX_PROJECTS
from tests.support.instances import along_a_street, town

STREET = along_a_street([0, 100], 1, [10, 90], today=[[0, 0, 1], [0, 0, 0]])


class Hall(WorkspaceRegistry):
    """A room whose clock and connections the test controls."""

    def __init__(self):
        self.now, self.connected = 0.0, set()
        super().__init__(self.connected.__contains__, lambda: self.now)

    def later(self, seconds):
        self.now += seconds
        self.expire_idle()


def until(workspace, condition):
    for _ in range(12_000):
        workspace.jobs.poll()
        if condition():
            return
        time.sleep(0.005)
    raise TimeoutError


def opened(workspace, area=STREET, key="street"):
    workspace.open_area(key, lambda _: area)
    until(workspace, lambda: not workspace.jobs.busy)
    return workspace


def solving_for_long(workspace):
    opened(workspace, town())
    workspace.change(replace(workspace.project.settings, options=Options(seconds=300)))
    until(workspace, lambda: workspace.project.front)
    return workspace.jobs.running("solve")


def test_a_token_finds_its_own_work_and_nobody_elses():
    hall = Hall()
    ann = opened(hall.enter("ann", "first"))
    assert ann.project.result.complete
    assert hall.enter("ann", "after a reload") is ann
    assert hall.enter("bob", "second").project is None


def test_an_areas_default_front_is_found_once_but_a_changed_one_is_not_shared():
    hall = Hall()
    ann = opened(hall.enter("ann", "first"))
    default = ann.project.front
    ann.change(replace(ann.project.settings, budget=1000))
    until(ann, lambda: not ann.jobs.busy)
    bob = opened(hall.enter("bob", "second"))
    assert (bob.project.front, bob.jobs.latest("solve")) == (default, None)


def test_a_closed_tabs_job_ends_and_starts_again_on_return():
    hall = Hall()
    hall.connected.add("tab")
    workspace = hall.enter("ann", "tab")
    job = solving_for_long(workspace)
    hall.later(10 * GRACE_SECONDS)
    hall.connected.clear()
    hall.later(GRACE_SECONDS - 1)
    assert not job.progress.cancelled
    hall.later(2)
    assert job.wait(30)
    hall.enter("ann", "new tab").jobs.poll()
    assert workspace.project.front
    assert workspace.jobs.running("solve") not in (None, job)
    workspace.jobs.drop("solve")


def test_only_so_many_absent_visitors_are_kept_and_not_for_ever():
    hall, workspaces = Hall(), []
    for number in range(MAX_ABSENT + 1):
        workspaces.append(hall.enter(f"token {number}", "gone"))
        hall.later(GRACE_SECONDS + 1)
    assert hall.enter("token 1", "gone") is workspaces[1]
    assert hall.enter("token 0", "gone") is not workspaces[0]
    hall.later(KEEP_SECONDS + 1)
    assert hall.enter("token 1", "gone") is not workspaces[1]


def test_new_settings_stop_the_old_search_and_hide_its_plans():
    workspace = Hall().enter("ann", "tab")
    old = solving_for_long(workspace)
    workspace.change(replace(workspace.project.settings, options=Options(), budget=9000))
    assert workspace.project.front is None
    assert old.wait(30)
    until(workspace, lambda: not workspace.jobs.busy)
    assert max(scored.figures.cost for scored in workspace.project.front) <= 9000


def test_an_area_that_fails_leaves_the_present_one():
    def fail(_):
        raise GapError(msg("No streets."))

    workspace = opened(Hall().enter("ann", "tab"))
    workspace.open_area("other", fail)
    until(workspace, lambda: not workspace.jobs.busy)
    assert (workspace.key, str(workspace.jobs.latest("area").error)) == ("street", "No streets.")


@pytest.mark.parametrize("pinned", [False, True])
def test_areas_with_work_in_them_are_the_last_to_be_closed(pinned):
    workspace = opened(Hall().enter("ann", "tab"))
    if pinned:
        workspace.project.pin()
    for number in range(MAX_PROJECTS):
        opened(workspace, key=f"area {number}")
    assert len(workspace.projects) == MAX_PROJECTS
    assert ("street" in workspace.projects) == pinned
