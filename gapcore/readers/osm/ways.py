"""OpenStreetMap's ways as lines to walk and to drive, cut where a barrier closes them."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from gapcore.geometry import rows_touching
from gapcore.model import Roads
from gapcore.model.arrays import Shapes
from gapcore.model.ground import METRES_PER_DEGREE
from gapcore.model.roads import DECIMALS
from gapcore.readers.map_data import StreetLines
from gapcore.readers.osm import access
from gapcore.readers.osm.country import walks_on_cycleways
from gapcore.readers.osm.elements import Element, Position, Tags

GAP_M = 1.0  # a line ends this far before a barrier, so that nothing joins it to the other side


@dataclass(frozen=True)
class Way:
    tags: Tags
    points: list[Position]


class Highways:
    """The ways that touch an area, and the barriers on them."""

    def __init__(self, elements: list[Element], around: shapely.Geometry) -> None:
        ways = [
            Way(element.tags, stretch)
            for element in elements
            # The rings of a square that is mapped as a multipolygon are mostly its flower beds.
            if "highway" in element.tags and element.tags.get("type") != "multipolygon"
            for stretch in element.stretches
            if len(stretch) > 1
        ]
        self._ways = [ways[row] for row in rows_touching(_lines(ways), around)]
        self._barriers = {
            e.stretches[0][0]: e.tags for e in elements if e.is_node and "barrier" in e.tags
        }
        self._side_gates = self._gates_of_side_ways()

    def streets(self) -> StreetLines:
        """Return the lines that anyone may walk."""
        return _street_lines(self._cut(self._walkable(), access.stops_walkers), public=True)

    def private(self) -> StreetLines | None:
        """Return the private ways, and the links that join them to the streets through a gate."""
        ways = [way for way in self._ways if access.is_private(way.tags)]
        on_private = {point for way in ways for point in way.points}
        links = [
            Way({}, [gate, _short_of(gate, way.points[beside])])
            for way in self._walkable()
            for row in self._closed_rows(way, access.stops_walkers)
            if (gate := way.points[row]) in on_private
            for beside in (row - 1, row + 1)
            if 0 <= beside < len(way.points)
        ]
        return _street_lines(ways + links, public=False) if ways else None

    def roads(self) -> Roads | None:
        """Return the lines that a truck may drive."""
        lines, one_way, through_only = [], [], []
        for way in self._ways:
            forward, backward = access.truck_directions(way.tags)
            for part in self._cut([way], access.stops_trucks) if forward or backward else ():
                lines.append(np.array(part.points if forward else part.points[::-1]))
                one_way.append(forward != backward)
                through_only.append(access.is_through_only(way.tags))
        return Roads(tuple(lines), np.array(one_way), np.array(through_only)) if lines else None

    def motorways(self) -> Shapes:
        """Return the fast roads at ground level that nobody crosses on foot."""
        fast = (way for way in self._ways if access.is_expressway(way.tags))
        return _lines(
            way
            for way in fast
            if access.has_frontage(way.tags) and not access.is_walkable(way.tags)
        )

    def _walkable(self) -> list[Way]:
        cycleway = next((way for way in self._ways if way.tags["highway"] == "cycleway"), None)
        allowed = cycleway is not None and walks_on_cycleways(*cycleway.points[0])
        return [way for way in self._ways if access.is_walkable(way.tags, on_cycleways=allowed)]

    def _cut(self, ways: Iterable[Way], stops: Callable[[Tags], bool]) -> list[Way]:
        return [part for way in ways for part in _parts(way, self._closed_rows(way, stops))]

    def _closed_rows(self, way: Way, stops: Callable[[Tags], bool]) -> list[int]:
        spared = self._side_gates if way.tags["highway"] in access.ROADS else ()
        return [
            row
            for row, point in enumerate(way.points)
            if point in self._barriers and point not in spared and stops(self._barriers[point])
        ]

    def _gates_of_side_ways(self) -> set[Position]:
        """Return the gates drawn on a through road that close only the way ending there."""
        arms: dict[Position, list[bool]] = defaultdict(list)
        for way in self._ways:
            public_road = way.tags["highway"] in access.ROADS and not access.is_private(way.tags)
            for row, point in enumerate(way.points):
                if point in self._barriers:
                    arms[point] += [public_road] * (1 + (0 < row < len(way.points) - 1))
        return {
            point
            for point, roads in arms.items()
            if sorted(roads) == [False, True, True]
            and self._barriers[point]["barrier"] in access.GATES
        }


def _parts(way: Way, closed: list[int]) -> Iterator[Way]:
    """Yield the parts of a way between its closed rows."""
    ends = sorted({0, *closed, len(way.points) - 1})
    for first, last in pairwise(ends):
        points = way.points[first : last + 1]
        if first in closed:
            points[0] = _short_of(way.points[first], way.points[first + 1])
        if last in closed:
            points[-1] = _short_of(way.points[last], way.points[last - 1])
        yield Way(way.tags, points)


def _short_of(barrier: Position, beside: Position) -> Position:
    """Return the point `GAP_M` from a barrier towards the next, and never as far as half way."""
    east, north = beside[0] - barrier[0], beside[1] - barrier[1]
    metres = math.hypot(east * math.cos(math.radians(barrier[1])), north) * METRES_PER_DEGREE
    share = GAP_M / max(metres, 2.5 * GAP_M)
    return round(barrier[0] + east * share, DECIMALS), round(barrier[1] + north * share, DECIMALS)


def _street_lines(ways: list[Way], *, public: bool) -> StreetLines:
    return StreetLines(
        _lines(ways),
        tuple(way.tags.get("name", "") for way in ways),
        np.array([public and access.truck_can_stop(way.tags) for way in ways], dtype=bool),
        np.array([access.is_street(way.tags) for way in ways], dtype=bool),
        np.array([access.has_frontage(way.tags) for way in ways], dtype=bool),
    )


def _lines(ways: Iterable[Way]) -> Shapes:
    return np.array([shapely.linestrings(way.points) for way in ways], dtype=object)
