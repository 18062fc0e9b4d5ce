"""Straight-line geometry, good over the few kilometres of a neighbourhood."""

import numpy as np

from gapcore.files.plan import METRES_PER_DEGREE
from gapcore.model import Instance
from gapcore.model.arrays import Floats


def xy_m(instance: Instance, lon: Floats, lat: Floats) -> Floats:
    """Rows of metres east and north of the area's first site."""
    lon0, lat0 = instance.sites.lon[0], instance.sites.lat[0]
    east = (lon - lon0) * np.cos(np.radians(lat0))
    return np.column_stack([east, lat - lat0]) * METRES_PER_DEGREE
