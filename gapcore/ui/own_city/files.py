"""One of the city's files: upload it, see what was understood, and correct it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from gapcore.errors import GapError
from gapcore.geo import layers
from gapcore.jobs import Job
from gapcore.messages import Message, Text, msg
from gapcore.present.tables import Table
from gapcore.progress import Progress
from gapcore.ui.own_city.state import amend, draft_of, keep
from gapcore.ui.visit import Visit
from gapcore.workspace.draft import QUANTITIES, CityFile, OsmFile, Role, read_file

_HINTS = {
    "streets": msg(
        "Streets are downloaded from OpenStreetMap. With no internet, or to use your own, upload "
        "an OpenStreetMap file (.osm, .pbf, .bz2, .gz) or the city's street lines."
    ),
    "containers": msg("Upload the list of today's containers, to compare every plan with it."),
    "sites": msg("The places where bins may stand. Without a file, any point along a street."),
    "addresses": msg(
        "A point for each door. Without a file, homes come from buildings or streets."
    ),
    "census": msg("Polygons with a column of residents."),
}
# Quantity: the title of its column, the title and the field of its default, and the step.
_AMOUNTS = {
    "count": (msg("Column with the number of bins"), msg("Or bins a row"), "default_count", 1),
    "capacity": (msg("Column with a bin's size"), msg("Or size (m³)"), "default_capacity_m3", 0.1),
    "space": (msg("Column with the space (m²)"), msg("Or space (m²)"), "default_space_m2", 1.0),
    "residents": (
        msg("Column with residents"),
        msg("Or residents a row"),
        "default_residents",
        1.0,
    ),
}
_UNITS: dict[str, Text] = {"": msg("Tell from each value"), "litres": msg("Litres"), "m3": "m³"}
_MARKS: dict[str, Text] = {"": msg("Detect"), ".": "1,234.5", ",": "1.234,5"}
_MOST_FILTERS = 3


def show(visit: Visit, role: Role) -> None:
    draft = draft_of(visit)
    file = draft.files.get(role) or (draft.osm if role == "streets" else None)
    if file is None:
        visit.say(_HINTS[role])
        visit.uploader(
            msg("CSV, Excel, GeoJSON, JSON, GeoPackage, KML, KMZ or a zipped shapefile")
            if role != "streets"
            else msg("An OpenStreetMap file, or street lines"),
            role,
            lambda upload: _read(visit, lambda progress: read_file(role, upload, progress)),
            disabled=bool(visit.workspace.errands.running("file")),
        )
        if role == "containers":
            visit.input(
                st.checkbox,
                msg("Without a file, use the containers in OpenStreetMap (probably incomplete)"),
                "osm-containers",
                draft.osm_containers,
                lambda use: amend(visit, osm_containers=use),
            )
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        visit.say(file.upload.name, "heading")
        visit.button(msg("Remove"), "drop-file", lambda: keep(visit, draft_of(visit).without(role)))
    if isinstance(file, CityFile):
        _Form(visit, file).show()
    elif draft.outline is None:
        visit.say(msg("The area is all that this file covers. To plan a part, go to step 1."))


def ask_for_crs(visit: Visit, key: str, crs: str | None, change: Callable[[Any], object]) -> None:
    code = (crs or "").upper().removeprefix("EPSG:")
    visit.input(
        st.number_input,
        msg("Coordinate system (EPSG code)"),
        key,
        int(code) if code.isdecimal() else None,
        lambda number: change(number and f"EPSG:{number}"),
        value=None,
        min_value=1,
        step=1,
    )


def _read(visit: Visit, work: Callable[[Progress], CityFile | OsmFile]) -> None:
    def collect(job: Job[CityFile | OsmFile]) -> None:
        if job.result and not job.progress.cancelled:
            keep(visit, draft_of(visit).with_file(job.result))

    visit.workspace.errands.start("file", None, work, collect)


class _Form:
    def __init__(self, visit: Visit, file: CityFile) -> None:
        self.visit, self.file, self.choices = visit, file, file.choices
        self.columns: dict[str, Text] = {"": "–", **{name: name for name in file.layer.columns}}

    def show(self) -> None:
        visit, file = self.visit, self.file
        if len(file.layer.parts) > 1:
            visit.choice(
                st.selectbox,
                msg("Sheet or layer"),
                f"{file.role}-part",
                {part: part for part in file.layer.parts},
                file.layer.part,
                lambda part: _read(visit, lambda _: CityFile.read(file.role, file.upload, part)),
            )
        with st.container():
            understood = self._outcome()
        with st.container():
            self._filters()
        for quantity in QUANTITIES[file.role]:
            self._amount(quantity)
        visit.input(
            st.checkbox,
            msg("Count repeated rows too"),
            f"{file.role}-repeats",
            self.choices.keep_repeats,
            lambda repeats: self._change(keep_repeats=repeats),
        )
        with st.expander(visit.label(msg("Coordinates and other columns")), not understood):
            self._positions()
        with st.expander(visit.label(msg("The first rows of the file"))):
            rows = file.layer.preview().to_numpy().tolist()
            visit.table(Table(file.layer.columns, rows, len(file.layer.columns)), scroll=True)

    def _change(self, **values: Any) -> None:
        draft = draft_of(self.visit)
        file = draft.files[self.file.role]
        keep(self.visit, draft.with_file(replace(file, choices=replace(file.choices, **values))))

    def _select(self, title: Message, field: str, titles: dict[str, Text], **also: Any) -> None:
        self.visit.choice(
            st.selectbox,
            title,
            f"{self.file.role}-{field}",
            titles,
            getattr(self.choices, field) or "",
            lambda value: self._change(**{field: value or None}, **also),
        )

    def _outcome(self) -> bool:
        visit = self.visit
        try:
            placed = self.file.placed(draft_of(visit).boundary)
        except layers.CrsNeededError as error:
            self._proposals(error)
            return bool(error.proposals)
        except GapError as error:
            visit.say(error.message, "error")
            return False
        kept = placed.rows - sum(placed.left_out.values())
        outcome = msg("Rows used: {kept:,} of {rows:,}.", kept=kept, rows=placed.rows)
        if reasons := placed.reasons():
            outcome = msg("{used} Left out: {reasons}.", used=outcome, reasons=reasons)
        visit.say(outcome, "outcome" if kept else "error")
        for note in placed.notes:
            visit.say(note.message, "warning" if note.warning else "small")
        return True

    def _proposals(self, error: layers.CrsNeededError) -> None:
        visit, proposals = self.visit, error.proposals
        if not proposals:
            visit.say(error.message, "warning")
            if draft_of(visit).boundary is None:
                visit.say(msg("Or choose the area in step 1, to be offered the systems that fit."))
            return
        visit.say(msg("The file does not name its coordinate system."), "warning")
        visit.choice(
            st.radio,
            msg("These put its rows in your area. Choose one, and check the map."),
            f"{self.file.role}-proposal",
            {
                number: msg("{name}, {crs}: {count:,} rows", name=p.name, crs=p.crs, count=p.inside)
                for number, p in enumerate(proposals)
            },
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
                self.visit.choice(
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
                    self.visit.choice(
                        st.multiselect,
                        msg("Keep"),
                        f"{self.file.role}-keep-{number}",
                        counted,
                        list(values),
                        lambda kept: put(number, column, kept),
                        placeholder=self.visit.text(msg("Choose the values to keep")),
                    )

        listed = [(each.column, each.values) for each in filters] + [("", ())]
        for number, (column, values) in enumerate(listed[:_MOST_FILTERS]):
            row(number, column, values)

    def _amount(self, quantity: str) -> None:
        column_title, default_title, field, step = _AMOUNTS[quantity]
        left, right = st.columns(2)
        with left:
            self._select(column_title, f"{quantity}_column", self.columns)
        with right:
            self.visit.input(
                st.number_input,
                default_title,
                f"{self.file.role}-{field}",
                getattr(self.choices, field),
                lambda value: self._change(**{field: value}),
                value=None,
                min_value=type(step)(0),
                step=step,
            )
        if quantity == "capacity" and self.choices.capacity_column:
            self._select(msg("Unit of the size column"), "capacity_unit", _UNITS)

    def _positions(self) -> None:
        visit, role = self.visit, self.file.role
        cells = [cell for _ in range(3) for cell in st.columns(2)]
        with cells[0]:
            self._select(msg("Longitude or X"), "x_column", self.columns, geometry_column=None)
        with cells[1]:
            self._select(msg("Latitude or Y"), "y_column", self.columns, geometry_column=None)
        with cells[2]:
            apart = {"x_column": None, "y_column": None}
            self._select(msg("Or both in one column"), "geometry_column", self.columns, **apart)
        with cells[3]:
            ask_for_crs(visit, f"{role}-crs", self.choices.crs, lambda crs: self._change(crs=crs))
        with cells[4]:
            self._select(msg("Street name"), "name_column", self.columns)
        with cells[5]:
            self._select(msg("Numbers are written as"), "decimal_mark", _MARKS)
        visit.choice(
            st.segmented_control,
            msg("Swap the two coordinates"),
            f"{role}-swap",
            {"None": msg("Detect"), "True": msg("Yes"), "False": msg("No")},
            str(self.choices.swap_axes),
            lambda swap: self._change(swap_axes=None if swap == "None" else swap == "True"),
            required=True,
        )
