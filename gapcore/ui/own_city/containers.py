"""The list of containers: questions about unused columns, its fractions, and its other columns."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from gapcore.messages import Message, Text, msg
from gapcore.readers import fractions, layers
from gapcore.ui.own_city.fields import Fields, counted, side_by_side
from gapcore.ui.own_city.state import amend, draft_of

_UNITS: dict[str, Text] = {"": msg("Tell from each value"), "litres": msg("Litres"), "m3": "m³"}
_MOST_QUESTIONS = 3
_VALUES_SHOWN = 6
_MOST_VALUES = 40


def show_questions(fields: Fields) -> None:
    for doubt in layers.doubts(fields.file.layer, fields.file.choices)[:_MOST_QUESTIONS]:
        _question(fields, doubt)


def show_fractions(fields: Fields, found: Mapping[str, int]) -> None:
    """The fraction to plan, where there is a choice, and what each value was taken for."""
    context, draft = fields.context, draft_of(fields.context)
    offered = {fractions.GENERAL, draft.fraction, *found}
    if found and len(offered) > 1 and not draft.is_city:
        context.choice(
            st.pills,
            msg("Fraction to plan"),
            "draft-fraction",
            {name: fractions.TITLES[name] for name in fractions.NAMES if name in offered},
            draft.fraction,
            lambda name: amend(context, fraction=name),
            required=True,
        )
    layer, choices = fields.file.layer, fields.file.choices
    recognised = layers.fraction_mapping(layer, replace(choices, fraction_values=()))
    if not recognised:
        return
    values = sorted(recognised, key=lambda value: bool(recognised[value]))[:_MOST_VALUES]
    mapping = {value: recognised[value] for value in values}
    source = choices.fraction_column or list(choices.fraction_columns)
    context.say(msg("Fractions, by column {column}", column=source), "small")
    _mapping(fields, mapping, range(min(len(values), _VALUES_SHOWN)))
    if len(values) > _VALUES_SHOWN:
        with st.expander(context.label(msg("More values"))):
            _mapping(fields, mapping, range(_VALUES_SHOWN, len(values)))


def show_columns(fields: Fields) -> None:
    context, layer, choices = fields.context, fields.file.layer, fields.file.choices
    if choices.capacity_column:
        fields.select(msg("Unit of the size column"), "capacity_unit", _UNITS)
    fields.amount("count")
    with side_by_side():
        fields.column(msg("Column with the fraction"), "fraction")
        fields.column(msg("Column with the status"), "status")
    if not (choices.fraction_column or choices.fraction_columns or draft_of(context).is_city):
        context.choice(
            st.selectbox,
            msg("Every row is for"),
            "list-fraction",
            {name: fractions.TITLES[name] for name in fractions.NAMES},
            draft_of(context).fraction,
            lambda name: amend(context, fraction=name),
        )
    fields.several(
        msg("Identifiers for the work order"),
        "labels",
        {name: name for name in layer.columns},
        list(choices.label_columns),
        lambda names: fields.change(label_columns=tuple(names)),
    )


def show_statuses(fields: Fields) -> None:
    layer, choices = fields.file.layer, fields.file.choices
    if not choices.status_column:
        return
    rows, status = layer.values(choices.status_column), layers.status_mapping(layer, choices)
    fields.several(
        msg("Out of service, by column {column}", column=choices.status_column),
        "withdrawn",
        {value: counted(value, count) for value, count in rows.items()},
        [value for value in rows if status[value] is False],
        lambda gone: fields.change(status_values=tuple((v, v not in gone) for v in rows)),
    )


def _question(fields: Fields, doubt: layers.Doubt) -> None:
    context, place = fields.context, fields.file.layer.columns.index(doubt.column)

    def answer(yes: bool) -> None:
        fields.revise(lambda choices: doubt.answered(choices, yes=yes))

    with st.container(border=True, horizontal=True, vertical_alignment="center", gap="xsmall"):
        context.say(doubt.question)
        for yes, key, title in ((True, "yes", msg("Yes")), (False, "no", msg("No"))):
            suggested = yes == doubt.suggested
            context.button(
                msg("{answer} (suggested)", answer=title) if suggested else title,
                f"question-{place}-{key}",
                answer,
                yes,
                type="primary" if suggested else "secondary",
            )


def _mapping(fields: Fields, recognised: Mapping[str, tuple[str, ...]], places: range) -> None:
    layer, choices = fields.file.layer, fields.file.choices
    rows = layer.values(choices.fraction_column, len(layer)) if choices.fraction_column else {}
    corrected = dict(choices.fraction_values)

    def select(place: int, value: str) -> None:
        def correct(name: str) -> None:
            def revised(now: layers.Choices) -> layers.Choices:
                pairs = dict(now.fraction_values) | {value: name}
                return replace(now, fraction_values=tuple(p for p in pairs.items() if p[1]))

            fields.revise(revised)

        names = recognised[value]
        listed = Message("{names}", {"names": list(map(fractions.title, names))})
        others = {name: title for name, title in fractions.TITLES.items() if (name,) != names}
        fields.context.choice(
            st.selectbox,
            counted(value, rows[value]) if rows else value,
            fields.key(f"value-{place}"),
            {"": listed if names else msg("Unknown: choose"), **others},
            corrected.get(value, ""),
            correct,
        )

    values = list(recognised)
    for start in places[::2]:
        with side_by_side():
            for place in range(start, min(start + 2, places.stop)):
                select(place, values[place])
