"""A front: the plans that no other plan beats on cost, walk and waste collected at once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import moocore
import numpy as np

from gapcore.model.arrays import Floats
from gapcore.model.instance import Instance
from gapcore.model.plan import Plan
from gapcore.model.scoring import Figures, score

Objective = Literal["walk", "paper"]


@dataclass(frozen=True)
class ScoredPlan:
    plan: Plan
    figures: Figures

    @classmethod
    def of(cls, instance: Instance, plan: Plan) -> "ScoredPlan":
        return cls(plan, score(instance, plan))


@dataclass(frozen=True, eq=False)
class Front:
    method: str
    plans: tuple[ScoredPlan, ...]
    objective: Objective = "walk"

    @classmethod
    def of(cls, method: str, plans: Iterable[ScoredPlan], objective: Objective = "walk") -> "Front":
        """The non-dominated plans, cheapest first. Of equal ones, that with fewest stops stays."""
        candidates = sorted(plans, key=lambda scored: scored.figures.stops)
        if not candidates:
            return cls(method, (), objective)
        points = objective_vectors(candidates, objective)
        kept = np.flatnonzero(moocore.is_nondominated(points, keep_weakly=False))
        kept = kept[np.lexsort(points[kept].T[::-1])]
        return cls(method, tuple(candidates[row] for row in kept), objective)

    def __len__(self) -> int:
        return len(self.plans)

    def __iter__(self) -> Iterator[ScoredPlan]:
        return iter(self.plans)

    def __getitem__(self, number: int) -> ScoredPlan:
        return self.plans[number]

    def merged(self, plans: Iterable[ScoredPlan]) -> "Front":
        return Front.of(self.method, (*self.plans, *plans), self.objective)


def objective_vectors(plans: Sequence[ScoredPlan], objective: Objective = "walk") -> Floats:
    """A row (cost, distance, -collected) for each plan; less is better in every column.

    Rounded, so that the order of a sum never decides which plan is the better.
    """
    rows = [
        (f.cost, f.paper_distance_m if objective == "paper" else f.mean_walk_m, -f.collected_m3)
        for f in (scored.figures for scored in plans)
    ]
    return np.array(rows, dtype=float).reshape(-1, 3).round(7)
