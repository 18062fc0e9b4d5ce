"""A city's own files: read once with `read_layer`, then put on the map with `place`."""

from gapcore.geo.layers.choices import Choices, Filter
from gapcore.geo.layers.layer import Layer
from gapcore.geo.layers.outline import read_boundary
from gapcore.geo.layers.placing import Placed, place
from gapcore.geo.layers.positions import ColumnsNeededError
from gapcore.geo.layers.proposals import CrsNeededError, CrsProposal, propose_crs
from gapcore.geo.layers.reader import read_layer

__all__ = [
    "Choices",
    "ColumnsNeededError",
    "CrsNeededError",
    "CrsProposal",
    "Filter",
    "Layer",
    "Placed",
    "place",
    "propose_crs",
    "read_boundary",
    "read_layer",
]
