"""Sharing the census counts, of polygons or of their centroids, among the homes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely
from scipy.spatial import KDTree

from gapcore.builder.request import column_of, shapes_of
from gapcore.errors import GapError
from gapcore.geometry import Projection, rows_touching, touching
from gapcore.messages import msg, plural
from gapcore.model import Note
from gapcore.model.arrays import Bools, Floats, Shapes

if TYPE_CHECKING:
    from gapcore.readers.layers import Placed

Weighted = tuple[Shapes, Floats]  # points in metres, and their shares of the residents


@dataclass(frozen=True, eq=False)
class Census:
    """The polygons or centroids that touch one zone, all in metres."""

    zone: shapely.Geometry
    shapes: Shapes
    counts: Floats
    centroids: bool

    @classmethod
    def of(cls, placed: "Placed", zone: shapely.Geometry, projection: Projection) -> "Census":
        shapes = shapes_of(placed)
        dimension = shapely.get_dimensions(shapes).max(initial=0)
        if "residents" not in placed.frame or dimension == 1:
            raise GapError(
                msg("The census file needs polygons or points, and a column with their residents.")
            )
        rows = rows_touching(shapes, projection.to_degrees(zone.envelope.buffer(100)))
        shapes = projection.to_metres(shapes[rows])
        if dimension:
            shapes = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
        # A centroid on the boundary may have been rounded to just outside it.
        kept = touching(shapes, zone if dimension else zone.buffer(0.2))
        kept &= (shapely.area(shapes) > 0) | (dimension == 0)
        counts = column_of(placed, "residents", 0.0)[rows[kept]]
        return cls(zone, shapes[kept], counts, centroids=dimension == 0)

    def share_covered(self, points: Shapes) -> float:
        """Return the share of the points that lie where the census has counts."""
        shapes = self.shapes
        if self.centroids:
            shapes = np.array([shapely.multipoints(shapes).convex_hull.buffer(100)])
        covered = shapely.STRtree(points).query(shapes, predicate="intersects")[1]
        return len(np.unique(covered)) / max(len(points), 1)

    def spread(
        self, homes: Weighted, mapped: shapely.Geometry | None, streets: Weighted
    ) -> tuple[Shapes, Floats, tuple[Note, ...]]:
        """Return the zone's homes and their residents. `mapped` is where homes are known.

        A polygon is shared among all its homes, in the zone or not. Where it leaves `mapped`, it
        counts by its share of the ground. One with no homes goes to its streets in the same way.
        """
        if self.centroids:
            return self._to_nearest_homes(homes)
        polygons, counts, (points, weight) = self.shapes, self.counts, homes
        inside = touching(points, self.zone)
        known = counts if mapped is None else counts * _ground_share(polygons, mapped)
        residents, homeless, counted = _shared(polygons, known, points, weight)
        polygons = polygons[homeless]
        unplaced = counts[homeless] * _ground_share(polygons, self.zone)
        on_streets, streetless, _ = _shared(polygons, unplaced, *streets)
        # Less than one resident with neither homes nor streets is a sliver along the boundary.
        alone = streetless & (unplaced >= 1)
        centres = shapely.point_on_surface(shapely.intersection(polygons[alone], self.zone))
        points = np.concatenate([points[inside], streets[0], centres])
        residents = np.concatenate([residents[inside], on_streets, unplaced[alone]])
        source = plural(
            "Residents: {residents:,.0f}, from {count:,} census polygon.",
            "Residents: {residents:,.0f}, from {count:,} census polygons.",
            len(self.shapes),
            residents=residents.sum(),
        )
        gaps = _gap_notes(unplaced.sum(), int(np.count_nonzero(inside & ~counted)))
        return points, residents, (Note(source), *gaps)

    def _to_nearest_homes(self, homes: Weighted) -> tuple[Shapes, Floats, tuple[Note, ...]]:
        """Share each centroid among the homes nearest to it. One with none is a home itself."""
        inside = touching(homes[0], self.zone)
        points, weight = homes[0][inside], homes[1][inside]
        tree = KDTree(shapely.get_coordinates(self.shapes))
        nearest = tree.query(shapely.get_coordinates(points))[1]
        total = np.bincount(nearest, weight, len(self.shapes))
        each = self.counts / np.where(total > 0, total, np.inf)
        source = plural(
            "Residents: {residents:,.0f}, from {count:,} census point, shared among the homes.",
            "Residents: {residents:,.0f}, from {count:,} census points, each shared among the "
            "homes nearest to it.",
            len(self.shapes),
            residents=self.counts.sum(),
        )
        return (
            np.concatenate([points, self.shapes[total == 0]]),
            np.concatenate([weight * each[nearest], self.counts[total == 0]]),
            (Note(source),),
        )


def census_extent(census: "Placed", boundary: shapely.Geometry) -> shapely.Polygon:
    """Return the box around the area and the census polygons that touch it."""
    polygons = shapes_of(census)
    touched = [*polygons[rows_touching(polygons, boundary)], boundary]
    return shapely.box(*shapely.total_bounds(touched))


def _ground_share(polygons: Shapes, zone: shapely.Geometry) -> Floats:
    return shapely.area(shapely.intersection(polygons, zone)) / shapely.area(polygons)


def _shared(
    polygons: Shapes, counts: Floats, points: Shapes, weight: Floats
) -> tuple[Floats, Bools, Bools]:
    """Return each point's part of the counts, the polygons with no point, and the points in one."""
    polygon, point = shapely.STRtree(points).query(polygons, predicate="intersects")
    total = np.bincount(polygon, weight[point], len(polygons))
    each = counts / np.where(total > 0, total, np.inf)
    parts = np.bincount(point, weight[point] * each[polygon], len(points)).astype(float)
    return parts, total == 0, np.bincount(point, minlength=len(points)) > 0


def _gap_notes(unplaced: float, uncounted: int) -> list[Note]:
    notes = []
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
    return notes
