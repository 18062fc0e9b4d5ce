"""An area's boundary from any file that holds shapes."""

from dataclasses import replace

import numpy as np
import shapely

from gapcore.errors import GapError
from gapcore.files.upload import Upload
from gapcore.geo.layers.locating import locate
from gapcore.geo.layers.reader import read_layer
from gapcore.messages import msg


def read_boundary(upload: Upload, crs: str | None = None) -> shapely.Geometry:
    """All the file's polygons as one, in longitude and latitude; else what its lines enclose."""
    first = read_layer(upload)
    # Lazily: the other parts are read only if this one holds no polygon.
    others = (read_layer(upload, part) for part in first.parts[:10] if part != first.part)
    layer = first
    while True:
        shapes = locate(layer, replace(layer.guess, crs=crs or layer.guess.crs), None).shapes
        dimensions = shapely.get_dimensions(shapes)
        polygons = shapes[dimensions == 2]
        if not len(polygons):
            lines = shapely.get_parts(shapely.union_all(shapes[dimensions == 1]))
            polygons = shapely.get_parts(shapely.polygonize(np.asarray(lines)))
        if len(polygons):
            return shapely.union_all(polygons)
        if (following := next(others, None)) is None:
            raise GapError(
                msg("{name} holds no polygon, so it cannot be a boundary.", name=upload.name)
            )
        layer = following
