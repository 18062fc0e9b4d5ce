"""Which columns hold the position, and which the quantities."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from gapcore.model.arrays import Floats
from gapcore.readers.layers import names
from gapcore.readers.layers.cells import bare_pair, shapes_from_cells, srid_of, xy_from_columns
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.crs import crs_in_title, declared_crs, look_like_degrees
from gapcore.readers.layers.directions import direction_column
from gapcore.readers.layers.layer import Layer
from gapcore.readers.layers.meanings import with_meanings
from gapcore.readers.layers.positions import centres
from gapcore.readers.text import normalise_name

_MOST_AXES = 12
_ONE_CITY_DEGREES = 2.0
_SMALLEST_GRID_VALUE = 1_000


@dataclass(frozen=True)
class _Candidate:
    choices: Choices
    xy: Floats
    order_known: bool

    @property
    def share(self) -> float:
        known = np.isfinite(self.xy).all(axis=1) & self.xy.any(axis=1)
        if look_like_degrees(self.xy):
            known &= (np.abs(self.xy) <= 180).all(axis=1)
        return float(known.mean())

    @property
    def precise(self) -> bool:
        """Länge and Breite may be a bin's size, but no size is given to a tenth of a millimetre."""
        return not look_like_degrees(self.xy) or bool((abs(self.xy - self.xy.round(3)) > 0).any())

    @property
    def certainty(self) -> int:
        if not look_like_degrees(self.xy):
            return 2 if self.choices.crs else 0
        return 3 if self.order_known else 1


def guess_choices(layer: Layer) -> Choices:
    sample, choices = layer.sample(), layer.guess
    if layer.shapes is None:
        found = [c for c in (*_in_one_cell(sample), *_in_named_columns(sample)) if c.share > 0]
        if found := [c for c in found if c.precise] or found or list(_in_any_columns(sample)):
            most = max(candidate.share for candidate in found)
            best = max(found, key=lambda c: (c.share >= 0.9 * most, c.certainty))
            choices = replace(best.choices, crs=best.choices.crs or choices.crs)
    choices = replace(
        choices,
        name_column=layer.table.find(names.NAMES),
        door_column=layer.table.find(names.DOORS),
        direction_column=direction_column(layer),
    )
    return with_meanings(layer, choices)


def _in_one_cell(sample: pd.DataFrame) -> Iterator[_Candidate]:
    found = []
    for title, column in sample.items():
        cells = column[column.str.contains(r"\d")]
        if not any(shapes_from_cells(cells.head(5))):
            continue
        is_pair = any(map(bare_pair, cells.head(5)))
        shapes = shapes_from_cells(column)
        xy = centres(shapes)
        if is_pair and not (names.is_position(title) or _in_one_city(xy)):
            continue
        crs = declared_crs(srid_of(cells.iloc[0])) or crs_in_title(title)
        candidate = _Candidate(Choices(geometry_column=title, crs=crs), xy, not is_pair)
        found.append((shapely.get_dimensions(shapes).max(), candidate))
    # An outline comes before its centre.
    return (candidate for _, candidate in sorted(found, key=lambda entry: -entry[0]))


def _in_named_columns(sample: pd.DataFrame) -> Iterator[_Candidate]:
    axes = [(title, axis) for title in sample.columns if (axis := names.axis_of(title))]
    axes.sort(key=lambda entry: len(entry[1].rest))
    xs, ys = ([entry for entry in axes if entry[1].axis == a][:_MOST_AXES] for a in "xy")
    pairs = sorted(itertools.product(xs, ys), key=lambda p: p[0][1].rest != p[1][1].rest)
    for (x_title, x), (y_title, y) in pairs:
        if x.geographic != y.geographic or not (x.geographic or x.rest == y.rest):
            continue
        xy = xy_from_columns(sample[x_title], sample[y_title])
        known = xy[np.isfinite(xy).all(axis=1)]
        # Whole numbers this small are counts or codes.
        if look_like_degrees(xy):
            plausible = x.geographic or (known % 1 != 0).any()
        else:
            plausible = np.median(np.abs(known).max(axis=1)) > _SMALLEST_GRID_VALUE
        if plausible:
            choices = Choices(x_column=x_title, y_column=y_title, crs=crs_in_title(x_title))
            yield _Candidate(choices, xy, x.geographic)


def _in_any_columns(sample: pd.DataFrame) -> Iterator[_Candidate]:
    """Neighbouring columns of precise degrees, in a file with no header or in another language."""
    precise = [t for t, c in sample.items() if c.str.fullmatch(r"-?\d+[.,]\d{4,}").mean() > 0.5]
    for first, second in itertools.pairwise(precise):
        # People write the latitude first; GeoJSON turned into a table has the longitude first.
        x, y = (
            (first, second) if normalise_name(first).endswith("coordinates0") else (second, first)
        )
        xy = xy_from_columns(sample[x], sample[y])
        if _in_one_city(xy):
            yield _Candidate(Choices(x_column=x, y_column=y), xy, False)


def _in_one_city(xy: Floats) -> bool:
    known = xy[np.isfinite(xy).all(axis=1)]
    if not len(known) or not look_like_degrees(known):
        return False
    return bool(np.median(np.abs(known - np.median(known, axis=0))) < _ONE_CITY_DEGREES)
