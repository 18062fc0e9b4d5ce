"""The pass that the PageRank methods share: give each site a configuration, best ranked first."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gapcore.model import Front, ScoredPlan
from gapcore.model.arrays import Floats, Ints
from gapcore.progress import Progress
from gapcore.solvers.paper.encoding import Encoding
from gapcore.solvers.paper.growing import GrowingPlan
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
    ranking, growing = ranked_sites(problem.instance, deadline), GrowingPlan(problem.instance)
    plans: list[ScoredPlan] = []

    def front() -> Front:
        return Front.of(method, plans, problem.objective)

    for done, preference in enumerate(preferences, 1):
        genes = _one_pass(encoding, growing, ranking, preference, deadline)
        # A pass that was cut short is kept only if there is nothing else.
        if not (deadline.overdue and plans):
            plans += encoding.front(method, repair.apply(genes[None], ranking[::-1]))
        deadline.report(done / len(preferences), front)
        if deadline.stopped:
            break
    return front()


def _one_pass(
    encoding: Encoding,
    growing: GrowingPlan,
    ranking: Ints,
    preference: Preference,
    deadline: Deadline,
) -> Ints:
    table, genes = encoding.table, np.zeros(len(ranking), dtype=np.int32)
    growing.clear()
    for site in ranking.tolist():
        if deadline.overdue:
            break
        rows = encoding.choices(site)
        after = growing.try_adding(site, table.capacity_m3[rows])
        choices = Candidates(
            cost=table.cost[rows],
            capacity_m3=table.capacity_m3[rows],
            collected_m3=after.collected_m3,
            distance_m=encoding.distance(after.collected_m3, after.carried, after.paper_distance_m),
            nearest_left_m3=after.nearest_left_m3,
        )
        # Rounded, so that the order of a sum never breaks a tie.
        criteria = np.array(preference(choices)).round(7)
        genes[site] = rows[np.lexsort(criteria[::-1])[0]]
        if genes[site]:
            growing.add(site, table.capacity_m3[genes[site]])
    return genes
