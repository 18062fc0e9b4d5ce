"""How to read a city's file where nobody is there to correct a preview: a recipe, or flags."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import shapely

from gapcore.areas.toml_config import TomlSection
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Note
from gapcore.readers.upload import Upload

if TYPE_CHECKING:
    from gapcore.readers.layers import Placed

_TEXT_KEYS = {
    "part": "part",
    "crs": "crs",
    "x": "x_column",
    "y": "y_column",
    "geometry": "geometry_column",
    "name": "name_column",
    "residents": "residents_column",
    "count": "count_column",
    "capacity": "capacity_column",
    "space": "space_column",
}
READING_KEYS = (*_TEXT_KEYS, "keep", "keep_repeats")
_POSITION = ("x_column", "y_column", "geometry_column")
_QUANTITIES = {
    "count": msg("the number of containers"),
    "capacity": msg("the size of a container"),
    "space": msg("the space at a site"),
    "residents": msg("the number of residents"),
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
    def from_recipe(cls, section: TomlSection, *, keep_repeats: bool = False) -> "Reading":
        keep, repeats = section.section("keep"), section.switch("keep_repeats")
        return cls.of(
            {column: keep.texts(column) for column in keep.values} if keep else None,
            keep_repeats=keep_repeats if repeats is None else repeats,
            **{field: section.text(key) for key, field in _TEXT_KEYS.items()},
        )

    def place(self, upload: Upload, area: shapely.Geometry | None, *wanted: str) -> "Placed":
        """`wanted` names the quantities to read, such as "count"."""
        from gapcore.readers import layers

        stated: dict[str, Any] = {
            field: None if value == "" else value for field, value in self.stated
        }
        layer = layers.read_layer(upload, stated.pop("part", None))
        if "geometry_column" in stated or {"x_column", "y_column"} <= stated.keys():
            stated = dict.fromkeys(_POSITION) | stated
        stated |= {f"{name}_column": None for name in _QUANTITIES if name not in wanted}
        filters = tuple(layers.Filter(column, values) for column, values in self.keep)
        placed = layers.place(layer, replace(layer.guess, filters=filters, **stated), area)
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
            for name, what in _QUANTITIES.items()
            if f"{name}_column" not in stated and (column := getattr(layer.guess, f"{name}_column"))
        )
        return replace(placed, notes=placed.notes + guessed)
