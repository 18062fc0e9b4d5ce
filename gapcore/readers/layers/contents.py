"""Each container row's fraction and status."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gapcore.errors import GapError
from gapcore.messages import Message, Text, first_few, msg, printable
from gapcore.model import Note
from gapcore.model.arrays import Bools, Floats
from gapcore.model.plan import MAX_BINS_A_ROW
from gapcore.readers import fractions
from gapcore.readers.fractions import ticked
from gapcore.readers.layers import names
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.layer import Layer
from gapcore.readers.text import folded, words

_MOST_LISTED = 12
_NO_VALUE = ((), ("null",), ("none",), ("nan",), ("na",), ("n", "a"))


def fraction_mapping(layer: Layer, choices: Choices) -> dict[str, tuple[str, ...]]:
    """The fractions of each value, or of each fraction column, with the user's corrections.

    The commonest value comes first. An unknown value has no fraction.
    """
    corrected = {
        folded(value): fractions.OTHER if name == fractions.OTHER else fractions.fraction(name).name
        for value, name in choices.fraction_values
    }
    if choices.fraction_column:
        values = list(layer.values(choices.fraction_column, len(layer)))
    else:
        values = [layer.column(column) for column in choices.fraction_columns]
    if absent := sorted(corrected.keys() - set(map(folded, values))):
        raise GapError(
            msg(
                "{name} has no fraction written as {absent}. It has: {values}.",
                name=layer.name,
                absent=absent,
                values=[_shown(value) for value in first_few(values, _MOST_LISTED)],
            )
        )
    read = fractions.recognise if choices.fraction_column else column_fraction
    return {v: (corrected[folded(v)],) if folded(v) in corrected else read(v)[0] for v in values}


def column_fraction(title: str) -> fractions.Recognition:
    """The fraction in a column's name, such as `n_vidrio` or `Anzahl Glas`."""
    rest = [word for word in words(title) if not names.is_counting_word(word)]
    return fractions.recognise(" ".join(rest))


def status_mapping(layer: Layer, choices: Choices) -> dict[str, bool | None]:
    """Whether each value means in service, with the user's corrections. None if it is unknown."""
    if not choices.status_column:
        return {}
    column = layer.column(choices.status_column)
    corrected = {folded(value): kept for value, kept in choices.status_values}
    values = layer.values(column, len(layer))
    return {value: corrected.get(folded(value), in_service(value, column)) for value in values}


def in_service(value: str, title: str) -> bool | None:
    """What a cell of a status column says, or None if that is not known."""
    said, yes_means = tuple(words(value.lower())), names.yes_means_in_service(title)
    tick = ticked(value)
    if tick is not None:
        return None if yes_means is None else tick == yes_means
    spans = {said[start : start + size] for start in range(len(said)) for size in (1, 2, 3)}
    for key, meaning in (("withdrawn", False), ("in_service", True)):
        for phrase in sorted(spans & fractions.vocabulary("status", key)):
            rest = {(word,) for word in said if word not in phrase}
            return meaning != bool(rest & fractions.vocabulary("grammar", "negations"))
    # A date or a reason of withdrawal is filled in only once the container is gone.
    return said in _NO_VALUE if yes_means is False else None


def held_in(value: str) -> float:
    """The containers in a cell of a fraction's own column. NaN if it is no count and no tick."""
    whole = value.removesuffix(".0")
    if whole.isdecimal() and len(whole) < 6:
        return float(whole) if int(whole) <= MAX_BINS_A_ROW else np.nan
    if (tick := ticked(value)) is not None:
        return float(tick)
    return 0.0 if tuple(words(value)) in _NO_VALUE else np.nan


