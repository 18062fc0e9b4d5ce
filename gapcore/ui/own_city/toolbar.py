"""The name, and the buttons that turn a draft into an area or a city."""

from pathlib import Path

import streamlit as st

from gapcore.areas.named import list_areas
from gapcore.errors import GapError, ResidentsUnknownError
from gapcore.messages import msg
from gapcore.progress import Progress
from gapcore.readers.archive import zipped
from gapcore.readers.text import words
from gapcore.ui.own_city.state import amend, draft_of, keep
from gapcore.ui.widgets import areas, status
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace.draft import Draft
from gapcore.workspace.draft_city import check_city, city_files, write_city
from gapcore.workspace.jobs import JobKind

_CITY = "city"  # the key of the job that writes the city's folder


def show(context: PageContext) -> None:
    jobs, draft = context.workspace.jobs, draft_of(context)
    _leave_when_built(context)
    job = jobs.find("area", context.get("building"))
    # An area that the picker is opening is not this page's to show or stop.
    own: list[JobKind] = ["area"] if job else []

    def start_again() -> None:
        jobs.drop("places", "file", *own)
        keep(context, Draft())
        context.set(own_step="area", search="", boundary_file=None)

    with st.container(key="toolbar", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        context.input(
            st.text_input,
            msg("Name of the city") if draft.is_city else msg("Name of the area"),
            "draft-name",
            draft.name,
            lambda name: amend(context, name=name),
            max_chars=80,
            width=170,
        )
        busy = bool(jobs.running("file") or (job and not job.done))
        (_city_buttons if draft.is_city else _area_buttons)(context, busy=busy)
        status.reserve("file", "places", *own)
        context.button(msg("Start again"), "start-again", start_again, type="tertiary")
    with status.show_trouble(context, "file", *own):
        if job and isinstance(job.failure, ResidentsUnknownError):
            context.say(msg("Type the residents above, then press Build and solve again."))


def _leave_when_built(context: PageContext) -> None:
    jobs = context.workspace.jobs
    area, city = jobs.find("area", context.get("building")), jobs.find("file", _CITY)
    if area and area.result and not jobs.running("area"):
        context.set(building=None)
        st.session_state["go-to"] = "explore"
    elif city and city.result and not jobs.running("file"):
        jobs.drop("file")
        context.set(own_city=str(city.result), city_name=None)
        st.session_state["go-to"] = "city"
    areas.change_page()


def _area_buttons(context: PageContext, *, busy: bool) -> None:
    workspace, residents = context.workspace, draft_of(context).residents

    def build() -> None:
        workspace.open_draft(draft_of(context))
        context.set(building=workspace.jobs.key("area"))

    context.optional_number(
        msg("Residents, if you know"),
        "draft-residents",
        residents and round(residents),
        lambda typed: amend(context, residents=typed),
        whole=True,
        least=1,
        width=170,
        help=msg("Without it, residents come from your files or are estimated from buildings."),
    )
    context.button(msg("Build and solve"), "build", build, type="primary", disabled=busy)


def _city_buttons(context: PageContext, *, busy: bool) -> None:
    workspace, draft = context.workspace, draft_of(context)

    def open_city() -> None:
        latest = draft_of(context)

        def write(progress: Progress) -> Path:
            progress.report(0.1, msg("Preparing the city"))
            folder = write_city(latest, workspace.folder / "city")
            list_areas(folder)
            return folder

        workspace.jobs.start("file", _CITY, write)

    context.button(msg("Open the city"), "open-city", open_city, type="primary", disabled=busy)
    try:
        check_city(draft)
    except GapError:
        return  # the file's own form says why, and so does Open the city
    folder = "-".join(words(draft.title)) or "city"
    with st.container(width=220):
        context.download(
            msg("Save as a city folder"),
            "save-city",
            f"{folder}.zip",
            lambda: zipped({f"{folder}/{name}": data for name, data in city_files(draft).items()}),
        )
