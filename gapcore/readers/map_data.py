"""Streets, buildings and containers as read from a map, in longitude and latitude."""

from dataclasses import dataclass

from gapcore.model import Note
from gapcore.model.arrays import Bools, Floats, Shapes


@dataclass(frozen=True, eq=False)
class StreetLines:
    """Walkable lines, which are joined wherever they share a point."""

    lines: Shapes
    names: tuple[str, ...]
    truck: Bools  # a truck can stop along it
    street: Bools  # homes stand along it: a road or a pedestrian street, not a path
    frontage: Bools  # a door can open on it: not a tunnel or a bridge


@dataclass(frozen=True, eq=False)
class MapData:
    """What OpenStreetMap holds of an area."""

    streets: StreetLines
    buildings: Shapes  # a point in each residential building
    floor_m2: Floats  # by building
    addresses: Shapes
    containers: Shapes
    notes: tuple[Note, ...]
