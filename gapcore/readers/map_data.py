"""Streets, buildings and containers as read from a map, in longitude and latitude."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from gapcore.model import Note, Roads
from gapcore.model.arrays import Bools, Floats, Shapes


@dataclass(frozen=True, eq=False)
class StreetLines:
    """Walkable lines, which are joined wherever they share a point."""

    lines: Shapes
    names: tuple[str, ...]
    truck: Bools  # a truck can stop along it
    street: Bools  # homes stand along it: a road or a pedestrian street, not a path
    frontage: Bools  # a door can open on it: not a tunnel or a bridge


@dataclass(frozen=True)
class MappedContainer:
    """A spot with a container for each of its fractions."""

    point: shapely.Point
    fractions: tuple[str, ...]
    osm_id: str  # such as "node/12"


def _no_shapes() -> Shapes:
    return np.empty(0, dtype=object)


@dataclass(frozen=True, eq=False)
class MapData:
    """What OpenStreetMap holds of an area and its margin."""

    streets: StreetLines  # open to everyone, with a gap at each locked or private gate
    buildings: Shapes  # a point in each residential building
    floor_m2: Floats  # by building
    addresses: Shapes  # of homes
    containers: Shapes  # for general waste
    notes: tuple[Note, ...]
    roads: Roads | None = None  # what a truck may drive, with a gap at each barrier
    # Walked only from the homes along them. They share points with `streets`.
    private: StreetLines | None = None
    motorways: Shapes = field(default_factory=_no_shapes)  # lines that nobody crosses on foot
    crossings: Shapes = field(default_factory=_no_shapes)
    bus_stops: Shapes = field(default_factory=_no_shapes)
    hydrants: Shapes = field(default_factory=_no_shapes)
    address_numbers: tuple[str, ...] = ()  # by address
    address_streets: tuple[str, ...] = ()  # by address, "" where unknown
    all_containers: tuple[MappedContainer, ...] = ()
