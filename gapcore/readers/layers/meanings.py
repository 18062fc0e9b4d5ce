"""Which columns hold a size, a count, a fraction, a status or an identifier.

Each column is judged by its name and its values. One that is sure is used, and one that is not is a
`Doubt`: the user is warned of it, or asked.
"""

import re
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from gapcore.messages import Message, msg, printable
from gapcore.readers.layers import names
from gapcore.readers.layers.amounts import WITH_UNIT
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.column_fit import JUDGES, Fit, Kind
from gapcore.readers.layers.contents import column_fraction, held_in
from gapcore.readers.layers.layer import Layer
from gapcore.readers.layers.openstreetmap import TAGS_FRACTION

KINDS: dict[Kind, Message] = {
    "capacity": msg("the size of a container"),
    "count": msg("the number of containers"),
    "fraction": msg("the waste fraction"),
    "status": msg("whether a container is in service"),
}
_MOST_VALUES = 200
_MOST_LABELS = 4


@dataclass(frozen=True)
class Doubt:
    """A column that may matter, and is not used."""

    column: str
    kind: Kind
    suggested: bool  # the likelier answer to "does it hold this?"
    examples: tuple[str, ...]

    def warning(self, name: str) -> Message:
        return msg(
            "{name}: column {column} may hold {what} ({examples}), and was not used.",
            name=name,
            column=self.column,
            what=KINDS[self.kind],
            examples=self.examples,
        )

    @property
    def question(self) -> Message:
        return msg(
            "Does column {column} say {what}? It holds: {examples}.",
            column=self.column,
            what=KINDS[self.kind],
            examples=self.examples,
        )

    def answered(self, choices: Choices, *, yes: bool) -> Choices:
        if not yes:
            return replace(choices, unused_columns=(*choices.unused_columns, self.column))
        return with_column(choices, self.kind, self.column)


def with_column(choices: Choices, kind: str, column: str | None) -> Choices:
    """The choices with another column for this kind, and without what was said of the old one."""
    forgotten: dict[str, dict[str, Any]] = {
        "x": {"geometry_column": None},
        "y": {"geometry_column": None},
        "geometry": {"x_column": None, "y_column": None},
        "capacity": {"capacity_unit": None},
        "fraction": {"fraction_columns": (), "fraction_values": ()},
        "status": {"status_values": ()},
    }
    changes = {f"{kind}_column": column, **forgotten.get(kind, {})}
    return replace(choices, **changes)


def with_meanings(layer: Layer, choices: Choices) -> Choices:
    """The choices with the columns that are sure filled in."""
    sample, fits = layer.sample(), _fits(layer, choices)
    sure: dict[str, Any] = {}
    for kind in KINDS:
        best = max(fits[kind], key=fits[kind].__getitem__, default=None)
        sure[f"{kind}_column"] = best if best and fits[kind][best] >= Fit.SURE else None
    for what in ("space", "residents"):
        named = (t for t in layer.columns if names.is_quantity(what, t) and _numeric(sample[t]))
        sure[f"{what}_column"] = next(named, None)
    if TAGS_FRACTION in layer.columns:
        sure["fraction_column"] = TAGS_FRACTION
    if not sure["fraction_column"] and len(apart := _fraction_columns(layer)) > 1:
        sure["fraction_columns"] = apart
    taken = {*_position_columns(choices), *sure.values()}
    labels = [t for t in layer.columns if t not in taken and _is_label(t, sample[t])]
    unit = names.size_unit(sure["capacity_column"] or "")
    return replace(choices, **sure, capacity_unit=unit, label_columns=tuple(labels[:_MOST_LABELS]))


def doubts(layer: Layer, choices: Choices) -> tuple[Doubt, ...]:
    """The unused columns that may hold a size, count, fraction or status; the likeliest first."""
    # A column that was detected and then unset is one that the user has decided on.
    both = (choices, layer.guess)
    used = [getattr(each, f"{kind}_column") for each in both for kind in KINDS]
    used += [column for each in both for column in each.fraction_columns]
    used += [*_position_columns(choices), *(keep.column for keep in choices.filters)]
    settled = {layer.column(column) for column in (*used, *choices.unused_columns) if column}
    found = []
    for kind, fits in _fits(layer, layer.guess).items():
        answered = getattr(choices, f"{kind}_column") or (
            kind in ("fraction", "count") and choices.fraction_columns
        )
        least = Fit.SURE if answered else Fit.POSSIBLE
        rivals = [column for column, fit in fits.items() if fit >= least]
        if answered and kind == "capacity":  # a model's name repeats the size
            rivals = list(filter(names.mentions_size, rivals))
        found += [(fits[column], column, kind) for column in rivals]
    listed: dict[str, Doubt] = {}
    for fit, column, kind in sorted(found, key=lambda entry: -entry[0]):
        if column not in settled and column not in listed:
            values = [value[:200] for value in layer.values(column) if value]
            if kind == "capacity":
                values.sort(key=lambda value: not re.search(WITH_UNIT, value))
            examples = [printable(value[:30]) for value in values[:3]]
            suggested = fit >= Fit.LIKELY and not getattr(choices, f"{kind}_column")
            listed[column] = Doubt(column, kind, suggested, tuple(examples))
    return tuple(listed.values())


def area_names_column(layer: Layer) -> str | None:
    """The column that names the rows of a file of neighbourhoods: the most varied one in words."""

    def fit(title: str) -> tuple[bool, bool, float, bool]:
        cells = layer.table.cells[title]
        worded = cells.str.contains(r"[^\W\d]{3}").mean() > 0.5 and not names.is_identifier(title)
        named = bool(re.search("name|naam|nom|navn|nazev", title.lower()))
        return bool(worded), (cells != "").all(), round(cells.nunique() / len(cells), 1), named

    titles = [title for title in layer.columns if title not in _position_columns(layer.guess)]
    return max(titles, key=fit, default=None)


def _position_columns(choices: Choices) -> tuple[str | None, ...]:
    return choices.x_column, choices.y_column, choices.geometry_column


def _fits(layer: Layer, choices: Choices) -> dict[Kind, dict[str, Fit]]:
    def judge() -> dict[Kind, dict[str, Fit]]:
        fits: dict[Kind, dict[str, Fit]] = {kind: {} for kind in KINDS}
        for title in layer.columns:
            tag = title.lower().startswith(("recycling", "amenity", "waste"))
            if title in _position_columns(choices) or (tag and TAGS_FRACTION in layer.columns):
                continue
            rows = layer.table.cells[title].value_counts()
            filled = 1 - rows.get("", 0) / len(layer)
            rows = rows[rows.index != ""].head(_MOST_VALUES)
            rows.index = rows.index.str.slice(0, 200)
            for kind, fit_of in JUDGES.items():
                if len(rows) and (fit := fit_of(title, rows, filled)):
                    fits[kind][title] = fit
        return fits

    return layer.remembered("fits", None, judge)


def _fraction_columns(layer: Layer) -> tuple[str, ...]:
    """The columns that are named after a fraction, and hold ticks or counts."""
    return tuple(
        title
        for title in layer.columns
        if column_fraction(title).whole
        and all(held_in(value) <= 50 for value in layer.values(title, 5))
    )


def _is_label(title: str, cells: pd.Series) -> bool:
    filled = cells[cells != ""]
    distinct = len(filled) > 0 and filled.nunique() > 0.5 * len(filled)
    return (names.is_round(title) and len(filled) > 0) or (names.is_identifier(title) and distinct)


def _numeric(cells: pd.Series) -> bool:
    return bool(cells[cells != ""].str.match(r"\d").mean() > 0.5)
