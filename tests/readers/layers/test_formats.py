import json

import geopandas
import pytest
import shapely

from gapcore.errors import GapError
from gapcore.readers.layers import CrsNeededError, place, read_boundary, read_layer
from tests.support.layers import (
    AREA,
    LON_LAT,
    STREETS,
    assert_in_place,
    assert_whole,
    containers,
    coordinates,
    placed,
    written,
)
from tests.support.saved import archive, every_way, text, upload, workbook

HEADER = ["calle", "cantidad", "lon", "lat"]
ROWS = [[s, n, *xy] for s, n, xy in zip(STREETS, [2, 1, 3], LON_LAT.tolist(), strict=True)]
RING = shapely.box(-3.72, 40.40, -3.69, 40.43) - shapely.box(-3.71, 40.41, -3.70, 40.42)


def each(record):
    return [record({"calle": s, "cantidad": n}, x, y) for s, n, x, y in ROWS]


def kml(placemarks):
    return f'<?xml version="1.0" encoding="UTF-8"?><kml><Document>{placemarks}</Document></kml>'


@every_way
def test_a_table_reads_the_same_however_it_was_saved(save):
    assert_whole(placed(save([HEADER, *ROWS])))


@pytest.mark.parametrize(
    ("name", "crs", "options"),
    [
        ("a.geojson", 4326, {}),
        ("a.geojson", 25830, {}),
        ("a.geojsonl", 4326, {"driver": "GeoJSONSeq"}),
        ("a.gpkg", 25830, {}),
        ("a.kml", 4326, {}),
    ],
)
def test_a_gis_file_reads_bare_or_zipped(tmp_path, name, crs, options):
    content = written(containers(crs), tmp_path / name, **options)[name]
    assert_whole(placed(content))
    assert_whole(placed(archive({name: content})))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("without", ["", "cpg"])
def test_a_zipped_shapefile_reads_in_any_encoding(tmp_path, encoding, without):
    files = written(containers(25830), tmp_path / "a.shp", encoding=encoding)
    kept = {f"data/{name.upper()}": files[name] for name in files if name[2:] != without}
    assert_whole(placed(archive(kept)))


def test_a_shapefile_may_define_its_own_system_or_none(tmp_path):
    own = "+proj=tmerc +lon_0=-3.6 +lat_0=40 +x_0=70000 +ellps=GRS80"
    files = written(containers(own), tmp_path / "a.shp")
    assert_whole(placed(archive(files)))
    del files["a.prj"]
    with pytest.raises(CrsNeededError):
        placed(archive(files))


@pytest.mark.parametrize(
    "document",
    [
        each(lambda a, x, y: {**a, "location": {"latitude": str(y), "longitude": str(x)}}),
        each(lambda a, x, y: {"recordid": x, "fields": {**a, "geo_point_2d": [y, x]}}),
        each(lambda a, x, y: {**a, "coordinates": [x, y]}),
        each(lambda a, x, y: {**a, "the_geom": {"type": "Point", "coordinates": [x, y]}}),
        {"elements": each(lambda a, x, y: {"type": "node", "lat": y, "lon": x, "tags": a})},
        {"fields": [{"id": title} for title in HEADER], "records": ROWS},
        {"meta": {"view": {"columns": [{"name": title} for title in HEADER]}}, "data": ROWS},
        [HEADER, *ROWS],
        dict(zip("abc", each(lambda a, x, y: {**a, "lng": x, "lat": y}), strict=True)),
        {
            "spatialReference": {"wkid": 102100},
            "fields": [{"name": str(number)} for number in range(9)],
            "features": [
                {"attributes": attributes, "geometry": {"x": x, "y": y}}
                for attributes, (x, y) in zip(
                    each(lambda a, *_: a), coordinates(3857).tolist(), strict=True
                )
            ],
        },
    ],
)
def test_json_reads_as_portals_write_it(document):
    assert_whole(placed(document))


