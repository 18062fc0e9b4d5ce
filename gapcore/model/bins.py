"""The bin types that a city can buy."""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model.arrays import Floats

MAX_BIN_TYPES = 12
SPACE_TOLERANCE_M2 = 1e-9
# No communal bin is this large, but every one is when its size is given in litres.
LARGEST_BIN_M3 = 50.0


@dataclass(frozen=True)
class BinType:
    name: str
    cost: float
    capacity_m3: float
    space_m2: float

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise GapError(msg("Every bin type needs a name."))
        if not 0 <= self.cost < math.inf:
            raise GapError(msg("Bin type {name} needs a cost of 0 or more.", name=self.name))
        if not (0 < self.capacity_m3 < math.inf and 0 < self.space_m2 < math.inf):
            raise GapError(
                msg("Bin type {name} needs a capacity and a space above 0.", name=self.name)
            )


@dataclass(frozen=True)
class Catalogue:
    types: tuple[BinType, ...]

    def __post_init__(self) -> None:
        if not 1 <= len(self.types) <= MAX_BIN_TYPES:
            raise GapError(
                msg(
                    "The catalogue has {count} bin types; it needs between 1 and {limit}.",
                    count=len(self.types),
                    limit=MAX_BIN_TYPES,
                )
            )
        name, uses = Counter(name.casefold() for name in self.names).most_common(1)[0]
        if uses > 1:
            raise GapError(msg("Two bin types are called {name}. Rename one.", name=name))

    def __len__(self) -> int:
        return len(self.types)

    def __iter__(self) -> Iterator[BinType]:
        return iter(self.types)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(kind.name for kind in self.types)

    @cached_property
    def cost(self) -> Floats:
        return np.array([kind.cost for kind in self.types], dtype=float)

    @cached_property
    def capacity_m3(self) -> Floats:
        return np.array([kind.capacity_m3 for kind in self.types], dtype=float)

    @cached_property
    def space_m2(self) -> Floats:
        return np.array([kind.space_m2 for kind in self.types], dtype=float)

    def index(self, name: str) -> int:
        """The column of a bin type in a plan. Case, and how accents are encoded, are ignored."""
        if name in self.names:
            return self.names.index(name)
        for column, known in enumerate(self.names):
            if _comparable(known) == _comparable(name):
                return column
        raise GapError(
            msg(
                "There is no bin type called {name}. The catalogue has: {names}.",
                name=name,
                names=self.names,
            )
        )


def _comparable(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold()


PAPER_BINS = Catalogue(
    (BinType("j1", 1000, 1, 1), BinType("j2", 2000, 2, 2), BinType("j3", 3000, 3, 3))
)
