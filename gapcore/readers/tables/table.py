"""A table of text cells, each of which can be traced to its line in the file."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from gapcore.errors import GapError
from gapcore.messages import Message, first_few, msg, printable
from gapcore.model import Note
from gapcore.model.arrays import Bools, Floats
from gapcore.readers.tables.numbers import Readings
from gapcore.readers.text import PADDING, folded, normalise_name

_EVIDENCE_ROWS = 500

# Why a line of a file is no row of its table.
Skipped = Literal["title", "remark", "footer", "corner"]


class AmbiguousNumberError(GapError):
    """A number such as 1.234, in a file that does not show which decimal mark it uses."""


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    cells: pd.DataFrame  # trimmed text, "" where empty; the index holds line numbers
    usual_decimal_mark: str | None = None  # what the format implies, where no cell shows it
    overlong_lines: tuple[int, ...] = ()  # lines with more cells than the header
    notes: tuple[Note, ...] = ()
    skipped: Mapping[Skipped, tuple[int, ...]] = field(default_factory=dict)  # lines, by reason

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.cells.columns)

    @property
    def listed_columns(self) -> list[str]:
        """As many of the columns as a message can show."""
        return [_shortened(column) for column in self.columns[:20]]

    def find(self, names: Iterable[str]) -> str | None:
        """The column with the first of these names, whatever its case, accents and spacing."""
        known = {normalise_name(column): column for column in reversed(self.columns)}
        return next(
            (known[normalise_name(name)] for name in names if normalise_name(name) in known), None
        )

    def named(self, names: Mapping[str, Sequence[str]], optional: Sequence[str] = ()) -> "Table":
        """The table with columns under their standard names. Refuses rows that do not line up."""
        found = {name: self.find((name, *others)) for name, others in names.items()}
        missing = [name for name in names if found[name] is None and name not in optional]
        if missing:
            raise GapError(self.lacking(missing))
        self.refuse_overlong()
        for column in filter(None, found.values()):
            twin = self.cells.get(f"{column} (2)")
            if twin is not None and not twin.equals(self.cells[column]):
                raise GapError(
                    msg(
                        "{name} has two columns called {column}. Remove one.",
                        name=self.name,
                        column=column,
                    )
                )
        cells = self.cells.rename(columns={old: new for new, old in found.items() if old})
        return replace(self, cells=cells)

    def skipped_notes(self) -> tuple[Note, ...]:
        """A note for each kind of line that is no row of the table."""
        notes = []
        for reason, numbers in self.skipped.items():
            lines = first_few([str(number) for number in numbers[:11]], 10)
            said = {
                "title": msg(
                    "These lines were taken for a title and ignored: {lines}.", lines=lines
                ),
                "remark": msg(
                    "These lines were taken for units, comments or a repeated header and ignored: "
                    "{lines}.",
                    lines=lines,
                ),
                "footer": msg(
                    "These lines were taken for a footer and ignored: {lines}.", lines=lines
                ),
                "corner": msg(
                    "Points that only mark the corners of a shape were ignored: {count:,}.",
                    count=len(numbers),
                ),
            }
            notes.append(Note(said[reason]))
        return tuple(notes)

    def lacking(self, missing: Sequence[str]) -> Message:
        return msg(
            "{name} lacks these columns: {missing}. Its columns are: {columns}.",
            name=self.name,
            missing=missing,
            columns=self.listed_columns,
        )

    def refuse_overlong(self) -> None:
        for line in self.overlong_lines:
            raise GapError(
                msg(
                    "{name}, line {line}: there are more cells than the header has columns. Put "
                    "quotation marks around any cell that holds the separator.",
                    name=self.name,
                    line=line,
                )
            )

    def numbers(self, column: str, decimal_mark: str | None = None) -> Floats:
        """The column's numbers, NaN where there is none. Refuses one that reads two ways."""
        readings = Readings.of(self.cells[column])
        ambiguous = readings.ambiguous
        if decimal_mark is None and ambiguous.any():
            decimal_mark = self._decimal_mark(column, readings)
            if decimal_mark is None:
                row = int(ambiguous.argmax())
                small, large = sorted((readings.with_point[row], readings.with_comma[row]), key=abs)
                raise AmbiguousNumberError(
                    msg(
                        "{name}, line {line}: “{value}” in column {column} could mean {large} or "
                        "{small}. Write it in one of those two ways.",
                        **self._place(column, row),
                        large=f"{large:.0f}",
                        small=f"{small:.4f}",
                    )
                )
        return readings.values(decimal_mark)

    def amounts(self, column: str) -> Floats:
        """A number of 0 or more in every row."""
        values = self.numbers(column)
        self.refuse(column, ~(values >= 0), msg("a number of 0 or more"))
        return values

    def refuse(self, column: str, wrong: Bools, expected: Message) -> None:
        """Raise for the first wrong cell, if there is one."""
        if not wrong.any():
            return
        place = self._place(column, int(wrong.argmax()))
        if not place["value"]:
            raise GapError(
                msg(
                    "{name}, line {line}: column {column} is empty. Expected: {expected}.",
                    **place,
                    expected=expected,
                )
            )
        raise GapError(
            msg(
                "{name}, line {line}: column {column} holds “{value}”. Expected: {expected}.",
                **place,
                expected=expected,
            )
        )

    def rows_of(self, column: str, names: Sequence[str]) -> np.ndarray:
        """Each cell's position among `names`, or -1. Letter case counts only where it must."""
        codes, distinct = pd.factorize(self.cells[column])
        exact = {name: row for row, name in enumerate(names)}
        rows = [exact.get(cell, -1) for cell in distinct.tolist()]
        if -1 in rows:
            loose: dict[str, int] = {}
            for name, row in exact.items():
                loose[_loosely(name)] = -1 if _loosely(name) in loose else row
            rows = [exact.get(cell, loose.get(_loosely(cell), -1)) for cell in distinct.tolist()]
        return np.array(rows, dtype=np.int64)[codes]

    def _place(self, column: str, row: int) -> dict[str, str | int]:
        return {
            "name": self.name,
            "line": int(self.cells.index[row]),
            "column": column,
            "value": _shortened(self.cells[column].iloc[row]),
        }

    def _decimal_mark(self, column: str, readings: Readings) -> str | None:
        if marks := readings.decimal_marks:
            return marks.pop() if len(marks) == 1 else None
        cells = self.cells[column][readings.ambiguous]
        written = {mark for mark in ".," if cells.str.contains(mark, regex=False).any()}
        marks = self._marks_in_any_column or written & {self.usual_decimal_mark or ""}
        if len(marks) != 1 or len(written) != 1:
            return None
        # 850 beside 1.200 looks like thousands, whatever the coordinates next to them use.
        hundreds = (np.abs(readings.with_point[~readings.ambiguous]) >= 100).any()
        if marks == written and hundreds:
            return None
        return next(iter(marks))

    @cached_property
    def _marks_in_any_column(self) -> set[str]:
        marks: set[str] = set()
        for _, cells in self.cells.head(_EVIDENCE_ROWS).items():
            readings = Readings.of(cells[cells != ""])
            if not np.isnan(readings.values(None)).any():
                marks |= readings.decimal_marks
        return marks


def _loosely(name: str) -> str:
    # Spreadsheets turn the ids 007 and 7.0 into 7.
    whole = re.fullmatch(r"0*(\d+)(?:[.,]0{1,2})?", name)
    return whole[1] if whole else folded(name.strip(PADDING))


def _shortened(text: str) -> str:
    short = text if len(text) <= 60 else text[:57] + "…"
    return printable(short)
