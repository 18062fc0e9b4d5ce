"""What was understood of one of the city's files, and the fields that correct it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from gapcore.errors import GapError
from gapcore.messages import Message, Text, msg
from gapcore.readers import layers
from gapcore.reports.tables import TextTable
from gapcore.ui.own_city.state import draft_of, keep
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace.draft import QUANTITIES, UploadedFile

# Quantity: the title of its column, and the title and the field of its default.
_AMOUNTS = {
    "count": (msg("Column with the number of bins"), msg("Or bins a row"), "default_count"),
    "capacity": (msg("Column with a bin's size"), msg("Or size (m³)"), "default_capacity_m3"),
    "space": (msg("Column with the space (m²)"), msg("Or space (m²)"), "default_space_m2"),
    "residents": (msg("Column with residents"), msg("Or residents a row"), "default_residents"),
}
_UNITS: dict[str, Text] = {"": msg("Tell from each value"), "litres": msg("Litres"), "m3": "m³"}
_MARKS: dict[str, Text] = {"": msg("Detect"), ".": "1,234.5", ",": "1.234,5"}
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


class Form:
    def __init__(
        self, context: PageContext, file: UploadedFile, read_part: Callable[[str], object]
    ) -> None:
        self._read_part = read_part
        self.context, self.file, self.choices = context, file, file.choices
        self.columns: dict[str, Text] = {"": "–", **{name: name for name in file.layer.columns}}

    def show(self) -> None:
        context, file = self.context, self.file
        if len(file.layer.parts) > 1:
            context.choice(
                st.selectbox,
                msg("Sheet or layer"),
                f"{file.role}-part",
                {part: part for part in file.layer.parts},
                file.layer.part,
                self._read_part,
            )
        with st.container():
            understood = self._outcome()
        with st.container():
            self._filters()
        for quantity in QUANTITIES[file.role]:
            self._amount(quantity)
        context.input(
            st.checkbox,
            msg("Count repeated rows too"),
            f"{file.role}-repeats",
            self.choices.keep_repeats,
            lambda repeats: self._change(keep_repeats=repeats),
        )
        with st.expander(context.label(msg("Coordinates and other columns")), not understood):
            self._positions()
        with st.expander(context.label(msg("The first rows of the file"))):
            rows = file.layer.preview().to_numpy().tolist()
            context.table(TextTable(file.layer.columns, rows, len(file.layer.columns)), scroll=True)

    def _change(self, **values: Any) -> None:
        draft = draft_of(self.context)
        file = draft.files[self.file.role]
        keep(self.context, draft.with_file(replace(file, choices=replace(file.choices, **values))))

    def _select(self, title: Message, field: str, titles: dict[str, Text], **also: Any) -> None:
        self.context.choice(
            st.selectbox,
            title,
            f"{self.file.role}-{field}",
            titles,
            getattr(self.choices, field) or "",
            lambda value: self._change(**{field: value or None}, **also),
        )

    def _outcome(self) -> bool:
        context = self.context
        try:
            placed = self.file.placed(draft_of(context).boundary)
        except layers.CrsNeededError as error:
            self._proposals(error)
            return bool(error.proposals)
        except GapError as error:
            context.say(error.message, "error")
            return False
        kept = placed.rows - sum(placed.left_out.values())
        outcome = msg("Rows used: {kept:,} of {rows:,}.", kept=kept, rows=placed.rows)
        if reasons := placed.reasons():
            outcome = msg("{used} Left out: {reasons}.", used=outcome, reasons=reasons)
        context.say(outcome, "outcome" if kept else "error")
        for note in placed.notes:
            context.say(note.message, "warning" if note.warning else "small")
        return True

    def _proposals(self, error: layers.CrsNeededError) -> None:
        context, proposals = self.context, error.proposals
        if not proposals:
            context.say(error.message, "warning")
            if draft_of(context).boundary is None:
                context.say(
                    msg("Or choose the area in step 1, to be offered the systems that fit.")
                )
            return
        context.say(msg("The file does not name its coordinate system."), "warning")
        context.choice(
            st.radio,
            msg("These put its rows in your area. Choose one, and check the map."),
            f"{self.file.role}-proposal",
            dict(enumerate(map(_proposal_title, proposals))),
            None,
            lambda k: self._change(crs=proposals[k].crs, swap_axes=proposals[k].swap_axes),
        )

    def _filters(self) -> None:
        layer, filters = self.file.layer, self.choices.filters
        columns = {name: self.columns[name] for name in ("", *layer.categories(), *layer.columns)}

        def put(number: int, column: str, values: list[str]) -> None:
            new = [layers.Filter(column, tuple(values))] if column else []
            self._change(filters=(*filters[:number], *new, *filters[number + 1 :]))

        def row(number: int, column: str, values: tuple[str, ...]) -> None:
            left, right = st.columns([2, 3])
            with left:
                self.context.choice(
                    st.selectbox,
                    msg("And filter by") if number else msg("Filter by (waste type, status)"),
                    f"{self.file.role}-filter-{number}",
                    columns,
                    column,
                    lambda new: put(number, new, []),
                )
            if column:
                counted = {
                    value: Message(
                        "{value} ({rows:,})", {"value": value or msg("empty"), "rows": n}
                    )
                    for value, n in layer.values(column).items()
                }
                with right:
                    self.context.choice(
                        st.multiselect,
                        msg("Keep"),
                        f"{self.file.role}-keep-{number}",
                        counted,
                        list(values),
                        lambda kept: put(number, column, kept),
                        placeholder=self.context.text(msg("Choose the values to keep")),
                    )

        listed = [(each.column, each.values) for each in filters] + [("", ())]
        for number, (column, values) in enumerate(listed[:_MOST_FILTERS]):
            row(number, column, values)

    def _amount(self, quantity: str) -> None:
        column_title, default_title, field = _AMOUNTS[quantity]
        left, right = st.columns(2)
        with left:
            self._select(column_title, f"{quantity}_column", self.columns)
        with right:
            self.context.optional_number(
                default_title,
                f"{self.file.role}-{field}",
                getattr(self.choices, field),
                lambda value: self._change(**{field: value}),
                whole=quantity == "count",
            )
        if quantity == "capacity" and self.choices.capacity_column:
            self._select(msg("Unit of the size column"), "capacity_unit", _UNITS)

    def _positions(self) -> None:
        context, role = self.context, self.file.role
        cells = [cell for _ in range(3) for cell in st.columns(2)]
        with cells[0]:
            self._select(msg("Longitude or X"), "x_column", self.columns, geometry_column=None)
        with cells[1]:
            self._select(msg("Latitude or Y"), "y_column", self.columns, geometry_column=None)
        with cells[2]:
            apart = {"x_column": None, "y_column": None}
            self._select(msg("Or both in one column"), "geometry_column", self.columns, **apart)
        with cells[3]:
            ask_for_crs(context, f"{role}-crs", self.choices.crs, lambda crs: self._change(crs=crs))
        with cells[4]:
            self._select(msg("Street name"), "name_column", self.columns)
        with cells[5]:
            self._select(msg("Numbers are written as"), "decimal_mark", _MARKS)
        context.choice(
            st.segmented_control,
            msg("Swap the two coordinates"),
            f"{role}-swap",
            {"None": msg("Detect"), "True": msg("Yes"), "False": msg("No")},
            str(self.choices.swap_axes),
            lambda swap: self._change(swap_axes=None if swap == "None" else swap == "True"),
            required=True,
        )


def _proposal_title(proposal: layers.CrsProposal) -> Message:
    title = msg(
        "{name}, {crs}: {count:,} rows", name=proposal.name, crs=proposal.crs, count=proposal.inside
    )
    if proposal.shift_m < 1:
        return title
    return msg(
        "{title}, {metres:,.0f} m from the first choice", title=title, metres=proposal.shift_m
    )
