"""The rows of a table that are not data: units, comments, repeated headers, totals, sources."""

import re

import numpy as np
import pandas as pd

from gapcore.readers.tables.numbers import Readings, is_number

_SAMPLE_ROWS = 60
_FOOTER_ROWS = 10
_TOTAL = re.compile(r"(grand |sub)?(totale?s?|totaux|sum[ma]?[ae]?|soma|gesamt)( general)?:?", re.I)
_REMARK = re.compile(
    r"[#*(©]|(source|fuente|fonte|quelle|not[ae]s?|generated|exported)\b.*[: ]", re.I
)
# Not litres or kilometres, which would change what the numbers below them mean.
_UNIT = re.compile(r"[(\[]?([-–$€£%°#]|m[23²³]?|deg(rees)?|met(re|er)s|EUR|USD)?[)\]]?", re.I)
_POSITION = re.compile(
    r"(SRID=\d+;)?(MULTI)?(POINT|LINESTRING|POLYGON)[ ZM]*\(|\{.{0,80}coordinates"
    r"|[(\[]?-?\d+[.,]\d{3,}[,; ]+-?\d|-?\d+(\.\d+)? ?[°º] ?(\d+ ?['′’]|[NSEWO]?$)|01[0-9A-F]{40}",
    re.I,
)


def is_data(cell: str) -> bool:
    """Whether a cell holds a number or a position."""
    return is_number(cell) or bool(_POSITION.match(cell))


def without_interruptions(cells: pd.DataFrame, header: list[str]) -> pd.DataFrame:
    """Drop a row of units, comments, rules, and the header where files were joined end to end."""
    if cells.empty or not header:
        return cells
    if all(map(_UNIT.fullmatch, cells.iloc[0])):
        cells = cells.iloc[1:]
    first = cells[0]
    again = (cells.iloc[:, : len(header)] == header).all(axis=1)
    alone = cells.iloc[:, -1] == ""
    comment = first.str.match(r"# \D") | (
        first.str.startswith("#") & (cells.iloc[:, 1:] == "").all(axis=1)
    )
    return cells[~(again | (comment & alone) | first.str.fullmatch("[-=_+]{4,}") & alone)]


def without_footer(cells: pd.DataFrame) -> tuple[pd.DataFrame, list[int]]:
    """The table, and the lines of its footer."""
    end = len(cells)
    usual = (cells.head(_SAMPLE_ROWS) != "").sum(axis=1).median()
    while end > max(len(cells) - _FOOTER_ROWS, 1):
        filled = [cell for cell in cells.iloc[end - 1] if cell]
        sentence = len(filled) == 1 and " " in filled[0] and not is_data(filled[0])
        remark = _REMARK.match(filled[0]) and not any(map(is_data, filled[1:]))
        total = _TOTAL.fullmatch(filled[0])
        short = len(filled) < usual and (sentence or remark or total)
        if not (short or (total and _ends_in_a_sum(cells.iloc[:end]))):
            break
        end -= 1
    return cells.iloc[:end], cells.index[end:].tolist()


def _ends_in_a_sum(cells: pd.DataFrame) -> bool:
    """Tells a row of totals from a row about something called Total."""
    for _, column in cells.items():
        readings = Readings.of(column)
        for values in (readings.with_point, readings.with_comma):
            if values[-1] and np.isclose(np.nansum(values[:-1]), values[-1], rtol=0.01):
                return True
    return False
