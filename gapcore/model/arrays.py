"""Names for the array types, and the decorator of compiled kernels."""

from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Bools = NDArray[np.bool_]
Shapes = NDArray[Any]  # of shapely geometries

# Without the GIL, so that the dashboard stays alive while a solver runs.
kernel = numba.njit(nogil=True, cache=True)
