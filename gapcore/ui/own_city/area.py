"""Choosing the area: by name, by drawing, from a file, or as a whole city's neighbourhoods."""

from dataclasses import replace

import streamlit as st

from gapcore.config import NOMINATIM_POLICY_URL
from gapcore.download.nominatim import DEFAULT_RADIUS_M, Place, search_places
from gapcore.geometry import MAX_AREA_KM2
from gapcore.messages import Message, msg
from gapcore.readers import layers
from gapcore.readers.upload import Upload
from gapcore.ui.own_city import files
from gapcore.ui.own_city.fields import ask_for_crs
from gapcore.ui.own_city.state import draft_of, keep
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace.queue import Job

_WAYS = {
    "search": msg("By name"),
    "draw": msg("Draw it"),
    "upload": msg("Upload it"),
    "neighbourhoods": msg("Whole city"),
}


def show(context: PageContext) -> None:
    way = context.switch(msg("How to choose the area"), "area_way", _WAYS)
    if way == "search":
        _search(context)
    elif way == "neighbourhoods":
        files.show(context, "neighbourhoods")
    elif way == "upload":
        _upload(context)
    else:
        context.say(msg("Click each corner on the map, then click the first corner again."))
        hint = msg(
            "With no internet, first upload your streets in step 2, to have a map to draw on."
        )
        context.say(hint, "small")


def matches(context: PageContext) -> list[Place]:
    job = context.workspace.jobs.latest("places")
    return (job and job.result) or []


def _search(context: PageContext) -> None:
    jobs, text = context.workspace.jobs, context.get("search", "")

    def take_first(job: Job[list[Place]]) -> None:
        if job.result:
            fitting = [place for place in job.result if not place.too_large]
            keep(context, draft_of(context).with_place((fitting or job.result)[0]))

    def search() -> None:
        wanted = context.get("search", "")
        if not (jobs.running("places") and jobs.key("places") == wanted):
            jobs.start("places", wanted, lambda p: search_places(wanted, p), take_first)

    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        context.input(
            st.text_input,
            msg("A neighbourhood or a town, with its city or country"),
            "search",
            text,
            lambda typed: context.set(search=typed),
        )
        context.button(msg("Search"), "find", search)
    if text.strip() and jobs.key("places") != text:
        search()
    context.html("search_policy.html", url=NOMINATIM_POLICY_URL)
    if (job := jobs.find("places", text)) and job.error:
        context.say(job.error, "error")
    found, draft = matches(context), draft_of(context)
    if not found:
        return
    context.choice(
        st.radio,
        msg("Matches"),
        "match",
        {number: _title(number, place) for number, place in enumerate(found)},
        found.index(draft.place) if draft.place in found else None,
        lambda number: keep(context, draft_of(context).with_place(found[number])),
    )
    if (place := draft.place) in found:
        assert place is not None
        point = place.boundary is None
        context.optional_number(
            msg("Radius around it (m)") if point else msg("Or use a circle of this radius (m)"),
            "radius",
            draft.radius_m or (DEFAULT_RADIUS_M if point else None),
            lambda radius_m: keep(context, draft_of(context).with_place(place, radius_m)),
        )


def _title(number: int, place: Place) -> Message:
    size = Message("{size:,.2f} km²", {"size": place.size_km2})
    if place.size_km2 is None:
        size = msg("only a point")
    elif place.too_large:
        size = msg("{size}, above the limit of {limit:,} km²", size=size, limit=MAX_AREA_KM2)
    return Message("{n}) {title} ({size})", {"n": number + 1, "title": place.title, "size": size})


def _upload(context: PageContext) -> None:
    def read(upload: Upload, crs: str | None = None) -> None:
        try:
            boundary = layers.read_boundary(upload, crs)
        except layers.CrsNeededError:
            context.set(boundary_file=upload)
            raise
        draft = draft_of(context).with_outline(boundary)
        keep(context, replace(draft, name=draft.name or upload.name.split(".")[0][:80]))
        context.set(boundary_file=None)

    context.uploader(
        msg("A polygon: GeoJSON, KML, GeoPackage or a zipped shapefile"), "boundary", read
    )
    if waiting := context.get("boundary_file"):
        ask_for_crs(context, "boundary-crs", None, lambda crs: read(waiting, crs))
