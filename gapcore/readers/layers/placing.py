"""A layer on the map, with every row that is left out counted by its reason."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd
import shapely

from gapcore.messages import Message, msg
from gapcore.model import Note
from gapcore.model.arrays import Bools, Shapes
from gapcore.readers.fractions import NAMES
from gapcore.readers.layers.amounts import amounts
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.contents import Contents, read_contents
from gapcore.readers.layers.crs import WGS84
from gapcore.readers.layers.directions import directions
from gapcore.readers.layers.layer import Layer
from gapcore.readers.layers.locating import locate
from gapcore.readers.layers.meanings import doubts
from gapcore.readers.text import folded

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Reason = Literal[
    "misaligned",
    "filtered",
    "no_coordinates",
    "outside",
    "withdrawn",
    "other_fraction",
    "unknown_fraction",
    "empty",
    "repeated",
]
REPEATS_LEFT_OUT = msg(
    "Rows that equal an earlier one in every column were left out. If they stand for several "
    "things at one spot, keep repeated rows."
)


@dataclass(frozen=True, eq=False)
class Placed:
    """`frame` is in longitude and latitude, and its index holds the file's line numbers.

    It has those of the columns count, capacity_m3, space_m2, residents, name, door and direction
    that were chosen.
    In a list of containers it holds those in service of the fraction to plan, and `labels` has each
    row's identifiers by column name.
    """

    frame: "GeoDataFrame"
    name: str
    rows: int  # in the file: those kept, and those left out
    left_out: Mapping[Reason, int]  # each row under the first reason that applies; no zeros
    crs: str  # the system that the positions were read in
    swapped: bool
    notes: tuple[Note, ...]
    # The containers in service of the other fractions: fraction, count and capacity_m3.
    others: "GeoDataFrame | None" = None
    # The rows in service of each fraction that can be planned. Empty if the file does not say.
    fractions: Mapping[str, int] = field(default_factory=dict)
    on_form: tuple[Note, ...] = ()  # those of the notes that a form shows as fields or questions

    def reasons(self, outside: int = 0, far: int = 0) -> list[Message]:
        """Phrases such as "12 repeated", with the rows that a later step left out added in."""
        count = self.left_out.get
        phrases = (
            msg("{count:,} with more cells than the header", count=count("misaligned", 0)),
            msg("{count:,} filtered out", count=count("filtered", 0)),
            msg("{count:,} with no coordinates", count=count("no_coordinates", 0)),
            msg("{count:,} outside the area", count=count("outside", 0) + outside),
            msg("{count:,} out of service", count=count("withdrawn", 0)),
            msg("{count:,} of other fractions", count=count("other_fraction", 0)),
            msg("{count:,} of an unknown fraction", count=count("unknown_fraction", 0)),
            msg("{count:,} with no container", count=count("empty", 0)),
            msg("{count:,} repeated", count=count("repeated", 0)),
            msg("{count:,} far from any street", count=far),
        )
        return [phrase for phrase in phrases if phrase.values["count"]]


def place(layer: Layer, choices: Choices, area: shapely.Geometry | None = None) -> Placed:
    """The rows that touch `area`, whole. Raises `ColumnsNeededError` or `CrsNeededError` to ask."""
    located, cells = locate(layer, choices, area), layer.table.cells
    faults: dict[Reason, Bools] = {
        "misaligned": cells.index.isin(layer.table.overlong_lines),
        "filtered": ~_passing(layer, choices),
        "no_coordinates": shapely.is_missing(located.shapes),
    }
    if area is not None:
        faults["outside"] = ~_touching(located.shapes, area)
    repeated = np.zeros(len(layer), dtype=bool)
    if not choices.keep_repeats:
        repeated = layer.remembered("repeats", None, lambda: _repeats(layer))
    usable = ~np.any(list(faults.values()), axis=0)
    contents = read_contents(layer, choices) if choices.fraction else None
    if contents:
        faults["withdrawn"] = contents.withdrawn
        faults["other_fraction"] = ~contents.planned & contents.known
        faults["unknown_fraction"] = ~contents.planned & contents.unknown
        faults["empty"] = ~contents.planned
    faults["repeated"] = repeated
    kept, left_out = np.ones(len(layer), dtype=bool), {}
    for reason, rows in faults.items():
        if count := int(np.count_nonzero(kept & rows)):
            left_out[reason] = count
        kept &= ~rows
    quantities, notes = amounts(layer, choices, kept)
    on_form = (Note(REPEATS_LEFT_OUT, warning=True),) * ("repeated" in left_out)
    notes += on_form
    columns = pd.DataFrame(quantities, index=cells.index[kept])
    for title, column in (("name", choices.name_column), ("door", choices.door_column)):
        if column:
            columns[title] = cells[layer.column(column)][kept]
    if choices.direction_column:
        ways, unknown = directions(layer, choices.direction_column)
        columns["direction"], notes = ways[kept], notes + unknown
    others, fractions = None, {}
    if contents:
        if contents.counted:
            columns["count"] = contents.held[contents.fraction][kept]
        labels = cells.loc[kept, list(dict.fromkeys(map(layer.column, choices.label_columns)))]
        columns["labels"] = [
            {title: text for title, text in zip(labels.columns, row, strict=True) if text}
            for row in labels.to_numpy().tolist()
        ]
        present = usable & ~repeated & ~contents.withdrawn
        others = _others(layer, choices, contents, located.shapes, present)
        counts = {
            name: int(np.count_nonzero(held[present])) for name, held in contents.held.items()
        }
        fractions = {name: counts[name] for name in NAMES if contents.stated and counts.get(name)}
        unused = tuple(
            Note(doubt.warning(layer.name), warning=True) for doubt in doubts(layer, choices)
        )
        understood = contents.notes(usable)
        on_form += (*(note for note in understood if not note.warning), *unused)
        notes += understood + unused
    frame = _frame(columns, located.shapes[kept])
    notes = (*layer.notes, *located.notes, *notes)
    where = (located.crs, located.swapped)
    return Placed(
        frame, layer.name, len(layer), left_out, *where, notes, others, fractions, on_form
    )


def _others(
    layer: Layer, choices: Choices, contents: Contents, shapes: Shapes, present: Bools
) -> "GeoDataFrame":
    """A row for each container of another fraction. A recycling point gives several."""
    held = {name: each for name, each in contents.held.items() if name != contents.fraction}
    counts = np.array(list(held.values())).reshape(len(held), len(layer)) * present
    which, rows = np.nonzero(counts)
    needed = counts.any(axis=0)
    stated, _ = amounts(layer, replace(choices, space_column=None, residents_column=None), needed)
    columns = pd.DataFrame(stated, index=np.flatnonzero(needed)).loc[rows]
    columns = columns.reindex(columns=["count", "capacity_m3"]).set_axis(
        layer.table.cells.index[rows]
    )
    columns["count"] = counts[which, rows] if contents.counted else columns["count"].fillna(1)
    columns["fraction"] = np.array(list(held), dtype=object)[which]
    return _frame(columns, shapes[rows])


def _passing(layer: Layer, choices: Choices) -> Bools:
    passing = np.ones(len(layer), dtype=bool)
    for keep in choices.filters:
        codes, distinct = pd.factorize(layer.table.cells[layer.column(keep.column)])
        wanted = set(map(folded, keep.values))
        passing &= np.array([folded(value) in wanted for value in distinct.tolist()])[codes]
    return passing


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


def _frame(columns: pd.DataFrame, shapes: Shapes) -> "GeoDataFrame":
    """The rows with their shapes. The points of a multipoint share out its residents."""
    import geopandas

    frame = geopandas.GeoDataFrame(columns, geometry=shapes, crs=WGS84)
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
