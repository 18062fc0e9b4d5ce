"""How well a column's name and values fit a size, a count, a fraction or a status."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any, Literal

import numpy as np
import pandas as pd

from gapcore.model.bins import LARGEST_BIN_M3
from gapcore.readers import fractions
from gapcore.readers.fractions import ticked
from gapcore.readers.layers import names
from gapcore.readers.layers.amounts import USUAL_LITRES, WITH_UNIT, sizes_m3
from gapcore.readers.layers.contents import column_fraction, in_service
from gapcore.readers.layers.layer import MOST_CATEGORIES
from gapcore.readers.tables.numbers import Readings

Kind = Literal["capacity", "count", "fraction", "status"]
_SMALLEST_BIN_M3 = 0.02


class Fit(IntEnum):
    NO = 0
    POSSIBLE = 1
    LIKELY = 2
    SURE = 3
    NAMED = 4  # sure, and by its whole name


# Each judge takes a column's name, its commonest values with their rows, and the share filled.


def _size_fit(title: str, rows: pd.Series, filled: float) -> Fit:
    cells = rows.index.to_series()
    if not cells.str.contains(r"\d").any():
        return Fit.POSSIBLE if names.is_quantity("capacity", title) else Fit.NO
    if names.mentions_size(title) and names.mentions_total_or_weight(title):
        return Fit.POSSIBLE
    if names.is_quantity("capacity", title) and _share(rows, cells.str.match(r"\d")) > 0.5:
        return Fit.NAMED
    with_unit = _share(rows, cells.str.contains(WITH_UNIT))
    mentioned = names.mentions_size(title)
    if not (mentioned or with_unit) and (names.is_place_or_time(title) or len(rows) > 20):
        return Fit.NO
    sizes = sizes_m3(cells, names.size_unit(title))
    plausible = _share(rows, (sizes >= _SMALLEST_BIN_M3) & (sizes <= LARGEST_BIN_M3))
    # Small whole numbers are more often a count or a code.
    usual = np.isin((sizes * 1000).round(), USUAL_LITRES) & ~cells.str.fullmatch(r"\d").to_numpy()
    mostly_usual = _share(rows, usual) > 0.5
    if mentioned and plausible > 0.5 and (names.states_size(title) or mostly_usual):
        return Fit.SURE
    if with_unit > 0.5 and filled > 0.5:
        return Fit.SURE
    if mentioned or with_unit:
        return Fit.LIKELY if with_unit or (plausible and names.states_size(title)) else Fit.POSSIBLE
    return Fit.LIKELY if mostly_usual and not names.is_identifier(title) else Fit.NO


def _count_fit(title: str, rows: pd.Series, _: float) -> Fit:
    cells = rows.index.to_series()
    if _share(rows, cells.str.match(r"\d")) <= 0.5:
        return Fit.NO
    values = Readings.of(cells.str.replace(r" ?[^\W\d]+\.?$", "", regex=True)).values(None)
    small = _share(rows, (values <= 12) & (values % 1 == 0))
    # Containers are numbered 1, 2, 3 as well.
    serial = len(rows) > 4 and rows.max() == 1
    if names.is_quantity("count", title):
        return Fit.NAMED if small > 0.5 or not serial else Fit.POSSIBLE
    if names.mentions_count(title) or column_fraction(title).whole:
        return Fit.LIKELY if small > 0.8 and not names.is_place_or_time(title) else Fit.POSSIBLE
    named_otherwise = (names.is_place_or_time, names.is_round, names.is_category, names.is_status)
    numbered = rows.max() == 1 and names.is_identifier(title)
    if serial or numbered or any(test(title) for test in named_otherwise):
        return Fit.NO
    varied = np.nanmax(values, initial=0) > 1 and len(rows) > 1
    few = _share(rows, values <= 4) > 0.5
    return Fit.POSSIBLE if small > 0.95 and few and varied else Fit.NO


def _fraction_fit(title: str, rows: pd.Series, filled: float) -> Fit:
    named, category = names.is_fraction(title), names.is_category(title)
    if names.is_place_or_time(title) and not named:
        return Fit.NO
    found = [fractions.recognise(value) for value in rows.index.tolist()]
    telling = [bool(each.fractions) and (named or not each.material_only) for each in found]
    kinds = {each.fractions for each in found if each.fractions}
    if not any(telling):
        ticks = column_fraction(title).whole and ticked(rows.index[0]) is not None
        coded = named and 1 < len(rows) <= MOST_CATEGORIES
        return Fit.POSSIBLE if coded or ticks or (kinds and category) else Fit.NO
    share = _share(rows, [bool(each.fractions) for each in found])
    whole = _share(rows, [each.whole for each in found])
    if named and (share > 0.5 or len(rows) <= MOST_CATEGORIES):
        return Fit.NAMED
    if kinds == {(fractions.OTHER,)} and not (category and share > 0.9):
        return Fit.POSSIBLE if category else Fit.NO
    several = len(kinds) > 1
    mostly = whole > 0.5 or (share > 0.5 and (several or category))
    # A column of remarks names a fraction in a few rows, and says nothing of the rest.
    if (mostly and filled > 0.5) or (several and category and whole):
        return Fit.SURE
    return Fit.LIKELY if category or whole > 0.05 else Fit.POSSIBLE if share > 0.05 else Fit.NO


def _status_fit(title: str, rows: pd.Series, filled: float) -> Fit:
    named, values = names.is_status(title), rows.index.tolist()
    if not named and (len(rows) > MOST_CATEGORIES or names.is_place_or_time(title)):
        return Fit.NO
    said = [in_service(value, title) for value in values]
    known, gone = _share(rows, [each is not None for each in said]), False in said
    if not named:
        if {"alta", "baja", "baixa"} & set(map(str.lower, values)):  # also high and low
            return Fit.POSSIBLE if gone and len(values) <= 2 else Fit.NO
        if gone and True in said and known > 0.9:
            return Fit.SURE
        return Fit.POSSIBLE if gone else Fit.NO
    worded = any(ticked(v) is not None or in_service(v, "") is not None for v in values)
    if gone and not worded:  # dates or reasons of withdrawal
        return Fit.LIKELY if filled < 1 else Fit.POSSIBLE
    if gone:
        return Fit.NAMED
    return Fit.POSSIBLE if known < 1 and 1 < len(rows) <= MOST_CATEGORIES else Fit.NO


JUDGES: dict[Kind, Callable[[str, pd.Series, float], Fit]] = {
    "capacity": _size_fit,
    "count": _count_fit,
    "fraction": _fraction_fit,
    "status": _status_fit,
}


def _share(rows: pd.Series, chosen: Any) -> float:
    return float(rows.to_numpy()[np.asarray(chosen, dtype=bool)].sum() / rows.sum())
