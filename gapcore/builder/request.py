"""What an area is built from, wherever it came from. Geometries are in longitude and latitude."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

import numpy as np
import shapely

from gapcore.builder.profile import Profile
from gapcore.geometry import widened
from gapcore.model import PAPER_BINS, Assumptions, Catalogue, Note
from gapcore.model.arrays import Floats, Shapes
from gapcore.readers import fractions
from gapcore.readers.upload import Upload

if TYPE_CHECKING:
    from gapcore.readers.layers import Placed

# "streets": a generator for each piece of street. "corners": one generator and one site a corner.
Detail = Literal["streets", "corners"]

CORNER_M = 10.0
MAX_REACH_M = 2000.0
# Streets are read at least this far around the area, so that a lower reach changes no piece, site
# or walk, and needs no other download.
MARGIN_M = 500.0
_PAST_BELT_M = 200.0  # for the containers that the belt's furthest homes use


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    """Everything that decides an instance. What is None is taken from the streets' source.

    For the edge to be open, the files must be placed with `surroundings`, not with the boundary.
    """

    name: str
    boundary: shapely.Geometry
    streets: "Upload | Placed | None" = None  # an OSM file, the city's lines, or a download
    containers: "Placed | None" = None  # placed for `fraction`; uses count and capacity_m3
    sites: "Placed | None" = None  # uses space_m2 and name
    addresses: "Placed | None" = None  # uses residents, door and name
    census: "Placed | None" = None  # needs residents
    residents: float | None = None  # the area's total, which overrides every other count
    bins: Catalogue = PAPER_BINS  # any other replaces the profile's too
    equipment: Profile | None = None  # its assumptions replace those given here
    today_bin: str | None = None  # the type of a container of unknown size
    osm_containers: bool = True  # whether OpenStreetMap's stand in for missing `containers`
    fraction: str = fractions.GENERAL
    assumptions: Assumptions = field(default_factory=Assumptions)
    reach_m: float = 0.0  # measure walks this far, where that is past the walking limit
    detail: Detail = "streets"
    closed: bool = False  # leave out the containers and people across the boundary
    corner_m: float = CORNER_M  # how far generated sites are set back from a junction's centre
    new_sites: bool = True  # False: only today's sites, and no roads or addresses
    whole_city: bool = False  # no limit on the area, more pairs, and no streets to draw
    credits: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()

    def for_fraction(self, name: str) -> "Request":
        """Return the request for a fraction, with that one's litres, days and walking limit."""
        chosen = fractions.fraction(name)
        return replace(self, fraction=chosen.name, assumptions=chosen.applied_to(self.assumptions))

    @property
    def may_open(self) -> bool:
        """Whether the edge is open, should there be containers across it."""
        from_osm = self.streets is None or isinstance(self.streets, Upload)
        known = self.containers is not None or (self.osm_containers and from_osm)
        return known and not self.closed and self.detail != "corners"

    @property
    def margin_m(self) -> float:
        """How far around the boundary the sources are used."""
        limit_m = self.assumptions.max_walk_m
        return max(_open_margin_m(limit_m) if self.may_open else MARGIN_M, limit_m, self.reach_m)


def belt_m(max_walk_m: float) -> float:
    """How far outside homes count: to a container within the limit, and the limit past that."""
    return 2 * min(max_walk_m, MARGIN_M)


def surroundings(boundary: shapely.Geometry, max_walk_m: float = 300.0) -> shapely.Geometry:
    """Return the area with as much around it as an open edge needs."""
    return widened(boundary, _open_margin_m(min(max_walk_m, MAX_REACH_M)))


def _open_margin_m(max_walk_m: float) -> float:
    return max(belt_m(max_walk_m), max_walk_m, MARGIN_M - _PAST_BELT_M) + _PAST_BELT_M


def shapes_of(placed: "Placed") -> Shapes:
    return np.asarray(placed.frame.geometry.array)


def column_of(placed: "Placed", column: str, default: float) -> Floats:
    if column not in placed.frame:
        return np.full(len(placed.frame), default, dtype=float)
    return placed.frame[column].astype(float).fillna(default).to_numpy()


def texts_of(placed: "Placed", column: str) -> Shapes:
    if column not in placed.frame:
        return np.full(len(placed.frame), "", dtype=object)
    return placed.frame[column].fillna("").astype(str).to_numpy(dtype=object)


def names_of(placed: "Placed") -> Shapes:
    return texts_of(placed, "name")
