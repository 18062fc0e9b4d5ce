"""The pass that the PageRank methods share: give each site a configuration, best ranked first."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gapcore.model import Front, ScoredPlan
from gapcore.model.arrays import Floats, Ints
from gapcore.progress import Progress
from gapcore.solvers.coverage import best_serving
from gapcore.solvers.paper.encoding import Encoding
from gapcore.solvers.paper.greedy import topped_up
from gapcore.solvers.paper.pagerank import ranked_sites
from gapcore.solvers.paper.repair import Repair
from gapcore.solvers.problem import Options, Problem
from gapcore.solvers.stopping import Deadline


@dataclass(frozen=True)
class Candidates:
    """A site's configurations, and what each would make of the plan so far."""

    cost: Floats
    capacity_m3: Floats
    collected_m3: Floats
    distance_m: Floats  # the problem's distance objective
    nearest_left_m3: Floats  # uncollected at the site's nearest generator
    negligible_m3: float  # too little waste to buy a bin for


# Criteria in falling importance; the least wins. A full tie goes to least space, then fewest bins.
Preference = Callable[[Candidates], Sequence[Floats]]


def construct(
    method: str,
    preferences: Sequence[Preference],
    problem: Problem,
    options: Options,
    progress: Progress,
) -> Front:
    """The front of one plan for each preference."""
    deadline, encoding = Deadline(progress, options.seconds), Encoding.of(problem, options)
    repair = Repair(encoding)
    if not repair.possible:
        return encoding.front(method, ())
    ranking = ranked_sites(problem.instance, deadline)
    plans: list[ScoredPlan] = []
    passes = []

    def front() -> Front:
        return Front.of(method, best_serving(plans), problem.objective)

    for done, preference in enumerate(preferences, 1):
        genes = _one_pass(encoding, ranking, preference, deadline)
        # A pass that was cut short is kept only if there is nothing else.
        if not (deadline.overdue and plans):
            passes.append(repair.apply(genes[None], ranking[::-1]))
            plans += encoding.front(method, passes[-1])
        deadline.report(done / len(preferences), front)
        if deadline.stopped:
            break
    if not plans and problem.rules.max_overflow is not None:
        repaired = np.vstack(passes)
        fullest = repaired[encoding.objectives(repaired)[:, 2].argmin()]
        # A pass may have spent all that the limits allow. Then only a fresh start can do better.
        for start in (fullest, None):
            if not plans:
                genes = topped_up(encoding, repair, start, deadline)
                plans += encoding.front(method, repair.apply(genes[None], ranking[::-1]))
    return front()


def _one_pass(
    encoding: Encoding,
    ranking: Ints,
    preference: Preference,
    deadline: Deadline,
) -> Ints:
    table, genes = encoding.table, np.zeros(len(ranking), dtype=np.int32)
    growing, totals = encoding.evaluator, np.zeros_like(table.counts[0])
    growing.clear()
    for site in ranking.tolist():
        if deadline.overdue:
            break
        rows = encoding.choices(site)
        if encoding.problem.rules.max_new is not None:
            excess = encoding.excess_new(totals + table.counts[rows])
            rows = rows[excess == excess.min()]
        after = growing.try_adding(site, table.capacity_m3[rows])
        choices = Candidates(
            cost=table.cost[rows],
            capacity_m3=table.capacity_m3[rows],
            collected_m3=after.collected_m3,
            distance_m=after.distance_m,
            nearest_left_m3=after.nearest_left_m3,
            negligible_m3=growing.negligible_m3,
        )
        # Rounded, so that the order of a sum never breaks a tie.
        criteria = np.array(preference(choices)).round(7)
        genes[site] = rows[np.lexsort(criteria[::-1])[0]]
        if genes[site]:
            growing.add(site, table.capacity_m3[genes[site]])
            totals += table.counts[genes[site]]
    return genes