def test_kml_gives_its_folder_and_the_table_in_its_description():
    marks = "".join(
        f"<Placemark><gx:x/><description><![CDATA[<table><tr><td>calle</td><td><b>{s}</b></td></tr>"
        f"<tr><th>cantidad</th><td>{n}</td></tr></table>]]></description>"
        f"<Point><coordinates>\n {x}, {y},0 </coordinates></Point></Placemark>"
        for s, n, x, y in ROWS
    )
    content = kml(f"<Folder><name>Vidrio</name>{marks}</Folder>")
    assert_whole(placed(content))
    assert read_layer(upload(content)).values("folder") == {"Vidrio": 3}


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.kml", "a.shp", "a.csv"])
@pytest.mark.parametrize("shape", [RING, RING.boundary], ids=["polygon", "lines"])
def test_lines_and_polygons_keep_their_shape(tmp_path, name, shape):
    frame = geopandas.GeoDataFrame({"id": [1]}, geometry=[shapely.force_3d(shape)], crs=4326)
    (read,) = placed(archive(written(frame, tmp_path / name))).frame.geometry
    assert read.equals(shape)
    assert not read.has_z


def test_an_arcgis_ring_inside_another_is_a_hole():
    rings = [list(ring.coords) for ring in RING.boundary.geoms]
    assert read_boundary(upload({"features": [{"geometry": {"rings": rings}}]})).equals(RING)


def test_a_broken_feature_is_counted_and_spoils_no_other():
    data = json.loads(containers().to_json())
    bad = [None, {"type": "Point", "coordinates": []}, {"type": "Polygon", "coordinates": [[1]]}]
    data["features"] += [{"type": "Feature", "properties": None, "geometry": g} for g in bad]
    found = placed(data)
    assert_in_place(found)
    assert found.left_out == {"no_coordinates": 3}


def test_sheets_layers_and_zipped_files_can_be_chosen(tmp_path):
    containers().iloc[:1].to_file(tmp_path / "a.gpkg", layer="glass")
    package = written(containers(), tmp_path / "a.gpkg", layer="refuse")["a.gpkg"]
    book = workbook(One=[HEADER, *ROWS[:1]], All=[HEADER, *ROWS])
    zipped = archive({"b.csv": text([HEADER, *ROWS]), "a.gpkg": package})
    for content, part in (
        (package, "refuse"),
        (book, "All"),
        (zipped, "a.gpkg: refuse"),
        (zipped, "b.csv"),
    ):
        first, chosen = read_layer(upload(content)), read_layer(upload(content), part)
        assert (len(first), chosen.part) == (1, part)
        assert part in first.parts
        assert "several parts" in str(first.notes[0])
        assert_whole(place(chosen, chosen.guess))
        with pytest.raises(GapError, match="has no part other"):
            read_layer(upload(content), "other")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("lon,lat\n", "a header but no rows"),
        ({"type": "FeatureCollection", "features": []}, "is empty"),
        ({"error": "not found"}, "no list of rows"),
        ("// saved today\nvar a = [{b: 1}]", "stops being valid JSON at line 2"),
        ("<!DOCTYPE html><html>Not found</html>", "not a kind of file"),
        (kml("<Placemark>"), "damaged"),
        (archive({"map.pdf": "%PDF"}), "no table or map layer"),
        (b"\x00\x00\x27\x0a" + bytes(96), "Zip its .shp, .shx"),
        (archive({"a.shp": b"\x00\x00\x27\x0a", "a.shx": "x"}), "damaged"),
        (b"SQLite format 3\x00" + bytes(range(200)), "damaged"),
        ("lon,lat\n-3,71,40,42\n-3,72,40,41\n", "line 2: there are more cells"),
    ],
    ids=lambda value: value if isinstance(value, str) and value[0].islower() else "file",
)
def test_a_bad_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(GapError, match=cause):
        read_layer(upload(content))


@pytest.mark.parametrize(
    "shapes",
    [
        [AREA],
        [AREA.exterior],
        [shapely.box(-3.72, 40.40, -3.70, 40.43), shapely.box(-3.70, 40.40, -3.69, 40.43)],
        [AREA, shapely.Point(0.5, 0.5)],
    ],
)
def test_a_boundary_is_all_that_the_file_encloses(shapes):
    assert read_boundary(upload(geopandas.GeoSeries(shapes).to_json())).equals(AREA)


def test_a_projected_boundary_needs_its_system():
    outline = geopandas.GeoSeries([AREA], crs=4326).to_crs(25830)[0]
    file = upload(shapely.to_geojson(outline))
    assert read_boundary(file, "EPSG:25830").bounds == pytest.approx(AREA.bounds)
    with pytest.raises(CrsNeededError):
        read_boundary(file)


def test_points_are_no_boundary():
    with pytest.raises(GapError, match="holds no polygon"):
        read_boundary(upload(containers().to_json()))
