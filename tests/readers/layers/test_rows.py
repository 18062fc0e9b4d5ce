"""No row of a file is lost without a reason, and a part of a list never passes for the whole."""

import json
import sqlite3
from dataclasses import replace
from pathlib import Path

import pytest
import shapely
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from gapcore.errors import GapError
from gapcore.readers.layers import place, read_boundary, read_layer, topojson
from gapcore.readers.upload import Upload
from tests.support.layers import assert_whole, containers, placed
from tests.support.saved import text, upload

# Cells of data that read like a column's name, a title, a footer or a comment.
TRAPS = ("N", "Y", "E", "East Parade", "Lipová x Dubová", "Total", "name", "lat", "2021", "# 4")
TRAPS += ("Source: survey", "Glass", "Residual", "removed", "-", "", "n/a")
TITLES = (["City of Example"], ["Updated", "2024"], ["North and East"], ["X = east", "Y = north"])


@st.composite
def lists(draw):
    """A file's rows, and which of them have a position."""
    width = draw(st.integers(1, 4))
    header = draw(st.sampled_from([["X", "Y"], ["lon", "lat"], ["Longitud", "Latitud"]]))
    header = (
        header
        + draw(st.sampled_from([["a", "b", "c", "d"], ["2020", "2021", "2022", "2023"]]))[:width]
    )
    cells = st.lists(st.sampled_from(TRAPS), min_size=width, max_size=width)
    located = [*draw(st.lists(st.booleans(), max_size=5)), True]
    located = draw(st.permutations(located))
    rows = [
        [f"15.00{k}52", f"49.50{k}03", *draw(cells)] if known else ["", "n/a", *draw(cells)]
        for k, known in enumerate(located)
    ]
    order = draw(st.permutations(range(width + 2)))
    table = [[row[k] for k in order] for row in (header, *rows)]
    titles = draw(st.lists(st.sampled_from(TITLES), max_size=2))
    footer = draw(st.sampled_from([[], [["Source: made up"]]]))
    return [*titles, *table, *footer], table[0], sum(located)


@settings(max_examples=60, phases=(Phase.generate,))
@given(listed=lists(), separator=st.sampled_from(",;\t"))
def test_every_row_is_read_or_counted_as_left_out(listed, separator):
    rows, header, located = listed
    layer = read_layer(upload(text(rows, separator)))
    assert layer.columns == tuple(header)
    skipped = [line for lines in layer.table.skipped.values() for line in lines]
    lines = [*skipped, *layer.table.cells.index, rows.index(header) + 1]
    assert sorted(lines) == list(range(1, len(rows) + 1))
    assert len(place(layer, layer.guess).frame) == located
    found = place(layer, replace(layer.guess, fraction="general"))
    assert len(found.frame) + sum(found.left_out.values()) == found.rows == len(layer)
    assert len(found.reasons()) == len(found.left_out)


def test_a_file_with_no_header_keeps_its_first_row():
    found = placed("40.42299,-3.71103,N,East Parade\n40.40996,-3.71390,Y,X\n")
    assert len(found.frame) == 2


def test_rows_that_were_sorted_above_the_header_are_read():
    found = placed("1,-3.71103,40.42299\n2,-3.71390,40.40996\nid,lon,lat\n3,-3.70212,40.41875\n")
    assert found.frame.index.tolist() == [1, 2, 4]


def test_years_can_be_a_header():
    square = '"POLYGON ((1 1, 2 1, 2 2, 1 1))"'
    found = placed(f"zone,2022,2023,wkt\nA,400,420,{square}\n", residents_column="2023")
    assert found.frame["residents"].tolist() == [420]


def test_the_lines_that_are_no_rows_are_named():
    found = placed("Our bins\nlon,lat,id\n[deg],[deg],-\n1.5,2.5,a\n1.6,2.6,b\nSource: us\n")
    assert [str(note.message)[-3:] for note in found.notes] == [" 1.", " 3.", " 6."]


def test_an_old_excel_file_is_read_with_its_line_numbers():
    content = (Path(__file__).parents[2] / "fixtures/files/made-up.xls").read_bytes()
    assert_whole(placed(content))
    assert placed(content).frame.index.tolist() == [5, 6, 7]


FEATURES = json.loads(containers().to_json())
RECORDS = [{"lon": 1.5, "lat": 2.5 + k} for k in range(3)]


