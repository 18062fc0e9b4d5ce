"""A city's own files: read once with `read_layer`, then put on the map with `place`."""

from gapcore.readers.layers.amounts import check_default
from gapcore.readers.layers.choices import Choices, Filter
from gapcore.readers.layers.contents import fraction_mapping, status_mapping
from gapcore.readers.layers.layer import Layer
from gapcore.readers.layers.meanings import Doubt, area_names_column, doubts, with_column
from gapcore.readers.layers.outline import read_boundary
from gapcore.readers.layers.placing import REPEATS_LEFT_OUT, Placed, place
from gapcore.readers.layers.positions import ColumnsNeededError
from gapcore.readers.layers.proposals import CrsNeededError, CrsProposal, propose_crs
from gapcore.readers.layers.reader import read_layer

__all__ = [
    "REPEATS_LEFT_OUT",
    "Choices",
    "ColumnsNeededError",
    "CrsNeededError",
    "CrsProposal",
    "Doubt",
    "Filter",
    "Layer",
    "Placed",
    "area_names_column",
    "check_default",
    "doubts",
    "fraction_mapping",
    "place",
    "propose_crs",
    "read_boundary",
    "read_layer",
    "status_mapping",
    "with_column",
]
