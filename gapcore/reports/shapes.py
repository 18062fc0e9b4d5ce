"""What a map shows, apart from what draws it (Leaflet on screen, SVG in the report)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from gapcore.messages import Text
from gapcore.model import Instance
from gapcore.model.arrays import Floats

Shape = Literal["disc", "ring", "cross"]


@dataclass(frozen=True, eq=False)
class Dots:
    label: Text | None  # for the legend
    colour: str
    lon: Floats
    lat: Floats
    radius_px: Floats | float
    shape: Shape = "disc"
    tips: Sequence[Sequence[Text]] = ()  # the lines of each dot's tooltip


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


MapLayer = Dots | Lines | StreetPieces


@dataclass(frozen=True, eq=False)
class Scene:
    title: Text
    layers: Sequence[MapLayer]  # from the bottom up


def legend(*scenes: Scene) -> list[tuple[Text, str, str]]:
    """Label, colour and shape of each labelled layer, once."""
    entries = {}
    for layer in (layer for scene in scenes for layer in scene.layers if layer.label):
        shape = layer.shape if isinstance(layer, Dots) else "line"
        assert layer.label is not None
        entries[str(layer.label)] = (layer.label, layer.colour, shape)
    return list(entries.values())


def extent(instance: Instance) -> tuple[float, float, float, float]:
    """West, south, east and north of the homes and sites, never a single point."""
    lon = np.concatenate([instance.generators.lon, instance.sites.lon])
    lat = np.concatenate([instance.generators.lat, instance.sites.lat])
    pad = 0.0002
    return lon.min() - pad, lat.min() - pad, lon.max() + pad, lat.max() + pad


def dot_scale(px_per_m: float) -> float:
    """Marks shrink on a map of a large area, so that they stay apart. `map.js` does the same."""
    return min(max((px_per_m / 0.3) ** 0.6, 0.45), 2.0)
