"""Sets up annealing runs for one problem, and turns their results into scored plans."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gapcore import routing
from gapcore.model import Plan, ScoredPlan, assign, prices
from gapcore.model.arrays import Ints
from gapcore.model.rules import COST_TOLERANCE
from gapcore.model.street import driving_hours
from gapcore.solvers.local_search.kernels import Seed, random_state
from gapcore.solvers.local_search.street_model.anneal import QUENCH_FROM, anneal
from gapcore.solvers.local_search.street_model.evaluator import apply_mixes
from gapcore.solvers.local_search.street_model.goals import Goal, Outcome, priced_run
from gapcore.solvers.local_search.street_model.mixes import MixTable
from gapcore.solvers.local_search.street_model.proposals import SiteLists
from gapcore.solvers.local_search.street_model.state import COST, StreetState, empty_state
from gapcore.solvers.problem import Problem

_WORK_BETWEEN_CHECKS = 100_000
# A tiny area costs little, and its few sites say little about how hard it is.
_SMALLEST_SWEEP = 30
# A tour grows as the square root of its stops, so one more adds half of the mean leg.
_LEG_SHARE_OF_A_STOP = 0.5
_RECALIBRATIONS = 2
_USUAL_FILL = 0.7
_EXTRA_SWEEPS_TO_FEASIBLE = 30


class Annealer:
    """Read-only once made, so any number of threads can call `run`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.instance = instance = problem.instance
        self.table = table = MixTable.of(instance, problem.rules)
        self._empty = empty_state(instance, table, problem.objective)
        self._free = np.flatnonzero(table.last > table.first).astype(np.int32)
        self._today = self._free[instance.today.used[self._free] if instance.today else []]
        self.sweep = max(len(self._free), _SMALLEST_SWEEP)
        choices = (table.last - table.first)[self._free]
        self._several_sizes = np.count_nonzero(choices > 1) > 0.3 * len(choices)
        # Which mix suits a load cannot be decided site by site while purchases are limited.
        self._resizes = bool((choices > 1).any()) and problem.rules.max_new is None
        price = prices(instance)
        allowed = problem.rules.allowed_bins(instance)
        self.bin_cost = max(float(price.per_bin[allowed].min()) + price.per_stop, 1e-9)
        servable = self._empty.homes["end"] > self._empty.homes["first"]
        self.servable_m3 = float(instance.generators.waste_m3[servable].sum())

    def outcome(self, mixes: Ints, *, routed: bool = False) -> Outcome:
        score = routing.routed if routed else ScoredPlan.of
        return Outcome(score(self.instance, self.table.plan(mixes)))

    def nearest(self, plan: Plan) -> Ints:
        return self.table.nearest(plan, self.instance.bins.capacity_m3)

    def spread_out(self) -> Outcome:
        """Return a rough plan to start from: a bin beside every so many homes, by their waste."""
        homes, table = self._empty.homes, self.table
        mixes = table.least(fewest_moves=True)
        homes = homes[homes["end"] > homes["first"]]
        if len(homes):
            sites = self._empty.choices["site"][homes["first"]]
            middle = (table.first + table.last + 1)[sites] // 2
            filled = np.cumsum(homes["waste"] * self.instance.waste_m3 / table.capacity_m3[middle])
            due = np.diff(np.floor(filled / _USUAL_FILL), prepend=-1) > 0
            mixes[sites[due]] = np.maximum(mixes[sites[due]], middle[due])
        return self.outcome(mixes)

    def run(self, goal: Goal, seed: Seed, stopped: Callable[[], bool]) -> Outcome:
        """Return the best plan met on the way. It may miss the goal, or even break a rule."""
        outcome = self._anneal(goal, seed, stopped)
        # A run knows only its start's tour. If the new one costs more, go on from the new plan.
        budget = goal.budget_under(self.problem.rules) + COST_TOLERANCE
        for attempt in range(_RECALIBRATIONS if self.instance.roads and not goal.routed else 0):
            if outcome.figures.yearly_cost > budget and goal.near_cost is None:
                again = replace(
                    goal, start=outcome, sweeps=goal.sweeps / 5, heat=0.03, reshape=False
                )
                outcome = self._anneal(again, (*seed, attempt + 1), stopped)
        return outcome

    def _anneal(self, goal: Goal, seed: Seed, stopped: Callable[[], bool]) -> Outcome:
        mixes = self.nearest(goal.start.scored.plan)
        if not len(self._free) or not goal.sweeps:
            return self.outcome(mixes, routed=goal.routed)
        state, driving = self._state(goal, mixes)
        lists = self._lists(state, mixes)
        runs = priced_run(goal, self.problem.rules, state, driving)
        run = runs[0]
        run["stops"], run["random"] = np.count_nonzero(state.in_use[self._free]), random_state(seed)
        run["work"], run["sweep"] = goal.sweeps * self.sweep, self.sweep
        run["first_heat"], run["reshapes"] = goal.heat, goal.reshape
        run["several_sizes"], run["resizes"] = self._several_sizes, self._resizes

        def carry_on(until: float) -> None:
            while run["done"] < until and not stopped():
                anneal(state, lists, runs, min(run["done"] + _WORK_BETWEEN_CHECKS, until))

        carry_on(QUENCH_FROM * run["work"])
        multipliers = run["multiplier"] * np.isfinite(run["limit"])
        if goal.near_cost is None:
            run["resizes"] = False
        else:
            # The price that held the cost near its target now stays as it is.
            budget = goal.budget_under(self.problem.rules)
            run["weight"][COST] += multipliers[COST]
            run["multiplier"][COST] *= 0.05
            run["limit"][COST] = budget - driving
            if budget == self.problem.rules.budget:
                run["is_rule"][COST], run["most_multiplier"][COST] = True, 1e12 * multipliers[COST]
            run["best"] = math.inf
        run["quenching"], run["streak"] = True, 0
        carry_on(run["work"])
        for _ in range(_EXTRA_SWEEPS_TO_FEASIBLE):
            if run["best"][0] > 0:
                carry_on(run["done"] + self.sweep)
        return replace(self.outcome(lists.best, routed=goal.routed), multipliers=multipliers)

    def _state(self, goal: Goal, mixes: Ints) -> tuple[StreetState, float]:
        """Return the start's state, and the driving cost that is not in the price of a stop."""
        instance, figures = self.instance, goal.start.figures
        state = self._empty.copy()
        driving = driving_hours(instance, figures.route_m)
        driving *= instance.assumptions.yearly_cost_per_round_hour
        if driving:
            priced = state.mixes.copy()
            per_stop = _LEG_SHARE_OF_A_STOP * driving / max(figures.stops, 1)
            priced["cost"] += per_stop * state.counts.any(axis=1)
            state, driving = state._replace(mixes=priced), driving - per_stop * figures.stops
        state.trial["counts_bought"] = self.problem.rules.max_new is not None
        if self._cannot_overflow(goal.start):
            state.trial["choice_m"] = 0.0
        apply_mixes(state, mixes)
        return state, driving

    def _cannot_overflow(self, start: Outcome) -> bool:
        """Whether even the smallest bins in the start's places are so empty that loads are moot."""
        instance, plan = self.instance, start.scored.plan
        capacity_m3 = self.table.capacity_m3
        smallest_m3 = capacity_m3[capacity_m3 > 0].min(initial=math.inf)
        # Five deviations, and half as much again for the loads to grow during the run.
        safe_m3 = smallest_m3 / (1 + 5 * instance.assumptions.load_variation) / 1.5
        if len(instance.neighbours) or safe_m3 * plan.used.sum() <= self.servable_m3:
            return False
        return bool(assign(instance, plan).load_m3.max() < safe_m3)

    def _lists(self, state: StreetState, mixes: Ints) -> SiteLists:
        free = self._free[np.argsort(state.in_use[self._free] == 0, kind="stable")]
        place = np.full(len(mixes), -1, np.int32)
        place[free] = np.arange(len(free))
        return SiteLists(
            free, place, self._today, mixes, np.zeros_like(mixes), np.zeros_like(mixes)
        )
