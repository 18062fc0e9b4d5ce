import csv
import json

import numpy as np
import pytest
import shapely

from gapcore.areas.equipment import with_equipment
from gapcore.areas.named import list_areas, load_area
from gapcore.batch import survey as surveying
from gapcore.batch.together import Service
from gapcore.model import assign
from tests.support.cities import write_large_city
from tests.support.towns import grid, placed, write_city


@pytest.fixture
def survey(cli, tmp_path):
    def run(city):
        code, out, err = cli("survey", city, "-o", tmp_path / "survey.csv")
        assert (code, out.strip()) == (0, str(tmp_path / "survey.csv")), err
        lines = (tmp_path / "survey.csv").read_text("utf-8-sig").splitlines()
        return {row["area"]: row for row in csv.DictReader(lines)}

    return run


def own_residents(city):
    """Yield each neighbourhood's residents and their walks, from its own instance."""
    for area in list_areas(city):
        if not area.preset:
            instance = with_equipment(load_area(area), "side")
            own = ~instance.generators.outside
            if instance.today is not None:
                walk_m = assign(instance, instance.today).walk_m[own]
                yield area.title, instance.generators.residents[own], walk_m


def assert_agrees(rows, city):
    for name, residents, walk_m in own_residents(city):
        row, served = rows.pop(name), np.isfinite(walk_m)
        mean_m = np.average(walk_m[served], weights=residents[served])
        assert float(row["mean_walk_m"]) == pytest.approx(mean_m, rel=0.02)
        assert int(row["residents"]) == round(residents.sum())
        far = residents[~(walk_m <= 150)].sum()
        assert int(row["over_150_m"]) == pytest.approx(far, abs=0.02 * residents.sum())


def test_each_neighbourhood_gets_what_its_own_instance_gives(survey, tmp_path):
    city = write_large_city(tmp_path / "city")
    rows = survey(city)
    assert [(row["containers"], row["flagged"]) for row in rows.values()] == [
        ("5", "0"),
        ("0", "1"),
        ("14", "0"),
    ]
    empty = rows["Far Fields"]
    assert int(empty["unserved"]) > 0.5 * int(empty["residents"])
    assert float(empty["overflow_share"]) >= int(empty["unserved"]) / int(empty["residents"]) - 1e-3
    assert float(rows["Centre"]["overflow_share"]) > float(rows["Peñón"]["overflow_share"])
    assert_agrees(rows, city)
    assert list(rows) == ["Far Fields"]


def test_counts_in_the_file_of_neighbourhoods_hold_with_no_census(survey, tmp_path):
    city = write_city(tmp_path / "city")
    outlines = json.loads((city / "neighbourhoods.geojson").read_text())
    for feature, people in zip(outlines["features"], (900, 120), strict=True):
        feature["properties"]["people"] = people
    (city / "neighbourhoods.geojson").write_text(json.dumps(outlines))
    toml = (city / "city.toml").read_text(encoding="utf-8")
    toml = toml.replace('name = "barrio"', 'name = "barrio"\nresidents = "people"')
    toml = toml.replace('[population]\nfile = "census.geojson"\nresidents = "souls"', "")
    (city / "city.toml").write_text(toml, encoding="utf-8")
    rows = survey(city)
    assert {name: row["residents"] for name, row in rows.items()} == {
        "East": "120",
        "Peñón West": "900",
    }


def test_a_city_on_openstreetmap_agrees_with_its_neighbourhoods(survey, tmp_path):
    halves = [shapely.box(0, 0, 0.004, 0.004), shapely.box(0.004, 0, 0.008, 0.004)]
    outlines = placed(halves, name=["West", "East"], people=[3000, 800]).frame
    (tmp_path / "parts.geojson").write_text(outlines.to_json(drop_id=True))
    (tmp_path / "town.osm").write_bytes(grid((-0.002, -0.002, 0.01, 0.006)).upload().content)
    (tmp_path / "bins.csv").write_text(
        "lon,lat\n0.0013,0.00101\n0.0026,0.00301\n0.0044,0.00201\n0.0073,0.00101\n0.0085,0.00301\n"
    )
    (tmp_path / "city.toml").write_text(
        '[neighbourhoods]\nfile = "parts.geojson"\nname = "name"\nresidents = "people"\n'
        '[streets]\nfile = "town.osm"\n[containers]\nfile = "bins.csv"\ncrs = "EPSG:4326"\n'
    )
    rows = survey(tmp_path)
    assert_agrees(rows, tmp_path)
    assert rows == {}


def test_the_survey_is_cached_until_a_file_changes(survey, tmp_path, monkeypatch):
    city, builds, build = write_city(tmp_path / "city"), [], surveying.build_together
    monkeypatch.setattr(
        surveying, "build_together", lambda *a, **k: builds.append(1) or build(*a, **k)
    )
    assert survey(city) == survey(city)
    assert len(builds) == 1
    with (city / "containers.csv").open("a") as file:
        file.write("-19.9970,0.0100,mixed\n")
    assert survey(city)["East"]["containers"] == "2"


def test_a_city_with_no_containers_is_told_so(cli, tmp_path):
    city = write_city(tmp_path / "city")
    toml = (city / "city.toml").read_text(encoding="utf-8").partition("[containers]")[0]
    (city / "city.toml").write_text(toml, encoding="utf-8")
    code, _, err = cli("survey", city, "-o", tmp_path / "survey.csv")
    assert code == 1
    assert "No container is known in Made-up City" in err


def test_a_neighbourhood_is_flagged_for_its_unserved_or_its_few_containers():
    def service(containers, unserved=0, residents=1000):
        return Service(residents, containers, 50.0, unserved, unserved, 0.0)

    usual = [service(10), service(9), service(5, 300), service(0, residents=0)]
    odd = [service(10, 400), service(3), service(0)]
    assert [flag and str(flag) for flag in surveying.flags([*usual, *odd], 300)] == [
        *[None] * 4,
        "40% of its residents have no container within 300 m.",
        "333 residents a container, where 111 is usual.",
        "No container is listed here.",
    ]
