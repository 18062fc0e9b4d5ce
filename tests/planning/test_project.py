from dataclasses import replace

import pytest

from gapcore import routing
from gapcore.errors import GapError
from gapcore.model import Assumptions, BinType, Catalogue, Front, Plan, ScoredPlan
from gapcore.planning.project import Project, SavedFront
from gapcore.planning.settings import Settings
from tests.support.instances import DEGREES_PER_M, town
from tests.support.planning import street_town


@pytest.fixture
def project():
    project = Project(town(), Settings.defaults(town(), "paper", ""))
    project.keep(project.settings, SavedFront(Front.of("test", [project.scenario.baseline]), True))
    return project


def change(project, **values):
    project.change(replace(project.settings, **values))


def test_a_front_shows_only_under_its_own_settings(project):
    settings, front = project.settings, project.front
    project.select(front[0].plan)
    change(project, assumptions=Assumptions(demand=1.2))
    assert (project.front, project.selected) == (None, None)
    project.change(settings)
    assert project.front is front


def test_edits_are_scored_at_once_and_undone_in_turn(project):
    today = project.selected
    project.edit("j3", take_from="s0", put_at="s31")
    moved = project.selected
    project.edit("j1", take_from=None, put_at="s31")
    assert moved.figures.mean_walk_m < today.figures.mean_walk_m
    assert project.edited_plan.figures.cost == today.figures.cost + 1000
    project.undo()
    assert project.selected == moved
    project.undo()
    assert (project.selected, project.edited_plan) == (today, None)


@pytest.mark.parametrize(
    ("rule", "take_from", "put_at", "reason"),
    [
        ({}, None, "s0", "need 6 m², but it has 5 m²"),
        ({}, "s31", None, "has no j3 bin"),
        ({"forbidden": frozenset({"s31"})}, "s0", "s31", "s31 is forbidden"),
        ({"required": frozenset({"s0"})}, "s0", None, "s0 is required"),
        ({"budget": 26_000}, None, "s31", "27,000 is above the budget ceiling of 26,000"),
        ({"max_moves": 0}, "s0", "s31", "the limit is 0"),
    ],
)
def test_an_edit_that_breaks_a_rule_changes_nothing(project, rule, take_from, put_at, reason):
    change(project, **rule)
    project.select(project.area.today)
    with pytest.raises(GapError, match=reason):
        project.edit("j3", take_from=take_from, put_at=put_at)
    assert (project.selected.plan, project.edits) == (project.area.today, [])


def test_an_edited_plan_is_not_offered_against_a_new_rule(project):
    project.edit("j3", take_from="s0", put_at="s31")
    change(project, forbidden=frozenset({"s31"}))
    assert (project.edited_plan, project.selected) == (None, None)


def test_four_different_plans_can_be_pinned(project):
    for site in ("s20", "s21", "s22", "s23"):
        project.edit("j1", take_from=None, put_at=site)
        project.pin()
    with pytest.raises(GapError, match="already pinned"):
        project.pin()
    project.edit("j1", take_from=None, put_at="s24")
    with pytest.raises(GapError, match="4 plans are pinned"):
        project.pin()
    project.unpin(project.pins[1])
    project.pin()
    assert [pin.name for pin in project.pins] == ["A", "C", "D", "B"]


def test_a_zone_forbids_the_sites_inside_it(project):
    corners = ((-5, 170), (70, 170), (70, 250), (-5, 250))
    change(project, zones=(tuple((x * DEGREES_PER_M, y * DEGREES_PER_M) for x, y in corners),))
    assert project.scenario.rules.forbidden == {"s21", "s22", "s28", "s29"}


def test_today_keeps_its_figures_when_its_bin_type_leaves_the_catalogue(project):
    today = project.scenario.baseline.figures
    change(project, bins=Catalogue((BinType("new", 10, 1, 1),)))
    assert (project.scenario.baseline.figures, project.scenario.rules.bins) == (today, ("new",))


def offer(project, *plans):
    scored = [ScoredPlan.of(project.scenario.instance, plan) for plan in plans]
    project.keep(project.settings, SavedFront(Front.of("test", scored), True))


def with_more(plan, *rows):
    counts = plan.counts.copy()
    counts[list(rows), -1] += 1
    return Plan(counts)


@pytest.mark.parametrize("model", ["street", "paper"])
def test_adding_two_keeps_everything_and_needs_no_budget(model):
    project = Project(town(), Settings.of(town()).with_model(town(), model))
    project.change(project.settings.with_task(project.area, "add", 2))
    rules, today = project.scenario.rules, project.scenario.instance.today
    assert (rules.max_moves, rules.max_new, rules.budget) == (0, 2, None)
    offer(project, today, with_more(today, 29), with_more(today, 29, 33))
    assert project.selected.plan == with_more(today, 29, 33)
    project.change(project.settings.without_task())
    offer(project, today, with_more(today, 29))
    assert project.selected.plan == today


def test_too_few_new_containers_to_match_the_rule_of_thumb_are_all_placed():
    area = replace(town(), today=None)
    project = Project(area, Settings.of(area))
    project.change(project.settings.with_task(project.area, "add", 2))
    nothing = Plan(0 * project.scenario.baseline_plan.counts)
    offer(project, with_more(nothing, 17), with_more(nothing, 15, 19))
    assert (project.scenario.rules.max_moves, project.picks["today-budget"]) == (None, None)
    assert project.selected.plan.counts.sum() == 2


def test_previous_and_next_follow_the_cost_also_from_an_edited_plan(project):
    today = project.area.today
    plans = [today, with_more(today, 29), with_more(today, 29, 33, 15)]
    offer(project, *plans)
    assert (project.position, project.can_step(-1)) == (0, False)
    project.step(+1)
    assert (project.position, project.selected.plan) == (1, plans[1])
    for direction, reached in ((-1, 1), (+1, 2)):
        project.select(with_more(today, 20, 21))
        assert project.position is None
        project.step(direction)
        assert project.position == reached
    assert not project.can_step(+1)


def test_a_click_shows_the_estimate_and_the_route_comes_later():
    area = street_town(east_m=7)  # roads of its own, so no other test has routed them
    project = Project(area, Settings.of(area))
    instance = project.scenario.instance
    offer(project, instance.today, with_more(instance.today, 29))
    project.select(with_more(instance.today, 29))
    assert project.picks
    assert project.selected.figures.estimated
    assert project.unrouted == [instance.today, project.selected.plan]
    routed = [routing.routed(instance, plan) for plan in project.unrouted]
    assert (project.unrouted, project.selected) == ([], routed[1])
