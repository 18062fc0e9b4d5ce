"""Sharing each census polygon's residents among the homes in it."""

from typing import TYPE_CHECKING

import numpy as np
import shapely

from gapcore.builder.request import Request, column_of, shapes_of
from gapcore.errors import GapError
from gapcore.geometry import Projection, rows_touching
from gapcore.messages import msg, plural
from gapcore.model import Note
from gapcore.model.arrays import Floats, Shapes

if TYPE_CHECKING:
    from gapcore.readers.layers import Placed

# Homes known this far outside the area show that their file does not stop at its boundary.
BEYOND_M = 100.0

Weighted = tuple[Shapes, Floats]


def spread_census(
    request: Request, homes: Weighted, streets: Weighted, projection: Projection
) -> tuple[Shapes, Floats, tuple[Note, ...]]:
    """The homes inside the area and their residents. Points are in metres.

    A polygon that the boundary cuts gives the area its share of the homes, or of the ground where
    the homes outside are not known. One with no homes gives its share of the ground to its streets.
    """
    area = projection.to_metres(request.boundary)
    polygons, counts = _polygons(request, projection)
    overlaps = shapely.intersection(polygons, area)
    ground_share = shapely.area(overlaps) / shapely.area(polygons)
    points, weight = homes
    inside = np.zeros(len(points), dtype=bool)
    inside[rows_touching(points, area)] = True
    whole = len(rows_touching(points, area.buffer(BEYOND_M))) < len(points)
    weight = weight if whole else weight * inside

    residents, homeless = _shared(
        polygons, counts if whole else counts * ground_share, points, weight
    )
    unplaced = counts * ground_share * homeless
    on_streets, streetless = _shared(polygons, unplaced, *streets)
    # Less than one resident with neither homes nor streets is a sliver along the boundary.
    alone = streetless & (unplaced >= 1)
    uncounted = int(inside.sum()) - len(
        np.unique(shapely.STRtree(points[inside]).query(polygons, predicate="intersects")[1])
    )
    points = np.concatenate([points[inside], streets[0], shapely.point_on_surface(overlaps[alone])])
    residents = np.concatenate([residents[inside], on_streets, unplaced[alone]])
    return points, residents, _notes(residents.sum(), len(polygons), unplaced.sum(), uncounted)


def census_extent(census: "Placed", boundary: shapely.Geometry) -> shapely.Polygon:
    """The box around the area and the census polygons that touch it."""
    polygons = shapes_of(census)
    touched = [*polygons[rows_touching(polygons, boundary)], boundary]
    return shapely.box(*shapely.total_bounds(touched))


def _polygons(request: Request, projection: Projection) -> Weighted:
    assert request.census is not None
    shapes = shapes_of(request.census)
    if "residents" not in request.census.frame or (len(shapes) and not shapely.area(shapes).any()):
        raise GapError(msg("The census file needs polygons, and a column with their residents."))
    rows = rows_touching(shapes, request.boundary)
    polygons = shapely.make_valid(
        projection.to_metres(shapes[rows]), method="structure", keep_collapsed=False
    )
    solid = shapely.area(polygons) > 0
    if not solid.any():
        raise GapError(
            msg(
                "None of the {count:,} census polygons touches the area.", count=request.census.rows
            )
        )
    return polygons[solid], column_of(request.census, "residents", 0.0)[rows[solid]]


def _shared(polygons: Shapes, counts: Floats, points: Shapes, weight: Floats) -> Weighted:
    """Each point's part of the counts, and which polygons have no point to give theirs to."""
    polygon, point = shapely.STRtree(points).query(polygons, predicate="intersects")
    total = np.bincount(polygon, weight[point], len(polygons))
    each = counts / np.where(total > 0, total, np.inf)
    return np.bincount(point, weight[point] * each[polygon], len(points)), total == 0


def _notes(residents: float, polygons: int, unplaced: float, uncounted: int) -> tuple[Note, ...]:
    source = plural(
        "Residents: {residents:,.0f}, from {count:,} census polygon.",
        "Residents: {residents:,.0f}, from {count:,} census polygons.",
        polygons,
        residents=residents,
    )
    notes = [Note(source)]
    if unplaced >= 2:
        spread = msg(
            "{count:,.0f} residents are counted where no home is known, and were spread along "
            "the streets there.",
            count=unplaced,
        )
        notes.append(Note(spread, warning=True))
    if uncounted:
        empty = plural(
            "{count:,} home lies where the census has no count, and is taken to be empty.",
            "{count:,} homes lie where the census has no count, and are taken to be empty.",
            uncounted,
        )
        notes.append(Note(empty, warning=True))
    return tuple(notes)
