"""Three made-up containers, and the GIS files that could hold them."""

from dataclasses import replace

import geopandas
import numpy as np
import shapely

from gapcore.readers.layers import place, read_layer
from tests.support.saved import upload

LON_LAT = np.array([[-3.711037, 40.422991], [-3.713901, 40.409966], [-3.70212, 40.41875]])
STREETS = ["Peñón", "José Martí, 2", "Río Seco"]
AREA = shapely.box(-3.72, 40.40, -3.69, 40.43)


def containers(crs=4326):
    columns = {"calle": STREETS, "cantidad": [2, 1, 3]}
    return geopandas.GeoDataFrame(columns, geometry=shapely.points(LON_LAT), crs=4326).to_crs(crs)


def coordinates(crs):
    return containers(crs).get_coordinates().to_numpy()


def written(frame, path, **options):
    """Every file in the folder, once the frame is saved there."""
    usual = {".kml": {"driver": "KML"}, ".csv": {"GEOMETRY": "AS_WKT"}}.get(path.suffix, {})
    frame.to_file(path, **usual, **options)
    return {file.name: file.read_bytes() for file in path.parent.iterdir()}


def placed(content, area=None, **corrections):
    layer = read_layer(upload(content))
    return place(layer, replace(layer.guess, **corrections), area)


def assert_in_place(found, tolerance=1e-6):
    np.testing.assert_allclose(found.frame.get_coordinates(), LON_LAT, rtol=0, atol=tolerance)


def assert_whole(found):
    assert_in_place(found)
    assert found.frame["name"].tolist() == STREETS
    assert found.frame["count"].tolist() == [2, 1, 3]
    assert found.left_out == {}
