import pickle
from dataclasses import replace

import geopandas
import pytest
import shapely

from gapcore.errors import GapError
from gapcore.readers.layers import (
    ColumnsNeededError,
    CrsNeededError,
    place,
    propose_crs,
    read_layer,
)
from tests.support.layers import AREA, LON_LAT, assert_in_place, coordinates, placed
from tests.support.saved import text, upload

UTM = coordinates(25830)


def table(header, xy):
    return text([header, *xy.tolist()], ";", ",")


def angle(degrees, sides):
    minutes, seconds = divmod(abs(degrees) * 3600, 60)
    return f"{minutes // 60:.0f}° {minutes % 60:.0f}' {seconds:.3f}\" {sides[int(degrees < 0)]}"


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ("Longitude", "Latitude"),
        ("LONGITUD", "LATITUD"),
        ("Longitudine", "Latitudine"),
        ("Längengrad", "Breitengrad"),
        ("Geogr. Länge", "Geogr. Breite"),
        ("LONG_X_4326", "LAT_Y_4326"),
        ("geo_epgs_4326_lon", "geo_epgs_4326_lat"),
        ("Coordenada X", "Coordenada Y"),
        ("Coordonnée X (WGS84)", "Coordonnée Y (WGS84)"),
        ("Coordinate X", "Coordinate Y"),
        ("POINT_X", "POINT_Y"),
        ("xcoord", "ycoord"),
        ("posX", "posY"),
        ("XLong", "YLat"),
        ("wgs84lon", "wgs84lat"),
        ("Rechtswert", "Hochwert"),
        ("Easting", "Northing"),
        ("UTM Este", "UTM Norte"),
        ("E", "N"),
    ],
)
def test_coordinate_columns_are_found_by_name_in_either_order(x, y):
    assert_in_place(placed(table([x, y], LON_LAT)))
    assert_in_place(placed(table([y, x], LON_LAT[:, ::-1])))


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("WKT", "POINT ({x} {y})".format),
        ("SHAPE", "point z({x} {y} 650)".format),
        ("geom", "MULTIPOINT (({x} {y}))".format),
        ("geom", lambda x, y: shapely.Point(x, y).wkb_hex),
        ("geo_shape", '{{"type": "Point", "coordinates": [{x}, {y}]}}'.format),
        ("Geo Point", "{y}, {x}".format),
        ("Location 1", "Main St 4\n({y}, {x})".format),
        ("lon_lat", "{x} {y}".format),
        ("Coordenadas", lambda x, y: f"{y}; {x}".replace(".", ",")),
        ("GPS", lambda x, y: f"{angle(y, 'NS')} {angle(x, 'EW')}"),
    ],
)
def test_a_position_is_found_in_one_cell(title, cell):
    rows = [[row, cell(x=x, y=y)] for row, (x, y) in enumerate(LON_LAT.tolist())]
    assert_in_place(placed(text([["id", title], *rows])))


def test_degrees_may_have_minutes_and_seconds():
    rows = [[angle(x, "EO"), angle(y, "NS")] for x, y in LON_LAT]
    assert_in_place(placed(text([["Longitud", "Latitud"], *rows])))


def test_columns_with_no_name_are_read_with_a_warning():
    found = placed(text(LON_LAT[:, ::-1].tolist()))
    assert_in_place(found)
    assert "which coordinate is the latitude" in str(found.notes[0].message)


def test_geojson_turned_into_a_table_has_the_longitude_first():
    assert_in_place(placed(table(["geometry/coordinates/0", "geometry/coordinates/1"], LON_LAT)))


def test_whole_degrees_count_only_under_a_name_that_says_so():
    assert placed("lat,lon\n40,-3\n").frame.total_bounds[:2].tolist() == [-3, 40]
    with pytest.raises(ColumnsNeededError):
        placed("x,y\n40,3\n")


def test_degrees_are_preferred_unless_they_are_mostly_missing():
    rows = [[*utm, *degrees] for utm, degrees in zip(UTM.tolist(), LON_LAT.tolist(), strict=True)]
    header = ["X", "Y", "lon", "lat"]
    assert read_layer(upload(text([header, *rows]))).guess.x_column == "lon"
    rows[0][2:] = rows[1][2:] = 0, 0
    assert read_layer(upload(text([header, *rows]))).guess.x_column == "X"


def test_the_size_of_a_bin_is_not_taken_for_its_position():
    rows = [[1.5, 1.2, *xy] for xy in LON_LAT.tolist()]
    assert_in_place(placed(text([["Länge", "Breite", "x", "y"], *rows])))


