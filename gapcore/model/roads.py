"""The roads that a truck may use."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gapcore.model.arrays import Bools, Floats

DECIMALS = 7  # of a degree: about a centimetre


@dataclass(frozen=True)
class TourFit:
    """An area's tours as multiples of two quick bounds on them."""

    stop_shares: tuple[float, ...]  # of the sites, ascending
    tree_factors: tuple[float, ...]  # by share: the tour over the spanning tree
    patched_factor: float = 0.0  # the tour over the patched one; 0 where that is a poor guide


@dataclass(frozen=True, eq=False)
class Roads:
    """Lines join only where they share a point, so a bridge joins nothing that it crosses."""

    lines: tuple[Floats, ...]  # each an array of two (lon, lat) rows or more
    one_way: Bools  # driven only from its first point to its last
    # Tunnels, bridges and motorways, which serve no stop beside them. Left out, there are none.
    through_only: Bools = field(default_factory=lambda: np.zeros(0, dtype=bool))
    fit: TourFit | None = None

    def __post_init__(self) -> None:
        if not len(self.through_only):
            object.__setattr__(self, "through_only", np.zeros(len(self.lines), dtype=bool))

    @cached_property
    def fingerprint(self) -> str:
        """A hash of what decides a route, which the fit does not."""
        digest = hashlib.sha256(self.one_way.tobytes() + self.through_only.tobytes())
        digest.update(np.array([len(line) for line in self.lines]).tobytes())
        digest.update(np.concatenate(self.lines).round(DECIMALS).tobytes())
        return digest.hexdigest()
