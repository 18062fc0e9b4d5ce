"""A layer on the map, with every row that is left out counted by its reason."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd
import shapely

from gapcore.messages import Message, msg
from gapcore.model import Note
from gapcore.model.arrays import Bools, Shapes
from gapcore.readers.layers.amounts import amounts
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.crs import WGS84
from gapcore.readers.layers.layer import Layer
from gapcore.readers.layers.locating import locate

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Reason = Literal["misaligned", "filtered", "no_coordinates", "outside", "repeated"]


@dataclass(frozen=True, eq=False)
class Placed:
    """`frame` is in longitude and latitude, and its index holds the file's line numbers.

    It has those of the columns count, capacity_m3, space_m2, residents and name that were chosen.
    """

    frame: "GeoDataFrame"
    name: str
    rows: int  # in the file: those kept, and those left out
    left_out: Mapping[Reason, int]  # each row under the first reason that applies; no zeros
    crs: str  # the system that the positions were read in
    swapped: bool
    notes: tuple[Note, ...]

    def reasons(self, outside: int = 0, far: int = 0) -> list[Message]:
        """Phrases such as "12 repeated", with the rows that a later step left out added in."""
        count = self.left_out.get
        phrases = (
            msg("{count:,} with more cells than the header", count=count("misaligned", 0)),
            msg("{count:,} filtered out", count=count("filtered", 0)),
            msg("{count:,} with no coordinates", count=count("no_coordinates", 0)),
            msg("{count:,} outside the area", count=count("outside", 0) + outside),
            msg("{count:,} repeated", count=count("repeated", 0)),
            msg("{count:,} far from any street", count=far),
        )
        return [phrase for phrase in phrases if phrase.values["count"]]


def place(layer: Layer, choices: Choices, area: shapely.Geometry | None = None) -> Placed:
    """The rows that touch `area`, whole. Raises `ColumnsNeededError` or `CrsNeededError` to ask."""
    import geopandas

    located, cells = locate(layer, choices, area), layer.table.cells
    faults: dict[Reason, Bools] = {
        "misaligned": cells.index.isin(layer.table.overlong_lines),
        "filtered": ~_passing(layer, choices),
        "no_coordinates": shapely.is_missing(located.shapes),
    }
    if area is not None:
        faults["outside"] = ~_touching(located.shapes, area)
    if not choices.keep_repeats:
        faults["repeated"] = layer.remembered("repeats", None, lambda: _repeats(layer))
    kept, left_out = np.ones(len(layer), dtype=bool), {}
    for reason, rows in faults.items():
        if count := int(np.count_nonzero(kept & rows)):
            left_out[reason] = count
        kept &= ~rows
    quantities, notes = amounts(layer, choices, kept)
    if "repeated" in left_out:
        doubt = msg(
            "Rows that equal an earlier one in every column were left out. If they stand for "
            "several things at one spot, keep repeated rows."
        )
        notes += (Note(doubt, warning=True),)
    columns = pd.DataFrame(quantities, index=cells.index[kept])
    if choices.name_column:
        columns["name"] = cells[layer.column(choices.name_column)][kept]
    frame = geopandas.GeoDataFrame(columns, geometry=located.shapes[kept], crs=WGS84)
    notes = (*map(Note, layer.notes), *located.notes, *notes)
    return Placed(
        _single_points(frame), layer.name, len(layer), left_out, located.crs, located.swapped, notes
    )


def _passing(layer: Layer, choices: Choices) -> Bools:
    passing = np.ones(len(layer), dtype=bool)
    for keep in choices.filters:
        codes, distinct = pd.factorize(layer.table.cells[layer.column(keep.column)])
        wanted = set(map(_folded, keep.values))
        passing &= np.array([_folded(value) in wanted for value in distinct.tolist()])[codes]
    return passing


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def _touching(shapes: Shapes, area: shapely.Geometry) -> Bools:
    # A copy, since a prepared geometry must not be shared between threads.
    own = shapely.from_wkb(area.wkb)
    shapely.prepare(own)
    return shapely.intersects(own, shapes)


def _repeats(layer: Layer) -> Bools:
    cells = layer.table.cells
    if layer.shapes is not None:
        cells = cells.assign(**{"": shapely.to_wkb(layer.shapes)})  # no column has an empty name
    return cells.duplicated().to_numpy()


def _single_points(frame: "GeoDataFrame") -> "GeoDataFrame":
    """A row for each point of a multipoint, which shares out its residents."""
    shapes = np.asarray(frame.geometry.array)
    several = shapely.get_type_id(shapes) == shapely.GeometryType.MULTIPOINT
    if not several.any():
        return frame
    parts = np.where(several, shapely.get_num_geometries(shapes), 1)
    if "residents" in frame:
        frame["residents"] /= parts
    rows = np.repeat(np.arange(len(frame)), parts)
    singles = shapes[rows]
    singles[several[rows]] = shapely.get_parts(shapes[several])
    return frame.iloc[rows].set_geometry(singles, crs=WGS84)
