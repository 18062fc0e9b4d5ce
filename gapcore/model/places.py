"""The parts of an instance that have a position, and the walks between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model.arrays import Bools, Floats, Ints


def _no_flags() -> Bools:
    return np.zeros(0, dtype=bool)


@dataclass(frozen=True, eq=False)
class Generators:
    ids: tuple[str, ...]
    lon: Floats
    lat: Floats
    residents: Floats
    waste_m3: Floats
    # People across the area's edge whom a plan can affect. Left out, nobody is.
    outside: Bools = field(default_factory=_no_flags)

    def __post_init__(self) -> None:
        if not len(self.outside):
            object.__setattr__(self, "outside", np.zeros(len(self.ids), dtype=bool))

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Sites:
    ids: tuple[str, ...]
    lon: Floats
    lat: Floats
    space_m2: Floats
    street: tuple[str, ...]  # "" where unknown
    # Each of the rest may be left out, and is then filled with "unknown".
    listed: Bools = field(default_factory=_no_flags)  # its space is its own, not the standard one
    cross_streets: tuple[tuple[str, ...], ...] = ()  # at the two ends of its block
    door: tuple[str, ...] = ()  # the nearest door number on its street

    def __post_init__(self) -> None:
        size = len(self.ids)
        unknown = {
            "listed": np.zeros(size, dtype=bool),
            "cross_streets": ((),) * size,
            "door": ("",) * size,
        }
        for name, value in unknown.items():
            if not len(getattr(self, name)):
                object.__setattr__(self, name, value)

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def rows(self) -> dict[str, int]:
        return {site: row for row, site in enumerate(self.ids)}

    def row(self, site: str) -> int:
        if site not in self.rows:
            raise GapError(msg("This area has no site called {site}.", site=site))
        return self.rows[site]


@dataclass(frozen=True, eq=False)
class Pairs:
    """Generator rows, site rows and the walks between them, in nearest-first order."""

    generator: Ints
    site: Ints
    metres: Floats

    @classmethod
    def ordered(cls, generator: Any, site: Any, metres: Any) -> "Pairs":
        order = np.lexsort((site, generator, metres))
        return cls(
            np.asarray(generator, dtype=np.int32)[order],
            np.asarray(site, dtype=np.int32)[order],
            np.asarray(metres, dtype=np.float64)[order],
        )

    def __len__(self) -> int:
        return len(self.metres)

    def within(self, limit_m: float) -> "Pairs":
        end = np.searchsorted(self.metres, limit_m, side="right")
        return Pairs(self.generator[:end], self.site[:end], self.metres[:end])


@dataclass(frozen=True, eq=False)
class Streets:
    """Pieces of street, for drawing only."""

    lines: tuple[Floats, ...]  # each an array of (lon, lat) rows
    generator: Ints  # the row of the generator that lives along the piece, or -1
    cut_off: Bools  # not joined to the area's main network
    names: tuple[str, ...] = ()  # by piece, "" where unknown; empty where none is known


@dataclass(frozen=True, eq=False)
class Homes:
    """The doors or buildings behind the area's own generators. No score depends on them."""

    lon: Floats
    lat: Floats
    generator: Ints
    residents: Floats = field(default_factory=lambda: np.zeros(0))  # empty when read from files


@dataclass(frozen=True, eq=False)
class Neighbours:
    """Today's containers across the area's edge. They cost nothing, and no plan changes them."""

    site: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int32))  # rows with no space
    capacity_m3: Floats = field(default_factory=lambda: np.zeros(0))
    # What people who are not in the instance bring there.
    background_m3: Floats = field(default_factory=lambda: np.zeros(0))

    def __len__(self) -> int:
        return len(self.site)


@dataclass(frozen=True)
class Container:
    """One of today's containers, with the city's own identifiers by column name."""

    site: str
    bin: str  # empty for a neighbour, which is in no plan
    labels: Mapping[str, str]
    # What the source says of its size, so that any catalogue can be fitted to it later.
    stated_m3: float | None = None
    nominal: bool = False  # that is only the size of the type that it is said to be
    neighbour_m3: float = 0.0  # its part of a neighbour's capacity


@dataclass(frozen=True)
class OtherContainer:
    """A container of a fraction that is not being planned. Its site's space already omits it."""

    lon: float
    lat: float
    fraction: str
    site: str = ""  # empty where it stands at no site
