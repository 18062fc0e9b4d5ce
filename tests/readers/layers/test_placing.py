from dataclasses import replace

import pytest
import shapely

from gapcore.errors import GapError
from gapcore.readers.layers import Filter, place, positions, read_layer
from gapcore.readers.tables.table import AmbiguousNumberError
from tests.support.layers import AREA, placed
from tests.support.saved import text, upload

MIXED = """id,tipo,motivo,lon,lat
1,Resto,,-3.71,40.42
1,Resto,,-3.71,40.42
2,RESTO,,-3.71,40.42
3,Vidrio,,-3.70,40.41
4,Resto,obras,-3.70,40.42
5,Resto,,,
6,Resto,,0,0
7,Resto,,-3.70,404.2
8,Resto,,-3.50,40.42
9,Resto,,-3,70,40.41
"""
ACTIVE_REFUSE = (Filter("Tipo", ("resto",)), Filter("motivo", ("",)))


def column(title, cells, **corrections):
    rows = [[row, -3.71, 40.42, cell] for row, cell in enumerate(cells)]
    return placed(text([["id", "lon", "lat", title], *rows], ";", ","), **corrections)


def test_every_row_is_kept_or_counted_once_with_its_reason():
    found = placed(MIXED, AREA, filters=ACTIVE_REFUSE)
    assert found.frame.index.tolist() == [2, 4]
    assert found.rows == len(found.frame) + sum(found.left_out.values())
    assert list(map(str, found.reasons(outside=2, far=5))) == [
        "1 with more cells than the header",
        "2 filtered out",
        "3 with no coordinates",
        "3 outside the area",
        "1 repeated",
        "5 far from any street",
    ]


def test_repeated_rows_can_be_kept():
    found = placed(MIXED, AREA, filters=ACTIVE_REFUSE, keep_repeats=True)
    assert found.frame.index.tolist() == [2, 3, 4]


def test_a_filter_may_keep_nothing_but_must_name_a_column():
    none = (Filter("tipo", ()),)
    assert placed(MIXED, filters=none, count_column="id", capacity_column="id").frame.empty
    with pytest.raises(GapError, match="lacks these columns: estado"):
        placed(MIXED, filters=(Filter("estado", ("a",)),))


def test_a_layer_shows_its_rows_and_what_to_filter_by():
    layer = read_layer(upload(MIXED))
    assert layer.preview(2)["tipo"].to_dict() == {2: "Resto", 3: "Resto"}
    assert layer.categories()[:2] == ("tipo", "motivo")
    assert layer.values("motivo") == {"": 9, "obras": 1}


def test_a_correction_does_not_read_the_positions_again(monkeypatch):
    layer = read_layer(upload(MIXED))
    before = place(layer, layer.guess, AREA)
    monkeypatch.delattr(positions, "xy_from_columns")
    after = place(layer, replace(layer.guess, filters=ACTIVE_REFUSE), AREA)
    assert (len(before.frame), len(after.frame)) == (4, 2)


@pytest.mark.parametrize(
    ("title", "cells", "m3"),
    [
        ("Capacidad", ["3200", "3,2", "3.200", "1 100", "240"], [3.2, 3.2, 3.2, 1.1, 0.24]),
        ("Volume (L)", ["10", "1.100", "240.000"], [0.01, 1.1, 0.24]),
        ("volumen_m3", ["30", "2,400"], [30, 2.4]),
        ("Size", ["Iglú 3,0 m3", "Contenedor 1.100 l.", "5m³", "800 litros"], [3, 1.1, 5, 0.8]),
    ],
)
def test_sizes_are_read_in_litres_or_cubic_metres(title, cells, m3):
    assert column(title, cells, capacity_column=title).frame["capacity_m3"].tolist() == m3


def test_the_default_fills_sizes_that_cannot_be_read_and_a_note_counts_them():
    cells = ["1100", "", "0", "DIN 30.700", "2 x 1100 l", "9999999"]
    found = column("size", cells, capacity_column="size", default_capacity_m3=3)
    assert found.frame["capacity_m3"].tolist() == [1.1, 3, 3, 3, 3, 3]
    assert str(found.notes[0].message) == "5 rows have no usable number in column size."


def test_counts_are_whole_numbers():
    found = column("Nº de contenedores", ["2", "3 uds.", "0", "1,5", "-1"], default_count=1)
    assert found.frame["count"].tolist() == [2, 3, 0, 1, 1]


def test_a_default_needs_no_column_but_must_make_sense():
    assert placed(MIXED, default_space_m2=4).frame.columns.tolist() == ["space_m2", "geometry"]
    with pytest.raises(GapError, match="-4 is not a valid default"):
        placed(MIXED, default_space_m2=-4)


def test_residents_with_two_readings_are_asked_about():
    content = "lon;lat;Población\n-3.71;40.42;1.250\n-3.70;40.41;850\n"
    with pytest.raises(AmbiguousNumberError, match="could mean 1250"):
        placed(content)
    assert placed(content, decimal_mark=",").frame["residents"].tolist() == [1250, 850]


def test_the_name_of_a_town_is_not_its_population():
    assert "residents" not in column("Población", ["Madrid", "Getafe"]).frame


def test_a_multipoint_gives_a_row_for_each_point_and_keeps_its_residents():
    found = placed("wkt;residents\nMULTIPOINT (1.5 1, 2 2);10\nPOINT (3 3);7\n")
    assert found.frame["residents"].tolist() == [5, 5, 7]
    assert found.frame.geometry.x.tolist() == [1.5, 2, 3]


def test_a_polygon_that_crosses_itself_is_mended_and_not_cut_at_the_area():
    found = placed("wkt;id\nPOLYGON ((1 1, 3 3, 3 1, 1 3, 1 1));1\n", shapely.box(0, 0, 2, 2))
    (shape,) = found.frame.geometry
    assert (shape.is_valid, shape.area) == (True, 2)
