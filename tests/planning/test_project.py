from dataclasses import replace

import pytest

from gapcore.errors import GapError
from gapcore.model import Assumptions, BinType, Catalogue, Front
from gapcore.planning.project import Project, SavedFront
from gapcore.planning.scenario import Scenario
from gapcore.planning.settings import Settings
from tests.support.instances import DEGREES_PER_M, scattered, town


@pytest.fixture
def project():
    project = Project(town(), Settings.of(town()))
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


def test_changed_assumptions_follow_to_another_area_and_rules_do_not(project):
    change(project, assumptions=Assumptions(max_walk_m=450, demand=1.2), budget=5000)
    other = scattered(0, assumptions=Assumptions(litres_per_resident_day=9))
    carried = project.settings.for_area(project.area, other)
    assert carried.assumptions == Assumptions(9, demand=1.2, max_walk_m=300)
    assert carried.rule_count == 0


@pytest.mark.parametrize("seed", range(4))
def test_the_rule_of_thumb_collects_the_waste_in_equal_bins(seed):
    instance = scattered(seed, generators=40, sites=30)
    baseline = Scenario(instance).baseline
    assert baseline.figures.collected_m3 == pytest.approx(instance.reachable_m3)
    assert baseline.plan.counts.any(axis=0).tolist() == [False, False, True]
    assert baseline.figures.cost < 1500 * instance.waste_m3
    assert not instance.crowded_sites(baseline.plan)
