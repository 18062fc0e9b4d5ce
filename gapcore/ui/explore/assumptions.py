"""The Assumptions panel: the equipment, then waste, bins, truck or search, one at a time."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from gapcore.areas.equipment import profiles
from gapcore.messages import Text, msg
from gapcore.model import DEMANDS
from gapcore.model.assumptions import LABELS
from gapcore.planning.project import Project
from gapcore.planning.settings import Settings
from gapcore.reports.tables import DEMAND_TITLES
from gapcore.ui.explore import catalogue
from gapcore.ui.explore.solver import show_solver
from gapcore.ui.widgets.context import PageContext

__all__ = ["assume", "show", "show_solver"]

_PAPER = "paper's model"  # among the keys of profiles, which are file names
_LONGEST_CURRENCY = 8
_LEAST = {"max_walk_m": 10.0}
_PARTS = {
    "waste": msg("Waste and walks"),
    "bins": msg("Bins"),
    "truck": msg("Truck"),
    "search": msg("Solver"),
}
_WASTE = ("litres_per_resident_day", "days_between_collections", "max_walk_m")
_BINS = ("site_space_m2", "opening_cost")
# The paper's model uses none of these.
_STREET_WASTE = ("choice_m", "load_variation")
_STREET_BINS = ("life_years", "upkeep_per_bin_year", "move_cost")
_TRUCK = ("truck_cost_per_hour", "stop_s", "lift_s", "speed_kmh", "detour")


def show(context: PageContext, project: Project) -> None:
    street = project.settings.model == "street"
    _equipment(context, project)
    parts = {name: title for name, title in _PARTS.items() if street or name != "truck"}
    part = context.switch(msg("Which assumptions"), "assumptions_part", parts)
    if part == "waste":
        _demand_and_fill(context, project)
        _numbers(context, project, _WASTE + (_STREET_WASTE if street else ()))
    elif part == "bins":
        catalogue.show(context, project)
        _numbers(context, project, _BINS + (_STREET_BINS if street else ()))
    elif part == "truck":
        _numbers(context, project, _TRUCK)
    else:
        show_solver(context, project)


def assume(context: PageContext, project: Project, name: str, value: float) -> None:
    assumptions = replace(project.settings.assumptions, **{name: value})
    context.workspace.change(replace(project.settings, assumptions=assumptions))


def _equipment(context: PageContext, project: Project) -> None:
    settings, area, change = project.settings, project.area, context.workspace.change
    titles: dict[str, Text] = {key: profile.title for key, profile in profiles().items()}
    for own in (Settings.of(area), settings):
        if own.model == "street":
            titles.setdefault(own.equipment, msg("The city's own bins"))
    titles[_PAPER] = msg("The paper's model: bins only, no truck")
    left, right = st.columns([2, 1])
    with left:
        context.choice(
            st.selectbox,
            msg("Equipment and model"),
            "equipment",
            titles,
            settings.equipment if settings.model == "street" else _PAPER,
            lambda key: change(
                project.settings.with_equipment(area, None if key == _PAPER else key)
            ),
        )
    with right:
        context.input(
            st.text_input,
            msg("Currency (a label only)"),
            "currency",
            settings.currency,
            lambda label: change(replace(project.settings, currency=label.strip())),
            max_chars=_LONGEST_CURRENCY,
            autocomplete="off",
        )


def _demand_and_fill(context: PageContext, project: Project) -> None:
    settings, area = project.settings, project.area
    left, right = st.columns(2)
    with left:
        context.choice(
            st.segmented_control,
            LABELS["demand"],
            "demand",
            DEMAND_TITLES,
            next((name for name, x in DEMANDS.items() if x == settings.assumptions.demand), None),
            lambda name: assume(context, project, "demand", DEMANDS[name]),
            required=True,
        )
    if (fill := context.memo("fill", project.scenario, lambda: settings.fill(area))) is not None:
        with right:
            context.percentage(
                msg("How full containers get today (%)"),
                "fill",
                round(fill, 3),
                lambda share: context.workspace.change(project.settings.with_fill(area, share)),
                least=1,
                most=200,
            )


def _numbers(context: PageContext, project: Project, names: Sequence[str]) -> None:
    with st.container(key="fields"):
        for name in names:
            context.number(
                LABELS[name],
                name,
                getattr(project.settings.assumptions, name),
                partial(assume, context, project, name),
                least=_LEAST.get(name, 0),
                most=project.area.reach_m if name == "max_walk_m" else None,
            )
