"""The paper's integer model on HiGHS. It sends waste to any site in reach, not to the nearest.

Under the street model the cost leaves out driving, and a site takes any load. Its expected
overflow is then one more aim, which is free unless a solve limits it.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, Literal

import highspy
import numpy as np
from scipy import sparse

from gapcore.model import Instance, Plan, assign, prices
from gapcore.model.arrays import Floats, Ints
from gapcore.model.bins import SPACE_TOLERANCE_M2
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.solvers.problem import Problem

MAX_PAIRS = 8_000

# Distance is m³ × metres, m³ × metres² or the paper's Eq. 2. Waste is minus the m³ sent to a site.
Aim = Literal["cost", "waste", "distance", "overflow"]

# Where tangents touch the expected overflow, in deviations of the load below the capacity.
_TANGENTS = (-1.5, -0.5, 0.25, 1.0, 1.75, 2.5)


@dataclass(frozen=True)
class Answer:
    plan: Plan
    value: float  # of the aim, with the model's own flows
    proven: bool  # optimal, not just the best found in time


class IntegerModel:
    """Each row is at most its limit. The aims are rows too, so that a solve can limit any."""

    def __init__(self, problem: Problem) -> None:
        self._rules = rules = problem.rules
        self._instance = instance = rules.restricted(problem.instance)
        waste_m3, pairs, sites = instance.generators.waste_m3, instance.pairs, len(instance.sites)
        kept = waste_m3[pairs.generator] > 0
        self._generator, self._site = pairs.generator[kept], pairs.site[kept]
        self._pair_m3, self._street = waste_m3[self._generator], instance.model == "street"
        self._today = instance.today.counts if instance.today else 0 * rules.least_counts(instance)
        self._most = _most_bins(instance, self._today) * rules.allowed_bins(instance)
        usable = self._most.any(axis=1) | (instance.neighbour_capacity_m3 > 0)
        self._servable_m3 = waste_m3 * (
            np.bincount(self._generator, usable[self._site], len(waste_m3)) > 0
        )
        # The groups of columns, with their upper bounds.
        self._columns: dict[str, Any] = {
            "bins": self._most.ravel(),  # by site and type
            "open": np.ones(sites),
            "moved": self._today.ravel(),
            "sent": self._pair_m3,
            "bought": np.full(0 if rules.max_new is None else len(instance.bins), math.inf),
            "overflow": np.full(sites * self._street, math.inf),
        }
        self._blocks: list[Any] = []
        self._limits: list[Any] = []
        self._aims: list[Aim] = []
        self._add_aims(problem, pairs.metres[kept])
        self._add_capacities()
        self._add_rules()
        self._add_reach()
        self._rows = sparse.vstack(self._blocks, format="csr")
        self._rows.eliminate_zeros()

    def minimise(
        self,
        aim: Aim,
        limits: Mapping[Aim, float],
        seconds: float,
        stopped: Callable[[], bool] = lambda: False,
        stops_of: Plan | None = None,
    ) -> Answer | None:
        """Minimise one aim within limits on the others. None if no plan is found in time.

        With `stops_of`, choose only the bins: the stops and the flows are those of that plan.
        """
        rows, (lower, upper) = self._rows, self._column_bounds(stops_of)
        size, bins = len(upper), self._most.size
        most = np.concatenate(self._limits, dtype=float)
        most[: len(self._aims)] = [limits.get(each, math.inf) for each in self._aims]
        whole = bins + (len(self._instance.sites) if prices(self._instance).per_stop else 0)
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("time_limit", max(seconds, 1e-3))
        highs.addVars(size, lower, upper)
        columns = np.arange(size, dtype=np.int32)
        highs.changeColsCost(size, columns, rows[[self._aims.index(aim)]].toarray()[0])
        highs.changeColsIntegrality(whole, columns, np.ones(whole, np.uint8))
        least = np.full(len(most), -math.inf)
        if self._street and self._serves_all(limits):
            # Implied by the limit on waste, but far easier for HiGHS one generator at a time.
            least[len(self._aims) :][: len(self._servable_m3)] = self._servable_m3
        highs.addRows(len(most), least, most, rows.nnz, rows.indptr, rows.indices, rows.data)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stopped()))
        highs.run()
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        counts = np.round(highs.getSolution().col_value[:bins]).reshape(self._most.shape)
        proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return Answer(Plan(counts), highs.getObjectiveValue(), proven)

    def _serves_all(self, limits: Mapping[Aim, float]) -> bool:
        return -limits.get("waste", 0.0) >= self._servable_m3.sum() - 2 * WASTE_TOLERANCE_M3

    def _column_bounds(self, stops_of: Plan | None) -> tuple[Floats, Floats]:
        upper = dict(self._columns)
        lower: dict[str, Any] = {group: np.zeros(len(bounds)) for group, bounds in upper.items()}
        lower["bins"] = self._rules.least_counts(self._instance).ravel()
        if stops_of is not None:
            flows, shape = (
                assign(self._instance, stops_of),
                (len(self._servable_m3), len(self._most)),
            )
            sent = sparse.csr_array((flows.waste_m3, (flows.generator, flows.site)), shape)
            lower["sent"] = upper["sent"] = sent[self._generator, self._site]
            lower["open"] = upper["open"] = stops_of.used
        return np.hstack([*lower.values()], dtype=float), np.hstack([*upper.values()], dtype=float)

    def _add_aims(self, problem: Problem, metres: Floats) -> None:
        price, sites = prices(self._instance), len(self._instance.sites)
        length = {"walk": metres, "even": metres**2, "paper": metres / self._pair_m3}
        aims: dict[Aim, dict[str, Any]] = {
            "cost": {"bins": np.tile(price.per_bin, sites), "open": np.full(sites, price.per_stop)},
            "waste": {"sent": -np.ones(len(metres))},
            "distance": {"sent": length[problem.objective]},
        }
        if self._street:
            aims["overflow"] = {"overflow": np.ones(sites)}
        for aim, weights in aims.items():
            self._aims.append(aim)
            self._add(math.inf, **{group: values[None] for group, values in weights.items()})

    def _add_capacities(self) -> None:
        instance = self._instance
        waste_m3, room_m3 = instance.generators.waste_m3, instance.neighbour_room_m3
        self._add(waste_m3, sent=_membership(self._generator, len(waste_m3)))
        load = _membership(self._site, len(room_m3))
        capacity = self._by_site(instance.bins.capacity_m3)
        if not self._street:
            self._add(room_m3, bins=-capacity, sent=load)
            return
        # Expected overflow is convex in load and capacity, so it lies above each of its tangents.
        normal, overflow = NormalDist(), sparse.eye_array(len(room_m3))
        for z in _TANGENTS:
            chance = 1 - normal.cdf(z)
            slope = chance + instance.assumptions.load_variation * normal.pdf(z)
            self._add(
                chance * room_m3, bins=-chance * capacity, sent=slope * load, overflow=-overflow
            )
        self._add(room_m3, bins=-capacity, sent=load, overflow=-overflow)

    def _add_rules(self) -> None:
        instance, rules, most = self._instance, self._rules, self._most
        (sites, types), each_bin = most.shape, sparse.eye_array(most.size)
        space_m2 = instance.sites.space_m2 + SPACE_TOLERANCE_M2
        self._add(space_m2, bins=self._by_site(instance.bins.space_m2))
        site_of_bin = _membership(np.arange(sites).repeat(types), sites)
        self._add(np.zeros(most.size), bins=each_bin, open=-site_of_bin.multiply(most.ravel()).T)
        self._add(-1.0 * rules.required_sites(instance), bins=self._by_site(-np.ones(types)))
        self._add(-self._today.ravel(), bins=-each_bin, moved=-each_bin)
        max_moves = math.inf if rules.max_moves is None else rules.max_moves
        self._add(max_moves, moved=np.ones((1, most.size)))
        if rules.max_new is not None:
            totals = _membership(np.tile(np.arange(types), sites), types)
            self._add(self._today.sum(axis=0), bins=totals, bought=-sparse.eye_array(types))
            self._add(rules.max_new, bought=np.ones((1, types)))

    def _add_reach(self) -> None:
        """Limit each pair by the bins at its site, which makes the linear relaxation tight."""
        instance, types = self._instance, len(self._instance.bins)
        pair_m3, each_pair = self._pair_m3, sparse.eye_array(len(self._site))
        at_site = _membership(self._site, len(instance.sites)).T
        if self._street:
            sites = len(instance.sites)
            neighbour_m3 = pair_m3 * (instance.neighbour_capacity_m3[self._site] > 0)
            self._add(neighbour_m3, open=-at_site.multiply(pair_m3[:, None]), sent=each_pair)
            any_bin = self._by_site(-np.ones(types))
            self._add(np.zeros(sites), bins=any_bin, open=sparse.eye_array(sites))
            return
        bins = sparse.kron(at_site, np.ones((1, types)), "coo")
        bins.data = np.minimum(pair_m3[bins.row], instance.bins.capacity_m3[bins.col % types])
        neighbour_m3 = np.minimum(pair_m3, instance.neighbour_room_m3[self._site])
        self._add(neighbour_m3, bins=-bins, sent=each_pair)

    def _add(self, limits: Any, **blocks: Any) -> None:
        """Add rows, given their coefficients in each group of columns that they use."""
        self._limits.append(np.atleast_1d(limits))
        height = len(self._limits[-1])
        parts = (blocks.get(group, (height, len(upper))) for group, upper in self._columns.items())
        self._blocks.append(sparse.hstack([sparse.coo_array(part) for part in parts]))

    def _by_site(self, by_type: Floats) -> Any:
        """A row for each site, which weighs its bins."""
        return sparse.kron(sparse.eye_array(len(self._instance.sites)), [by_type])


def _most_bins(instance: Instance, today: Ints) -> Floats:
    """By site and type: the bins that fit, or that could be of any use if that is fewer."""
    bins = instance.bins
    fitting = np.floor((instance.sites.space_m2[:, None] + SPACE_TOLERANCE_M2) / bins.space_m2)
    spare = _TANGENTS[-1] * instance.assumptions.load_variation if instance.model == "street" else 0
    return np.minimum(
        fitting, np.ceil(instance.waste_m3 * (1 + spare) / bins.capacity_m3) + today.max() + 1
    )


def _membership(group: Any, groups: int) -> Any:
    """A row for each group, with a 1 in the column of each member."""
    members = np.arange(len(group))
    return sparse.csr_array((np.ones(len(group)), (group, members)), (groups, len(group)))
