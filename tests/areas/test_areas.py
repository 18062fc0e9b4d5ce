import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely

from gapcore import cache
from gapcore.areas import named as areas
from gapcore.areas.named import area_request, default_area, find_area, list_areas, load_area
from gapcore.builder.build import instance_from_request
from gapcore.errors import GapError
from gapcore.model import score
from gapcore.paths import DATA_DIR, cache_dir
from tests.support.towns import box, grid, write_city


@pytest.fixture
def city(tmp_path):
    return write_city(tmp_path / "made-up")


def edit(path, old, new):
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def west(city, **options):
    return load_area(find_area(list_areas(city), "peñón west"), **options)


def test_with_no_city_folder_only_karhula_needs_no_download():
    listed = list_areas(None)
    assert [area.key for area in listed if not area.needs_download] == ["karhula"]
    assert default_area(listed).key == "karhula"
    assert len(set(listed)) == 5


def test_the_embedded_area_is_what_its_recipe_builds():
    karhula = default_area(list_areas(None))
    ready = load_area(karhula, reach_m=500)
    built = instance_from_request(replace(area_request(karhula), reach_m=500))
    assert ready.distances.metres == pytest.approx(built.distances.metres, abs=0.11)
    assert ready.sites.ids == built.sites.ids
    assert ready.roads.fingerprint == built.roads.fingerprint
    assert ready.generators.residents == pytest.approx(built.generators.residents, abs=1e-3)
    assert [str(note.message) for note in ready.notes] == [str(n.message) for n in built.notes]
    assert "OpenStreetMap contributors" in ready.credits[0]
    assert load_area(karhula).distances.metres.max() <= 300
    assert all(path.stat().st_size < 400_000 for path in DATA_DIR.rglob("*"))


def test_a_city_folder_gives_its_neighbourhoods_with_its_assumptions(city):
    listed = list_areas(city)
    assert listed == list_areas(city.parent)
    assert [area.key for area in listed[5:]] == ["made-up-city/east", "made-up-city/penon-west"]
    assert default_area(listed).title == "East"
    instance = west(city)
    own_m3 = instance.generators.waste_m3[~instance.generators.outside].sum()
    assert (instance.residents, own_m3) == pytest.approx((300, 300 * 0.005 * 3))
    assert instance.today.counts.sum(axis=0).tolist() == [0, 2, 0]
    assert instance.credits == ("Made-up data",)


def test_a_built_area_is_kept_until_anything_that_it_is_built_from_changes(city, monkeypatch):
    builds = []
    monkeypatch.setattr(
        areas, "area_request", lambda *a, **k: builds.append(a) or area_request(*a, **k)
    )
    first, again = west(city), west(city)
    assert len(builds) == 1
    assert score(again, again.today) == score(first, first.today)
    assert west(city, reach_m=400).reach_m == 400
    assert len(west(city, detail="corners").sites) < len(first.sites)
    edit(city / "city.toml", "day = 5", "day = 10")
    assert west(city).waste_m3 == pytest.approx(2 * first.waste_m3)
    edit(city / "containers.csv", "glass", "mixed")
    assert west(city).today.counts.sum() == 3
    monkeypatch.setattr(areas, "code_digest", lambda: "another release")
    west(city)
    assert len(builds) == 6


def test_a_damaged_or_unwritable_cache_only_costs_time(city, monkeypatch):
    first = west(city)
    for path in cache_dir().glob("areas/*"):
        path.write_bytes(path.read_bytes()[:-30])
    assert np.array_equal(west(city).distances.metres, first.distances.metres)
    monkeypatch.setenv("GAP_PLANNER_CACHE", str(city / "city.toml"))
    assert np.array_equal(west(city).distances.metres, first.distances.metres)


def test_the_cache_drops_what_was_used_longest_ago(monkeypatch):
    monkeypatch.setattr(cache, "MAX_NAMESPACE_MB", 2.5)
    entries = [cache.Entry("shelf", number) for number in range(3)]
    content = {"noise": np.random.default_rng(0).bytes(2**20)}
    for entry in entries[:2]:
        entry.write(content)
    for path in cache_dir().glob("shelf/*"):
        os.utime(path, (1e9, 1e9))
    entries[0].read()
    entries[2].write(content)
    assert [entry.read() is not None for entry in entries] == [True, False, True]


