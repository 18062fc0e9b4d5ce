"""The paper's integer model on HiGHS. Unlike nearest first, it sends waste wherever suits it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np
from scipy import sparse

from gapcore.model import Plan
from gapcore.model.bins import SPACE_TOLERANCE_M2
from gapcore.solvers.problem import Problem

Aim = Literal["cost", "waste", "distance"]


@dataclass(frozen=True)
class Answer:
    plan: Plan
    value: float  # of the aim, with the model's own flows
    proven: bool  # optimal, not just the best found in time


class IntegerModel:
    """Columns: bins by site and type, sites open, today's bins moved, and m³ by pair.

    The aims are also rows, so that each can be limited while another is minimised. Distance is
    m³ × metres, or the paper's Eq. 2. Waste is minus the m³ collected.
    """

    def __init__(self, problem: Problem) -> None:
        rules = problem.rules
        instance = rules.restricted(problem.instance)
        bins, waste_m3, pairs = instance.bins, instance.generators.waste_m3, instance.pairs
        kept = waste_m3[pairs.generator] > 0
        generator, site, metres = pairs.generator[kept], pairs.site[kept], pairs.metres[kept]
        sites, pair_m3 = len(instance.sites), waste_m3[generator]
        space_m2 = instance.sites.space_m2 + SPACE_TOLERANCE_M2
        most = np.floor(space_m2[:, None] / bins.space_m2) * rules.allowed_bins(instance)
        today = (instance.today or Plan(np.zeros_like(most))).counts.ravel()
        most = np.minimum(most, np.ceil(instance.waste_m3 / bins.capacity_m3) + today.max() + 1)
        each_site, each_bin = sparse.eye_array(sites), sparse.eye_array(most.size)
        to_site = _membership(site, sites)

        def by_site(values: Any) -> Any:
            return sparse.kron(each_site, [values])

        # No pair carries more than min(waste, capacity) for each bin: this makes the model tight.
        bins_at_pair = sparse.kron(to_site.T, np.ones((1, len(bins))), "coo")
        bins_at_pair.data = np.minimum(
            pair_m3[bins_at_pair.row], bins.capacity_m3[bins_at_pair.col % len(bins)]
        )
        distance = metres / pair_m3 if problem.objective == "paper" else metres
        opening = np.full(sites, instance.assumptions.opening_cost)
        max_moves = math.inf if rules.max_moves is None else rules.max_moves
        # Each row is at most its limit.
        blocks, limits = zip(
            ([_row(np.tile(bins.cost, sites)), _row(opening), None, None], math.inf),
            ([None, None, None, _row(-np.ones(len(site)))], math.inf),
            ([None, None, None, _row(distance)], math.inf),
            ([None, None, None, _membership(generator, len(waste_m3))], waste_m3),
            ([by_site(-bins.capacity_m3), None, None, to_site], np.zeros(sites)),
            ([by_site(bins.space_m2), None, None, None], space_m2),
            ([each_bin, -_room_when_open(most), None, None], np.zeros(most.size)),
            (
                [by_site(-np.ones(len(bins))), None, None, None],
                -1.0 * rules.required_sites(instance),
            ),
            ([-each_bin, None, -each_bin, None], -today),
            ([None, None, _row(np.ones(most.size)), None], max_moves),
            ([-bins_at_pair, None, None, sparse.eye_array(len(site))], np.zeros(len(site))),
            strict=True,
        )
        self._rows = sparse.block_array(blocks, format="csr")
        self._rows.eliminate_zeros()
        self._limits = np.hstack(limits).astype(float)
        self._upper = np.concatenate((most.ravel(), np.ones(sites), today, pair_m3), dtype=float)
        self._shape = most.shape
        self._whole = most.size + (sites if instance.assumptions.opening_cost else 0)

    def minimise(
        self,
        aim: Aim,
        *,
        budget: float = math.inf,
        least_m3: float = 0.0,
        most_distance: float = math.inf,
        seconds: float,
        stopped: Callable[[], bool] = lambda: False,
    ) -> Answer | None:
        """None if there is no such plan, or none was found in time."""
        rows, size = self._rows, len(self._upper)
        limits = np.concatenate(([budget, -least_m3, most_distance], self._limits[3:]))
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("time_limit", max(seconds, 1e-3))
        highs.addVars(size, np.zeros(size), self._upper)
        columns = np.arange(size, dtype=np.int32)
        weights = rows[[("cost", "waste", "distance").index(aim)]].toarray()[0]
        highs.changeColsCost(size, columns, weights)
        highs.changeColsIntegrality(self._whole, columns, np.ones(self._whole, np.uint8))
        lower = np.full(len(limits), -math.inf)
        highs.addRows(len(limits), lower, limits, rows.nnz, rows.indptr, rows.indices, rows.data)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stopped()))
        highs.run()
        solution = highs.getSolution()
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        counts = np.round(solution.col_value[: math.prod(self._shape)]).reshape(self._shape)
        proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return Answer(Plan(counts), highs.getObjectiveValue(), proven)


def _row(values: Any) -> Any:
    return sparse.csr_array(values[None])


def _membership(group: Any, groups: int) -> Any:
    """A row for each group, with a 1 in the column of each member."""
    members = np.arange(len(group))
    return sparse.csr_array((np.ones(len(group)), (group, members)), (groups, len(group)))


def _room_when_open(most: Any) -> Any:
    """A row for each site and type, with the most that fit in the column of the site."""
    sites, types = most.shape
    return _membership(np.arange(sites).repeat(types), sites).multiply(most.ravel()).T
