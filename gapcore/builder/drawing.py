"""The pieces of street that an instance keeps for its maps."""

import numpy as np
import shapely

from gapcore.builder.network import Network
from gapcore.geometry import Projection, touching
from gapcore.model import Streets
from gapcore.model.arrays import Bools, Ints

DRAWN_MARGIN_M = 120.0
OPEN_MARGIN_M = 300.0  # where there are neighbours, so that most of them stand on a street


def drawn_streets(
    network: Network,
    generator: Ints,
    cut_off: Bools,
    around: shapely.Geometry,
    projection: Projection,
) -> Streets:
    """Return the pieces in `around`, and all that have a generator (`generator` is not -1)."""
    drawn = touching(network.lines, around) & (network.usable | ~network.cut_off)
    drawn |= generator >= 0
    xy, piece = shapely.get_coordinates(
        shapely.simplify(network.lines[drawn], 0.5), return_index=True
    )
    lines = np.split(projection.lon_lat(xy), np.flatnonzero(np.diff(piece)) + 1)
    names = tuple(network.names[drawn])
    return Streets(tuple(lines), generator[drawn], cut_off[drawn], names if any(names) else ())