def test_the_embedded_and_a_kept_area_load_without_the_heavy_libraries(city):
    script = (
        "import sys, pathlib; from gapcore.areas.named import *\n"
        "for folder in None, pathlib.Path(sys.argv[1]):\n"
        "    load_area(default_area(list_areas(folder)), reach_m=500)\n"
        "print(sorted({'osmnx', 'geopandas', 'osmium'} & set(sys.modules)))"
    )
    load_area(default_area(list_areas(city)), reach_m=500)
    run = subprocess.run([sys.executable, "-c", script, city], capture_output=True, check=True)
    assert run.stdout.strip() == b"[]"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_city_toml_reads_the_same_however_it_was_saved(city, encoding):
    text = (city / "city.toml").read_text(encoding="utf-8").replace("Made-up City", "Peñón")
    (city / "city.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert list_areas(city)[-1].group == "Peñón"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 2", "newer GAP Planner"),
        ("format = 1", 'format = "1"', 'format is "1". Expected: a number'),
        ("day = 5", "day = 5,5", "not valid TOML.*line 4"),
        ("day = 5", 'day = "5"', "Expected: a number"),
        ("day = 5", "day = 0", "city.toml: Litres.*above 0"),
        ("litres_per", "liters_per", "no setting called liters_per"),
        ("[containers]", "[container]", "no setting called container"),
        ("keep =", "kept =", "no setting called containers.kept"),
        ('file = "streets.geojson"', "", "streets.file is missing"),
        ("streets.geojson", "roads.geojson", 'streets.file is "roads.geojson"'),
        ('name = "barrio"', 'name = "district"', "lacks these columns: district"),
        ('bin = "j2"', 'bin = "j7"', "no bin type called j7"),
    ],
)
def test_a_fault_in_city_toml_is_named(city, old, new, cause):
    edit(city / "city.toml", old, new)
    with pytest.raises(GapError, match=cause):
        west(city)


def test_a_neighbourhood_in_two_rows_is_one_area(city):
    edit(city / "neighbourhoods.geojson", "East", json.dumps("Peñón West")[1:-1])
    assert west(city).residents == pytest.approx(800)


def test_a_neighbourhood_with_no_outline_is_refused_and_not_dropped(city):
    layer = json.loads((city / "neighbourhoods.geojson").read_text())
    layer["features"][1]["geometry"] = None
    (city / "neighbourhoods.geojson").write_text(json.dumps(layer))
    with pytest.raises(GapError, match="a polygon and a name for each neighbourhood"):
        list_areas(city)


def test_a_city_s_streets_may_be_an_openstreetmap_file(city):
    (city / "map.osm").write_bytes(grid(box(-99, -99, 600, 300).bounds).upload().content)
    edit(city / "city.toml", "streets.geojson", "map.osm")
    instance = west(city)
    assert instance.residents == pytest.approx(300)
    assert "OpenStreetMap contributors" in instance.credits[1]


def test_a_folder_with_no_city_is_refused(tmp_path):
    with pytest.raises(GapError, match=r"no city\.toml"):
        list_areas(tmp_path / "absent")


def test_a_mistyped_name_gets_suggestions(city):
    with pytest.raises(GapError, match=r"Try: Peñón West\.$"):
        find_area(list_areas(city), "penon")


def test_montevideo_opens_on_trouville_and_matches_the_benchmark_instance(shared, trouville):
    listed = list_areas(shared / "cities")
    assert sum(area.preset is None for area in listed) == 62
    instance = instance_from_request(replace(area_request(default_area(listed)), closed=True))
    assert instance.name == "Trouville"
    assert instance.residents == pytest.approx(trouville.residents, rel=0.001)
    ours, theirs = score(instance, instance.today), score(trouville, trouville.today)
    assert ours.cost == theirs.cost
    assert ours.mean_walk_m == pytest.approx(theirs.mean_walk_m, rel=0.02)
    outline = shapely.geometry.shape(instance.boundary).buffer(0.0005)
    assert shapely.intersects_xy(outline, instance.sites.lon, instance.sites.lat).all()
