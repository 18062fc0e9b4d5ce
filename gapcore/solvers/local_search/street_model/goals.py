"""What one annealing run is asked for, and the settings of the kernel that follow from it."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple, cast

import numpy as np

from gapcore.model import Rules, ScoredPlan, StreetFigures
from gapcore.model.arrays import Floats
from gapcore.solvers.local_search.kernels import Records
from gapcore.solvers.local_search.street_model.anneal import RUN
from gapcore.solvers.local_search.street_model.state import (
    BOUGHT,
    COST,
    DISTANCE,
    MOVES,
    QUANTITIES,
    SERVED,
    UNCOLLECTED,
    UNSERVED,
    WALK,
    StreetState,
)

# A move must save this share of the walking that one stop accounts for, or the bin goes back.
LEAST_GAIN_OF_A_MOVE = 0.02
# Serving a usual home is worth this many stops' walking: more than a goal's multiplier can reach.
_WORTH_OF_SERVING = 3000
_MOST_MULTIPLIER_OF_A_GOAL = 200


@dataclass(frozen=True)
class Outcome:
    """A run's best plan, with the multipliers that a run from it should begin with."""

    scored: ScoredPlan
    multipliers: Floats = field(default_factory=lambda: np.zeros(QUANTITIES))

    @property
    def figures(self) -> StreetFigures:
        return cast(StreetFigures, self.scored.figures)


@dataclass(frozen=True)
class Goal:
    """Minimise walk + `per_overflow` × overflow share + `per_cost` × cost, within limits.

    The walk and the cost count as shares of the start's.
    """

    start: Outcome
    sweeps: float  # the work, in tries for each site
    heat: float  # the first temperature, as a share of the objective that one stop accounts for
    per_overflow: float = 0.05
    per_cost: float = 1e-4
    budget: float = math.inf
    max_overflow: float = math.inf
    max_walk_m: float = math.inf
    near_cost: float | None = None  # a cost to end close to, on either side
    max_moves: int | None = None  # in place of the rules' own limit
    reshape: bool = False  # begin with a low price on overflow
    routed: bool = False  # score the result with its true tour

    def budget_under(self, rules: Rules) -> float:
        return min(self.budget, _or_infinite(rules.budget))


class _Term(NamedTuple):
    weight: float
    limit: float = math.inf
    unit: float = 1.0
    is_rule: bool = False
    usual_multiplier: float = 0.0


def priced_run(goal: Goal, rules: Rules, state: StreetState, fixed_cost: float) -> Records:
    """Return a run with the goal's weights and limits. `fixed_cost` is not in the state's cost."""
    figures, totals = goal.start.figures, state.trial["totals"][0]
    stops, served = max(figures.stops, 1), max(totals[SERVED], 1e-3)
    # Never 0, even where homes sit on their sites.
    distance, walk_m = (max(totals[quantity] / served, 0.1) for quantity in (DISTANCE, WALK))
    cost, budget = max(figures.yearly_cost, 1e-6), goal.budget_under(rules)
    overflow = min(goal.max_overflow, _or_infinite(rules.max_overflow))
    reachable = state.homes["waste"] @ (state.homes["need"] > 0)
    spare = max(min(overflow, 1.0) - (1 - reachable), 1e-4)
    moves = rules.max_moves if goal.max_moves is None else goal.max_moves
    terms = {
        DISTANCE: _Term(1 / distance),
        WALK: _Term(0.0, goal.max_walk_m, 0.02 * walk_m, False, 3 / walk_m),
        UNCOLLECTED: _Term(
            goal.per_overflow, overflow, 0.1 * spare, overflow == rules.max_overflow, 0.1 / spare
        ),
        COST: _Term(
            goal.per_cost / cost,
            min(budget, _or_infinite(goal.near_cost)) - fixed_cost,
            max(1 / stops, 0.015) * cost,
            budget == rules.budget and goal.near_cost is None,
            0.8 / cost,
        ),
        MOVES: _Term(
            LEAST_GAIN_OF_A_MOVE / stops,
            _or_infinite(moves),
            max(1, 0.02 * (moves or 0)),
            True,
            1 / stops,
        ),
        BOUGHT: _Term(0.0, _or_infinite(rules.max_new), max(1, 0.015 * stops), True, 0.5 / stops),
        UNSERVED: _Term(
            _WORTH_OF_SERVING
            * len(state.homes)
            / stops
            * (1 + goal.per_cost + goal.per_overflow / 100)
        ),
        SERVED: _Term(0.0),
    }
    runs = np.zeros(1, RUN)
    run = runs[0]
    for quantity, (weight, limit, unit, is_rule, usual) in terms.items():
        run["weight"][quantity], run["limit"][quantity] = weight, limit
        run["unit"][quantity], run["is_rule"][quantity] = unit, is_rule
        run["multiplier"][quantity] = goal.start.multipliers[quantity] or usual
        run["least_multiplier"][quantity] = 1e-3 * usual
        run["most_multiplier"][quantity] = usual * (1e12 if is_rule else _MOST_MULTIPLIER_OF_A_GOAL)
    run["walk_limit_m"], run["best"] = goal.max_walk_m, math.inf
    return runs


def _or_infinite(limit: float | None) -> float:
    return math.inf if limit is None else limit
