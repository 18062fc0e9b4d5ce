"""Equipment profiles, and changing an instance's profile."""

from dataclasses import replace

import numpy as np
import pytest

from gapcore.areas.equipment import bin_title, profiles, suggested_profile, with_equipment
from gapcore.areas.named import find_area, list_areas, load_area
from gapcore.errors import GapError
from gapcore.formats.instance import instance_from_files, instance_to_files
from gapcore.model import BinType, Catalogue, Plan
from tests.support.builds import build, said
from tests.support.towns import box, placed, write_city


def mixed(**more):
    """Sizes of 1 and 3 m³ as stated, and two unknown ones; across the edge, 2 m³ and unknown."""
    spots = [(20, 4), (70, 4), (120, 4), (180, 4), (181, 4)]
    containers = placed(spots, capacity_m3=[1, 3, np.nan, 2, np.nan], count=[1, 1, 2, 1, 1])
    return build(boundary=box(-9, -50, 150, 50), containers=containers, **more)


def held(instance):
    counts = instance.today.counts.sum(axis=0)
    return {kind.capacity_m3: n for kind, n in zip(instance.bins, counts, strict=True) if n}


def city_with(tmp_path, settings, tables=""):
    toml = write_city(tmp_path / "city") / "city.toml"
    toml.write_text(f"{settings}\n{toml.read_text(encoding='utf-8')}\n{tables}", encoding="utf-8")
    return load_area(find_area(list_areas(toml.parent), "east"))


@pytest.mark.parametrize("profile", profiles().values(), ids=profiles())
def test_every_value_has_its_source_in_both_languages_and_two_bins_fit_a_site(profile):
    values = dict(profile.assumptions)
    for kind in profile.bins:
        values |= {
            (kind.name, key): getattr(kind, key) for key in ("cost", "capacity_m3", "space_m2")
        }
        assert 2 * kind.space_m2 <= 5
    for key, value in values.items():
        text = profile.source_of(key, value).text
        assert text.render("es") != text.render("en")
        assert profile.source_of(key, value + 1) is None
    assert profile.source_of("move_cost", values["move_cost"]).assumed


def test_a_profile_s_bin_names_are_translated_and_a_city_s_own_are_not():
    assert bin_title("3.2 m³ container").render("es") == "contenedor de 3,2 m³"
    assert bin_title("big m³ container") == "big m³ container"


def test_stated_sizes_stay_and_unknown_ones_become_the_usual_size():
    side = with_equipment(mixed(), "side")
    assert (side.model, side.currency, side.assumptions.move_cost) == ("street", "US$", 50)
    assert held(side) == {1: 1, 3: 1, 3.2: 2}
    assert side.neighbours.capacity_m3.tolist() == [5.2]
    assert side.sites.space_m2.max() == 5
    assert "count as 3.2 m³ each" in said(side)
    assert "j3" not in said(side)


def test_a_type_of_the_paper_becomes_the_nearest_size():
    assert held(with_equipment(mixed(today_bin="j1"), "side")) == {1: 1, 3: 1, 2.4: 2}


def test_building_with_a_profile_equals_changing_to_it_and_can_be_undone_after_saving():
    paper, rear = mixed(today_bin="j2"), mixed(today_bin="j2", equipment=profiles()["rear"])
    assert rear.fingerprint == with_equipment(with_equipment(paper, "side"), "rear").fingerprint
    saved = instance_from_files(instance_to_files(rear))
    assert with_equipment(saved, None).fingerprint == paper.fingerprint


def test_a_layout_that_was_edited_by_hand_decides_over_the_list_of_containers():
    instance = mixed()
    counts = np.zeros_like(instance.today.counts)
    counts[0, 1] = 2
    assert held(with_equipment(replace(instance, today=Plan(counts)), "side")) == {2.4: 2}


def test_the_suggested_profile_is_the_nearest_to_today_s_sizes():
    def suggested(size_m3, **more):
        return suggested_profile(build(containers=placed([(9, 0)], capacity_m3=[size_m3]), **more))

    assert [suggested(size) for size in (np.nan, 0.8, 3, 5)] == [
        "side",
        "rear",
        "side",
        "underground",
    ]
    assert suggested(3, bins=Catalogue((BinType("igloo", 700, 3, 2),))) is None


def test_a_city_names_a_profile_and_overrides_any_value(tmp_path):
    instance = city_with(
        tmp_path,
        'equipment = "Side"\ncurrency = "UYU"\nexchange_rate = 40\nlift_s = 45\nmove_cost = 900',
        '[bin_types."2.4"]\ncost = 30000\n[bin_types."1,2"]\nspace_m2 = 1.4',
    )
    given = instance.assumptions
    assert (instance.model, instance.equipment, instance.currency) == ("street", "side", "UYU")
    assert (given.lift_s, given.move_cost, given.truck_cost_per_hour) == (45, 900, 1400)
    assert instance.bins.cost.tolist() == [15_000, 30_000, 50_800]
    assert instance.today_bin_types == ("2.4 m³ container",)
    assert with_equipment(instance, "side") is instance
    # Pesos must not be added to dollars.
    rear = with_equipment(instance, "rear").assumptions
    assert (rear.lift_s, rear.move_cost, rear.truck_cost_per_hour) == (45, 20, 35)


def test_a_city_s_currency_with_no_profile_is_not_ignored_in_silence(tmp_path):
    instance = city_with(tmp_path, 'currency = "UYU"')
    assert (instance.model, instance.currency) == ("paper", "")
    assert "names no equipment" in said(instance, warning=True)


def test_a_currency_with_no_rate_warns_of_what_is_still_in_dollars(tmp_path):
    instance = city_with(tmp_path, 'equipment = "rear"\ncurrency = "€"\nmove_cost = 9')
    assert "in US$: truck_cost_per_hour, 1.1 m³ container." in said(instance, warning=True)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ('equipment = "top"', "city.toml: There is no equipment called top.*side, rear"),
        ("exchange_rate = 40", "needs a currency"),
        ('equipment = "side"\nusual_m3 = 3', "sizes are: 2.4, 3.2"),
        ("bin_types.3.2.cost = 5", "by its m³"),
        ('bin_types."3.2".price = 5', "no setting called bin_types.3.2.price"),
        ("fractions.oil.max_walk_m = 5", "no setting called fractions.oil"),
    ],
)
def test_a_fault_in_a_city_s_equipment_is_named(tmp_path, settings, cause):
    with pytest.raises(GapError, match=cause):
        city_with(tmp_path, settings)
