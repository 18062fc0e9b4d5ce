import json
from dataclasses import replace

import pytest

from gapcore.areas.equipment import with_equipment
from gapcore.errors import GapError
from gapcore.model import PAPER_BINS, Assumptions, BinType, Catalogue, OtherContainer, assign
from gapcore.model.conflicts import check_rules
from gapcore.planning.settings import Settings
from gapcore.planning.settings_json import settings_from_json, settings_to_json
from gapcore.solvers import Options
from tests.support.instances import DEGREES_PER_M, scattered, town
from tests.support.planning import street_town

AREA = town()
USUAL = Settings.of(AREA)


def assuming(settings, **values):
    return replace(settings, assumptions=replace(settings.assumptions, **values))


def test_the_dashboard_opens_on_the_street_model_with_todays_bin_types():
    scenario = USUAL.scenario(AREA)
    assert (scenario.instance.model, scenario.instance.equipment) == ("street", "side")
    assert scenario.rules.bins == ("3.2 m³ container",)
    assert (USUAL.changed(AREA), USUAL.task, USUAL.rule_count) == ((), "redesign", 0)


def test_an_area_keeps_its_own_profile_or_catalogue():
    assert Settings.of(with_equipment(AREA, "rear")).equipment == "rear"
    own = scattered(0, bins=Catalogue((BinType("Ours", 700, 2, 2),)))
    instance = Settings.of(own).instance(own)
    assert (instance.model, instance.bins) == ("street", own.bins)


@pytest.mark.parametrize("area", [AREA, with_equipment(AREA, "side")], ids=["plain", "equipped"])
def test_the_papers_model_and_catalogue_are_one_choice_away(area):
    start = replace(assuming(Settings.of(area), demand=1.2, stop_s=99), budget=5000, max_moves=3)
    paper = start.with_model(area, "paper")
    instance = paper.instance(area)
    assert (instance.model, instance.bins, instance.today) == ("paper", PAPER_BINS, AREA.today)
    assert instance.assumptions == Assumptions(demand=1.2)
    assert (paper.budget, paper.max_moves, paper.rules(instance).bins) == (None, 3, None)
    assert paper.with_model(area, "street").changed(area) == ("demand",)


def test_what_differs_from_the_defaults_is_named_and_can_be_undone():
    ruled = USUAL.with_task(AREA, "move", 4).with_sites(["s1"], "kept")
    changed = replace(assuming(ruled.with_equipment(AREA, "rear"), stop_s=99), objective="even")
    assert changed.changed(AREA) == ("equipment", "stop_s", "objective")
    assert changed.with_defaults(AREA) == ruled


def test_changes_follow_to_another_area_and_rules_do_not():
    changed = replace(assuming(USUAL, max_walk_m=450, demand=1.2), budget=5000, max_new=1)
    other = scattered(0, assumptions=Assumptions(litres_per_resident_day=9))
    carried = changed.for_area(AREA, other)
    assert carried == assuming(Settings.of(other), demand=1.2)
    assert carried.assumptions.litres_per_resident_day == 9
    assert USUAL.with_model(AREA, "paper").for_area(AREA, other).changed(other) == ("model",)


def test_litres_typed_for_one_fraction_do_not_follow_to_another():
    glass = replace(AREA, fraction="glass")
    carried = assuming(USUAL, litres_per_resident_day=9, demand=1.2).for_area(AREA, glass)
    assert carried.changed(glass) == ("demand",)


def test_a_typed_fill_level_sets_the_litres_and_leaves_neighbours_out():
    area = street_town()
    settings = Settings.of(area).with_fill(area, 0.72)
    instance = settings.instance(area)
    load_m3 = assign(instance, instance.today).load_m3[:-1].sum()
    assert load_m3 / (8 * 3.2) == pytest.approx(0.72, abs=0.001)
    assert assuming(settings, demand=1.2).fill(area) == pytest.approx(0.72, abs=0.001)
    with pytest.raises(GapError, match="at most 200%"):
        settings.with_fill(area, 72)
    with pytest.raises(GapError, match="no fill level"):
        Settings.of(scattered(0)).with_fill(scattered(0), 0.5)


@pytest.mark.parametrize(
    ("task", "number", "limits"),
    [
        ("move", 3, (3, 0)),
        ("move", None, (8, 0)),
        ("add", 2, (0, 2)),
        ("redesign", None, (None,) * 2),
    ],
)
def test_a_task_sets_the_limits_and_is_read_back_from_them(task, number, limits):
    settings = replace(USUAL, max_moves=1, max_new=1).with_task(AREA, task, number)
    assert (settings.max_moves, settings.max_new) == limits
    assert (settings.task, settings.rule_count) == (task, 0)
    assert replace(settings, budget=1).without_rules() == settings


def test_several_sites_get_one_rule_at_once():
    settings = USUAL.with_sites(["s0", "s1", "s2"], "kept").with_sites(["s2", "s9"], "forbidden")
    rules = settings.with_sites(["s0"], None).scenario(AREA).rules
    assert (rules.kept, rules.forbidden) == ({"s1"}, {"s2", "s9"})


def test_a_recycling_container_goes_only_beside_a_general_one():
    general = (OtherContainer(65 * DEGREES_PER_M, 0, "general"), OtherContainer(0, 0, "paper"))
    glass = replace(AREA, fraction="glass", other_containers=general)
    settings = replace(Settings.of(glass), beside_general=True)
    assert set(glass.sites.ids) - settings.scenario(glass).rules.forbidden == {"s1"}
    adding = settings.with_task(glass, "add", 1).scenario(glass)
    check_rules(adding.instance, adding.rules)
    assert adding.rules.allow(adding.instance, adding.instance.today)
    assert (adding.rules.space_m2["s0"], "s1" in adding.rules.space_m2) == (2.5, False)


@pytest.mark.parametrize("for_link", [False, True])
def test_settings_survive_json(for_link):
    settings = replace(
        assuming(USUAL.with_equipment(AREA, "rear"), stop_s=31).with_sites(["s1"], "kept"),
        currency="$U",
        objective="even",
        zones=(((0.0, 0.0), (1.0, 0.0), (1.0, 1.0)),),
        space_m2=frozenset({("s2", 9.0)}),
        beside_general=True,
        max_new=2,
        max_overflow=0.05,
        options=Options(seed=4),
    )
    text = json.dumps(settings_to_json(settings, AREA if for_link else None))
    assert settings_from_json(json.loads(text), AREA) == settings
    assert settings_to_json(USUAL, AREA) == {"model": "street", "equipment": "side"}


@pytest.mark.parametrize(
    "damaged",
    [
        [],
        {"model": "guess"},
        {"equipment": "cart"},
        {"currency": 5},
        {"kept": ["s99"]},
        {"budget": float("nan")},
        {"max_new": "two"},
        {"zones": [[[0, 0], [1, 1], [float("inf"), 0]]]},
        {"assumptions": {"stop": 1}},
        {"assumptions": {"stop_s": 1e308}},
        {"options": {"seed": 1.5}},
        {"options": {"evolution": {"start": []}}},
        {"bins": [{"name": 3, "cost": 1, "capacity_m3": 1, "space_m2": 1}]},
    ],
)
def test_damaged_settings_are_refused(damaged):
    with pytest.raises(GapError):
        settings_from_json(damaged, AREA)
