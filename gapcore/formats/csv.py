"""CSV files that open correctly in Excel, and in which text never becomes a formula."""

import csv
import functools
import io
import math
import numbers
import re
from collections.abc import Iterable, Sequence

from gapcore.readers.tables.formulas import FORMULA_START, INNER_FORMULA
from gapcore.readers.tables.numbers import is_number, number_text


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]], language: str = "en") -> bytes:
    """UTF-8 with a byte-order mark; in Spanish, with semicolons and decimal commas."""
    separator, decimal_mark = (";", ",") if language == "es" else (",", ".")
    return csv_text(header, rows, separator, decimal_mark).encode("utf-8-sig")


def csv_text(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    separator: str = ",",
    decimal_mark: str = ".",
) -> str:
    guard = functools.cache(_guarded)

    def cell(value: object) -> str:
        if isinstance(value, str):
            return guard(value)
        if isinstance(value, float) or not isinstance(value, numbers.Integral):
            if not isinstance(value, float | numbers.Real):
                return "" if value is None else guard(str(value))
            number = float(value)
            return "" if math.isnan(number) else number_text(number).replace(".", decimal_mark)
        return str(value)

    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator)
    writer.writerow(map(guard, header))
    writer.writerows(map(cell, row) for row in rows)
    return buffer.getvalue()


def _guarded(text: str) -> str:
    text = re.sub(rf"([;,\t])({INNER_FORMULA})", r"\1 \2", text)
    return "'" + text if re.match(FORMULA_START, text) and not is_number(text) else text
