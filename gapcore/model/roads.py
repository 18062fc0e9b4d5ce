"""The roads that a truck may use."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gapcore.model.arrays import Bools, Floats


@dataclass(frozen=True, eq=False)
class Roads:
    """Lines join only where they share an end point, so a bridge joins nothing that it crosses."""

    lines: tuple[Floats, ...]  # each an array of (lon, lat) rows
    one_way: Bools  # driven only from its first point to its last

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(self.one_way.tobytes())
        for line in self.lines:
            digest.update(np.round(line, 7).tobytes())
        return digest.hexdigest()
