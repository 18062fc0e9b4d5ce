"""Sets up annealing runs for one problem, and turns their results into scored plans."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gapcore.model import Plan, ScoredPlan, assign
from gapcore.model.arrays import Ints
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.front import distance_m
from gapcore.model.rules import COST_TOLERANCE
from gapcore.solvers.local_search.kernels import Seed, random_state
from gapcore.solvers.local_search.paper_model.anneal import RUN, anneal
from gapcore.solvers.local_search.paper_model.flows import UNITS_PER_M3, FlowState, units
from gapcore.solvers.local_search.paper_model.proposals import (
    BY_TYPE,
    ROW,
    SITE,
    SiteChoices,
    Stock,
)
from gapcore.solvers.local_search.paper_model.site_options import SiteOptions
from gapcore.solvers.problem import Problem

_WORK_BETWEEN_CHECKS = 100_000
# A tiny area costs little, and its few sites say little about how hard it is.
_SMALLEST_SWEEP = 30


@dataclass(frozen=True)
class Goal:
    """The shortest walk that collects `least_m3` within `budget`, or else the most waste."""

    budget: float
    least_m3: float
    start: ScoredPlan
    sweeps: float  # the work, in tries for each site
    start_temperature: float  # as a share of the walking that one stop accounts for
    minimise_cost: bool = False  # look for the least cost instead of the shortest walk
    max_moves: int | None = None  # tighter than the rules


class Annealer:
    """Runs the annealing kernel for one problem. Any number of threads may call `run`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.instance = instance = problem.instance
        self.site_options = site_options = SiteOptions.of(instance, problem.rules)
        self._empty = FlowState.of(problem)
        self._rows = np.zeros(len(site_options.cost), ROW)
        self._rows["cost"], self._rows["moves"] = site_options.cost, site_options.moves
        self._rows["capacity"] = units(np.minimum(site_options.capacity_m3, instance.waste_m3 + 1))
        self._live = np.flatnonzero(site_options.last > site_options.first).astype(np.int32)
        self._today = self._live[instance.today.used[self._live] if instance.today else []]
        self.sweep = max(len(self._live), _SMALLEST_SWEEP)
        self._types = 0 if problem.rules.max_new is None else len(instance.bins)
        self._by_type = np.zeros((len(site_options.cost), self._types), BY_TYPE)
        if self._types:
            self._by_type["count"] = site_options.counts
            self._by_type["more"] = site_options.one_bin_apart(1)
            self._by_type["fewer"] = site_options.one_bin_apart(-1)

    def scored(self, choice: Ints) -> ScoredPlan:
        return ScoredPlan.of(self.instance, self.site_options.plan(choice))

    def unlimited_budget_plan(self, *, keep_today: bool) -> ScoredPlan:
        """The best plan with no budget: every site at its largest, less the unused room."""
        moves = np.zeros_like(self.site_options.first) if keep_today else None
        largest = self.site_options.holding(
            self.site_options.capacity_m3[self.site_options.last], moves
        )
        load_m3 = assign(self.instance, self.site_options.plan(largest)).load_m3
        return self.scored(self.site_options.holding(load_m3, moves))

    def fitted(self, plan: Plan) -> ScoredPlan:
        """The plan with each site's bins replaced by the option most like them."""
        return self.scored(self._nearest(plan))

    def _nearest(self, plan: Plan) -> Ints:
        today, moves = self.instance.today, None
        if today is not None and self.problem.rules.max_moves is not None:
            moves = np.maximum(today.counts - plan.counts, 0).sum(axis=1)
        if self.problem.rules.max_new is not None:
            return self.site_options.matching(plan, moves)
        return self.site_options.holding(plan.counts @ self.instance.bins.capacity_m3, moves)

    def run(self, goal: Goal, seed: Seed, stopped: Callable[[], bool]) -> ScoredPlan:
        """Anneal, and return the best plan met. It may miss the goal, or even the budget."""
        sites = np.zeros(len(self.instance.sites), SITE)
        sites["first"], sites["last"] = self.site_options.first, self.site_options.last
        sites["row"] = sites["best"] = self._nearest(goal.start.plan)
        changed = np.zeros(len(sites), np.int32)
        layout = SiteChoices(self._rows, sites, changed, self._live, self._today)
        stock = Stock(self._by_type, self._surplus(sites["row"])) if self._types else None
        flows, runs = self._empty.copy(), self._settings(goal, sites["row"], seed)
        run = runs[0]
        while len(self._live) and run["done"] < run["work"] and not stopped():
            anneal(flows, layout, stock, runs, min(run["done"] + _WORK_BETWEEN_CHECKS, run["work"]))
        return self.scored(sites["best"])

    def _surplus(self, choice: Ints) -> Ints:
        owned = self.instance.today.counts.sum(axis=0) if self.instance.today else 0
        surplus = self.site_options.counts[choice].sum(axis=0) - owned
        return surplus[: self._types].astype(np.int32)

    def _settings(self, goal: Goal, choice: Ints, seed: Seed) -> np.ndarray:
        figures, site_options = goal.start.figures, self.site_options
        objective = self.problem.objective
        # As the flows sum it: over the waste, and for `even` in squares.
        distance = distance_m(figures, objective) ** (2 if objective == "even" else 1)
        if objective != "paper":
            distance *= goal.least_m3
        stops = max(figures.stops, 1)
        # Never 0, even where homes sit on their sites.
        per_stop = max(distance, goal.least_m3, WASTE_TOLERANCE_M3) * UNITS_PER_M3 / stops
        limits = (goal.max_moves, self.problem.rules.max_moves, np.iinfo(np.int32).max)
        bin_cost = max(figures.cost / stops, site_options.cost_step)
        bin_capacity = max(goal.least_m3 * UNITS_PER_M3 / stops, 1.0)
        max_new = min(self.problem.rules.max_new or 0, np.iinfo(np.int32).max)
        excess_new = max(int(self._surplus(choice).clip(0).sum()) - max_new, 0)
        settings = {
            "budget": goal.budget + COST_TOLERANCE / 2,
            "least": np.clip((goal.least_m3 - WASTE_TOLERANCE_M3 / 2) * UNITS_PER_M3, 1, 2.0**62),
            "max_moves": next(limit for limit in limits if limit is not None),
            "max_new": max_new,
            "per_collected": objective != "paper",
            "budget_step": goal.minimise_cost * site_options.cost_step / 2,
            "work": goal.sweeps * self.sweep,
            "sweep": self.sweep,
            "start_temperature": goal.start_temperature * per_stop,
            "bin_capacity": bin_capacity,
            "bin_cost": bin_cost,
            "random": random_state(seed),
            "cost": site_options.cost[choice].sum(),
            "moves": site_options.moves[choice].sum(),
            "cost_price": 0.3 * per_stop / bin_cost,
            "waste_price": 10 * per_stop / bin_capacity,
            "excess_new": excess_new,
            "best_excess_new": excess_new,
            "best_over": math.inf,
        }
        runs = np.zeros(1, RUN)
        for name, value in settings.items():
            runs[name] = value
        return runs
