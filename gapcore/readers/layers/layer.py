"""A file as it was read: rows of text, and any shapes in the file's own coordinates."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import pandas as pd

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Note
from gapcore.model.arrays import Shapes
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.names import is_category, is_status
from gapcore.readers.tables.grid import too_many_rows
from gapcore.readers.tables.table import Table

MAX_LAYER_ROWS = 1_000_000
MOST_CATEGORIES = 30
_SAMPLE_ROWS = 200

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Layer:
    table: Table
    shapes: Shapes | None = None  # with None for a row that has no shape
    guess: Choices = field(default_factory=Choices)
    part: str = ""  # the sheet, layer or zipped file that was read
    parts: tuple[str, ...] = ()  # all those that could be
    _kept: dict[str, tuple[Hashable, Any]] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.table)

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def columns(self) -> tuple[str, ...]:
        return self.table.columns

    @property
    def notes(self) -> tuple[Note, ...]:
        return (*self.table.notes, *self.table.skipped_notes())

    def preview(self, rows: int = 10) -> pd.DataFrame:
        """The first rows as text, by line number, with long cells cut short."""
        return self.table.cells.head(rows).apply(lambda cells: cells.str.slice(0, 80))

    def sample(self) -> pd.DataFrame:
        """A few hundred rows, spread evenly through the file."""
        return self.table.cells.iloc[:: max(len(self) // _SAMPLE_ROWS, 1)]

    def values(self, column: str, limit: int = 200) -> dict[str, int]:
        """The column's commonest values, each with its number of rows."""
        return self.table.cells[self.column(column)].value_counts().head(limit).to_dict()

    def categories(self) -> tuple[str, ...]:
        """The columns worth filtering by; first those named like a waste fraction or a status."""

        def find() -> tuple[str, ...]:
            kinds = self.table.cells.nunique()
            few = kinds.index[(kinds > 1) & (kinds <= MOST_CATEGORIES)]
            return tuple(
                sorted(few, key=lambda column: not (is_category(column) or is_status(column)))
            )

        return self.remembered("categories", None, find)

    def column(self, name: str) -> str:
        """The column of this name, in any letter case."""
        found = name if name in self.columns else self.table.find([name])
        if found is None:
            raise GapError(self.table.lacking([name]))
        return found

    def remembered(self, step: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The step's last result if its key is the same, so that one correction costs one step."""
        kept = self._kept.get(step)
        if kept is None or kept[0] != key:
            kept = self._kept[step] = (key, compute())
        return kept[1]


def check_rows(name: str, rows: int) -> None:
    if rows > MAX_LAYER_ROWS:
        raise too_many_rows(name, MAX_LAYER_ROWS)


def chosen_part(name: str, parts: tuple[str, ...], wanted: str | None) -> str:
    if not parts:
        raise GapError(msg("{name} holds no table or map layer that can be read.", name=name))
    if wanted is None:
        return parts[0]
    if wanted not in parts:
        raise GapError(
            msg("{name} has no part {part}. It has: {parts}.", name=name, part=wanted, parts=parts)
        )
    return wanted
