import json

import pyproj
import pytest

from gapcore.formats.instance import read_instance
from gapcore.model import PAPER_BINS, assign, score
from tests.support.standin import TOWN, StandIn
from tests.support.towns import at, grid, write_city


@pytest.fixture
def city(tmp_path, monkeypatch):
    folder = write_city(tmp_path / "city")
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def build(cli, tmp_path):
    """Flags are split at spaces; further arguments are not."""

    def run(flags, *more):
        code, out, err = cli("build", *flags.split(), *more, "-o", tmp_path / "built")
        assert code == 0, err
        return read_instance(tmp_path / "built"), out + err

    return run


def test_a_city_s_loose_files_build_what_its_folder_does(city, build):
    folder, _ = build("--city . --boundary neighbourhoods.geojson")
    loose, _ = build(
        "--streets streets.geojson --boundary neighbourhoods.geojson --addresses doors.csv "
        "--census census.geojson --residents-column souls --containers containers.csv "
        "--keep FRACTION=Mixed --today-bin j2 --litres 5 --days 3"
    )
    assert loose.residents == pytest.approx(800)
    assert score(loose, loose.today) == score(folder, folder.today)


def test_flags_override_a_city_s_assumptions_and_files(city, build):
    (city / "bins.csv").write_text("name,cost,capacity_l,space_m2\nigloo,700,2500,2\n")
    (city / "sites.csv").write_text("lon,lat,room\n{},{},7\n".format(*at(300, 2)))
    instance, _ = build(
        "--city . --area east --residents 1000 --demand high --max-walk 350 --opening-cost 40 "
        "--bins bins.csv --sites sites.csv --space-column room --site-space 4 --name Trial --closed"
    )
    assert instance.waste_m3 == pytest.approx(1000 * 0.015 * 1.2)
    assert (instance.name, instance.reach_m) == ("Trial", 350)
    assert instance.sites.space_m2.tolist() == [7, 4]
    assert score(instance, instance.today).cost == 740


def test_projected_containers_need_a_crs_and_their_columns_can_be_named(city, build, cli):
    x, y = pyproj.Proj("EPSG:32627")(*at(420, 102))
    (city / "list.csv").write_text(
        f"X;Y;cabe;hay\n{x:.1f};{y:.1f};1100;2\n{x + 40:.1f};{y:.1f};;\n"
    )
    flags = "--city . --area east --containers list.csv"
    code, _, err = cli("build", *flags.split(), "-o", "unused")
    assert (code, "EPSG:32627" in err, "--crs" in err) == (1, True, True)
    instance, _ = build(
        f"{flags} --crs EPSG:32627 --size-column cabe --size 2 --count-column hay --count 3"
    )
    capacity_m3 = instance.today.counts.sum(axis=0) @ instance.bins.capacity_m3
    assert capacity_m3 == pytest.approx(2 * 1.1 + 3 * 2)


def test_equipment_gives_the_street_model_and_without_it_the_paper_s_stays(city, build):
    paper, _ = build("--city . --area east --closed --corner-m 0")
    assert (paper.model, paper.bins, paper.sites.ids[0]) == ("paper", PAPER_BINS, "s0")
    rear, said = build("--city . --area east --equipment rear --currency € --exchange-rate 0.5")
    assert (rear.model, rear.currency, rear.bins.cost.tolist()) == ("street", "€", [162.5])
    assert (rear.assumptions.lift_s, rear.assumptions.litres_per_resident_day) == (40, 5)
    assert "a year" in said


def test_a_street_file_s_one_way_column_is_read_and_reported(city, build):
    layer = json.loads((city / "streets.geojson").read_text())
    for row, feature in enumerate(layer["features"]):
        feature["properties"]["oneway"] = "yes" if row == 1 else "no"
    (city / "streets.geojson").write_text(json.dumps(layer))
    for flags in ("--city . --area east", "--streets streets.geojson --residents 99"):
        instance, said = build(flags)
        assert instance.roads.one_way.sum() == 1
        assert "column oneway was read as the direction" in said


def test_a_column_that_was_guessed_is_reported(city, build):
    (city / "list.csv").write_text("lon,lat,count\n{},{},2\n".format(*at(420, 102)))
    instance, said = build("--city . --area east --containers list.csv")
    assert instance.today.counts.sum() == 2
    assert "column count was read as the number of containers" in said