@pytest.mark.parametrize(
    ("reply", "warning"),
    [
        (FEATURES | {"totalFeatures": 840}, "only 3 of 840 rows (totalFeatures)"),
        (FEATURES | {"numberMatched": "9", "numberReturned": 3}, "only 3 of 9"),
        (FEATURES | {"properties": {"exceededTransferLimit": True}}, "there are more"),
        (FEATURES | {"links": [{"rel": "next", "href": "a"}]}, "there are more (links)"),
        ({"result": {"records": RECORDS, "total": 4}}, "only 3 of 4"),
        ({"total_count": 70, "results": RECORDS}, "only 3 of 70"),
        ({"value": RECORDS, "@odata.nextLink": "a"}, "there are more"),
        ({"data": RECORDS, "meta": {"pagination": {"pageCount": 2}}}, "there are more"),
        (FEATURES | {"totalFeatures": "unknown", "exceededTransferLimit": False}, None),
        ({"result": {"records": RECORDS, "total": 3, "_links": {"next": "a"}}}, None),
        ({"count": 3, "next": None, "results": RECORDS}, None),
        ({str(k): row | {"count": 9} for k, row in enumerate(RECORDS)}, None),
    ],
)
def test_one_page_of_a_longer_list_is_warned_of(reply, warning):
    warnings = [str(note.message) for note in placed(reply).notes if note.warning]
    assert [warning in each for each in warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    "script",
    [
        "var bins = %s;\n",
        "// exported\n/* by hand */\nconst data=%s",
        "export default %s;",
        "window.app.layer = %s;",
        "callback(%s);",
    ],
)
def test_geojson_inside_a_script_is_read(script):
    assert_whole(placed(script % json.dumps(FEATURES, indent=1)))


def test_overpass_gives_one_row_for_each_mapped_thing():
    bins = {"amenity": "waste_disposal"}
    corners = [
        {"type": "node", "id": k, "lon": 1 + k % 2 / 1e4, "lat": 2 + k / 1e4} for k in (1, 2, 3)
    ]
    corners[0]["tags"] = {"barrier": "gate"}
    elements = [
        {"type": "way", "id": 1, "nodes": [1, 2, 3, 1], "tags": bins},
        {"type": "way", "id": 2, "center": {"lon": 1.1, "lat": 2.1}, "nodes": [8, 9], "tags": bins},
        {"type": "node", "id": 4, "lon": 1.2, "lat": 2.2, "tags": bins | {"waste": "litter"}},
        {"type": "node", "id": 5, "lon": 1.3, "lat": 2.3, "tags": {"amenity": "recycling"}},
        {
            "type": "node",
            "id": 6,
            "lon": 1.4,
            "lat": 2.4,
            "tags": {
                "amenity": "recycling",
                "recycling:glass_bottles": "yes",
                "recycling:paper": "no",
            },
        },
    ]
    found = placed({"elements": elements + corners}, fraction="general")
    assert found.frame.geom_type.tolist() == ["Polygon", "Point"]
    assert found.left_out == {"other_fraction": 2, "unknown_fraction": 1}
    assert found.fractions == {"general": 2, "glass": 1}
    assert "corners of a shape were ignored: 3" in str(found.notes[0].message)


TOPOLOGY = {
    "type": "Topology",
    "transform": {"scale": [0.001, 0.002], "translate": [15, 49]},
    "arcs": [
        [[1, 0], [0, 1]],
        [[1, 1], [-1, 0], [0, -1], [1, 0]],
        [[1, 0], [1, 0], [0, 1], [-1, 0]],
    ],
    "objects": {
        "wards": {
            "type": "GeometryCollection",
            "geometries": [
                {"type": "Polygon", "arcs": [[0, 1]], "properties": {"name": "West"}},
                {"type": "MultiPolygon", "arcs": [[[2, -1]]], "properties": {"name": "East"}},
            ],
        }
    },
}


def test_topojson_is_read_with_its_shared_arcs():
    assert placed(TOPOLOGY).frame["name"].tolist() == ["West", "East"]
    assert read_boundary(upload(TOPOLOGY)).equals(shapely.box(15, 49, 15.002, 49.002))


def test_topojson_that_is_damaged_or_swells_is_refused(monkeypatch):
    with pytest.raises(GapError, match="damaged"):
        placed(TOPOLOGY | {"arcs": []})
    monkeypatch.setattr(topojson, "MAX_POSITIONS", 10)
    with pytest.raises(GapError, match="more than 10 elements"):
        placed(TOPOLOGY)


def test_a_geopackage_needs_nothing_that_an_old_or_defensive_sqlite_lacks(tmp_path, monkeypatch):
    class Restricted(sqlite3.Connection):
        serialize = deserialize = None

        def execute(self, sql, *values):
            assert not any(word in sql for word in ("writable_schema", "table_list", "xinfo"))
            assert "sqlite_master" not in sql or sql.startswith("SELECT")
            return super().execute(sql, *values)

    containers().to_file(tmp_path / "a.gpkg")
    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda *a, **k: connect(*a, **k, factory=Restricted))
    layer = read_layer(Upload.from_path(tmp_path / "a.gpkg"))
    assert_whole(place(layer, layer.guess))
