from dataclasses import replace

import pytest

from gapcore.model import OtherContainer, Rules
from gapcore.planning.scenario import Scenario
from gapcore.planning.settings import Settings
from gapcore.reports import assumptions
from gapcore.reports.rules import rule_lines
from gapcore.reports.sources import assumption_rows
from tests.support.planning import street_town

AREA = street_town()
USUAL = Settings.of(AREA)


@pytest.mark.parametrize("profile", ["side", "rear", "underground", None])
def test_every_default_is_marked_as_sourced_or_assumed(profile):
    rows = assumption_rows(USUAL.with_equipment(AREA, profile).instance(AREA))
    assert [str(o) for *_, o in rows if not str(o).startswith(("Source: ", "Assumed."))] == []
    assert ("stop_s" in [name for name, *_ in rows]) == (profile is not None)


def test_a_changed_value_loses_its_source_and_is_announced():
    settings = replace(USUAL, assumptions=replace(USUAL.assumptions, stop_s=40, demand=1.2))
    origins = {name: str(origin) for name, *_, origin in assumption_rows(settings.instance(AREA))}
    assert origins["stop_s"] == origins["demand"] == "Set for this area or plan."
    assert str(assumptions.changed_sentence(settings, AREA)) == (
        "Changed from the defaults: Demand: 120%, Seconds a stop: 40."
    )
    assert assumptions.changed_sentence(USUAL, AREA) is None


def test_the_notes_say_once_what_the_model_leaves_out_and_who_counts():
    text = " ".join(str(note.message) for note in assumptions.notes(USUAL.scenario(AREA)))
    assert text.count("not calibrated") == 1
    assert "100 people just outside the area count" in text
    assert "19.5 m³ between collections, from 1,625 residents." in str(
        assumptions.area_sentence(AREA)
    )


def test_every_rule_is_stated():
    rules = Rules(("j3",), frozenset({"s9"}), frozenset({"s8"}), {"s7": 2}, 9000, 3, 2, 0.025)
    scenario = Scenario(AREA.under("street"), replace(rules, kept=frozenset({"s1"})), "even")
    text = " ".join(map(str, rule_lines(scenario)))
    facts = ("j3", "s9", "s8", "s7 (2 m²)", "9,000 a year", "site: 3", "bought: 2", "2.5%", "s1")
    assert [fact for fact in (*facts, "Even walks") if fact not in text] == []


def test_the_recycling_rule_is_named_instead_of_its_sites():
    glass = replace(AREA, fraction="glass", other_containers=(OtherContainer(0, 0, "general"),))
    settings = replace(Settings.of(glass), beside_general=True, today_type_only=False)
    assert [*map(str, rule_lines(settings.scenario(glass)))] == [
        "New places only beside a general-waste container, within 20 m."
    ]
