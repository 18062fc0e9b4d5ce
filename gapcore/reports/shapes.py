"""What a map shows, apart from what draws it (Leaflet on screen, SVG in the report)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from gapcore.messages import Text
from gapcore.model import Instance
from gapcore.model.arrays import Floats
from gapcore.model.ground import METRES_PER_DEGREE

Shape = Literal["disc", "ring", "cross", "square", "diamond", "triangle"]
_MARGIN_M = 25.0
_EDGE_MARGIN_M = 70.0  # shows the nearest containers and people across the edge


@dataclass(frozen=True, eq=False)
class Dots:
    label: Text | None  # for the legend
    colour: str
    lon: Floats
    lat: Floats
    radius_px: Floats | float
    shape: Shape = "disc"
    tips: Sequence[Sequence[Text]] = ()  # the lines of each dot's tooltip
    numbers: Sequence[str] = ()  # each dot's task numbers


@dataclass(frozen=True, eq=False)
class Lines:
    label: Text | None
    colour: str
    lines: Sequence[Floats]  # each an array of (lon, lat) rows
    width_px: float = 2.0
    filled: bool = False


@dataclass(frozen=True, eq=False)
class StreetPieces:
    """Some of the instance's streets, by row: their shapes reach a browser only once."""

    label: Text | None
    colour: str
    rows: Sequence[int]
    width_px: float = 3.5


Extent = tuple[float, float, float, float]  # west, south, east, north
MapLayer = Dots | Lines | StreetPieces


@dataclass(frozen=True, eq=False)
class Scene:
    title: Text
    layers: Sequence[MapLayer]  # from the bottom up


def legend(*scenes: Scene) -> list[tuple[Text, str, str]]:
    """Return the label, colour and shape of each labelled layer, once."""
    entries = {}
    for layer in (layer for scene in scenes for layer in scene.layers if layer.label):
        shape = layer.shape if isinstance(layer, Dots) else "line"
        assert layer.label is not None
        entries[str(layer.label)] = (layer.label, layer.colour, shape)
    return list(entries.values())


def extent(instance: Instance) -> Extent:
    """Return a frame around the area's own homes. Sites on empty roads do not widen it."""
    generators = instance.generators
    lived_in = ~generators.outside & (generators.residents > 0)
    rows = lived_in if lived_in.any() else np.ones(len(generators), dtype=bool)
    margin_m = _EDGE_MARGIN_M if len(instance.neighbours) else _MARGIN_M
    return around(generators.lon[rows], generators.lat[rows], margin_m)


def around(lon: Floats, lat: Floats, margin_m: float) -> Extent:
    north = margin_m / METRES_PER_DEGREE
    east = north / np.cos(np.radians(lat.mean()))
    return lon.min() - east, lat.min() - north, lon.max() + east, lat.max() + north


def dot_scale(px_per_m: float) -> float:
    """Marks shrink on a map of a large area, so that they stay apart. `map_layers.js` agrees."""
    return min(max((px_per_m / 0.3) ** 0.6, 0.45), 2.0)
