"""Reading the shapes of our own GeoJSON files."""

from typing import Any

import numpy as np

from gapcore.model.arrays import Floats

# What JSON of an unexpected structure raises when it is taken apart.
WRONG_SHAPE = (
    KeyError,
    IndexError,
    TypeError,
    ValueError,
    AttributeError,
    OverflowError,
    RecursionError,
)


def parts(shape: Any, kind: str) -> Any:
    return {kind: [shape["coordinates"]], f"Multi{kind}": shape["coordinates"]}[shape["type"]]


def positions_of(coordinates: Any) -> Floats:
    positions = np.array(coordinates)[:, :2]
    if not (np.abs(positions) <= (180, 90)).all():
        raise ValueError("not degrees")
    return positions.astype(float)
