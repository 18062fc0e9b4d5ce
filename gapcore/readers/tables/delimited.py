"""The rows of a text file with separators."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.readers.archive import line_too_long
from gapcore.readers.tables.grid import MAX_ROWS, Row, too_many_rows
from gapcore.readers.tables.header import known_names

# In order of preference: a comma may also be a decimal mark, and a space is in every sentence.
_SEPARATORS = "\t;|, "
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]+")
_SAMPLE_ROWS = 100
_SAMPLE_CHARACTERS = 300_000

# One cell may hold the outline of a whole district.
MAX_ROW_MB = 20
csv.field_size_limit(2**30)


def delimited_rows(
    text: str, name: str, is_known: Callable[[str], bool]
) -> tuple[Iterator[Row], str]:
    """The rows, each with its line number, and the separator."""
    if declared := re.match(r'\s*"?sep=(.)"?[,;\t ]*(?=[\r\n])', text[:200], re.IGNORECASE):
        separator, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        sample = text[:_SAMPLE_CHARACTERS]
        separator = max(_SEPARATORS, key=lambda candidate: _fit(sample, candidate, is_known))
    if separator not in _SEPARATORS and not re.fullmatch(r"[:^~#!]", separator):
        separator = ","
    return rows_of_text(text, separator, name), separator


def rows_of_text(text: str, separator: str, name: str, *, trim: bool = True) -> Iterator[Row]:
    """The rows between a known separator. One that is too long is refused before it is parsed."""
    if max(text.count("\n"), text.count("\r")) > 2 * MAX_ROWS:
        raise too_many_rows(name)
    row_start = end = 0

    def lines() -> Iterator[str]:
        nonlocal end
        for found in _LINE.finditer(text):
            end = found.end()
            if end - row_start > MAX_ROW_MB * 2**20:
                raise line_too_long(name, MAX_ROW_MB)
            yield found[0]

    # StringIO is quicker, but takes four bytes a character.
    source = io.StringIO(text, newline="") if len(text) <= MAX_ROW_MB * 2**20 else lines()
    reader = csv.reader(source, delimiter=separator, skipinitialspace=trim)
    line, spans_lines = 0, False
    for cells in reader:
        yield line + 1, cells
        spans_lines |= reader.line_num > line + 1
        line, row_start = reader.line_num, end
    if spans_lines:
        _refuse_open_quote(text, separator, name)


def _reader(text: str, separator: str, *, strict: bool = False) -> Any:
    lines = (found[0] for found in _LINE.finditer(text))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(sample: str, separator: str, is_known: Callable[[str], bool]) -> tuple[int, int]:
    rows = list(itertools.islice(filter(any, _reader(sample, separator)), _SAMPLE_ROWS))
    known = max((known_names(row, is_known) for row in rows if len(row) > 1), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    even_rows = max(widths.values(), default=0)
    if separator == " ":
        numeric = rows and all(re.fullmatch(r"[-+\d.]*", cell) for cell in rows[-1])
        return (known, even_rows) if numeric and len(rows[-1]) > 1 else (-1, 0)
    return known if known > 1 else 0, even_rows


def _refuse_open_quote(text: str, separator: str, name: str) -> None:
    """A quotation mark that is never closed would silently swallow the rows after it."""
    reader = _reader(text, separator, strict=True)
    while True:
        line = reader.line_num + 1
        try:
            if next(reader, None) is None:
                return
        except csv.Error as error:
            if reader.line_num > line:
                raise GapError(
                    msg(
                        "{name}, line {line}: a quotation mark is opened but not closed.",
                        name=name,
                        line=line,
                    )
                ) from error
