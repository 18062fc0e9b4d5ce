"""Numbers as people write them: 1234.5, 1234,5, 1.234,5, 1,234.5, 1 234,5 and 1'234.5."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapcore.model.arrays import Bools, Floats

_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_WITH_POINT = rf"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+){_EXPONENT}"
_WITH_COMMA = rf"[+-]?(?:[0-9]+,?[0-9]*|,[0-9]+){_EXPONENT}"
_GROUPED_WITH_POINT = r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{2,3})*,[0-9]{3}(?:\.[0-9]*)?"
_GROUPED_WITH_COMMA = r"[+-]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?"
_TWO_READINGS = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_CURRENCY = r"^(?:[A-Z]{0,2}\$U?|[€£¥]|EUR|USD|UYU|ARS|CHF)\s*|\s*(?:[$€£¥]|EUR|USD|UYU|ARS|CHF)$"
_SPACED = r"[+-]?[0-9]{1,3}(?:[ '’][0-9]{3})+(?:[.,][0-9]*)?"
_LONGEST = 100  # matching takes time with the square of the length
_LOOK_ALIKES = str.maketrans("−–\xa0\u202f\u2009０１２３４５６７８９．，－", "--   0123456789.,-")

_NUMBER = re.compile("|".join((_WITH_POINT, _WITH_COMMA, _GROUPED_WITH_POINT, _GROUPED_WITH_COMMA)))
_is_two_way = re.compile(_TWO_READINGS).fullmatch


@dataclass(frozen=True, eq=False)
class Readings:
    """A column read with a decimal point, and with a decimal comma. NaN where it cannot be."""

    with_point: Floats
    with_comma: Floats

    @classmethod
    def of(cls, cells: pd.Series) -> "Readings":
        simple = cells.str.fullmatch(_WITH_POINT).to_numpy(bool)
        if (simple | (cells == "")).all():
            with_point = _floats(cells, simple)
            whole = ~cells.str.contains(".", regex=False).to_numpy(bool)
            with_comma = np.where(whole, with_point, np.nan)
            two_way = cells.str.fullmatch(_TWO_READINGS).to_numpy(bool)
            with_comma[two_way] = np.round(with_point[two_way] * 1000)
            return cls(with_point, with_comma)
        cells = _strip_formatting(cells)
        as_point = cells.str.fullmatch(f"(?:{_WITH_POINT}|{_GROUPED_WITH_POINT})")
        as_comma = cells.str.fullmatch(f"(?:{_WITH_COMMA}|{_GROUPED_WITH_COMMA})")
        return cls(
            _floats(cells.str.replace(",", ""), as_point.to_numpy(bool)),
            _floats(cells.str.replace(".", "").str.replace(",", "."), as_comma.to_numpy(bool)),
        )

    @property
    def ambiguous(self) -> Bools:
        return np.abs(self.with_point - self.with_comma) > 0

    @property
    def decimal_marks(self) -> set[str]:
        """The decimal marks that some cell cannot be read without."""
        point, comma = ~np.isnan(self.with_point), ~np.isnan(self.with_comma)
        return {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}

    def values(self, decimal_mark: str | None) -> Floats:
        """Cells with two readings follow the mark. Without one, theirs is a decimal mark."""
        point, comma = self.with_point, self.with_comma
        if decimal_mark is None:
            prefer_comma = np.abs(comma) < np.abs(point)
        else:
            prefer_comma = ~np.isnan(comma) & (decimal_mark == ",")
        return np.where(prefer_comma | np.isnan(point), comma, point)


def is_number(cell: str) -> bool:
    return len(cell) < _LONGEST and _NUMBER.fullmatch(cell) is not None


def number_text(value: float) -> str:
    """The shortest text that reads back as exactly this number, and as no other."""
    text = repr(value).removesuffix(".0")
    return text + "0" if _is_two_way(text) else text


def _strip_formatting(cells: pd.Series) -> pd.Series:
    cells = cells.str.translate(_LOOK_ALIKES).str.lstrip("'")
    cells = cells.str.replace(_CURRENCY, "", regex=True)
    return cells.mask(cells.str.fullmatch(_SPACED), cells.str.replace("[ '’]", "", regex=True))


def _floats(cells: pd.Series, valid: Bools) -> Floats:
    values = np.full(len(cells), np.nan)
    values[valid] = cells[valid].to_numpy(object).astype(float)
    values[np.isinf(values)] = np.nan
    return values
