import threading
from dataclasses import replace

import pytest

from gapcore.areas.named import default_area, list_areas
from gapcore.errors import CancelledError
from gapcore.paths import cache_dir
from gapcore.progress import Progress
from gapcore.solvers import Problem, solve
from gapcore.workspace.shared import SharedResults
from tests.support.instances import along_a_street

AREA = default_area(list_areas())
STREET = along_a_street([0, 100], 1, [10, 90], today=[[0, 0, 1], [0, 0, 0]])


@pytest.fixture
def next_day(monkeypatch):
    """Starts a new server, on which the area is the given instance."""

    def start(instance):
        monkeypatch.setattr(
            "gapcore.workspace.shared.load_area", lambda *_, **__: replace(instance)
        )
        shared = SharedResults()
        return shared, shared.load(AREA, Progress())

    return start


@pytest.fixture
def kept(next_day):
    shared, instance = next_day(STREET)
    shared.keep(instance, solve(Problem(instance)))
    return shared.front(instance)


def test_a_front_outlives_the_server(next_day, kept):
    shared, instance = next_day(STREET)
    assert len(kept) > 1
    assert shared.front(instance).plans == kept.plans


@pytest.mark.parametrize(
    "changed",
    [
        replace(STREET, today=None),
        replace(
            STREET, generators=replace(STREET.generators, waste_m3=STREET.generators.waste_m3 * 2)
        ),
        replace(STREET, sites=replace(STREET.sites, space_m2=STREET.sites.space_m2 + 1)),
        replace(STREET, distances=replace(STREET.distances, metres=STREET.distances.metres + 1)),
        STREET.adjusted(replace(STREET.assumptions, opening_cost=1)),
    ],
)
def test_it_is_forgotten_when_the_area_changes(next_day, kept, changed):
    shared, instance = next_day(changed)
    assert shared.front(instance) is None


def test_it_is_forgotten_when_the_solver_changes(next_day, kept, monkeypatch):
    monkeypatch.setattr("gapcore.workspace.shared.code_digest", lambda: "another release")
    shared, instance = next_day(STREET)
    assert shared.front(instance) is None


def test_a_visitors_own_area_never_reaches_the_disk():
    SharedResults().keep(STREET, solve(Problem(STREET)))
    assert list(cache_dir().iterdir()) == []


def test_a_second_visitor_waits_for_the_same_build_and_can_cancel(monkeypatch):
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
        shared.load(AREA, impatient)
    finish.set()
    assert [shared.load(AREA, Progress())] == builds
