"""A front: the plans that no other plan beats on cost, walk and waste collected at once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import moocore
import numpy as np

from gapcore.model.arrays import Floats
from gapcore.model.figures import Figures
from gapcore.model.instance import Instance, ModelName
from gapcore.model.plan import Plan
from gapcore.model.rules import Rules
from gapcore.model.scoring import score

Objective = Literal["walk", "paper", "even"]


@dataclass(frozen=True)
class ScoredPlan:
    plan: Plan
    figures: Figures

    @classmethod
    def of(cls, instance: Instance, plan: Plan, route_m: float | None = None) -> "ScoredPlan":
        return cls(plan, score(instance, plan, route_m))


@dataclass(frozen=True, eq=False)
class Front:
    method: str
    plans: tuple[ScoredPlan, ...]
    objective: Objective = "walk"
    rules: Rules = field(default_factory=Rules)  # those that it was searched under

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
        merged = Front.of(self.method, (*self.plans, *plans), self.objective)
        return replace(merged, rules=self.rules)

    @property
    def model(self) -> ModelName | None:
        """The model that scored its plans; None while it has none."""
        return self.plans[0].figures.model if self.plans else None


def distance_m(figures: Figures, objective: Objective) -> float:
    """The measure of walking that an objective minimises."""
    if objective == "paper":
        return figures.paper_distance_m
    return figures.rms_walk_m if objective == "even" else figures.mean_walk_m


def objective_vectors(plans: Sequence[ScoredPlan], objective: Objective = "walk") -> Floats:
    """A row (cost, distance, -collected) for each plan; less is better in every column.

    Rounded, so that the order of a sum never decides which plan is the better.
    """
    rows = [
        (f.model_cost, distance_m(f, objective), -f.collected_m3)
        for f in (scored.figures for scored in plans)
    ]
    return np.array(rows, dtype=float).reshape(-1, 3).round(7)
