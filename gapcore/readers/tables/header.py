"""Telling a table's header from the titles above it and the data below it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import compress
from typing import NamedTuple

from gapcore.readers.tables.non_data_rows import is_data

_MOST_NAMES = 1_000
# No column is named like this, whereas one may be named 2023 or 18.
_MEASUREMENT = re.compile(r"\d[.,]\d{3}|\d{5}|\d ?°|\( ?-?\d")


class Heading(NamedTuple):
    header: int | None  # its place among the rows given
    titles: list[int]  # the places of the rows that are neither header nor data


def known_names(cells: Sequence[str], is_known: Callable[[str], bool]) -> int:
    return sum(map(is_known, {cell for cell in cells[:_MOST_NAMES] if 0 < len(cell) < 60}))


def find_heading(head: list[list[str]], is_known: Callable[[str], bool]) -> Heading:
    """Find the header among a table's first rows. A row of data is never a header or a title.

    The columns that hold numbers or positions decide, since only a header has words in them.
    """
    counts = [sum(map(bool, cells)) for cells in head]
    usual = sorted(counts)[len(counts) // 2]
    wide = [count >= usual or count > max(1, 0.6 * usual) for count in counts]
    known = [known_names(cells, is_known) for cells in head]
    values = [{k for k, cell in enumerate(cells) if is_data(cell)} for cells in head]
    precise = [
        {k for k in own if _MEASUREMENT.search(cells[k][:80])}
        for cells, own in zip(head, values, strict=True)
    ]
    numeric = _usual_columns(list(compress(precise, wide))) or _usual_columns(values)
    worded = [
        [cell for k, cell in enumerate(cells) if cell and k in numeric - own]
        for cells, own in zip(head, values, strict=True)
    ]
    named = [known_names(words, is_known) for words in worded]

    def is_measured(row: int) -> bool:
        held = values[row] & numeric
        filled = wide[row] or 2 * len(held) > len(numeric)
        return bool(precise[row] & numeric) and not named[row] and filled

    def is_row(row: int) -> bool:
        mostly = 2 * len(values[row] & numeric) > len(numeric)
        return is_measured(row) or (mostly and wide[row] and not worded[row])

    first = next(filter(is_row, range(len(head))), len(head))
    candidates = [
        row
        for row in range(len(head))
        if named[row] > 1
        or (row < first and (known[row] > 1 or (wide[row] and (worded[row] or not numeric))))
        or (row > first and known[row] > 1 and len(worded[row]) == len(numeric))
    ]
    if not numeric and candidates:
        # With nothing but words, only a narrower row above it can be a title.
        candidates = [row for row in candidates if known[row] > 1][:1] or candidates[:1]
    if not candidates:
        start = next((row for row in range(first) if wide[row]), first if first < len(head) else 0)
        return Heading(None, list(range(start)))
    header = max(
        candidates,
        key=lambda row: (
            named[row],
            len(set(worded[row])),
            known[row] > 1,
            wide[row] * counts[row],
            -row,
        ),
    )
    # Sorting a sheet, or joining two files, can leave rows of data above the header.
    start = next(filter(is_measured, range(header)), header)
    if start < header and counts[start] < 0.6 * counts[header]:
        start = header
    return Heading(header, list(range(start)))


def _usual_columns(values: list[set[int]]) -> set[int]:
    most = max(map(len, values), default=0)
    rows = [columns for columns in values if 2 * len(columns) > most]
    tally = Counter(column for columns in rows for column in columns)
    return {column for column, count in tally.items() if 2 * count >= len(rows)}
