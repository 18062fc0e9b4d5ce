"""The tagged things in an OpenStreetMap file that lie near an area, with their shapes."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import osmium
import shapely
from osmium.filter import IdFilter, KeyFilter
from osmium.osm import NODE, RELATION, WAY

from gapcore.model.arrays import Shapes
from gapcore.progress import Progress
from gapcore.readers.archive import damaged
from gapcore.readers.osm.formats import osm_buffer
from gapcore.readers.upload import Upload

Bounds = tuple[float, float, float, float]
Position = tuple[float, float]
Tags = Mapping[str, str]

WORLD: Bounds = (-180, -90, 180, 90)
# A way that starts this far from the area cannot reach it, so its other nodes need not be read.
_LONGEST_BUILDING_DEGREES = 0.02
_LONGEST_WAY_DEGREES = 0.5
_FAULTS = (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError)


@dataclass(frozen=True)
class Element:
    """A node's position, or the stretches of a way or of a multipolygon's ways."""

    osm_id: str  # such as "node/12"
    tags: Tags
    stretches: list[list[Position]]

    @property
    def is_node(self) -> bool:
        return self.osm_id.startswith("node")

    def shape(self) -> shapely.Geometry:
        """The ground that it encloses; if it encloses none, one of its points."""
        lines = [shapely.linestrings(stretch) for stretch in self.stretches if len(stretch) > 1]
        ground = shapely.build_area(shapely.multilinestrings(lines)) if lines else None
        if ground is None or ground.is_empty:
            return shapely.Point(self.stretches[0][0])
        return ground


def shapes_of(elements: list[Element]) -> Shapes:
    return np.array([element.shape() for element in elements], dtype=object)


class Extract:
    """An OpenStreetMap file, read in passes: some exports put ways before their nodes."""

    def __init__(self, upload: Upload, progress: Progress) -> None:
        self._name, self._progress = upload.name, progress
        self._buffer = osm_buffer(upload)
        self._unsaved: dict[int, Position] | None = None

    def declared_bounds(self) -> Bounds | None:
        try:
            box = osmium.FileProcessor(self._buffer).header.box()
        except _FAULTS as error:
            raise damaged(self._name) from error
        if not box.valid() or not box.size():
            return None
        return box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat

    def elements(self, keys: tuple[str, ...], bounds: Bounds) -> list[Element]:
        """Whatever has one of these keys and lies partly within the bounds."""
        try:
            return [found for found in self._elements(keys, bounds) if _overlaps(found, bounds)]
        except _FAULTS as error:
            raise damaged(self._name) from error

    def _elements(self, keys: tuple[str, ...], bounds: Bounds) -> Iterator[Element]:
        store = osmium.index.create_map("flex_mem")
        locations = osmium.NodeLocationsForWays(store)
        locations.ignore_errors()
        polygons = []
        for item in self._read(NODE | RELATION, locations, KeyFilter(*keys)):
            if item.is_node() and _is_near(item.location, bounds, 0):
                yield Element(f"node/{item.id}", dict(item.tags), [[(item.lon, item.lat)]])
            elif item.is_relation() and item.tags.get("type") == "multipolygon":
                refs = [member.ref for member in item.members if member.type == "w"]
                polygons.append((f"relation/{item.id}", dict(item.tags), refs))
        for way in self._read(WAY, KeyFilter(*keys), locations):
            if stretches := self._stretches(way, bounds):
                yield Element(f"way/{way.id}", dict(way.tags), stretches)
        if wanted := {ref for *_, refs in polygons for ref in refs if ref > 0}:
            ways = self._read(WAY, IdFilter(wanted), locations)
            members = {way.id: self._stretches(way, bounds) for way in ways}
            for osm_id, tags, refs in polygons:
                if stretches := [stretch for ref in refs for stretch in members.get(ref, ())]:
                    yield Element(osm_id, tags, stretches)

    def _read(self, kinds: Any, *handlers: Any) -> Iterator[Any]:
        with osmium.io.Reader(self._buffer, kinds) as reader:
            for item in osmium.OsmFileIterator(reader, *handlers):
                self._progress.raise_if_cancelled()
                yield item

    def _stretches(self, way: Any, bounds: Bounds) -> list[list[Position]]:
        """An extract leaves out the nodes beyond its edge, which splits a way where they were."""
        nodes = way.nodes
        margin = _LONGEST_BUILDING_DEGREES if "building" in way.tags else _LONGEST_WAY_DEGREES
        first = nodes[0].location if len(nodes) else None
        if first is None or (first.valid() and not _is_near(first, bounds, margin)):
            return []
        runs = itertools.groupby(map(self._position, nodes), key=bool)
        return [[at for at in run if at] for known, run in runs if known]

    def _position(self, node: Any) -> Position | None:
        location = node.location
        if location.valid():
            return location.lon, location.lat
        if node.ref >= 0:
            return None
        # Editors give negative numbers to the nodes that they add, and osmium's index skips those.
        if self._unsaved is None:
            self._unsaved = {n.id: (n.lon, n.lat) for n in self._read(NODE) if n.id < 0}
        return self._unsaved.get(node.ref)


def _is_near(location: Any, bounds: Bounds, margin: float) -> bool:
    west, south, east, north = bounds
    return (
        location.valid()
        and west - margin <= location.lon <= east + margin
        and south - margin <= location.lat <= north + margin
    )


def _overlaps(element: Element, bounds: Bounds) -> bool:
    west, south, east, north = bounds
    lon, lat = zip(*itertools.chain(*element.stretches), strict=True)
    return min(lon) <= east and max(lon) >= west and min(lat) <= north and max(lat) >= south
