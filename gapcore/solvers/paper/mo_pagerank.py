"""MO-PageRank: one pass for each weighted sum of the three objectives."""

from collections.abc import Sequence

from gapcore.model import Front, prices
from gapcore.model.arrays import Floats
from gapcore.progress import Progress
from gapcore.solvers.paper.construction import Candidates, Preference, construct
from gapcore.solvers.problem import Options, Problem

# Volume, distance and cost in tenths: 66 triples. Volume leads, so the first plans are not empty.
WEIGHTS = tuple(
    (volume / 10, distance / 10, (10 - volume - distance) / 10)
    for volume in range(10, -1, -1)
    for distance in range(11 - volume)
)


def solve(problem: Problem, options: Options, progress: Progress) -> Front:
    most = normalisers(problem)
    preferences = [_weighted_sum(weights, most) for weights in WEIGHTS]
    return construct("mo-pagerank", preferences, problem, options, progress)


def normalisers(problem: Problem) -> tuple[float, float, float]:
    """All the waste; every generator at the walking limit; the dearest bin at every site."""
    instance, price = problem.instance, prices(problem.instance)
    walkers = len(instance.generators) if problem.objective == "paper" else 1
    dearest = price.per_bin[problem.rules.allowed_bins(instance)].max(initial=0.0)
    return (
        instance.waste_m3 or 1.0,
        walkers * instance.assumptions.max_walk_m or 1.0,
        len(instance.sites) * (dearest + price.per_stop) or 1.0,
    )


def _weighted_sum(weights: Sequence[float], most: Sequence[float]) -> Preference:
    # In m³ rather than as a share of all the waste, so that rounding hides no real difference.
    volume, distance, cost = (most[0] * w / m for w, m in zip(weights, most, strict=True))

    def preference(choices: Candidates) -> Sequence[Floats]:
        total = distance * choices.distance_m + cost * choices.cost - volume * choices.collected_m3
        return total, choices.cost

    return preference
