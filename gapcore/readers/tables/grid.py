"""Finding the table in a grid of cells: below any title, above any footer."""

import itertools
import json
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model.instance import MAX_PAIRS
from gapcore.readers.tables.formulas import unguarded
from gapcore.readers.tables.header import find_heading
from gapcore.readers.tables.non_data_rows import without_footer, without_interruptions
from gapcore.readers.tables.numbers import number_text
from gapcore.readers.tables.table import Skipped, Table
from gapcore.readers.text import PADDING

MAX_ROWS = MAX_PAIRS  # the longest table is that of an instance's distances
MAX_COLUMNS = 1_000
MAX_CELLS = 30_000_000

Row = tuple[int, Sequence[str]]  # a line number and its cells

_HEAD_ROWS = 60
# Rows held by the thousand would set off the garbage collector, which then takes most of the time.
_BATCH_ROWS = 100
_PART_ROWS = 100_000


def table_from_rows(
    name: str,
    rows: Iterable[Row],
    is_known: Callable[[str], bool],
    usual_decimal_mark: str | None = None,
) -> Table:
    """`is_known` tells the column names that the caller expects, which mark the header."""
    filled = _filled(name, rows)
    trimmed = ((line, [cell.strip(PADDING) for cell in cells]) for line, cells in filled)
    head = list(itertools.islice((row for row in trimmed if any(row[1])), _HEAD_ROWS))
    if not head:
        raise GapError(msg("{name} is empty.", name=name))
    at, titles = find_heading([cells for _, cells in head], is_known)
    header = [] if at is None else list(head[at][1])
    body = [row for place, row in enumerate(head) if place != at and place not in titles]
    read = cells_from_rows(name, itertools.chain(body, filled), len(header), _tidy)
    read = read[(read != "").any(axis=1)]
    if header:
        header[0] = header[0].lstrip("# ") or header[0]
    unbroken = without_interruptions(read, header)
    cells, footer = without_footer(unbroken)
    skipped: dict[Skipped, tuple[int, ...]] = {
        "title": tuple(head[place][0] for place in titles),
        "remark": tuple(read.index.difference(unbroken.index).tolist()),
        "footer": tuple(footer),
    }
    overlong = (cells.iloc[:, len(header) :] != "").any(axis=1) & bool(header)
    header += [""] * (cells.shape[1] - len(header))
    used = [bool(title) or (cells[k] != "").any() for k, title in enumerate(header)]
    cells.columns = column_names(header)
    return Table(
        name,
        cells.loc[:, used],
        usual_decimal_mark,
        overlong_lines=tuple(cells.index[overlong].tolist()),
        skipped={reason: lines for reason, lines in skipped.items() if lines},
    )


def table_from_columns(
    name: str, columns: Sequence[tuple[str, Sequence[object]]], rows: int
) -> Table:
    """A table of typed values, such as the attributes of shapes. Rows count from 1."""
    check_size(name, rows, len(columns))
    titles = column_names([title.strip(PADDING) for title, _ in columns])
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
        if value.is_integer() and abs(value) < 1e21:  # a long identifier, with no exponent
            return str(int(value))
        return "" if math.isnan(value) else number_text(value)
    if isinstance(value, dict | list):
        return json.dumps(value)
    return "" if value is None or isinstance(value, bytes) else str(value)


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


def _filled(name: str, rows: Iterable[Row]) -> Iterator[Row]:
    for line, cells in rows:
        if len(cells) <= MAX_COLUMNS:
            if any(cells):
                yield line, cells
        elif any(itertools.islice(cells, MAX_COLUMNS, None)):
            check_size(name, 1, len(cells))
        elif used := [k for k in range(MAX_COLUMNS) if cells[k]]:
            # Excel can save thousands of columns that were only ever formatted.
            yield line, cells[: used[-1] + 1]


def cells_from_rows(
    name: str, rows: Iterator[Row], width: int, tidy: Callable[[Sequence[str]], pd.Series]
) -> pd.DataFrame:
    """The rows as at least `width` columns of text, by line. Limits are checked on the way."""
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
        parts.append(pd.DataFrame(dict(enumerate(map(tidy, columns)))).set_axis(np.array(lines)))
    cells = pd.concat(parts) if parts else pd.DataFrame()
    return cells.reindex(columns=range(width), fill_value="").fillna("").astype("str")


def _tidy(cells: Sequence[str]) -> pd.Series:
    return unguarded(pd.Series(cells, dtype="str").str.strip(PADDING))
