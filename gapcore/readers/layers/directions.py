"""One-way streets in a city's street lines."""

import re

import numpy as np

from gapcore.messages import first_few, msg, printable
from gapcore.model import Note
from gapcore.model.arrays import Ints
from gapcore.readers.fractions import ticked
from gapcore.readers.layers.layer import Layer
from gapcore.readers.text import normalise_name

_ONE_WAY = re.compile("oneway|sentidounico|manounica|sensunique|sensounico|einbahn|eenrichting")
_DIRECTION = re.compile("sentid?[ot]|^sens|^mano$|direction|dirtravel|richtung|richting")
_WORDS = {
    1: re.compile("ft|forwards?|(sens)?direct|directo|diretto|inrichtung|heen"),
    -1: re.compile("tf|reversed?|backwards?|(sens)?invers[eo]|gegenrichtung|terug"),
    0: re.compile("|b|both|twoway|(doble|duplo|double|doppio|ambos|beide|bidire).*"),
}


def direction_column(layer: Layer) -> str | None:
    """The column that is named like a street's direction, and whose values can be read."""
    for title in layer.columns:
        name = normalise_name(title)
        if _ONE_WAY.search(name) or _DIRECTION.search(name):
            mapping = _mapping(layer, title)
            if any(mapping.values()):
                return title
    return None


def directions(layer: Layer, column: str) -> tuple[Ints, tuple[Note, ...]]:
    """By row: 1 for one way as drawn, -1 for the other way, and 0 for both or unknown."""
    column = layer.column(column)
    mapping = _mapping(layer, column)
    values = layer.table.cells[column].map(lambda value: mapping[value] or 0).to_numpy(np.int32)
    unknown = [printable(value[:30]) for value, way in mapping.items() if way is None]
    if not unknown:
        return values, ()
    two_way = msg(
        "These values of column {column} are not known as a direction, so their streets were "
        "taken as two-way: {values}.",
        column=column,
        values=first_few(unknown, 10),
    )
    return values, (Note(two_way, warning=True),)


def _mapping(layer: Layer, column: str) -> dict[str, int | None]:
    values = layer.values(column, len(layer))
    # Beside B for both, F and T are "from" and "towards" the first point, not false and true.
    letters = {"F": 1, "T": -1} if "B" in values else {}
    asks_if_one_way = bool(_ONE_WAY.search(normalise_name(column)))

    def direction(value: str) -> int | None:
        if value in letters or value == "-1":
            return letters.get(value, -1)
        # Under any other name, 0 and 1 are a city's own codes.
        if (asks_if_one_way or "-1" in values) and (tick := ticked(value)) is not None:
            return int(tick)
        said = normalise_name(value)
        return next((way for way, pattern in _WORDS.items() if pattern.fullmatch(said)), None)

    return {value: direction(value) for value in values}
