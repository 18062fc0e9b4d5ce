import threading
from dataclasses import replace

import pytest

from gapcore import routing
from gapcore.model import Front, ScoredPlan
from gapcore.planning.project import SavedFront
from gapcore.workspace import searches
from gapcore.workspace.registry import GRACE_SECONDS
from tests.support.instances import town
from tests.support.workspaces import HeldSearches, change, idle, opened, until, with_roads


def plans(workspace):
    return {scored.plan for scored in (workspace.project and workspace.project.front) or ()}


def test_six_visitors_share_one_search_and_one_may_cancel(registry, listed, monkeypatch):
    held = HeldSearches(monkeypatch)
    first, *others = room = [registry.workspace(f"visitor {number}") for number in range(6)]
    for workspace in room:
        workspace.open_listed(listed)
    for workspace in room:
        until(workspace, lambda workspace=workspace: plans(workspace))
        assert workspace.jobs.running("solve").progress.fraction == 0.5
    first.jobs.running("solve").cancel()
    assert not idle(first).project.result.complete
    held.finish.set()
    assert all(idle(workspace).project.result.complete for workspace in others)
    assert len(held.starts) == 1


def test_a_finished_search_serves_whoever_sets_the_same_rule_later(registry):
    ann = idle(change(opened(registry.workspace("ann")), max_moves=1))
    bob = change(opened(registry.workspace("bob"), replace(ann.project.area)), max_moves=1)
    assert (bob.project.front, bob.jobs.running("solve")) == (ann.project.front, None)
    assert change(bob, max_moves=2).project.front is None


def test_a_new_rule_stops_the_old_search_and_starts_from_the_last_front(registry, monkeypatch):
    workspace = opened(registry.workspace("ann"))
    first, held = plans(workspace), HeldSearches(monkeypatch)
    until(change(workspace, max_moves=1), lambda: plans(workspace))
    old = workspace.jobs.running("solve")
    assert change(workspace, forbidden=frozenset({"s1"})).project.front is None
    assert old.wait(30)
    held.finish.set()
    assert not any(plan.used[1] for plan in plans(idle(workspace)))
    assert set(held.starts[0]) == first


def test_a_search_that_resumes_after_an_absence_loses_no_plan(registry, monkeypatch):
    workspace = opened(registry.workspace("ann"), town())
    HeldSearches(monkeypatch, lambda number, found: found if number == 1 else found[:1])
    registry.connected.add("tab")
    until(change(workspace, max_moves=4), lambda: plans(workspace))
    before, job = plans(workspace), workspace.jobs.running("solve")
    registry.later(10 * GRACE_SECONDS)
    registry.connected.clear()
    registry.later(GRACE_SECONDS - 1)
    assert not job.progress.cancelled
    registry.later(2)
    assert job.wait(30)

    registry.workspace("ann", "new tab").jobs.poll()
    resumed = workspace.jobs.running("solve")
    assert resumed not in (None, job)
    until(workspace, lambda: resumed.progress.partial)
    workspace.jobs.poll()
    assert len(before) > len(resumed.progress.partial)
    assert plans(workspace) == before
    workspace.jobs.drop("solve")


@pytest.mark.parametrize("model", ["street", "paper"])
def test_improve_selects_a_shorter_walk_for_no_more_money(registry, model):
    workspace = opened(registry.workspace("ann"), with_roads(town()))
    project = workspace.project
    workspace.change(project.settings.with_model(project.area, model))
    today = idle(workspace).project.scenario.baseline
    project.keep(project.settings, SavedFront(Front("local-search", (today,)), True))
    project.select(today.plan)
    workspace.improve()
    better = idle(workspace).project.selected.figures
    assert better.mean_walk_m < 0.7 * today.figures.mean_walk_m
    assert better.model_cost <= today.figures.model_cost
    assert better.collected_m3 >= today.figures.collected_m3 - 1e-6
    assert not better.estimated


def test_improve_says_when_it_finds_nothing(registry):
    workspace = opened(registry.workspace("ann"))
    before = workspace.project.selected
    workspace.improve()
    assert idle(workspace).project.selected == before
    assert "no better plan" in str(workspace.notice)


def test_a_clicked_plan_shows_its_estimate_and_then_its_route(registry, monkeypatch):
    workspace = opened(registry.workspace("ann"), with_roads(town()))
    project, jobs = workspace.project, workspace.jobs
    instance, threads, route = project.scenario.instance, [], routing.route
    monkeypatch.setattr(
        routing, "route", lambda *a: threads.append(threading.current_thread()) or route(*a)
    )
    change(workspace, required=frozenset({"s33"}))
    assert not project.scenario.known_baseline.figures.estimated
    project.select(
        idle(workspace).project.scenario.instance.plan_from_bins(
            {site: {instance.bins.names[0]: 1} for site in ("s8", "s19", "s33")}
        )
    )
    estimate = project.selected
    assert estimate == ScoredPlan.of(instance, estimate.plan)
    assert estimate.figures.estimated

    searches.route(jobs, project, searches.unrouted(jobs, project))
    assert jobs.latest("route").wait(30)
    assert jobs.has_news(partial=False)
    assert project.selected.figures.route_m == route(instance, estimate.plan).metres
    assert threads
    assert threading.current_thread() not in threads


def test_the_picks_of_a_cancelled_search_get_their_routes(registry):
    workspace = opened(registry.workspace("ann"), with_roads(town()))
    project, instance = workspace.project, workspace.project.scenario.instance
    estimates = [ScoredPlan.of(instance, scored.plan) for scored in project.front]
    project.keep(project.settings, SavedFront(Front.of("local-search", estimates), False))
    assert all(pick.scored.figures.estimated for pick in project.picks.values() if pick)
    searches.route(workspace.jobs, project, [])
    idle(workspace)
    assert {pick.scored.figures.estimated for pick in project.picks.values() if pick} == {False}