def test_coordinates_that_cannot_be_read_are_quoted():
    with pytest.raises(ColumnsNeededError, match=r"Columns lon and lat .* “\(3.7\)” and “40.4”"):
        placed("lat,lon\n40.4,(3.7)\n")


def test_a_file_with_no_position_asks_for_the_columns():
    with pytest.raises(ColumnsNeededError, match="Its columns are: calle, a, b"):
        placed("calle,a,b\nMayor,439955,4472467\n")
    assert_in_place(placed(table(["a", "b"], UTM), x_column="A", y_column="B", crs="25830"))


@pytest.mark.parametrize(("xy", "crs"), [(LON_LAT, None), (UTM, "EPSG:25830")])
def test_swapped_axes_are_noticed_and_told(xy, crs):
    found = placed(table(["x", "y"], xy[:, ::-1]), AREA, crs=crs)
    assert_in_place(found)
    assert found.swapped
    assert "were swapped" in str(found.notes[0].message)
    kept = placed(table(["x", "y"], xy[:, ::-1]), AREA, crs=crs, swap_axes=False)
    assert kept.frame.empty


def test_a_latitude_past_the_pole_shows_a_swap_with_no_area():
    assert placed("lon,lat\n35.68,139.76\n").frame.total_bounds[0] == 139.76


def test_one_row_the_wrong_way_round_does_not_turn_the_rest():
    found = placed(table(["x", "y"], LON_LAT) + "40,41;-3,71\n", AREA)
    assert (found.swapped, found.left_out) == (False, {"outside": 1})


def test_projected_coordinates_may_have_thousands_separators():
    rows = [[f"{value:,.0f}".replace(",", ".") for value in xy] for xy in UTM]
    assert_in_place(placed(text([["X", "Y"], *rows], ";"), crs="EPSG:25830"), 1e-5)


def test_a_system_named_in_a_title_or_a_cell_is_used():
    assert_in_place(placed(table(["x_25830", "y_25830"], UTM)))
    assert_in_place(
        placed(text([["id", "geom"], *([1, f"SRID=25830;POINT({x} {y})"] for x, y in UTM)]))
    )


def test_a_projected_system_is_not_applied_to_degrees():
    found = placed(table(["x", "y"], LON_LAT), crs="EPSG:25830")
    assert_in_place(found)
    assert "was not used" in str(found.notes[0].message)


def test_an_unnamed_system_is_asked_for_even_when_proposals_exist():
    with pytest.raises(CrsNeededError, match="EPSG:25830") as asked:
        placed(table(["x", "y"], UTM), AREA)
    first, *others = pickle.loads(pickle.dumps(asked.value)).proposals
    assert (first.crs, first.inside) == ("EPSG:25830", 3)
    assert "EPSG:32630" in first.same_as
    assert 200 < next(p.shift_m for p in others if p.crs == "EPSG:23030") < 260
    with pytest.raises(CrsNeededError, match="Give its EPSG code"):
        placed(table(["x", "y"], UTM))


@pytest.mark.parametrize(
    ("lon", "lat", "code", "swap"),
    [
        (2.35, 48.85, 2154, False),  # Paris
        (11.57, 48.14, 31468, True),  # Munich, northing first
        (-8.61, 41.15, 3763, False),  # Porto, with negative values
        (-8.72, 42.23, 25830, False),  # Vigo, outside the zone
        (-73.98, 40.75, 2263, False),  # New York, in feet
        (12.49, 41.9, 3857, False),  # Rome, from a web map
    ],
)
def test_a_proposal_puts_the_rows_where_they_belong(lon, lat, code, swap):
    spot = geopandas.GeoSeries([shapely.Point(lon, lat)], crs=4326)
    xy = spot.to_crs(code).get_coordinates().to_numpy()[:, :: -1 if swap else 1]
    layer, area = read_layer(upload(table(["x", "y"], xy))), spot[0].buffer(0.01)
    proposals = propose_crs(layer, layer.guess, area)
    right = next(p for p in proposals if f"EPSG:{code}" in (p.crs, *p.same_as))
    found = place(layer, replace(layer.guess, crs=right.crs, swap_axes=right.swap_axes), area)
    assert found.frame.total_bounds[:2] == pytest.approx([lon, lat], abs=5e-5)


@pytest.mark.parametrize("crs", ["EPSG:99999", "UTM", "EPSG:5703"])
def test_an_unknown_system_is_refused(crs):
    with pytest.raises(GapError, match="not a known coordinate system"):
        placed(table(["x", "y"], UTM), crs=crs)