def test_the_embedded_preset_takes_flags_like_any_area(build):
    instance, _ = build("--preset Karhula --detail corners --residents 700")
    assert instance.residents == pytest.approx(700)
    assert instance.distances.metres[0] == 0


def test_a_place_lists_its_matches_and_a_point_takes_a_radius(city, build, monkeypatch):
    (city / "town.osm").write_bytes(grid(TOWN.bounds).upload().content)
    with StandIn().used_by(monkeypatch):
        instance, said = build("--place made-up --match 2 --radius 150 --osm town.osm")
    assert "1. Made-up Town, Atlantic Ocean (town, 0.18 km²)" in said
    assert instance.name == "Made-up Corner"
    assert abs(instance.homes.lon + 19.998).max() * 111_320 <= 150


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "build needs --preset"),
        ("--city .", "--city needs --area"),
        ("--area east", "--area needs --city"),
        ("--preset atlantis", "no area called atlantis"),
        ("--preset karhula --radius 100", "--radius needs --place"),
        ("--preset karhula --place x", "cannot be used with"),
        ("--preset karhula --size 2", "needs --containers"),
        ("--preset karhula --litres -1", "must be above 0"),
        ("--preset karhula --today-bin j9", "no bin type called j9"),
        ("--preset karhula --equipment top", "no equipment called top"),
        ("--preset karhula --currency UYU", "--currency needs --equipment"),
        ("--preset karhula --fraction oil", "no fraction called oil"),
        ("--city . --area east --fraction-of glass", "VALUE=NAME"),
        ("--preset trouville", "--containers FILE, or --no-containers"),
        ("--osm absent.pbf", "Cannot read absent.pbf"),
        ("--osm doors.csv", "not an OpenStreetMap file"),
        ("--streets streets.geojson", "--residents N"),
        ("--streets doors.csv", "holds no lines"),
        ("--city . --area east --containers containers.csv --keep mixed", "COLUMN=VALUE"),
        ("--city . --area east --containers containers.csv --keep a=b", "lacks these columns: a"),
        ("--city . --area east --containers containers.csv --keep fraction=x", "mixed, glass"),
    ],
)
def test_bad_input_exits_with_its_cause_and_writes_nothing(city, cli, monkeypatch, flags, cause):
    monkeypatch.setenv("GAP_PLANNER_OFFLINE", "1")
    code, out, err = cli("build", *flags.split(), "-o", "unused")
    assert (code, out) == (1, "")
    assert cause in err
    assert not (city / "unused").exists()


def test_pocitos_has_its_residents_containers_and_walk(shared, build):
    instance, _ = build("--area POCITOS --city", shared / "cities" / "montevideo")
    assert instance.residents == pytest.approx(67_992, rel=0.01)
    assert instance.today.counts.sum() == 395
    street = instance.under("street")
    walk_m, generators = assign(street, street.today).walk_m, instance.generators
    assert generators.residents[~generators.outside & ~(walk_m <= 150)].sum() < 200
    assert {"container_id", "circuit_id"} == instance.containers[0].labels.keys()
    assert instance.distances.metres.min() > 0


def test_a_preset_uses_the_configured_cities_and_area_means_the_neighbourhood(
    shared, build, monkeypatch
):
    monkeypatch.setenv("GAP_PLANNER_CITIES", str(shared / "cities"))
    monkeypatch.setenv("GAP_PLANNER_OFFLINE", "1")
    centre, _ = build("--preset villa-espanola --detail corners")
    whole, _ = build("--area villa-espanola --detail corners --city", shared / "cities")
    assert centre.residents == pytest.approx(7_100, rel=0.02)
    assert whole.residents == pytest.approx(23_471, rel=0.001)


@pytest.mark.parametrize(("flags", "count"), [("", 832), ("--fraction glass", 88)])
def test_valencia_s_list_gives_one_fraction_with_no_filter(shared, build, flags, count):
    instance, said = build(
        f"--residents 40000 --detail corners {flags}",
        *("--osm", shared / "samples" / "osm" / "valencia.osm"),
        *("--containers", shared / "samples" / "containers" / "valencia_res_contenedor.CSV"),
    )
    assert instance.today.counts.sum() == count
    assert "almost no residential buildings" in said
