"""The count, size, space and residents of each row."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gapcore.errors import GapError
from gapcore.messages import msg, plural
from gapcore.model import Note
from gapcore.model.arrays import Bools, Floats
from gapcore.model.bins import LARGEST_BIN_M3
from gapcore.model.plan import MAX_BINS_A_ROW
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.layer import Layer
from gapcore.readers.layers.names import size_unit
from gapcore.readers.tables.numbers import Readings
from gapcore.readers.tables.table import Table

# No street container holds as much as 20 m³, or as little as 20 litres.
_LITRES_FROM = 20.0
_NUMBER = r"(\d[\d.,]*(?: \d{3})?)"
_LITRES = r"(?:l|lts?|ltrs?|lit(?:er|re|ro|ri)s?)\b"
_CUBIC = r"(?:m ?3|m³|mc\b|cbm|kuub)"
WITH_UNIT = rf"(?i)\d ?(?:{_LITRES}|{_CUBIC})"
# The sizes in which containers are sold, which their model names often hold: `MGB 1100`.
USUAL_LITRES = (
    *(120, 140, 180, 240, 340, 360, 660, 770, 800, 1000, 1100, 1700, 1800, 2000, 2200, 2400),
    *(2500, 2700, 3000, 3200, 3750, 4000, 5000),
)


def amounts(
    layer: Layer, choices: Choices, kept: Bools
) -> tuple[dict[str, Floats], tuple[Note, ...]]:
    """The quantities asked for, in the kept rows. NaN where there is no value and no default."""
    columns, notes = {}, []
    for quantity, column, default in (
        ("count", choices.count_column, choices.default_count),
        ("capacity_m3", choices.capacity_column, choices.default_capacity_m3),
        ("space_m2", choices.space_column, choices.default_space_m2),
        ("residents", choices.residents_column, choices.default_residents),
    ):
        check_default(quantity, default)
        values = np.full(np.count_nonzero(kept), np.nan)
        if column:
            column = layer.column(column)
            values = _read(layer.table, column, quantity, choices, kept)
            if gaps := int(np.isnan(values).sum()):
                lacking = plural(
                    "{count:,} row has no usable number in column {column}.",
                    "{count:,} rows have no usable number in column {column}.",
                    gaps,
                    column=column,
                )
                notes.append(Note(lacking, warning=True))
        if column or default is not None:
            columns[quantity] = values if default is None else np.nan_to_num(values, nan=default)
    return columns, tuple(notes)


def check_default(quantity: str, default: float | None) -> None:
    if default is None or _usable(quantity, np.array([default], dtype=float))[0]:
        return
    if quantity == "capacity_m3":
        raise GapError(
            msg(
                "A size is in m³, above 0 and up to {limit:g}: 1,100 litres are 1.1.",
                limit=LARGEST_BIN_M3,
            )
        )
    raise GapError(msg("{value:g} is not a valid default for {key}.", value=default, key=quantity))


def _read(table: Table, column: str, quantity: str, choices: Choices, kept: Bools) -> Floats:
    rows = replace(table, cells=table.cells[kept])
    if quantity == "capacity_m3":
        codes, distinct = pd.factorize(rows.cells[column])
        unit = choices.capacity_unit or size_unit(column)
        values = sizes_m3(pd.Series(distinct, dtype="str"), unit)[codes]
    else:
        bare = rows.cells[column].str.replace(r"(\d) ?[A-Za-z][A-Za-z.]*[2²]?$", r"\1", regex=True)
        rows.cells[column] = bare
        values = rows.numbers(column, choices.decimal_mark)
    return np.where(_usable(quantity, values), values, np.nan)


def _usable(quantity: str, values: Floats) -> Bools:
    if quantity == "count":
        return (values >= 0) & (values <= MAX_BINS_A_ROW) & (np.floor(values) == values)
    if quantity == "capacity_m3":
        return (values > 0) & (values <= LARGEST_BIN_M3)
    return (values >= 0) & (values < np.inf)


def sizes_m3(cells: pd.Series, unit: str | None) -> Floats:
    """From `3200`, `3,2`, `Iglú 3,0 m3` or `MGB 1100`. Read either way, `3.200` is the same."""
    cells = cells.str.slice(0, 200)
    in_m3 = cells.str.extract(f"(?i){_NUMBER} ?{_CUBIC}")[0].fillna("")
    in_litres = cells.str.extract(f"(?i){_NUMBER} ?{_LITRES}")[0].fillna("")
    in_model = (
        cells.str.extract(r"^[^\W\d]\D*(\d\.?\d{2,3})\D*$")[0].fillna("").str.replace(".", "")
    )
    in_model = in_model.where(in_model.isin(map(str, USUAL_LITRES)) & (in_m3 == ""), "")
    in_litres = in_litres.where(in_litres != "", in_model)
    readings = Readings.of(in_litres.where(in_litres != "", in_m3.where(in_m3 != "", cells)))
    small = np.fmin(readings.with_point, readings.with_comma)
    large = np.fmax(readings.with_point, readings.with_comma)
    litres = small >= _LITRES_FROM if unit is None else np.full(len(cells), unit == "litres")
    litres = (in_litres != "").to_numpy() | (litres & (in_m3 == "").to_numpy())
    # 1100.000 has one reading, but 240.000 has two, and only one of them is a container.
    as_litres = np.where(large <= LARGEST_BIN_M3 * 1000, large, small)
    several = cells.str.contains(r"(?i)\d ?[x×+] ?\d").to_numpy(bool)
    return np.where(several, np.nan, np.where(litres, as_litres / 1000, small))
