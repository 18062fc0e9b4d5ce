import threading
from dataclasses import replace

import pytest

from gapcore.areas.named import default_area, list_areas
from gapcore.errors import CancelledError
from gapcore.paths import cache_dir
from gapcore.progress import Progress
from gapcore.workspace import analyses
from gapcore.workspace.shared import SharedResults
from tests.support.workspaces import STREET, Registry, idle, opened

AREA = default_area(list_areas())


@pytest.fixture
def next_day(monkeypatch):
    """Starts a new server, on which the area is the given instance, and opens it."""

    def start(instance):
        monkeypatch.setattr(
            "gapcore.workspace.shared.load_area", lambda *_, **__: replace(instance)
        )
        registry = Registry()
        registry.shared_results.preload()
        workspace = registry.workspace("ann")
        workspace.open_listed(AREA)
        return workspace

    return start


def test_the_default_front_and_moves_outlive_the_server(next_day):
    first = idle(next_day(STREET))
    curve = analyses.moves_curve(first, first.project)
    idle(first)
    second = next_day(STREET)
    assert len(first.project.front) > 1
    assert second.project.front.plans == first.project.front.plans
    assert analyses.moves_curve(second, second.project).result == curve.result
    assert not second.jobs.busy


@pytest.mark.parametrize(
    "changed",
    [
        replace(STREET, today=None),
        replace(
            STREET, generators=replace(STREET.generators, waste_m3=STREET.generators.waste_m3 * 2)
        ),
        replace(STREET, sites=replace(STREET.sites, space_m2=STREET.sites.space_m2 + 1)),
        replace(STREET, distances=replace(STREET.distances, metres=STREET.distances.metres + 1)),
        STREET.adjusted(replace(STREET.assumptions, max_walk_m=250)),
    ],
)
def test_it_is_forgotten_when_the_area_changes(next_day, changed):
    idle(next_day(STREET))
    workspace = next_day(changed)
    assert workspace.project.front is None
    idle(workspace)


def test_it_is_forgotten_when_the_solver_changes(next_day, monkeypatch):
    idle(next_day(STREET))
    monkeypatch.setattr("gapcore.workspace.kept.code_digest", lambda: "another release")
    workspace = next_day(STREET)
    assert workspace.project.front is None
    idle(workspace)


def test_a_visitors_own_area_never_reaches_the_shared_cache(registry):
    assert opened(registry.workspace("ann"), key=None).project.result.complete
    assert list(cache_dir().iterdir()) == []


def test_a_visitor_waits_for_the_build_that_the_launch_began_and_can_cancel(monkeypatch):
    began, finish, builds = threading.Event(), threading.Event(), []

    def build(*_, **__):
        builds.append(replace(STREET))
        began.set()
        finish.wait()
        return builds[-1]

    monkeypatch.setattr("gapcore.workspace.shared.load_area", build)
    shared, impatient = SharedResults(), Progress()
    threading.Thread(target=shared.preload, daemon=True).start()
    began.wait()
    impatient.cancel()
    with pytest.raises(CancelledError):
        shared.load(AREA, None, impatient)
    finish.set()
    assert [shared.load(AREA, None, Progress())] == builds
