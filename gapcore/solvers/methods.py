"""The table of methods, and the one way to run them."""

import pkgutil
from dataclasses import dataclass, replace

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import Front, ModelName
from gapcore.model.conflicts import check_rules
from gapcore.progress import Progress
from gapcore.solvers.problem import Options, Problem
from gapcore.solvers.span import shown


@dataclass(frozen=True)
class Method:
    """`function(problem, options, progress) -> Front` is imported on first use: pymoo is slow to.

    It reports growing fronts as `partial`, returns what it has when cancelled, and offers only
    plans that the rules allow. The instance that it gets already has the rules' space.
    """

    title: Message
    function: str
    street_relaxation: Message | None = None


DEFAULT_METHOD = "local-search"
METHODS = {
    "local-search": Method(msg("Local search"), "local_search:solve"),
    "nsga2": Method(Message("NSGA-II"), "paper.nsga2:solve"),
    "spea2": Method(Message("SPEA2"), "paper.spea2:solve"),
    "pagerank-vol": Method(Message("PageRank-Vol"), "paper.pagerank_heuristics:solve_volume"),
    "pagerank-dist": Method(Message("PageRank-Dist"), "paper.pagerank_heuristics:solve_distance"),
    "pagerank-cost": Method(Message("PageRank-Cost"), "paper.pagerank_heuristics:solve_cost"),
    "mo-pagerank": Method(Message("MO-PageRank"), "paper.mo_pagerank:solve"),
    "exact": Method(
        msg("Exact model (small areas)"),
        "exact.front:solve",
        msg(
            "The exact model solves a relaxation of the street model: it chooses the stops with "
            "capacity ignored and no driving, then sizes their bins. Its plans are scored in "
            "full, and better ones may exist."
        ),
    ),
    "nsga3": Method(Message("NSGA-III"), "paper.nsga3:solve"),
    "sms-emoa": Method(Message("SMS-EMOA"), "paper.sms_emoa:solve"),
}


def relaxation(method: str, model: ModelName | None) -> Message | None:
    """What a method leaves out of a model, which must be said wherever its front is."""
    return METHODS[method].street_relaxation if method in METHODS and model == "street" else None


def solve(
    problem: Problem,
    method: str = DEFAULT_METHOD,
    options: Options | None = None,
    progress: Progress | None = None,
) -> Front:
    if method not in METHODS:
        raise GapError(
            msg(
                "There is no method called {method}. Choose from: {names}.",
                method=method,
                names=list(METHODS),
            )
        )
    check_rules(problem.instance, problem.rules)
    function = pkgutil.resolve_name(f"gapcore.solvers.{METHODS[method].function}")
    instance = problem.rules.restricted(problem.instance)
    # A plan of another area or catalogue is no start.
    shape = (len(instance.sites), len(instance.bins))
    start = tuple(plan for plan in problem.start if plan.counts.shape == shape)
    restricted = replace(problem, instance=instance, start=start)
    progress = progress or Progress()
    front: Front = function(restricted, options or Options(), progress)
    if not front.plans and not progress.cancelled:
        raise GapError(
            msg(
                "{method} found no plan that meets the rules. Loosen them, allow more time or "
                "choose another method.",
                method=METHODS[method].title,
            )
        )
    if front.model == "street" and method != DEFAULT_METHOD:  # which thins its own
        front = shown(front, problem)
    return replace(front, rules=problem.rules)
