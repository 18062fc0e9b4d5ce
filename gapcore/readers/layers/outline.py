"""An area's boundary from any file that holds shapes."""

import itertools
from dataclasses import replace

import shapely

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.readers.layers.locating import locate
from gapcore.readers.layers.reader import read_layer
from gapcore.readers.upload import Upload

_MOST_PARTS = 10


def read_boundary(upload: Upload, crs: str | None = None) -> shapely.Geometry:
    """All the file's polygons as one, in longitude and latitude; else what its lines enclose."""
    first = read_layer(upload)
    others = (read_layer(upload, part) for part in first.parts[:_MOST_PARTS] if part != first.part)
    for layer in itertools.chain([first], others):
        shapes = locate(layer, replace(layer.guess, crs=crs or layer.guess.crs), None).shapes
        dimensions = shapely.get_dimensions(shapes)
        polygons = shapes[dimensions == 2]
        if not len(polygons):
            lines = shapely.get_parts(shapely.union_all(shapes[dimensions == 1]))
            polygons = shapely.get_parts(shapely.polygonize(lines))
        if len(polygons):
            return shapely.union_all(polygons)
    raise GapError(msg("{name} holds no polygon, so it cannot be a boundary.", name=upload.name))
