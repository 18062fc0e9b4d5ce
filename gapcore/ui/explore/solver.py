"""The search's own settings: the method, its seed and time limit, and those of evolution."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gapcore.messages import msg
from gapcore.planning.project import Project
from gapcore.solvers import METHODS
from gapcore.ui.widgets.context import PageContext

# Longer would hold up a room's queue.
MAX_SECONDS = 600.0
MAX_GENERATIONS = 100_000

_EVOLUTIONARY = ("nsga2", "spea2", "nsga3", "sms-emoa")
# Field: title, and whether it is a whole number.
_EVOLUTION = {
    "population": (msg("Population"), True),
    "generations": (msg("Generations"), True),
    "crossover": (msg("Crossover rate"), False),
    "mutation": (msg("Mutation rate"), False),
    "elite": (msg("SPEA2 elite"), True),
}
_STARTS = {"seeded": msg("Greedy plans"), "uniform": msg("Random, as in the paper")}


def show_solver(context: PageContext, project: Project, *, comparing: bool = False) -> None:
    settings, options = project.settings, project.settings.options

    def set_option(name: str, value: Any) -> None:
        changed = replace(project.settings.options, **{name: value})
        context.workspace.change(replace(project.settings, options=changed))

    def set_evolution(name: str, value: Any) -> None:
        set_option("evolution", replace(project.settings.options.evolution, **{name: value}))

    with st.container(key="fields"):
        if not comparing:
            context.choice(
                st.selectbox,
                msg("Method"),
                "method",
                {name: method.title for name, method in METHODS.items()},
                settings.method,
                lambda method: context.workspace.change(replace(project.settings, method=method)),
            )
        seed = partial(set_option, "seed")
        context.number(msg("Seed"), "seed", options.seed, seed, whole=True, spec="d")
        context.optional_number(
            msg("Time limit (seconds)"),
            "seconds",
            options.seconds,
            partial(set_option, "seconds"),
            most=MAX_SECONDS,
            placeholder=context.text(msg("Automatic")),
        )
        if not comparing and settings.method not in _EVOLUTIONARY:
            return
        for name, (title, whole) in _EVOLUTION.items():
            context.number(
                title,
                name,
                getattr(options.evolution, name),
                partial(set_evolution, name),
                whole=whole,
                most=MAX_GENERATIONS if name == "generations" else None,
            )
        start = partial(set_evolution, "start")
        context.choice(
            st.selectbox, msg("First population"), "start", _STARTS, options.evolution.start, start
        )
