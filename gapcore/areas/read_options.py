"""How to read a city's file where nobody is there to correct a preview: by city.toml, or flags."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import shapely

from gapcore.areas.toml_config import TomlSection
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Note
from gapcore.readers import fractions
from gapcore.readers.upload import Upload

if TYPE_CHECKING:
    from gapcore.readers.layers import Choices, Layer, Placed

_Read = Callable[[TomlSection, str], Any]
_COLUMNS = ("x", "y", "geometry", "name", "residents", "count", "capacity", "space", "door")
_DEFAULTS = ("default_count", "default_capacity_m3", "default_space_m2", "default_residents")

# The keys of a file's section in city.toml: the field of `Choices`, and how its value is read.
_FILE_KEYS: dict[str, tuple[str, _Read]] = {
    "part": ("part", TomlSection.text),
    "crs": ("crs", TomlSection.text),
    **{key: (f"{key}_column", TomlSection.text) for key in (*_COLUMNS, "direction")},
    "keep_repeats": ("keep_repeats", TomlSection.switch),
    "swap_axes": ("swap_axes", TomlSection.switch),
    "decimal_mark": ("decimal_mark", lambda section, key: section.one_of(key, (".", ","))),
    "capacity_unit": ("capacity_unit", lambda section, key: section.one_of(key, ("litres", "m3"))),
    **{key: (key, TomlSection.number) for key in _DEFAULTS},
}
_CONTAINER_KEYS: dict[str, tuple[str, _Read]] = {
    "fraction_column": ("fraction_column", TomlSection.text),
    "fraction_columns": ("fraction_columns", TomlSection.texts),
    "fractions": ("fraction_values", lambda section, key: section.pairs(key, TomlSection.text)),
    "status": ("status_column", TomlSection.text),
    "in_service": ("status_values", lambda section, key: section.pairs(key, TomlSection.switch)),
    "labels": ("label_columns", TomlSection.texts),
    "unused": ("unused_columns", TomlSection.texts),
}
READING_KEYS = (*_FILE_KEYS, "keep")
CONTAINER_KEYS = (*READING_KEYS, *_CONTAINER_KEYS)
_POSITION = ("x_column", "y_column", "geometry_column")
_REPORTED = {
    "count": msg("the number of containers"),
    "capacity": msg("the size of a container"),
    "space": msg("the space at a site"),
    "residents": msg("the number of residents"),
    "direction": msg("the direction of traffic"),
}


@dataclass(frozen=True)
class Reading:
    """Fields of `layers.Choices` and the `part`, by name, so that listing areas imports no reader.

    What is not stated is detected. A column stated as "" is not read.
    """

    stated: tuple[tuple[str, Any], ...] = ()
    keep: tuple[tuple[str, tuple[str, ...]], ...] = ()  # a column, and the values to keep

    @classmethod
    def of(cls, keep: Mapping[str, tuple[str, ...]] | None = None, **stated: Any) -> "Reading":
        given = tuple((field, value) for field, value in stated.items() if value is not None)
        return cls(given, tuple((keep or {}).items()))

    @classmethod
    def from_section(cls, section: TomlSection, *, keep_repeats: bool = False) -> "Reading":
        stated = {
            field: read(section, key)
            for key, (field, read) in (_FILE_KEYS | _CONTAINER_KEYS).items()
            if key in section.values
        }
        keep = dict(section.pairs("keep", TomlSection.texts))
        return cls.of(keep, **{"keep_repeats": keep_repeats} | stated)

    def __or__(self, other: "Reading") -> "Reading":
        """Return this reading with whatever the other states. Corrections of values add up."""
        stated = dict(self.stated)
        for field, value in other.stated:
            stated[field] = stated.get(field, ()) + value if field.endswith("_values") else value
        return Reading.of(dict(self.keep + other.keep), **stated)

    def place(
        self,
        upload: Upload,
        area: shapely.Geometry | None,
        *wanted: str,
        fraction: str | None = None,
        around: shapely.Geometry | None = None,
    ) -> "Placed":
        """Read and place a file. `wanted` names the quantities to read, such as "count".

        A list of containers takes the `fraction` to plan. The rows in `around` are kept too.
        """
        from gapcore.readers import layers

        stated: dict[str, Any] = {
            field: None if value == "" else value for field, value in self.stated
        }
        layer = layers.read_layer(upload, stated.pop("part", None))
        if "geometry_column" in stated or {"x_column", "y_column"} <= stated.keys():
            stated = dict.fromkeys(_POSITION) | stated
        if stated.keys() & {"fraction_column", "fraction_columns"}:
            stated = {"fraction_column": None, "fraction_columns": ()} | stated
        # A column that was switched off on purpose needs no warning.
        off = [getattr(layer.guess, f) for f in stated if f.endswith("_column") and not stated[f]]
        unused = (*stated.get("unused_columns", ()), *filter(None, off))
        stated |= {f"{name}_column": None for name in _REPORTED if name not in wanted}
        stated |= {"fraction": fraction, "unused_columns": unused}
        filters = tuple(layers.Filter(column, values) for column, values in self.keep)
        choices = replace(layer.guess, filters=filters, **stated)
        placed = place_with_surroundings(layer, choices, area, around)
        if placed.left_out.get("filtered") == placed.rows:
            column = filters[0].column
            raise GapError(
                msg(
                    "No row of {name} passes the filter. Column {column} holds: {values}.",
                    name=upload.name,
                    column=column,
                    values=list(layer.values(column, 10)),
                )
            )
        guessed = tuple(
            Note(
                msg(
                    "{name}: column {column} was read as {what}.",
                    name=upload.name,
                    column=column,
                    what=what,
                )
            )
            for name, what in _REPORTED.items()
            if f"{name}_column" not in stated and (column := getattr(layer.guess, f"{name}_column"))
        )
        return replace(placed, notes=placed.notes + guessed)


def place_with_surroundings(
    layer: "Layer",
    choices: "Choices",
    area: shapely.Geometry | None,
    around: shapely.Geometry | None,
) -> "Placed":
    """Place the rows in `around`, with notes and counts that speak of the area alone."""
    from gapcore.readers.layers import place

    own = place(layer, choices, area)
    if around is None:
        return own
    # A list with no row in the area cannot show by that which way round its axes are.
    wider = place(layer, choices, around)
    if wider.swapped != own.swapped:
        return wider
    outside = own.left_out.get("outside", 0) - len(wider.frame.index.difference(own.frame.index))
    left_out = {reason: n for reason, n in {**own.left_out, "outside": outside}.items() if n}
    return replace(own, frame=wider.frame, fractions=wider.fractions, left_out=left_out)


def check_fraction(containers: "Placed", fraction: str) -> None:
    """Refuse to plan another fraction from a city's list that holds general waste alone."""
    wanted = fractions.fraction(fraction)
    if wanted.name != fractions.GENERAL and len(containers.frame) and not containers.fractions:
        raise GapError(
            msg(
                "{name} does not tell fractions apart, so it cannot say which containers are for: "
                "{fraction}. Name its column of fractions, or bring that fraction's own list.",
                name=containers.name,
                fraction=wanted.title,
            )
        )


def section_from_choices(
    choices: "Choices", part: str = "", *, containers: bool = False
) -> dict[str, Any]:
    """Return the keys of a city.toml section that read a file in exactly this way."""
    section: dict[str, Any] = {"part": part} if part else {}
    for key, (field, _) in (_FILE_KEYS | (_CONTAINER_KEYS if containers else {})).items():
        value = getattr(choices, field, None)
        if field.endswith("_values"):
            section[key] = dict(value or ())
        elif isinstance(value, tuple):
            section[key] = list(value)
        elif value is not None or field.endswith("_column"):
            section[key] = "" if value is None else value
    section["keep"] = {each.column: list(each.values) for each in choices.filters}
    return {key: value for key, value in section.items() if value != {}}
