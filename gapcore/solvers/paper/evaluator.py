"""What the constructive and evolutionary methods need from a scoring model."""

from typing import NamedTuple, Protocol

import numpy as np

from gapcore.model.arrays import Floats, Ints
from gapcore.solvers.problem import Problem


class Outcomes(NamedTuple):
    """The whole plan's figures, for each capacity tried at a site."""

    collected_m3: Floats
    carried: Floats  # m³ × the length of each walk
    distance_m: Floats  # the problem's distance objective
    nearest_left_m3: Floats  # what stays uncollected at the site's nearest generator


class Evaluator(Protocol):
    """Compiled scoring of whole populations, and of one plan that grows from no bins."""

    @property
    def negligible_m3(self) -> float:
        """An amount of waste too small to buy a bin for."""

    @property
    def collected_m3(self) -> float: ...

    @property
    def carried(self) -> float: ...

    def clear(self) -> None:
        """Go back to the plan with no bins."""

    def add(self, site: int, room_m3: float) -> None:
        """Add capacity at a site."""

    def try_adding(self, site: int, rooms_m3: Floats) -> Outcomes:
        """Return what each of these added capacities would lead to, and change nothing."""

    def score_all(self, genes: Ints, capacity_m3: Floats) -> tuple[Floats, Floats]:
        """Return the distance objective and the waste collected, for each row of genes."""


def exponent(problem: Problem) -> int:
    """The power of a walk's metres that is its length: the `even` objective sums squares."""
    return 2 if problem.objective == "even" else 1


def distance_from_sums(
    problem: Problem, waste_m3: Floats, carried: Floats, paper_m: Floats
) -> Floats:
    """Return the distance objective, from the waste carried and the sums of its walks."""
    if problem.objective == "paper":
        return paper_m
    mean = carried / np.where(waste_m3 > 0, waste_m3, 1.0)
    return np.sqrt(mean.clip(0)) if problem.objective == "even" else mean


def first_rows(group: Ints, groups: int) -> Ints:
    """Where each group begins among members sorted by group, and then where the last ends."""
    return np.append(0, np.bincount(group, minlength=groups).cumsum()).astype(np.int32)
