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
from gapcore.readers.tables.grid import MAX_ROWS, Row, known_names, too_many_rows

# In order of preference: a comma may also be a decimal mark, and a space is in every sentence.
_SEPARATORS = "\t;|, "
_SAMPLE_ROWS = 100
_SAMPLE_CHARACTERS = 300_000

# One cell may hold the outline of a whole district.
csv.field_size_limit(2**30)


def delimited_rows(
    text: str, name: str, is_known: Callable[[str], bool]
) -> tuple[Iterator[Row], str]:
    """The rows, each with its line number, and the separator."""
    if max(text.count("\n"), text.count("\r")) > 2 * MAX_ROWS:
        raise too_many_rows(name)
    if declared := re.match(r'\s*"?sep=(.)"?[,;\t ]*(?=[\r\n])', text[:200], re.IGNORECASE):
        separator, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        sample = text[:_SAMPLE_CHARACTERS]
        separator = max(_SEPARATORS, key=lambda candidate: _fit(sample, candidate, is_known))
    if separator not in _SEPARATORS and not re.fullmatch(r"[:^~#!]", separator):
        separator = ","
    return _rows(text, separator, name), separator


def _reader(text: str, separator: str, *, strict: bool = False) -> Any:
    lines = io.StringIO(text, newline="")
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


def _rows(text: str, separator: str, name: str) -> Iterator[Row]:
    reader = _reader(text, separator)
    line, spans_lines = 0, False
    for cells in reader:
        yield line + 1, cells
        spans_lines |= reader.line_num > line + 1
        line = reader.line_num
    if spans_lines:
        _refuse_open_quote(text, separator, name)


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
