"""What was understood of one of the city's files, with the questions that it raises."""

from collections.abc import Callable

import streamlit as st

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.readers import layers
from gapcore.reports.tables import TextTable
from gapcore.ui.own_city import containers
from gapcore.ui.own_city.fields import Fields, side_by_side
from gapcore.ui.own_city.state import draft_of
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace.draft import UploadedFile

# The amount that each kind of file shows without being asked.
_MAIN_AMOUNTS = {
    "containers": "capacity",
    "sites": "space",
    "addresses": "residents",
    "census": "residents",
    "neighbourhoods": "residents",
}


def show(context: PageContext, file: UploadedFile, read_part: Callable[[str], object]) -> None:
    fields, layer, role = Fields(context, file), file.layer, file.role
    if len(layer.parts) > 1:
        parts = {part: part for part in layer.parts}
        context.choice(
            st.selectbox, msg("Sheet or layer"), fields.key("part"), parts, layer.part, read_part
        )
    # Each part has a container, so that one which comes or goes leaves the others' fields alone.
    with st.container():
        placed, asked = _outcome(fields)
    with st.container():
        if placed and (file.choices.keep_repeats or "repeated" in placed.left_out):
            fields.repeats()
    if role == "containers" and placed:
        with st.container():
            containers.show_questions(fields)
        with st.container():
            containers.show_fractions(fields, placed.fractions)
    with st.container():
        if role == "containers":
            containers.show_statuses(fields)
        if role == "neighbourhoods":
            fields.column(msg("Column with the names"), "name")
        if role in _MAIN_AMOUNTS:
            fields.amount(_MAIN_AMOUNTS[role])
        if role == "neighbourhoods" and placed and "residents" not in placed.frame:
            hint = msg(
                "Without residents here, add a census or addresses under More. Failing that, they "
                "are estimated from OpenStreetMap's buildings."
            )
            context.say(hint, "small")
    with st.expander(context.label(msg("Other columns, and filters"))):
        _other_columns(fields)
        fields.filters()
    with st.expander(context.label(msg("Coordinates")), not (placed or asked)):
        fields.positions()
    with st.expander(context.label(msg("The first rows of the file"))):
        rows = layer.preview().to_numpy().tolist()
        context.table(TextTable(layer.columns, rows, len(layer.columns)), scroll=True)


def _other_columns(fields: Fields) -> None:
    role = fields.file.role
    if role == "containers":
        containers.show_columns(fields)
    elif role in ("streets", "sites", "addresses"):
        with side_by_side():
            fields.column(msg("Street name"), "name")
            if role == "streets":
                fields.column(msg("One-way"), "direction")
            elif role == "addresses":
                fields.column(msg("Door number"), "door")


def _outcome(fields: Fields) -> tuple[layers.Placed | None, bool]:
    """Say how many rows are used. Return them, and whether a coordinate system was asked for."""
    context, file = fields.context, fields.file
    try:
        placed = draft_of(context).placed(file.role)
    except layers.CrsNeededError as error:
        _proposals(fields, error)
        return None, bool(error.proposals)
    except GapError as error:
        context.say(error.message, "error")
        return None, False
    kept = placed.rows - sum(placed.left_out.values())
    outcome = msg("Rows used: {kept:,} of {rows:,}.", kept=kept, rows=placed.rows)
    if reasons := placed.reasons():
        outcome = msg("{used} Left out: {reasons}.", used=outcome, reasons=reasons)
    context.say(outcome, "outcome" if kept else "error")
    for note in placed.notes:
        if note not in placed.on_form:
            context.say(note.message, "warning" if note.warning else "small")
    return placed, False


def _proposals(fields: Fields, error: layers.CrsNeededError) -> None:
    context, proposals = fields.context, error.proposals
    if not proposals:
        context.say(error.message, "warning")
        if draft_of(context).boundary is None and fields.file.role != "neighbourhoods":
            context.say(msg("Or choose the area in step 1, to be offered the systems that fit."))
        return
    context.say(msg("The file does not name its coordinate system."), "warning")
    context.choice(
        st.radio,
        msg("These put its rows in your area. Choose one, and check the map."),
        fields.key("proposal"),
        dict(enumerate(map(_proposal_title, proposals))),
        None,
        lambda k: fields.change(crs=proposals[k].crs, swap_axes=proposals[k].swap_axes),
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
