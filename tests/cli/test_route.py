import csv
import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from gapcore.formats.instance import write_instance
from gapcore.model.ground import METRES_PER_DEGREE
from tests.support.roads import on_roads

BLOCK = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]


@pytest.fixture
def route(cli, tmp_path):
    """Route s0 to s3 round a one-way block. s3 is far from it."""

    def run(name, **changes):
        instance = on_roads([(60, 0), (20, 0), (50, 100), (150, 50)], one_way=[BLOCK])
        sites = replace(instance.sites, street=("=1+1", "A <b> & \x01c", "", ""))
        write_instance(replace(instance, sites=sites, credits=("A credit",), **changes), tmp_path)
        plan = tmp_path / "plan.csv"
        plan.write_text("site,bin,count\n" + "".join(f"s{k},j1,1\n" for k in range(4)))
        return *cli("route", tmp_path, plan, "-o", tmp_path / name), tmp_path / name

    return run


def test_the_csv_lists_the_stops_in_order_and_a_stranded_one_is_named(route):
    code, out, err, path = route("route.CSV")
    rows = list(csv.DictReader(path.read_text().splitlines()))
    assert [(row["order"], row["site"], row["reachable"]) for row in rows] == [
        ("1", "s0", "yes"),
        ("2", "s3", "no"),
        ("3", "s2", "yes"),
        ("4", "s1", "yes"),
    ]
    assert float(rows[0]["lon"]) * METRES_PER_DEGREE == pytest.approx(60, abs=0.1)
    assert rows[0]["street"] == "'=1+1"
    assert (code, "0.50 km" in out, "cannot reach the stop at s3" in err) == (0, True, True)


def test_the_geojson_has_the_closed_line_the_stops_and_the_credits(route):
    data = json.loads(route("route.geojson")[-1].read_text())
    driven, *stops = data["features"]
    points = np.array(driven["geometry"]["coordinates"]) * METRES_PER_DEGREE
    assert np.hypot(*np.diff(points, axis=0).T).sum() == pytest.approx(400, abs=0.2)
    assert driven["properties"]["route_m"] == pytest.approx(500, abs=0.2)
    assert [stop["properties"]["site"] for stop in stops] == ["s0", "s3", "s2", "s1"]
    assert (data["credits"], data["notes"][0]) == (["A credit"], "The streets are made up.")


def test_the_gpx_has_waypoints_and_a_closed_track(route):
    gpx = ElementTree.parse(route("route.gpx")[-1])
    names = [name.text for name in gpx.iterfind("{*}wpt/{*}name")]
    assert names == ["1. s0", "2. s3", "3. s2", "4. s1"]
    assert gpx.findall("{*}wpt/{*}desc")[-1].text == "A <b> &  c"
    first, *_, last = gpx.iterfind("{*}trk/{*}trkseg/{*}trkpt")
    assert first.attrib == last.attrib


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [("route.kml", {}, "must end in one of"), ("route.csv", {"roads": None}, "without its roads")],
)
def test_what_cannot_be_written_is_refused(route, name, changes, cause):
    code, _, err, path = route(name, **changes)
    assert (code, cause in err, path.exists()) == (1, True, False)
