import bz2
import gzip

import numpy as np
import osmium
import pytest
import shapely

from gapcore.builder.build import instance_from_request
from gapcore.builder.request import Request
from gapcore.errors import GapError
from gapcore.paths import DATA_DIR
from gapcore.progress import Progress
from gapcore.readers.osm import formats
from gapcore.readers.osm.file import osm_extent, read_map, street_outline
from gapcore.readers.upload import Upload
from tests.support.towns import Town, at, box, line, osm_xml, square

AREA = box(-50, -200, 500, 200)


def read(upload, area=AREA):
    return read_map(upload, area, 500, Progress())


@pytest.fixture
def town():
    town = Town()
    town.way(line((0, 0), (40, 0), (80, 0), (120, 0), (160, 0)), highway="residential", name="Ñu")
    town.way(square(10, 10, 10), building="house")
    return town


def as_pbf(xml, folder):
    with osmium.SimpleWriter(folder / "town.pbf") as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(xml, "osm")):
            writer.add(item)
    return (folder / "town.pbf").read_bytes()


@pytest.mark.parametrize("form", ["gz", "bz2", "pbf", "utf-16", "ways first", "edited"])
def test_every_form_of_a_file_reads_the_same_whatever_its_name(town, form, tmp_path):
    xml = osm_xml(town.elements)
    content = {
        "gz": gzip.compress(xml),
        "bz2": bz2.compress(xml),
        "pbf": as_pbf(xml, tmp_path),
        "utf-16": xml.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
        "ways first": osm_xml(town.elements[::-1]),
        "edited": xml.replace(b' id="', b' id="-').replace(b' ref="', b' ref="-'),
    }[form]
    found, expected = read(Upload("map", content)), read(town.upload())
    assert found.streets.names == ("Ñu",)
    assert found.streets.lines.tolist() == expected.streets.lines.tolist()
    assert found.floor_m2 == pytest.approx([100], rel=0.01)


def test_a_clipped_way_is_split_and_not_bridged(town):
    missing = town.node(at(80, 0))
    kept = [e for e in town.elements if (e["type"], e["id"]) != ("node", missing)]
    lines = read(Upload("clipped.osm", osm_xml(kept))).streets.lines
    assert shapely.get_num_points(lines).tolist() == [2, 2]


def test_the_rings_of_a_square_are_not_streets(town):
    town.multipolygon(square(0, 30, 50), square(10, 40, 9), highway="pedestrian", name="Square")
    assert read(town.upload()).streets.names == ("Ñu",)


def test_homes_are_weighted_by_floor_area_and_other_buildings_are_not_homes(town):
    town.way(square(30, 10, 10), building="yes", **{"building:levels": "3"})
    town.multipolygon(square(50, 10, 30), square(60, 20, 10), building="apartments", height="6 m")
    town.way(square(100, 10, 4), building="yes")
    town.way(square(110, 10, 20), building="church")
    town.way(square(135, 10, 20), building="yes", shop="supermarket")
    town.way(square(200, 0, 100), landuse="industrial")
    town.way(square(220, 20, 30), building="yes")
    assert sorted(read(town.upload()).floor_m2) == pytest.approx([100, 300, 1600], rel=0.01)


def test_no_site_stands_on_a_path_but_people_walk_it(town):
    town.way(line((160, 0), (160, 120)), highway="steps")
    town.way(line((160, 120), (200, 120)), highway="residential")
    instance = instance_from_request(
        Request(name="", boundary=AREA, streets=town.upload(), residents=9)
    )
    assert np.unique(instance.sites.lat) == pytest.approx([at(0, 0)[1]], abs=2e-6)
    assert not instance.streets.cut_off.any()


def test_people_live_on_a_pedestrian_street_and_walk_out_to_a_site():
    town = Town()
    town.way(line((0, 0), (100, 0)), highway="residential")
    town.way(line((100, 0), (100, 100)), highway="pedestrian")
    instance = instance_from_request(
        Request(name="", boundary=AREA, streets=town.upload(), residents=80)
    )
    on_it = instance.generators.lat > at(0, 5)[1]
    assert instance.generators.residents[on_it].sum() == pytest.approx(40, abs=0.1)
    assert instance.sites.lat.max() < at(0, 5)[1]


def test_containers_in_the_map_are_a_fallback_with_a_warning(town):
    town.node(at(60, 3), amenity="waste_disposal")
    instance = instance_from_request(Request(name="", boundary=AREA, streets=town.upload()))
    assert instance.today.counts.sum() == 1
    assert any(n.warning and "probably incomplete" in str(n.message) for n in instance.notes)
    assert "OpenStreetMap contributors" in instance.credits[0]


def test_a_file_that_covers_part_of_the_area_says_so():
    upload = Upload.from_path(DATA_DIR / "karhula.osm.pbf")
    assert osm_extent(upload).bounds == pytest.approx((26.93, 60.52, 26.97, 60.54))
    half_out = read(upload, shapely.box(26.96, 60.53, 26.98, 60.535))
    assert "covers only 50%" in str(half_out.notes[-1].message)


def test_a_file_with_no_bounds_extends_as_far_as_its_streets(town):
    town.way(line((0, 0), (0, 90)), highway="residential")
    assert osm_extent(town.upload()).bounds == pytest.approx(box(0, 0, 160, 90).bounds, abs=1e-7)
    assert [len(points) for points in street_outline(town.upload())] == [2, 2]


@pytest.mark.parametrize("form", ["xml", "pbf", "bz2", "gz"])
def test_a_file_cut_short_is_refused(town, form, tmp_path):
    xml = osm_xml(town.elements)
    whole = {"xml": xml, "pbf": as_pbf(xml, tmp_path), "bz2": bz2.compress(xml)}
    with pytest.raises(GapError, match="damaged or incomplete"):
        read(Upload("cut", whole.get(form, gzip.compress(xml))[:-20]))


@pytest.mark.parametrize("form", ["pbf", "bz2"])
def test_a_file_that_unpacks_past_the_limit_is_refused(town, form, tmp_path, monkeypatch):
    monkeypatch.setattr(formats, "_LIMIT_BYTES", 100)
    xml = osm_xml(town.elements)
    with pytest.raises(GapError, match="unpacks to more than"):
        read(Upload("big", as_pbf(xml, tmp_path) if form == "pbf" else bz2.compress(xml)))


def test_another_kind_of_file_is_refused():
    with pytest.raises(GapError, match="not an OpenStreetMap file"):
        read(Upload("map.osm", b"lon,lat\n1,2\n"))


def test_helsinki_s_park_bins_are_not_containers(shared):
    upload = Upload.from_path(shared / "samples" / "osm" / "Helsinki.osm.pbf")
    assert len(read(upload, osm_extent(upload)).containers) == 0


def test_monaco_builds_inside_a_drawn_area(shared):
    upload = Upload.from_path(shared / "samples" / "osm" / "monaco_2023.osm.pbf")
    drawn = shapely.Polygon([(7.416, 43.732), (7.423, 43.732), (7.423, 43.738), (7.418, 43.738)])
    instance = instance_from_request(Request(name="Monaco", boundary=drawn, streets=upload))
    assert shapely.intersects_xy(drawn.buffer(1e-6), instance.homes.lon, instance.homes.lat).all()
    assert instance.reachable_m3 > 0.95 * instance.waste_m3
    assert np.min(instance.distances.metres) >= 1
