"""The row above the City page: the city, the view, and the survey's progress."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from gapcore.areas.named import Area
from gapcore.batch.child import in_child_process
from gapcore.batch.steps import sources_digest
from gapcore.batch.survey import Survey, saved_survey, survey
from gapcore.batch.together import by_city, outlines
from gapcore.messages import msg
from gapcore.model.arrays import Floats
from gapcore.progress import Progress
from gapcore.ui._streamlit import assets
from gapcore.ui.widgets import areas, status
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace import keys

_VIEWS = {"start": msg("Where to start"), "moves": msg("The best moves")}


@dataclass(frozen=True, eq=False)
class ShownCity:
    areas: list[Area]
    outlines: list[list[Floats]]
    survey: Survey  # a row for each of the areas
    view: str
    excluded: frozenset[str]  # the flagged neighbourhoods, unless the visitor includes them


def show(context: PageContext) -> ShownCity | None:
    """Return the city, once it has been surveyed."""
    st.html(assets.STATIC / "city.css")
    jobs, cities = context.workspace.jobs, _cities(context)
    with st.container(key="toolbar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        chosen = _choose_city(context, cities) if cities else []
        view = context.switch(msg("View"), "city_view", _VIEWS) if cities else ""
        status.reserve("survey", "city")
    status.show_trouble(context, "survey", "city")
    if not chosen:
        _show_way_in(context)
        return None

    key = sources_digest(chosen)
    # Not in a job: someone else's long survey must not hold up one that is in the cache.
    if found := context.memo("saved survey", key, saved_survey(chosen).read):
        jobs.drop("survey")  # of the city that was chosen before
        return _shown(context, chosen, key, found, view)
    job = jobs.ensure("survey", key, partial(_survey, chosen), share=key)
    if job.result:
        return _shown(context, chosen, key, job.result, view)
    if job.done:
        context.button(msg("Survey the city"), "survey", jobs.retry, "survey", type="primary")
    else:
        context.say(
            msg(
                "Measuring today's walk in every neighbourhood. A large city takes about half a "
                "minute, and only the first time. Explore works meanwhile."
            )
        )
    return None


def show_flagged_switch(context: PageContext, city: ShownCity) -> None:
    if flagged := city.survey.flagged:
        context.input(
            st.toggle,
            msg("Include those with few or no containers ({count:,} ⚑)", count=len(flagged)),
            "city-flagged",
            not city.excluded,
            lambda include: context.set(city_flagged=include),
            help=msg(
                "They may be collected door to door, or the list of containers may be partial. "
                "Unless you include them, they stay at the end of the ranking and get no "
                "containers. They are: {names}.",
                names="; ".join(row.name for row in city.survey.rows if row.flag).rstrip("."),
            ),
        )


def _shown(
    context: PageContext, chosen: list[Area], key: str, found: Survey, view: str
) -> ShownCity:
    rings = context.memo("city outlines", key, lambda: outlines(chosen))
    excluded = frozenset() if context.get("city_flagged") else found.flagged
    return ShownCity(chosen, rings, found, view, excluded)


def _survey(chosen: list[Area], progress: Progress) -> Survey:
    return saved_survey(chosen).read() or in_child_process(partial(survey, chosen, None), progress)


def _cities(context: PageContext) -> dict[str, list[Area]]:
    """Return each city's neighbourhoods by the start of their keys, the visitor's own first."""
    known = areas.known(context.workspace).values()
    cities = {group[0].key.rpartition("/")[0]: group for group in by_city(known)}
    return dict(sorted(cities.items(), key=lambda city: not city[0].startswith(keys.OWN_CITY)))


def _choose_city(context: PageContext, cities: dict[str, list[Area]]) -> list[Area]:
    name = context.get("city_name") if context.get("city_name") in cities else next(iter(cities))
    titles = {
        key: msg("{name} (yours)", name=group[0].group)
        if key.startswith(keys.OWN_CITY)
        else group[0].group
        for key, group in cities.items()
    }
    if len(cities) == 1:
        context.say(titles[name], "heading")
    else:
        context.choice(
            st.selectbox,
            msg("City"),
            "city-name",
            titles,
            name,
            lambda key: context.set(city_name=key),
            label_visibility="collapsed",
            width=220,
        )
    return cities[name]


def _show_way_in(context: PageContext) -> None:
    def bring() -> None:
        context.set(own_step="area", area_way="neighbourhoods")
        st.session_state["go-to"] = "own_city"

    context.say(
        msg(
            "This page ranks a city's neighbourhoods by how far people walk, and finds the "
            "containers most worth moving."
        )
    )
    context.say(
        msg(
            "It needs a file of neighbourhoods and the list of containers. Bring yours, or start "
            "GAP Planner with --cities and a city folder."
        )
    )
    context.button(msg("Bring your city's files"), "bring-city", bring, type="primary")
