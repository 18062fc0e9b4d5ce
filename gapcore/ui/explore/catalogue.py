"""The bin catalogue as a grid of fields, a row for each type."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import streamlit as st

from gapcore.areas.equipment import bin_title
from gapcore.messages import Message, msg
from gapcore.model import BinType, Catalogue
from gapcore.model.bins import LARGEST_BIN_M3, MAX_BIN_TYPES
from gapcore.planning.project import Project
from gapcore.readers.upload import Upload
from gapcore.reports.assumptions import CATALOGUE_HEADER, CATALOGUE_HINT
from gapcore.ui.widgets.context import PageContext

_NUMBERS = ("cost", "capacity_m3", "space_m2")


def show(context: PageContext, project: Project) -> None:
    settings = project.settings
    if project.scenario.has_today:
        context.input(
            st.toggle,
            msg("Only the bin types in use today"),
            "today-type",
            settings.today_type_only,
            lambda only: context.workspace.change(replace(project.settings, today_type_only=only)),
        )
    with st.container(key="catalogue-head"):
        for title in CATALOGUE_HEADER:
            context.say(title, "small")
    for number, kind in enumerate(settings.bins):
        with st.container(key=f"catalogue-row-{number}"):
            _row(context, project, number, kind)

    def read(upload: Upload) -> None:
        from gapcore.formats.catalogue import read_catalogue

        _set(context, project, read_catalogue(upload))

    context.button(
        msg("Add a bin type"),
        "add-type",
        _add,
        context,
        project,
        icon=":material/add:",
        type="tertiary",
        disabled=len(settings.bins) >= MAX_BIN_TYPES,
    )
    with st.expander(context.label(msg("Read the catalogue from a file"))):
        context.uploader(CATALOGUE_HINT, "catalogue", read)


def _row(context: PageContext, project: Project, number: int, kind: BinType) -> None:
    def change(field: str, value: Any) -> None:
        types = list(project.settings.bins)
        types[number] = replace(types[number], **{field: value})
        _set(context, project, types)

    def titled(column: Message) -> Message:
        return Message("{name}: {column}", {"name": bin_title(kind.name), "column": column})

    name, *titles = map(titled, CATALOGUE_HEADER)
    # Today's containers are known by their type's name.
    in_use = kind.name in project.scenario.instance.today_bin_types
    context.input(
        st.text_input,
        name,
        f"bin-{number}-name",
        context.text(bin_title(kind.name)),
        lambda text: change("name", text.strip()),
        label_visibility="collapsed",
        disabled=in_use,
        max_chars=40,
    )
    for field, title in zip(_NUMBERS, titles, strict=True):
        context.number(
            title,
            f"bin-{number}-{field}",
            getattr(kind, field),
            partial(change, field),
            most=LARGEST_BIN_M3 if field == "capacity_m3" else None,
            label_visibility="collapsed",
        )
    others = [other for other in project.settings.bins if other != kind]
    context.button(
        titled(msg("Remove")),
        f"drop-type-{number}",
        _set,
        context,
        project,
        others,
        icon=":material/close:",
        type="tertiary",
        disabled=not others,
    )


def _add(context: PageContext, project: Project) -> None:
    """Add a copy of the last type, under a name that is free."""
    bins = project.settings.bins
    taken = {name.casefold() for name in project.scenario.instance.bins.names}
    names = (context.text(msg("Type {number}", number=k)) for k in count(len(bins) + 1))
    name = next(name for name in names if name.casefold() not in taken)
    _set(context, project, [*bins, replace(bins.types[-1], name=name)])


def _set(context: PageContext, project: Project, types: Iterable[BinType]) -> None:
    context.workspace.change(replace(project.settings, bins=Catalogue(tuple(types))))