@dataclass(frozen=True, eq=False)
class Contents:
    layer: Layer
    choices: Choices
    fraction: str  # the one to plan
    held: dict[str, Floats]  # by fraction and row: containers if `counted`, else 1 or 0
    counted: bool
    stated: bool  # the file tells fractions apart
    unknown: Bools
    withdrawn: Bools
    unknown_status: Bools

    @property
    def planned(self) -> Bools:
        return self.held[self.fraction] > 0

    @property
    def known(self) -> Bools:
        return np.asarray(np.any(list(self.held.values()), axis=0))

    def notes(self, rows: Bools) -> tuple[Note, ...]:
        """What was made of these rows' fractions and statuses."""
        return (*self._status_notes(rows), *self._fraction_notes(rows & ~self.withdrawn))

    def _status_notes(self, rows: Bools) -> list[Note]:
        column, notes = self.choices.status_column or "", []
        if (gone := rows & self.withdrawn).any():
            left_out = msg(
                "Rows left out as out of service, by column {column}: {values}.",
                column=column,
                values=self._values(column, gone),
            )
            notes.append(Note(left_out))
        if (unsure := rows & self.unknown_status).any():
            kept = msg(
                "These values of column {column} are not known as a status, and their rows were "
                "taken to be in service: {values}.",
                column=column,
                values=self._values(column, unsure),
            )
            notes.append(Note(kept, warning=True))
        return notes

    def _fraction_notes(self, rows: Bools) -> list[Note]:
        title, column = fractions.title(self.fraction), self.choices.fraction_column
        if not self.stated:
            assumed = msg(
                "{name} does not tell fractions apart, so all its rows count as: {fraction}.",
                name=self.layer.name,
                fraction=title,
            )
            return [] if self.fraction == fractions.GENERAL else [Note(assumed, warning=True)]
        notes, source = [], [column] if column else list(self.choices.fraction_columns)
        if (others := rows & ~self.planned & self.known).any():
            found = {n: int(np.count_nonzero(held[others])) for n, held in self.held.items()}
            by_name = [_counted(fractions.title(n), count) for n, count in found.items() if count]
            left_out = msg(
                "Fraction planned: {fraction}, by column {column}. Other fractions left out: "
                "{others}.",
                fraction=title,
                column=source,
                others=self._values(column, others) if column else by_name,
            )
            notes.append(Note(left_out, warning=not (rows & self.planned).any()))
        if (unknown := rows & ~self.planned & self.unknown).any():
            listed = msg(
                "These values of column {column} are not known as a fraction, so their rows were "
                "left out: {values}. Say which fraction each one is.",
                column=source,
                values=self._values(column, unknown) if column else self._unread(unknown),
            )
            notes.append(Note(listed, warning=True))
        return notes

    def _values(self, column: str, rows: Bools) -> list[Text]:
        counts = self.layer.table.cells[self.layer.column(column)][rows].value_counts()
        listed = [_counted(_shown(value), n) for value, n in counts.head(_MOST_LISTED).items()]
        return [*listed, *["…"] * (len(counts) > _MOST_LISTED)]

    def _unread(self, rows: Bools) -> list[Text]:
        columns = list(map(self.layer.column, self.choices.fraction_columns))
        counts = Counter(self.layer.table.cells.loc[rows, columns].to_numpy().ravel().tolist())
        unread = [(value, n) for value, n in counts.most_common() if np.isnan(held_in(value))]
        return [_counted(_shown(value), n) for value, n in unread[:_MOST_LISTED]]


def read_contents(layer: Layer, choices: Choices) -> Contents:
    """Read the fraction and status columns, except where a filter has already chosen the rows."""
    planned = fractions.fraction(choices.fraction or fractions.GENERAL).name
    cells, size = layer.table.cells, len(layer)
    filtered = {layer.column(keep.column) for keep in choices.filters}
    sources = [choices.fraction_column] if choices.fraction_column else choices.fraction_columns
    by_filter = planned == fractions.GENERAL and filtered & set(map(layer.column, sources))
    stated = bool(sources) and not by_filter
    held = {name: np.zeros(size) for name in fractions.TITLES}
    unknown, counted = np.zeros(size, dtype=bool), False
    if not stated:
        held[planned][:] = 1
    elif choices.fraction_column:
        mapping = fraction_mapping(layer, choices)
        column = cells[layer.column(choices.fraction_column)]
        for name in held:
            held[name][:] = column.isin([value for value in mapping if name in mapping[value]])
        unknown = column.isin([value for value in mapping if not mapping[value]]).to_numpy()
    else:
        for title, named in fraction_mapping(layer, choices).items():
            codes, distinct = pd.factorize(cells[title])
            counts = np.array([held_in(value) for value in distinct.tolist()])[codes]
            unknown |= np.isnan(counts)
            for name in named or (fractions.OTHER,):
                held[name] += np.nan_to_num(counts)
        counted = True
    withdrawn = unknown_status = np.zeros(size, dtype=bool)
    if choices.status_column and (title := layer.column(choices.status_column)) not in filtered:
        status = status_mapping(layer, choices)
        withdrawn = cells[title].isin([v for v in status if status[v] is False]).to_numpy()
        unknown_status = cells[title].isin([v for v in status if status[v] is None]).to_numpy()
    return Contents(
        layer, choices, planned, held, counted, stated, unknown, withdrawn, unknown_status
    )


def _shown(value: str) -> Text:
    return printable(value[:60]) or msg("empty")


def _counted(value: Text, rows: int) -> Message:
    return Message("{value} ({rows:,})", {"value": value, "rows": int(rows)})
