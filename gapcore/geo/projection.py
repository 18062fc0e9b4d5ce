"""Metres east and north of an area's centre."""

from typing import Any

import numpy as np
import shapely
from pyproj import Proj

from gapcore.model.arrays import Floats

DEGREE_DECIMALS = 6  # about 10 cm


class Projection:
    """Equal-area and centred on the area, so that no zone edge or high latitude distorts it."""

    def __init__(self, around: shapely.Geometry) -> None:
        west, south, east, north = around.bounds
        self._proj = Proj(
            proj="laea", lon_0=(west + east) / 2, lat_0=(south + north) / 2, ellps="WGS84"
        )

    def to_metres(self, geometry: Any) -> Any:
        """One geometry, or an array of them."""
        return shapely.transform(geometry, lambda points: np.column_stack(self._proj(*points.T)))

    def to_degrees(self, geometry: Any) -> Any:
        return shapely.transform(geometry, self.lon_lat)

    def lon_lat(self, xy: Floats) -> Floats:
        return np.column_stack(self._proj(xy[:, 0], xy[:, 1], inverse=True)).round(DEGREE_DECIMALS)
