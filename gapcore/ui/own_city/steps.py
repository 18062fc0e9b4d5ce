"""The steps from a place and its files to an area."""

import streamlit as st

from gapcore.formats.catalogue import read_catalogue
from gapcore.messages import Message, msg
from gapcore.model import PAPER_BINS
from gapcore.reports.assumptions import CATALOGUE_HINT, catalogue_table
from gapcore.ui.own_city import area, files
from gapcore.ui.own_city.state import amend, draft_of
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace.draft import ROLES

_STEPS = {
    "area": msg("1 Area"),
    "streets": msg("2 Streets"),
    "containers": msg("3 Containers"),
    "more": msg("More"),
}
_MORE: dict[str, Message] = {
    "census": msg("Census"),
    "addresses": msg("Addresses"),
    "sites": msg("Candidate sites"),
    "bins": msg("Bin catalogue"),
}


def show(context: PageContext) -> str:
    """Return the step, or the kind of file, that is open."""
    step = context.switch(msg("Step"), "own_step", _STEPS)
    if step == "more":
        if not draft_of(context).is_city:
            _edge(context)
        context.say(msg("These files are optional. Each makes the figures more exact."), "small")
        step = context.switch(msg("Kind of file"), "own_file", _MORE)
    if step == "area":
        area.show(context)
    elif step == "bins":
        _catalogue(context)
    else:
        files.show(context, next(role for role in ROLES if role == step))
    return step


def _edge(context: PageContext) -> None:
    context.input(
        st.checkbox,
        msg("Count across the boundary too"),
        "open-edge",
        not draft_of(context).closed,
        lambda counted: amend(context, closed=not counted),
        help=msg(
            "People use the containers across a boundary, in both directions. Leaving those "
            "containers and homes out overstates the gains."
        ),
    )


def _catalogue(context: PageContext) -> None:
    bins = draft_of(context).bins
    if bins != PAPER_BINS:
        context.table(catalogue_table(bins))
        context.button(msg("Remove"), "drop-bins", lambda: amend(context, bins=PAPER_BINS))
        return
    context.say(
        msg(
            "Without a file, the bin types and prices are those of the equipment closest to "
            "today's containers. You can change them later, under Assumptions."
        )
    )
    context.uploader(
        CATALOGUE_HINT, "bins", lambda upload: amend(context, bins=read_catalogue(upload))
    )
