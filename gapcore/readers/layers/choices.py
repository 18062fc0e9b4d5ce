"""How to read a layer: what was detected, or what the user corrected."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Filter:
    """Keep the rows whose cell is one of `values`, in any letter case. "" is an empty cell."""

    column: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Choices:
    """With no position column, the file's own shapes are used.

    A quantity is read if it has a column or a default; the default fills the column's gaps.
    """

    x_column: str | None = None
    y_column: str | None = None
    geometry_column: str | None = None  # WKT, GeoJSON, or both coordinates in one cell
    crs: str | None = None  # such as "EPSG:25830"; None where the file does not say
    swap_axes: bool | None = None  # None: swap them if the positions make sense only that way
    filters: tuple[Filter, ...] = ()
    keep_repeats: bool = False  # keep rows equal to an earlier one, such as the flats of one door
    decimal_mark: Literal[".", ","] | None = None  # settles numbers such as 1.234
    count_column: str | None = None
    default_count: int | None = None
    capacity_column: str | None = None  # the size of one container
    capacity_unit: Literal["litres", "m3"] | None = None  # None: told by each value's size
    default_capacity_m3: float | None = None
    space_column: str | None = None
    default_space_m2: float | None = None
    residents_column: str | None = None
    default_residents: float | None = None
    name_column: str | None = None
    door_column: str | None = None  # an address's number
    direction_column: str | None = None  # whether a street is one-way
    # The rest apply to a list of containers, which is a layer read with a `fraction`.
    fraction: str | None = None  # the one to plan
    fraction_column: str | None = None
    fraction_columns: tuple[str, ...] = ()  # or one for each fraction, with a count or a tick
    # Corrections: a value of `fraction_column` or one of `fraction_columns`, and its fraction.
    fraction_values: tuple[tuple[str, str], ...] = ()
    status_column: str | None = None
    status_values: tuple[tuple[str, bool], ...] = ()  # corrections: whether it is in service
    label_columns: tuple[str, ...] = ()  # the city's own identifiers
    unused_columns: tuple[str, ...] = ()  # the user said that they do not matter
