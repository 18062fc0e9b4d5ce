"""A plan: how many bins of each type stand at each site."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gapcore.model.arrays import Bools, Ints

MAX_BINS_A_ROW = 10_000


@dataclass(frozen=True, eq=False, init=False)
class Plan:
    """`counts[site row, catalogue column]`, read-only. Plans with equal counts are equal."""

    counts: Ints

    def __init__(self, counts: Any) -> None:
        own = np.array(counts, dtype=np.int32, order="C")
        own.flags.writeable = False
        object.__setattr__(self, "counts", own)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and np.array_equal(self.counts, other.counts)

    def __hash__(self) -> int:
        return hash(self.counts.tobytes())

    @property
    def used(self) -> Bools:
        """Which sites hold a bin."""
        return np.asarray(self.counts.any(axis=1))

    def moves_from(self, today: "Plan") -> int:
        """How many of today's bins leave their site."""
        return int(np.maximum(today.counts - self.counts, 0).sum())

    def bought(self, today: "Plan | None") -> Ints:
        """By type: the bins that the city does not own yet."""
        owned = today.counts.sum(axis=0) if today else 0
        return np.maximum(self.counts.sum(axis=0) - owned, 0)
