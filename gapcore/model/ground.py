"""Straight-line geometry, good over the few kilometres of a neighbourhood."""

from typing import Any

import numpy as np

from gapcore.model.arrays import Floats
from gapcore.model.instance import Instance
from gapcore.model.places import Sites

METRES_PER_DEGREE = 111_195.0
_SAME_SPOT_M = 10.0


def xy_m(instance: Instance, lon: Floats, lat: Floats) -> Floats:
    """Rows of metres east and north of the area's first site."""
    lon0, lat0 = instance.sites.lon[0], instance.sites.lat[0]
    east = (lon - lon0) * np.cos(np.radians(lat0))
    return np.column_stack([east, lat - lat0]) * METRES_PER_DEGREE


def misplaced_m(sites: Sites, rows: Any, lon: Floats, lat: Floats, slack_m: Any = 0.0) -> Floats:
    """How far each position is from its site; 0 where that is the same spot, or unknown."""
    east = (lon - sites.lon[rows]) * np.cos(np.radians(sites.lat[rows]))
    metres = np.hypot(east, lat - sites.lat[rows]) * METRES_PER_DEGREE
    return np.where(metres > _SAME_SPOT_M + slack_m, metres, 0.0)
