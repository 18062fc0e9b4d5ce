"""Searches that spend all their time on one budget."""

from collections.abc import Sequence
from dataclasses import replace

from gapcore.messages import msg
from gapcore.model import Front, Plan, ScoredPlan
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.rules import COST_TOLERANCE
from gapcore.progress import Progress
from gapcore.solvers.local_search.paper_model.annealer import Goal
from gapcore.solvers.local_search.paper_model.search import Search
from gapcore.solvers.local_search.runner import METHOD
from gapcore.solvers.problem import Options, Problem

# Each round runs a hot try that can find another layout, and a cool one that polishes this one.
_IMPROVE_ROUNDS = ((0.4, 0.1), (0.2, 0.05), (0.15, 0.03))
_IMPROVE_SWEEPS = 600
_MOVES_TEMPERATURES = (0.15, 0.5)
_MOVES_SWEEPS = 1500  # for the whole curve


def improve(
    problem: Problem,
    start: Plan,
    budget: float,
    least_m3: float,
    options: Options,
    progress: Progress,
) -> Front:
    """The best plan found that collects `least_m3` within `budget`, and `start` unless beaten.

    `start` may break the rules or the budget; it is then only a place to begin.
    """
    budget, least_m3 = _within_rules(problem, budget, least_m3)
    with Search(problem, options, progress) as search:
        instance, rules = search.problem.instance, problem.rules
        given = ScoredPlan.of(instance, start)
        fair = rules.allow(instance, start) and given.figures.cost <= budget + COST_TOLERANCE
        fitted = search.annealer.fitted(start)
        search.keep([given, fitted])
        if not replace(rules, budget=None, max_overflow=None).allow(instance, fitted.plan):
            fitted = search.default_start

        def front() -> Front:
            plans = (given if fair else None, search.best(budget, least_m3))
            return Front.of(METHOD, filter(search.allowed, filter(None, plans)), problem.objective)

        for effort in search.efforts():
            for number, temperatures in enumerate(_IMPROVE_ROUNDS):
                search.runner.report(
                    number / len(_IMPROVE_ROUNDS), msg("Improving the plan"), front
                )
                goals = [
                    Goal(budget, least_m3, fitted, _IMPROVE_SWEEPS * effort, t)
                    for t in temperatures
                ]
                search.run(goals)
                fitted = search.best(budget, least_m3) or fitted
        return front()


def walk_by_moves(
    problem: Problem, budget: float, moves: Sequence[int], options: Options, progress: Progress
) -> list[tuple[int, ScoredPlan]]:
    """The best plan for each limit on moves, which takes the place of the rules' own limit.

    Plans collect as much as today's layout where they can, and the walk never rises from one such
    plan to the next. A limit that no plan can meet is left out, as is every limit if there is no
    layout today. A time limit or a cancel leaves the curve flat from where it stopped.
    """
    instance, limits = problem.instance, sorted(set(moves))
    if instance.today is None or not limits:
        return []
    today = ScoredPlan.of(instance, instance.today)
    budget, least_m3 = _within_rules(problem, budget, today.figures.collected_m3)
    rules = replace(problem.rules, budget=budget, max_moves=limits[-1])
    sweeps = max(_MOVES_SWEEPS / len(limits), 100)
    curve: list[tuple[int, ScoredPlan]] = []
    with Search(replace(problem, rules=rules), options, progress) as search:
        kept = search.annealer.scored(search.annealer.site_options.cheapest(fewest_moves=True))
        found = [today, kept]
        for number, limit in enumerate(limits):
            search.runner.report(number / len(limits), msg("Trying {limit:,d} moves", limit=limit))
            start = curve[-1][1] if curve else kept
            found += search.run(
                [
                    Goal(budget, least_m3, start, sweeps, t, max_moves=limit)
                    for t in _MOVES_TEMPERATURES
                ]
            )
            allowed = [p for p in found if replace(rules, max_moves=limit).allow(instance, p.plan)]
            if best := search.best(budget, least_m3, allowed):
                curve.append((limit, best))
    return curve


def _within_rules(problem: Problem, budget: float, least_m3: float) -> tuple[float, float]:
    """Tighten a budget and an amount to collect to what the rules demand."""
    rules = problem.rules
    if rules.budget is not None:
        budget = min(budget, rules.budget)
    if rules.max_overflow is not None:
        least_m3 = max(least_m3, rules.least_m3(problem.instance) + WASTE_TOLERANCE_M3)
    return budget, least_m3
