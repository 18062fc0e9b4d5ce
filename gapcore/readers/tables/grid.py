"""Finding the table in a grid of cells: below any title, above any footer."""

import datetime
import itertools
import json
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model.instance import MAX_PAIRS
from gapcore.readers.tables.formulas import unguarded
from gapcore.readers.tables.non_data_rows import is_data, without_footer, without_interruptions
from gapcore.readers.tables.numbers import number_text
from gapcore.readers.tables.table import Table

MAX_ROWS = MAX_PAIRS  # the longest table is that of an instance's distances
MAX_COLUMNS = 1_000
MAX_CELLS = 30_000_000

Row = tuple[int, Sequence[str]]  # a line number and its cells

_HEAD_ROWS = 60
# Rows held by the thousand would set off the garbage collector, which then takes most of the time.
_BATCH_ROWS = 100
_PART_ROWS = 100_000
_PADDING = " \t\r\n\xa0\u202f\u2007\u2009\u3000\u200b\u200e\u200f\ufeff"


def table_from_rows(
    name: str,
    rows: Iterable[Row],
    is_known: Callable[[str], bool],
    usual_decimal_mark: str | None = None,
    notes: tuple[Message, ...] = (),
) -> Table:
    """`is_known` tells the column names that the caller expects, which mark the header."""
    filled = (row if len(row[1]) <= MAX_COLUMNS else _cut(name, row) for row in rows if any(row[1]))
    head = [
        (n, [c.strip(_PADDING) for c in cells]) for n, cells in itertools.islice(filled, _HEAD_ROWS)
    ]
    head = [row for row in head if any(row[1])]
    if not head:
        raise GapError(msg("{name} is empty.", name=name))
    start, has_header = _start([cells for _, cells in head], is_known)
    header = list(head[start][1]) if has_header else []
    cells = _cells(name, itertools.chain(head[start + has_header :], filled), len(header))
    if header:
        header[0] = header[0].lstrip("# ") or header[0]
    cells, footer = without_footer(without_interruptions(cells, header))
    if footer:
        notes += (msg("These lines were taken for a footer and ignored: {lines}.", lines=footer),)
    overlong = (cells.iloc[:, len(header) :] != "").any(axis=1) & has_header
    header += [""] * (cells.shape[1] - len(header))
    used = [bool(title) or (cells[k] != "").any() for k, title in enumerate(header)]
    cells.columns = column_names(header)
    lines = tuple(cells.index[overlong].tolist())
    return Table(name, cells.loc[:, used], usual_decimal_mark, lines, notes)


def table_from_columns(
    name: str, columns: Sequence[tuple[str, Sequence[object]]], rows: int
) -> Table:
    """A table of typed values, such as the attributes of shapes. Rows count from 1."""
    check_size(name, rows, len(columns))
    titles = column_names([title.strip(_PADDING) for title, _ in columns])
    cells = pd.DataFrame(
        {
            title: _tidy(list(map(cell_text, values)))
            for title, (_, values) in zip(titles, columns, strict=True)
        },
        index=pd.RangeIndex(rows),
    )
    return Table(name, cells.set_axis(pd.RangeIndex(1, rows + 1)), ".")


def cell_text(value: object) -> str:
    if isinstance(value, str):
        # JSON can spell half of a character, which no other format can store.
        return value if value.isascii() else value.encode(errors="replace").decode()
    if isinstance(value, float):
        return "" if math.isnan(value) else number_text(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, dict | list):
        return json.dumps(value)
    return "" if value is None or isinstance(value, bytes) else str(value)


def known_names(cells: Sequence[str], is_known: Callable[[str], bool]) -> int:
    return sum(map(is_known, {cell for cell in cells[:MAX_COLUMNS] if 0 < len(cell) < 60}))


def column_names(titles: Sequence[str]) -> list[str]:
    """Distinct names: an empty title becomes `#3`, and a second `x` becomes `x (2)`."""
    seen: Counter[str] = Counter()
    names = []
    for position, title in enumerate(titles, 1):
        name = base = " ".join(cell_text(title).split()) or f"#{position}"
        while seen[name]:
            seen[base] += 1
            name = f"{base} ({seen[base]})"
        seen[name] += 1
        names.append(name)
    return names


def check_size(name: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise too_many_rows(name)
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise GapError(
            msg(
                "{name} has more than {columns:,} columns or {cells:,} cells. Remove the columns "
                "that you do not need.",
                name=name,
                columns=MAX_COLUMNS,
                cells=MAX_CELLS,
            )
        )


def too_many_rows(name: str, limit: int = MAX_ROWS) -> GapError:
    return GapError(
        msg(
            "{name} has more than {limit:,} rows. Cut it down to a smaller area first.",
            name=name,
            limit=limit,
        )
    )


def _cut(name: str, row: Row) -> Row:
    """Without its empty end: Excel can save thousands of columns that were only ever formatted."""
    line, cells = row
    if any(cells[MAX_COLUMNS:]):
        check_size(name, 1, len(cells))
    return line, cells[: max(k for k in range(MAX_COLUMNS) if cells[k]) + 1]


def _start(head: list[list[str]], is_known: Callable[[str], bool]) -> tuple[int, bool]:
    """The row at which the table starts, and whether that row is a header."""
    counts = [sum(map(bool, cells)) for cells in head]
    numbers = [sum(map(is_data, cells)) for cells in head]
    known = [known_names(cells, is_known) for cells in head]
    wordy = [row for row in range(len(head)) if 2 * numbers[row] < counts[row]]
    best = max(wordy, key=lambda row: known[row], default=None)
    if best is not None and known[best] > 1:
        return best, True
    usual = sorted(counts)[len(counts) // 2]
    for row, count in enumerate(counts):
        if count >= usual and numbers[row] and row not in wordy:
            return row, False
        if count >= usual or (count > max(1, 0.6 * usual) and not numbers[row]):
            like_next = numbers[row] > 0 and numbers[row : row + 2] == [numbers[row]] * 2
            return row, not like_next
    return 0, True


def _cells(name: str, rows: Iterator[Row], width: int) -> pd.DataFrame:
    parts, count = [], 0
    while True:
        lines: list[int] = []
        columns: list[list[str]] = [[] for _ in range(width)]
        while len(lines) < _PART_ROWS and (batch := list(itertools.islice(rows, _BATCH_ROWS))):
            numbers, records = zip(*batch, strict=True)
            count, width = count + len(batch), max(width, *map(len, records))
            check_size(name, count, width)
            columns += [[""] * len(lines) for _ in range(width - len(columns))]
            read = list(itertools.zip_longest(*records, fillvalue=""))
            for column, cells_read in itertools.zip_longest(columns, read):
                column.extend(cells_read or [""] * len(batch))
            lines += numbers
        if not lines:
            break
        parts.append(pd.DataFrame(dict(enumerate(map(_tidy, columns)))).set_axis(np.array(lines)))
    cells = pd.concat(parts) if parts else pd.DataFrame()
    cells = cells.reindex(columns=range(width), fill_value="").fillna("").astype("str")
    return cells[(cells != "").any(axis=1)]


def _tidy(cells: Sequence[str]) -> pd.Series:
    return unguarded(pd.Series(cells, dtype="str").str.strip(_PADDING))
