"""The fields that correct how one of the city's files is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from gapcore.messages import Message, Text, msg
from gapcore.readers import layers
from gapcore.ui.own_city.state import draft_of, keep
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace.draft import UploadedFile

# By quantity: the title of its column, and the title and the field of its default.
_AMOUNTS = {
    "count": (msg("Column with the number of bins"), msg("Or bins a row"), "default_count"),
    "capacity": (msg("Column with a bin's size"), msg("Or size (m³)"), "default_capacity_m3"),
    "space": (msg("Column with the space (m²)"), msg("Or space (m²)"), "default_space_m2"),
    "residents": (msg("Column with residents"), msg("Or residents a row"), "default_residents"),
}
_MARKS: dict[str, Text] = {"": msg("Detect"), ".": "1,234.5", ",": "1.234,5"}
_SWAPS: dict[str, Text] = {"None": msg("Detect"), "True": msg("Yes"), "False": msg("No")}
_MOST_FILTERS = 3


def ask_for_crs(
    context: PageContext, key: str, crs: str | None, change: Callable[[Any], object]
) -> None:
    code = (crs or "").upper().removeprefix("EPSG:")
    context.optional_number(
        msg("Coordinate system (EPSG code)"),
        key,
        int(code) if code.isdecimal() else None,
        lambda number: change(f"EPSG:{number}" if number else None),
        whole=True,
        spec="d",
    )


def side_by_side() -> Any:
    """A row for two fields, which stays a row on a phone."""
    return st.container(horizontal=True, wrap=False, vertical_alignment="top")


def counted(value: str, rows: int) -> Message:
    return Message("{value} ({rows:,})", {"value": value[:60] or msg("empty"), "rows": rows})


@dataclass(frozen=True)
class Fields:
    context: PageContext
    file: UploadedFile

    def key(self, name: str) -> str:
        return f"{self.file.role}-{name}"

    def revise(self, revised: Callable[[layers.Choices], layers.Choices]) -> None:
        """Change the file's latest choices, which another field may just have changed."""
        draft = draft_of(self.context)
        if (file := draft.files.get(self.file.role)) and file.layer is self.file.layer:
            keep(self.context, draft.with_file(replace(file, choices=revised(file.choices))))

    def change(self, **values: Any) -> None:
        self.revise(lambda choices: replace(choices, **values))

    def select(self, title: Text, field: str, titles: Mapping[str, Text]) -> None:
        self.context.choice(
            st.selectbox,
            title,
            self.key(field),
            titles,
            getattr(self.file.choices, field) or "",
            lambda value: self.change(**{field: value or None}),
        )

    def column(self, title: Text, kind: str) -> None:
        self.context.choice(
            st.selectbox,
            title,
            self.key(f"{kind}_column"),
            {"": "–", **{name: name for name in self.file.layer.columns}},
            getattr(self.file.choices, f"{kind}_column") or "",
            lambda name: self.revise(lambda now: layers.with_column(now, kind, name or None)),
        )

    def several(
        self,
        title: Text,
        key: str,
        titles: Mapping[str, Text],
        current: list[str],
        change: Callable[[list[str]], object],
    ) -> None:
        shown = [value for value in current if value in titles]
        self.context.choice(
            st.multiselect, title, self.key(key), titles, shown, change, placeholder="–"
        )

    def amount(self, quantity: str) -> None:
        column_title, default_title, field = _AMOUNTS[quantity]

        def change(value: float | None) -> None:
            layers.check_default(field.removeprefix("default_"), value)
            self.change(**{field: value})

        with side_by_side():
            self.column(column_title, quantity)
            self.context.optional_number(
                default_title,
                self.key(field),
                getattr(self.file.choices, field),
                change,
                whole=quantity == "count",
            )

    def repeats(self) -> None:
        self.context.input(
            st.checkbox,
            msg("Count repeated rows too"),
            self.key("repeats"),
            self.file.choices.keep_repeats,
            lambda repeats: self.change(keep_repeats=repeats),
            help=layers.REPEATS_LEFT_OUT,
        )

    def filters(self) -> None:
        layer, filters = self.file.layer, self.file.choices.filters
        columns = {"": "–", **{name: name for name in (*layer.categories(), *layer.columns)}}

        def put(number: int, column: str, values: list[str]) -> None:
            new = [layers.Filter(column, tuple(values))] if column else []
            self.change(filters=(*filters[:number], *new, *filters[number + 1 :]))

        def row(number: int, column: str, values: tuple[str, ...]) -> None:
            self.context.choice(
                st.selectbox,
                msg("And filter by") if number else msg("Filter by"),
                self.key(f"filter-{number}"),
                columns,
                column,
                lambda new: put(number, new, []),
            )
            if column:
                titles = {value: counted(value, n) for value, n in layer.values(column).items()}
                self.several(
                    msg("Keep"),
                    f"keep-{number}",
                    titles,
                    list(values),
                    lambda kept: put(number, column, kept),
                )

        listed = [(each.column, each.values) for each in filters] + [("", ())]
        for number, (column, values) in enumerate(listed[:_MOST_FILTERS]):
            with side_by_side():
                row(number, column, values)

    def positions(self) -> None:
        choices = self.file.choices
        with side_by_side():
            self.column(msg("Longitude or X"), "x")
            self.column(msg("Latitude or Y"), "y")
        with side_by_side():
            self.column(msg("Or both in one column"), "geometry")
            self.select(msg("Numbers are written as"), "decimal_mark", _MARKS)
        with side_by_side():
            ask_for_crs(
                self.context, self.key("crs"), choices.crs, lambda crs: self.change(crs=crs)
            )
            self.context.choice(
                st.selectbox,
                msg("Swap the two coordinates"),
                self.key("swap"),
                _SWAPS,
                str(choices.swap_axes),
                lambda swap: self.change(swap_axes=None if swap == "None" else swap == "True"),
            )
