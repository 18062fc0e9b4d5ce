"""An upload is read by itself. The files that these ones point to are made here."""

import contextlib
import sqlite3

import pytest
from pyproj import CRS

from gapcore.errors import GapError
from gapcore.readers.layers import CrsNeededError, layer, read_layer
from tests.support.layers import assert_whole, containers, placed, written
from tests.support.saved import archive, upload


@pytest.fixture
def other_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("server") / "other.geojson"
    containers().to_file(path)
    return path


@pytest.mark.parametrize("name", ["a.vrt", "a.shp", "a.gpkg", "a.geojson", "a.kml", "a.csv"])
def test_a_virtual_layer_is_not_followed_under_any_name(other_file, name):
    vrt = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other_file}'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    for file in (upload(vrt, name), upload(archive({name: vrt, "a.shx": vrt}))):
        with pytest.raises(GapError, match=r"not a kind of file|damaged|no table or map"):
            read_layer(file)


def test_a_path_in_a_file_is_only_text(other_file):
    with pytest.raises(GapError, match="no rows"):
        read_layer(upload(str(other_file), str(other_file)))


def test_kml_links_and_entities_are_not_followed(other_file):
    link = f"<kml><NetworkLink><Link><href>{other_file}</href></Link></NetworkLink></kml>"
    with pytest.raises(GapError, match="holds no places"):
        read_layer(upload(link))
    entity = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{other_file}">]><kml>&e;</kml>'
    for encoding in ("utf-8", "utf-16"):
        with pytest.raises(GapError, match="XML entities"):
            read_layer(upload(entity.encode(encoding)))


def test_a_zip_writes_nothing_where_its_paths_point(tmp_path, other_file):
    files = written(containers(), tmp_path / "a.shp")
    assert_whole(placed(archive({f"{other_file.parent}/{name}": files[name] for name in files})))
    assert list(other_file.parent.iterdir()) == [other_file]


def test_zips_are_opened_only_two_deep():
    twice = archive({"a.zip": archive({"a.geojson": containers().to_json()})})
    assert_whole(placed(twice))
    with pytest.raises(GapError, match="not a kind of file"):
        placed(archive({"a.zip": twice}))


def test_a_geopackage_is_read_without_its_views(tmp_path):
    containers().to_file(tmp_path / "a.gpkg", layer="stored")
    with contextlib.closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.executescript(
            "CREATE VIEW computed AS SELECT * FROM stored;"
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('computed', 'features');"
            "PRAGMA journal_mode = WAL;"
        )
    content = (tmp_path / "a.gpkg").read_bytes()
    assert read_layer(upload(content)).parts == ("stored",)
    assert_whole(placed(content))


def test_a_coordinate_system_cannot_name_a_file(tmp_path, other_file):
    files = written(containers(25830), tmp_path / "a.shp")
    with_grid = f"+proj=utm +zone=30 +ellps=GRS80 +nadgrids={other_file}"
    for text in (with_grid, CRS(with_grid).to_wkt(), CRS(with_grid).to_wkt("WKT1_GDAL")):
        with pytest.raises(GapError, match="not a known coordinate system"):
            placed(archive(files), crs=text)
        with pytest.raises(CrsNeededError):
            placed(archive(files | {"a.prj": text}))


def test_endlessly_nested_shapes_count_as_no_position():
    nested = "GEOMETRYCOLLECTION(" * 50_000 + "POINT(1 1)" + ")" * 50_000
    assert placed(f"id;wkt\n1;POINT (1 2)\n2;{nested}\n").left_out == {"no_coordinates": 1}


@pytest.mark.parametrize("name", ["a.csv", "a.geojson", "a.gpkg", "a.kml", "a.shp"])
def test_too_many_rows_are_refused_in_every_format(tmp_path, monkeypatch, name):
    monkeypatch.setattr(layer, "MAX_LAYER_ROWS", 2)
    with pytest.raises(GapError, match="more than 2 rows"):
        read_layer(upload(archive(written(containers(), tmp_path / name))))
