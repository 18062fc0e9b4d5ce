"""A city's own street lines, made to share a point wherever they meet."""

from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np
import shapely

from gapcore.builder.request import column_of, names_of, shapes_of
from gapcore.errors import GapError
from gapcore.geometry import Projection, rows_touching
from gapcore.messages import msg
from gapcore.model.arrays import Floats, Shapes
from gapcore.readers.map_data import StreetLines

if TYPE_CHECKING:
    from gapcore.readers.layers import Placed

GAP_M = 1.0  # a line that stops this short of another was meant to meet it


def joined_lines(
    placed: "Placed", around: shapely.Geometry, projection: Projection
) -> tuple[StreetLines, Floats]:
    """Return the lines that touch `around`, and each one's direction: 1, -1, or 0 for both.

    The file tells no bridge from a crossing, so all lines that cross are joined.
    """
    shapes = shapes_of(placed)
    is_line = shapely.get_dimensions(shapes) == 1
    if len(shapes) and not is_line.any():
        raise GapError(msg("The street file holds no lines. Streets must be drawn as lines."))
    rows = rows_touching(shapes, around)
    rows = rows[is_line[rows]]
    parts, part_of = shapely.get_parts(shapes[rows], return_index=True)
    drawn = shapely.length(parts) > 0
    lines, rows = projection.to_metres(parts[drawn]), rows[part_of[drawn]]
    joined = _with_meeting_points(_with_gaps_closed(lines))
    everywhere = np.ones(len(lines), dtype=bool)
    streets = StreetLines(
        projection.to_degrees(joined),
        tuple(names_of(placed)[rows]),
        everywhere,
        everywhere,
        everywhere,
    )
    return streets, column_of(placed, "direction", 0.0)[rows]


def _with_gaps_closed(lines: Shapes) -> Shapes:
    """Extend each loose end to just past the nearest other line."""
    lines, tree = lines.copy(), shapely.STRtree(lines)
    for end in (0, -1):
        tips = shapely.get_point(tree.geometries, end)
        own, other = tree.query(tips, predicate="dwithin", distance=GAP_M)
        own, other = own[own != other], other[own != other]
        gap_m = shapely.distance(tips[own], tree.geometries[other])
        for row, target in zip(own[gap_m > 0], other[gap_m > 0], strict=True):
            tip, foot = shapely.get_coordinates(
                shapely.shortest_line(tips[row], tree.geometries[target])
            )
            past = foot + (foot - tip) * 1e-3 / max(float(np.hypot(*(foot - tip))), 1e-9)
            points = shapely.get_coordinates(lines[row])
            lines[row] = shapely.LineString([*points, past] if end else [past, *points])
    return lines


def _with_meeting_points(lines: Shapes) -> Shapes:
    first, second = shapely.STRtree(lines).query(lines, predicate="intersects")
    first, second = first[first < second], second[first < second]
    xy, pair = shapely.get_coordinates(
        shapely.intersection(lines[first], lines[second]), return_index=True
    )
    rows, xy = np.concatenate([first[pair], second[pair]]), np.concatenate([xy, xy])
    along_m = shapely.line_locate_point(lines[rows], shapely.points(xy))
    inner = (along_m > 0) & (along_m < shapely.length(lines[rows]) - 1e-9)
    meetings = defaultdict(list)
    for row, at_m, point in zip(rows[inner], along_m[inner], xy[inner], strict=True):
        meetings[row].append((at_m, *point))
    lines = lines.copy()
    for row, added in meetings.items():
        points = shapely.get_coordinates(lines[row])
        at_m = np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()])
        merged = np.vstack([np.column_stack([at_m, points]), added])
        lines[row] = shapely.LineString(merged[np.argsort(merged[:, 0], kind="stable"), 1:])
    return lines
