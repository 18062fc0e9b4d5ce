"""What an area is built from, wherever it came from. Geometries are in longitude and latitude."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
import shapely

from gapcore.model import PAPER_BINS, Assumptions, Catalogue, Note
from gapcore.model.arrays import Floats, Shapes
from gapcore.readers.upload import Upload

if TYPE_CHECKING:
    from gapcore.readers.layers import Placed

# "streets": a generator for each piece of street. "corners": one generator and one site a corner.
Detail = Literal["streets", "corners"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    """Everything that decides an instance. What is None is taken from the streets' source."""

    name: str
    boundary: shapely.Geometry
    streets: "Upload | Placed | None" = None  # an OSM file, the city's lines, or a download
    containers: "Placed | None" = None  # uses count and capacity_m3
    sites: "Placed | None" = None  # uses space_m2 and name
    addresses: "Placed | None" = None  # uses residents
    census: "Placed | None" = None  # needs residents
    residents: float | None = None  # the area's total, which overrides every other count
    bins: Catalogue = PAPER_BINS
    today_bin: str | None = None  # the type of a container of unknown size; else the largest
    osm_containers: bool = True  # whether OpenStreetMap's stand in for missing `containers`
    assumptions: Assumptions = field(default_factory=Assumptions)
    reach_m: float = 0.0  # measure walks this far, where that is past the walking limit
    detail: Detail = "streets"
    credits: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()


def shapes_of(placed: "Placed") -> Shapes:
    return np.asarray(placed.frame.geometry.array)


def column_of(placed: "Placed", column: str, default: float) -> Floats:
    if column not in placed.frame:
        return np.full(len(placed.frame), default, dtype=float)
    return placed.frame[column].astype(float).fillna(default).to_numpy()


def names_of(placed: "Placed") -> Shapes:
    if "name" not in placed.frame:
        return np.full(len(placed.frame), "", dtype=object)
    return placed.frame["name"].fillna("").astype(str).to_numpy(dtype=object)
