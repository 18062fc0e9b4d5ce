"""The assumptions, the bin catalogue and (folded away) the solver's settings."""

import math
from collections.abc import Callable
from dataclasses import astuple, replace
from typing import Any

import pandas as pd
import streamlit as st

from gapcore.errors import GapError
from gapcore.formats.catalogue import read_catalogue
from gapcore.messages import Message, msg
from gapcore.model import DEMANDS, BinType, Catalogue
from gapcore.planning.project import Project
from gapcore.reports.assumptions import CATALOGUE_HEADER, CATALOGUE_HINT
from gapcore.reports.tables import DEMAND_TITLES
from gapcore.solvers import METHODS
from gapcore.ui.widgets.context import PageContext

# Longer would hold up a room's queue.
MAX_SECONDS = 600.0
MAX_GENERATIONS = 100_000

# Field: title, least value and step.
_NUMBERS = {
    "max_walk_m": (msg("Walking limit (m)"), 10.0, 25.0),
    "litres_per_resident_day": (msg("Litres per resident a day"), 0.1, 0.5),
    "days_between_collections": (msg("Days between collections"), 0.1, 1.0),
    "site_space_m2": (msg("Space per site (m²)"), 0.1, 1.0),
    "opening_cost": (msg("Cost of opening a site"), 0.0, 100.0),
}
_EVOLUTION = {
    "population": (msg("Population"), 10),
    "generations": (msg("Generations"), 100),
    "crossover": (msg("Crossover rate"), 0.05),
    "mutation": (msg("Mutation rate"), 0.005),
    "elite": (msg("SPEA2 elite"), 5),
}
_STARTS = {"seeded": msg("Greedy plans"), "uniform": msg("Random, as in the paper")}


def show(context: PageContext, project: Project) -> None:
    given = project.settings.assumptions
    cells = [cell for _ in range(2) for cell in st.columns(3)]
    with cells[0]:
        context.choice(
            st.segmented_control,
            msg("Demand"),
            "demand",
            DEMAND_TITLES,
            next((name for name, demand in DEMANDS.items() if demand == given.demand), None),
            lambda name: assume(context, project, demand=DEMANDS[name]),
            required=True,
        )
    for cell, (name, (title, least, step)) in zip(cells[1:], _NUMBERS.items(), strict=True):
        current = float(getattr(given, name))
        with cell:
            _number(
                context,
                title,
                name,
                current,
                lambda **new: assume(context, project, **new),
                min_value=min(least, current),
                max_value=project.area.reach_m if name == "max_walk_m" else None,
                step=step,
            )
    _catalogue(context, project)
    with st.expander(context.label(msg("Solver settings"))):
        show_solver(context, project)


def assume(context: PageContext, project: Project, **values: float) -> None:
    _set(context, project, assumptions=replace(project.settings.assumptions, **values))


def show_solver(context: PageContext, project: Project, *, comparing: bool = False) -> None:
    settings, options = project.settings, project.settings.options

    def set_options(**values: Any) -> None:
        _set(context, project, options=replace(project.settings.options, **values))

    def set_evolution(**values: Any) -> None:
        set_options(evolution=replace(project.settings.options.evolution, **values))

    first, second, third = st.columns(3)
    if not comparing:
        with first:
            titles = {name: method.title for name, method in METHODS.items()}
            context.choice(
                st.selectbox,
                msg("Method"),
                "method",
                titles,
                settings.method,
                lambda method: _set(context, project, method=method),
            )
    with first if comparing else second:
        _number(context, msg("Seed"), "seed", options.seed, set_options, step=1)
    with second if comparing else third:
        context.optional_number(
            msg("Time limit (seconds)"),
            "seconds",
            options.seconds,
            lambda seconds: set_options(seconds=seconds and min(seconds, MAX_SECONDS)),
            placeholder=context.text(msg("Automatic")),
        )
    if comparing or settings.method in ("nsga2", "spea2"):
        cells = [cell for _ in range(2) for cell in st.columns(3)]
        for cell, (name, (title, step)) in zip(cells, _EVOLUTION.items(), strict=False):
            current = type(step)(getattr(options.evolution, name))
            with cell:
                most = max(MAX_GENERATIONS, current) if name == "generations" else None
                _number(context, title, name, current, set_evolution, step=step, max_value=most)
        with cells[-1]:
            context.choice(
                st.selectbox,
                msg("First population"),
                "start",
                _STARTS,
                options.evolution.start,
                lambda start: set_evolution(start=start),
            )


def _set(context: PageContext, project: Project, **values: Any) -> None:
    context.workspace.change(replace(project.settings, **values))


def _number(
    context: PageContext,
    title: Message,
    name: str,
    current: Any,
    change: Callable[..., None],
    **more: Any,
) -> None:
    if isinstance(more["step"], float):
        more["format"] = "%g"
    context.input(st.number_input, title, name, current, lambda new: change(**{name: new}), **more)


def _catalogue(context: PageContext, project: Project) -> None:
    bins = project.settings.bins
    columns = ("name", "cost", "capacity_m3", "space_m2")
    shown = pd.DataFrame([astuple(kind) for kind in bins], columns=columns)
    shown = shown.astype(dict.fromkeys(columns[1:], float))
    kinds: Any = (st.column_config.TextColumn, *[st.column_config.NumberColumn] * 3)
    context.say(msg("Bin catalogue"), "heading")
    edited = st.data_editor(
        shown,
        key=f"catalogue-{hash(bins)}",
        column_config={
            name: kind(context.text(title))
            for name, kind, title in zip(columns, kinds, CATALOGUE_HEADER, strict=True)
        },
        num_rows="dynamic",
        hide_index=True,
        row_height=28,
    )
    try:
        if (changed := _catalogue_from(edited)) != bins:
            _set(context, project, bins=changed)
            st.rerun()
    except GapError as error:
        context.say(msg("Not applied yet. {reason}", reason=error.message), "warning")
    context.input(
        st.toggle,
        msg("Today's bin type only"),
        "today-type",
        project.settings.today_type_only,
        lambda only: _set(context, project, today_type_only=only),
        disabled=not project.scenario.has_today,
        help=msg("Many small bins shorten the walk, but each one is another stop for the truck."),
    )
    with st.expander(context.label(msg("Read the catalogue from a file"))):
        context.uploader(
            CATALOGUE_HINT,
            "catalogue",
            lambda upload: _set(context, project, bins=read_catalogue(upload)),
        )


def _catalogue_from(table: pd.DataFrame) -> Catalogue:
    rows = table.dropna(how="all").itertuples(index=False)
    return Catalogue(
        tuple(
            BinType(
                "" if pd.isna(name) else str(name).strip(),
                *(math.nan if pd.isna(number) else float(number) for number in numbers),
            )
            for name, *numbers in rows
        )
    )
