"""An OpenStreetMap file: .osm or .pbf, plain or packed as .gz or .bz2."""

import numpy as np
import shapely

from gapcore.errors import GapError
from gapcore.geometry import widened
from gapcore.messages import msg
from gapcore.model import Note
from gapcore.model.arrays import Floats, Shapes
from gapcore.progress import Progress
from gapcore.readers.map_data import MapData
from gapcore.readers.osm.elements import WORLD, Extract
from gapcore.readers.osm.features import KEYS, map_data
from gapcore.readers.osm.ways import Highways
from gapcore.readers.upload import Upload

OUTLINE_LINES = 4000
_OUTLINE_TOLERANCE_DEGREES = 3e-5


def read_map(
    upload: Upload, boundary: shapely.Geometry, margin_m: float, progress: Progress
) -> MapData:
    progress.report(0.05, msg("Reading {name}", name=upload.name))
    extract, around = Extract(upload, progress), widened(boundary, margin_m)
    notes = [Note(msg("Streets: OpenStreetMap, from {name}.", name=upload.name))]
    if bounds := extract.declared_bounds():
        share = boundary.intersection(shapely.box(*bounds)).area / boundary.area
        if share < 0.98:
            partly = msg(
                "{name} covers only {share:.0%} of the area. Streets and homes are missing from "
                "the rest.",
                name=upload.name,
                share=share,
            )
            notes.append(Note(partly, warning=True))
    elements = extract.elements(KEYS, around.bounds)
    return map_data(elements, around, tuple(notes))


def osm_extent(upload: Upload, progress: Progress | None = None) -> shapely.Polygon:
    """The box that the file says it covers, else the box around its streets."""
    extract = Extract(upload, progress or Progress())
    bounds = extract.declared_bounds()
    # Some tools declare the whole world, whatever the file holds.
    if bounds is None or bounds[2] - bounds[0] > 180:
        bounds = shapely.total_bounds(_streets(extract, upload.name)[0])
    return shapely.box(*bounds)


def street_outline(upload: Upload, progress: Progress | None = None) -> tuple[Floats, ...]:
    """A few thousand (lon, lat) lines to draw an area on: roads first, then the longest."""
    lines, truck = _streets(Extract(upload, progress or Progress()), upload.name)
    drawn = lines[np.lexsort((-shapely.length(lines), ~truck))[:OUTLINE_LINES]]
    simple = shapely.simplify(drawn, _OUTLINE_TOLERANCE_DEGREES)
    return tuple(shapely.get_coordinates(line).round(5) for line in simple)


def _streets(extract: Extract, name: str) -> tuple[Shapes, Shapes]:
    streets = Highways(extract.elements(("highway",), WORLD), shapely.box(*WORLD)).streets()
    if not len(streets.lines):
        raise GapError(msg("{name} holds no street that people can walk.", name=name))
    return streets.lines, streets.truck
