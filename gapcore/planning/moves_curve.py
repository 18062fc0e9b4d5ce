"""What a few moves achieve: the best plan of the task Move a few, for several numbers."""

from dataclasses import replace

from gapcore.model import Instance, ScoredPlan
from gapcore.planning.settings import Settings
from gapcore.progress import Progress

_LIMITS = (2, 5, 10, 20, 50, 100, 200, 500)
_MOST_LIMITS = 6
_MOST_COST = 1.5  # times today's, as on a front. With nothing bought, no plan comes near it


def moves_curve(
    area: Instance, settings: Settings, progress: Progress
) -> list[tuple[int, ScoredPlan]]:
    """Return each limit on moves, from 0, with its plan. The task in force changes nothing."""
    from gapcore.solvers.local_search import walk_by_moves

    if area.today is None:
        return []
    containers = int(area.today.counts.sum())
    limits = [limit for limit in _LIMITS if limit <= containers][:_MOST_LIMITS] or [1]
    scenario = replace(settings, max_moves=limits[-1], max_new=0).scenario(area)
    budget = _MOST_COST * scenario.baseline.figures.model_cost
    return walk_by_moves(scenario.problem, budget, [0, *limits], settings.options, progress)
