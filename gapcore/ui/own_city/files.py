"""One of the city's files: its upload box, or its form once it is read."""

from collections.abc import Callable

import streamlit as st

from gapcore.messages import msg
from gapcore.progress import Progress
from gapcore.ui.own_city import form
from gapcore.ui.own_city.state import amend, draft_of, keep
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace.draft import OsmFile, Role, UploadedFile, read_file
from gapcore.workspace.queue import Job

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
    "census": msg("Polygons or points, with a column of residents."),
    "neighbourhoods": msg(
        "Upload the outlines of the city's neighbourhoods, to rank them all and find the best "
        "moves in the city. Then add the whole city's streets and containers in steps 2 and 3."
    ),
}


def show(context: PageContext, role: Role) -> None:
    draft = draft_of(context)
    file = draft.files.get(role) or (draft.osm if role == "streets" else None)
    if file is None:
        context.say(_HINTS[role])
        context.uploader(
            msg("CSV, Excel, ODS, GeoJSON, GeoPackage, KML or a zipped shapefile")
            if role != "streets"
            else msg("An OpenStreetMap file, or street lines"),
            role,
            lambda upload: _read(context, lambda progress: read_file(role, upload, progress)),
            disabled=bool(context.workspace.jobs.running("file")),
        )
        if role == "containers" and not draft.is_city:
            context.input(
                st.checkbox,
                msg("Without a file, use the containers in OpenStreetMap (probably incomplete)"),
                "osm-containers",
                draft.osm_containers,
                lambda use: amend(context, osm_containers=use),
            )
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        context.say(file.upload.name, "heading")
        context.button(
            msg("Remove"), "drop-file", lambda: keep(context, draft_of(context).without(role))
        )
    if isinstance(file, UploadedFile):
        form.show(context, file, lambda part: _read(context, lambda _: file.with_part(part)))
    elif draft.outline is None and not draft.is_city:
        context.say(msg("The area is all that this file covers. To plan a part, go to step 1."))


def _read(context: PageContext, work: Callable[[Progress], UploadedFile | OsmFile]) -> None:
    def collect(job: Job[UploadedFile | OsmFile]) -> None:
        if job.result and not job.progress.cancelled:
            keep(context, draft_of(context).with_file(job.result))

    context.workspace.jobs.start("file", None, work, collect)
