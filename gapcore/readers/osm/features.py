"""From OpenStreetMap's elements to streets, roads, homes and containers."""

from collections.abc import Callable

import numpy as np
import shapely

from gapcore.geometry import points_of, rows_touching
from gapcore.model import Note
from gapcore.model.arrays import Shapes
from gapcore.readers.fractions import GENERAL, OTHER, fractions_of_tags
from gapcore.readers.map_data import MapData, MappedContainer
from gapcore.readers.osm import homes
from gapcore.readers.osm.access import ROADS
from gapcore.readers.osm.elements import Element, Position, Tags, shapes_of
from gapcore.readers.osm.ways import Highways

_CONTAINERS = ("waste_disposal", "recycling")
# What is read besides the streets and their nodes: by key, the values, or True for any.
FEATURE_TAGS: dict[str, bool | list[str]] = {
    **{key: list(values) for key, values in homes.UNINHABITED.items()},
    "amenity": [*homes.UNINHABITED["amenity"], *_CONTAINERS],
    "building": True,
    "addr:housenumber": True,
    "highway": ["bus_stop"],
    "public_transport": ["platform"],
    "emergency": ["fire_hydrant"],
}
KEYS = ("barrier", "crossing", *FEATURE_TAGS)


def map_data(elements: list[Element], around: shapely.Geometry, notes: tuple[Note, ...]) -> MapData:
    """Return what touches `around`, so that a file and a download of any extent agree."""

    def located(wanted: Callable[[Tags], object]) -> tuple[list[Element], Shapes]:
        found = [element for element in elements if wanted(element.tags)]
        points = points_of(shapes_of(found))
        rows = rows_touching(points, around)
        return [found[row] for row in rows], points[rows]

    highways = Highways(elements, around)
    buildings, floor_m2 = homes.find_homes(elements, around)
    addresses, address_points = located(homes.is_address)
    bins, bin_points = located(container_fractions)
    mapped = tuple(
        MappedContainer(point, container_fractions(element.tags), element.osm_id)
        for element, point in zip(bins, bin_points, strict=True)
    )
    return MapData(
        streets=highways.streets(),
        buildings=buildings,
        floor_m2=floor_m2,
        addresses=address_points,
        containers=bin_points[[row for row, c in enumerate(mapped) if GENERAL in c.fractions]],
        notes=notes,
        roads=highways.roads(),
        private=highways.private(),
        motorways=highways.motorways(),
        crossings=_crossings(elements, around),
        bus_stops=located(_is_bus_stop)[1],
        hydrants=located(lambda tags: tags.get("emergency") == "fire_hydrant")[1],
        address_numbers=tuple(e.tags["addr:housenumber"] for e in addresses),
        address_streets=tuple(e.tags.get("addr:street", "") for e in addresses),
        all_containers=mapped,
    )


def container_fractions(tags: Tags) -> tuple[str, ...]:
    """Return the fractions of a public container; none for a litter bin or a recycling centre."""
    if tags.get("amenity") not in _CONTAINERS or tags.get("access") in ("no", "private"):
        return ()
    return tuple(name for name in fractions_of_tags(tags) if name != OTHER)


def _is_bus_stop(tags: Tags) -> bool:
    served = "yes" in (tags.get("bus"), tags.get("trolleybus"))
    platform = served and tags.get("public_transport") == "platform"
    return platform or tags.get("highway") == "bus_stop"


def _crossings(elements: list[Element], around: shapely.Geometry) -> Shapes:
    """Return the crossings that are tagged as nodes, and where crossing ways meet a road."""
    found: set[Position] = set()
    on_crossings: set[Position] = set()
    on_roads: set[Position] = set()
    for element in elements:
        tags, points = element.tags, (point for line in element.stretches for point in line)
        if element.is_node:
            tagged = tags.get("highway") == "crossing" or "crossing" in tags
            found.update(points if tagged and tags.get("crossing") != "no" else ())
        elif "crossing" in (tags.get("footway"), tags.get("cycleway"), tags.get("path")):
            on_crossings.update(points)
        elif tags.get("highway") in (*ROADS, "service"):
            on_roads.update(points)
    shapes = shapely.points(np.reshape(sorted(found | (on_crossings & on_roads)), (-1, 2)))
    return shapes[rows_touching(shapes, around)]
