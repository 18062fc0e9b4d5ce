"""A whole search: solve, then route the named picks."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from gapcore import routing, solvers
from gapcore.messages import msg
from gapcore.model import Front, Plan
from gapcore.planning.scenario import Scenario
from gapcore.progress import Progress


def find_front(
    scenario: Scenario,
    method: str = solvers.DEFAULT_METHOD,
    options: solvers.Options | None = None,
    progress: Progress | None = None,
    start: Sequence[Plan] = (),
    filling: float = 1.0,
) -> Front:
    """Solve a scenario, from the plans of an earlier front if `start` gives them."""
    progress = progress or Progress()
    problem = replace(scenario.problem, start=tuple(start), filling=filling)
    front = solvers.solve(problem, method, options, progress)
    return with_routed_picks(scenario, front, progress)


def with_routed_picks(
    scenario: Scenario,
    front: Front,
    progress: Progress | None = None,
    budget: float | None = None,
) -> Front:
    """Route the picks until each is routed: a true cost may hand a pick on to another plan.

    A plan whose routed cost breaks the rules leaves the front.
    """
    instance, progress = scenario.instance, progress or Progress()
    pool = {scored.plan: scored for scored in front}
    while not progress.cancelled:
        picks = filter(None, scenario.picks(front, budget).values())
        waiting = list(dict.fromkeys(p.scored.plan for p in picks if p.scored.figures.estimated))
        if not waiting:
            break
        progress.report(1.0, msg("Routing the truck"), front)
        with ThreadPoolExecutor(2) as threads:
            for scored in threads.map(partial(routing.routed, instance), waiting):
                pool[scored.plan] = scored
                if not front.rules.allow(instance, scored.plan, scored.figures):
                    del pool[scored.plan]
        front = replace(front, plans=()).merged(pool.values())
    return front
