"""Planning one fraction of a city's list, with the others in their places."""

import pytest

from gapcore.areas.named import find_area, fractions_of, list_areas, load_area
from gapcore.errors import GapError
from tests.support.builds import build, metres_to, said
from tests.support.towns import Town, at, line, placed, write_city

ROWS = [
    (290, "007", "Resto"),
    (350, "008", "Resto"),
    (351, "009", "Vidrio"),
    (450, "010", "Vidrio"),
    (470, "011", "Verde"),
    (200, "012", "Papel"),
]


@pytest.fixture
def city(tmp_path):
    folder = write_city(tmp_path / "city")
    rows = "".join("{:.6f},{:.6f},{},{}\n".format(*at(x, 104), *more) for x, *more in ROWS)
    (folder / "containers.csv").write_text(f"lon,lat,container_id,fraction\n{rows}")
    rewrite(folder, 'keep = { fraction = "mixed" }', "")
    return folder


def rewrite(city, old, new):
    toml = city / "city.toml"
    toml.write_text(toml.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def east(city, **more):
    return load_area(find_area(list_areas(city), "east"), **more)


def ids(instance):
    return [each.labels["container_id"] for each in instance.containers if each.bin]


def test_general_waste_is_planned_by_default_and_the_others_keep_their_space(city):
    instance = east(city)
    assert (ids(instance), fractions_of(instance)) == (["007", "008"], ("general", "glass"))
    assert [each.fraction for each in instance.other_containers] == ["glass", "glass"]
    # The shared site is left with less than a standard one, and still holds its own container.
    assert instance.sites.space_m2[instance.sites.row(instance.other_containers[0].site)] == 2.5
    assert "Verde (1)" in said(instance, warning=True)
    assert "Papel" not in said(instance)


def test_a_fraction_has_its_own_figures_and_a_site_beside_each_general_container(city):
    rewrite(city, "[streets]", "[fractions.glass]\ndays_between_collections = 21\n[streets]")
    instance = east(city, fraction="glass")
    given = instance.assumptions
    assert (instance.fraction, ids(instance)) == ("glass", ["009", "010"])
    assert (given.litres_per_resident_day, given.days_between_collections) == (0.2, 21)
    assert instance.reach_m == given.max_walk_m == 400
    assert instance.sites.space_m2[metres_to(instance.sites, (290, 104)) < 0.2].tolist() == [3]
    assert east(city).fraction == "general"


def test_city_toml_corrects_the_mapping(city):
    rewrite(city, 'bin = "j2"', 'fractions = { Verde = "glass" }')
    assert ids(east(city, fraction="glass")) == ["009", "010", "011"]


def test_flags_correct_the_mapping_of_a_city_s_list(city, cli, tmp_path):
    flags = ("--area", "east", "--fraction", "Organic", "--fraction-of", "verde=organic")
    code, out, err = cli("build", "--city", city, *flags, "-o", tmp_path / "built")
    assert code == 0, err
    assert "Today: 1 container from" in out
    assert "--fraction: general, glass." in out


def test_a_list_that_tells_no_fractions_apart_is_not_taken_for_glass(city):
    rewrite(city, 'bin = "j2"', 'fraction_column = ""')
    assert len(ids(east(city))) == 5
    with pytest.raises(GapError, match="does not tell fractions apart"):
        east(city, fraction="glass")


def test_openstreetmap_s_recycling_points_are_fractions_too():
    town = Town()
    town.way(line((0, 0), (198, 0)), highway="residential")
    town.node(
        at(60, 4), amenity="recycling", **{"recycling:glass": "yes", "recycling:paper": "yes"}
    )
    instance = build(streets=town.upload(), fraction="glass", sites=placed([(60, 4)], space_m2=[9]))
    assert instance.today.counts.sum() == 1
    assert fractions_of(instance) == ("general", "paper", "glass")
    assert instance.sites.space_m2.tolist() == [6.5]
