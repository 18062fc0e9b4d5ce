"""The steps from a place to a front, and the button that builds it."""

import streamlit as st

from gapcore.errors import ResidentsUnknownError
from gapcore.formats.catalogue import read_catalogue
from gapcore.messages import msg
from gapcore.model import PAPER_BINS
from gapcore.reports.assumptions import CATALOGUE_HINT, catalogue_table
from gapcore.ui.own_city import area, files
from gapcore.ui.own_city.state import amend, draft_of, keep
from gapcore.ui.widgets import areas, status
from gapcore.ui.widgets.visit import Visit
from gapcore.workspace.draft import Draft
from gapcore.workspace.errands import Purpose

_STEPS = {
    "area": msg("1 Area"),
    "streets": msg("2 Streets"),
    "containers": msg("3 Containers today"),
    "more": msg("More files"),
}
_MORE = {
    "sites": msg("Candidate sites"),
    "addresses": msg("Addresses"),
    "census": msg("Census"),
    "bins": msg("Bin catalogue"),
}


def show_toolbar(visit: Visit) -> None:
    errands, draft = visit.workspace.errands, draft_of(visit)
    job = errands.find("area", visit.get("building"))
    if job and job.result and not errands.running("area"):
        visit.set(building=None)
        st.session_state["go-to"] = "explore"
        areas.follow_link()

    # An area that the picker is opening is not this page's to show or stop.
    own: list[Purpose] = ["area"] if job else []

    def build() -> None:
        visit.workspace.open_area(None, draft_of(visit).build)
        visit.set(building=errands.key("area"))

    def start_again() -> None:
        errands.drop("places", "file", *own)
        keep(visit, Draft())
        visit.set(own_step="area", search="", boundary_file=None)

    with st.container(key="toolbar", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        visit.input(
            st.text_input,
            msg("Name of the area"),
            "draft-name",
            draft.name,
            lambda name: amend(visit, name=name),
            max_chars=80,
            width=250,
        )
        visit.optional_number(
            msg("Residents, if you know"),
            "draft-residents",
            draft.residents and round(draft.residents),
            lambda residents: amend(visit, residents=residents),
            whole=True,
            width=200,
            help=msg("Without it, residents come from your files or are estimated from buildings."),
        )
        busy = errands.running("file") or (job and not job.done)
        visit.button(msg("Build and solve"), "build", build, type="primary", disabled=bool(busy))
        status.reserve("file", "places", *own)
        visit.button(msg("Start again"), "start-again", start_again, type="tertiary")
    with status.show_trouble(visit, "file", *own):
        if job and isinstance(job.failure, ResidentsUnknownError):
            visit.say(msg("Type the residents above, then press Build and solve again."))


def show(visit: Visit) -> str:
    """Returns the step, or the kind of file, that is open."""
    step = visit.switch(msg("Step"), "own_step", _STEPS)
    if step == "more":
        visit.say(msg("All of these are optional. Each makes the figures more exact."), "small")
        step = visit.switch(msg("Kind of file"), "own_file", _MORE)
    if step == "area":
        area.show(visit)
    elif step == "bins":
        _catalogue(visit)
    else:
        files.show(visit, step)  # type: ignore[arg-type]
    return step


def _catalogue(visit: Visit) -> None:
    bins = draft_of(visit).bins
    visit.uploader(CATALOGUE_HINT, "bins", lambda upload: amend(visit, bins=read_catalogue(upload)))
    visit.table(catalogue_table(bins))
    if bins != PAPER_BINS:
        visit.button(msg("Remove"), "drop-bins", lambda: amend(visit, bins=PAPER_BINS))
