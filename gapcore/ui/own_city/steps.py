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
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace.draft import Draft
from gapcore.workspace.jobs import JobKind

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


def show_toolbar(context: PageContext) -> None:
    jobs, draft = context.workspace.jobs, draft_of(context)
    job = jobs.find("area", context.get("building"))
    if job and job.result and not jobs.running("area"):
        context.set(building=None)
        st.session_state["go-to"] = "explore"
        areas.follow_link()

    # An area that the picker is opening is not this page's to show or stop.
    own: list[JobKind] = ["area"] if job else []

    def build() -> None:
        context.workspace.open_area(None, draft_of(context).build)
        context.set(building=jobs.key("area"))

    def start_again() -> None:
        jobs.drop("places", "file", *own)
        keep(context, Draft())
        context.set(own_step="area", search="", boundary_file=None)

    with st.container(key="toolbar", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        context.input(
            st.text_input,
            msg("Name of the area"),
            "draft-name",
            draft.name,
            lambda name: amend(context, name=name),
            max_chars=80,
            width=250,
        )
        context.optional_number(
            msg("Residents, if you know"),
            "draft-residents",
            draft.residents and round(draft.residents),
            lambda residents: amend(context, residents=residents),
            whole=True,
            width=200,
            help=msg("Without it, residents come from your files or are estimated from buildings."),
        )
        busy = jobs.running("file") or (job and not job.done)
        context.button(msg("Build and solve"), "build", build, type="primary", disabled=bool(busy))
        status.reserve("file", "places", *own)
        context.button(msg("Start again"), "start-again", start_again, type="tertiary")
    with status.show_trouble(context, "file", *own):
        if job and isinstance(job.failure, ResidentsUnknownError):
            context.say(msg("Type the residents above, then press Build and solve again."))


def show(context: PageContext) -> str:
    """Returns the step, or the kind of file, that is open."""
    step = context.switch(msg("Step"), "own_step", _STEPS)
    if step == "more":
        context.say(msg("All of these are optional. Each makes the figures more exact."), "small")
        step = context.switch(msg("Kind of file"), "own_file", _MORE)
    if step == "area":
        area.show(context)
    elif step == "bins":
        _catalogue(context)
    else:
        files.show(context, step)  # type: ignore[arg-type]
    return step


def _catalogue(context: PageContext) -> None:
    bins = draft_of(context).bins
    context.uploader(
        CATALOGUE_HINT, "bins", lambda upload: amend(context, bins=read_catalogue(upload))
    )
    context.table(catalogue_table(bins))
    if bins != PAPER_BINS:
        context.button(msg("Remove"), "drop-bins", lambda: amend(context, bins=PAPER_BINS))
