"""Searches that spend all their time on one budget."""

from collections.abc import Sequence
from dataclasses import replace

from gapcore import routing
from gapcore.messages import msg
from gapcore.model import Front, Plan, ScoredPlan
from gapcore.model.rules import COST_TOLERANCE
from gapcore.progress import Progress
from gapcore.solvers.local_search.runner import METHOD
from gapcore.solvers.local_search.street_model.goals import Goal, Outcome
from gapcore.solvers.local_search.street_model.search import StreetSearch
from gapcore.solvers.problem import Options, Problem

# Each round runs a hot try that can find another layout, and a cool one that polishes this one.
_IMPROVE_ROUNDS = ((0.3, 0.1), (0.2, 0.05), (0.1, 0.03))
_IMPROVE_SWEEPS = 800
_MOVES_HEATS = (0.1, 0.3)
_MOVES_SWEEPS = 1500  # for the whole curve


def improve(
    problem: Problem,
    start: Plan,
    budget: float,
    least_m3: float,
    options: Options,
    progress: Progress,
) -> Front:
    """Return the best plan found that collects `least_m3` in `budget`, and `start` unless beaten.

    `start` may break the rules or the budget; it is then only a place to begin.
    """
    with StreetSearch(problem, options, progress) as search:
        instance = search.instance
        given = Outcome(routing.routed(instance, start))
        search.keep([given])
        begin = given if given.figures.stops else search.annealer.spread_out()
        overflow = max(instance.overflow_share(least_m3), 1e-9)
        goal = Goal(begin, _IMPROVE_SWEEPS, 0.1, budget=budget, max_overflow=overflow, reshape=True)

        def front() -> Front:
            plans = (given.scored, search.best(goal).scored)
            fair = (p for p in plans if p.figures.model_cost <= budget + COST_TOLERANCE)
            return Front.of(METHOD, filter(search.allows, fair), problem.objective)

        for effort in search.runner.efforts(lambda: front().plans):
            for number, heats in enumerate(_IMPROVE_ROUNDS):
                search.runner.report(
                    number / len(_IMPROVE_ROUNDS), msg("Improving the plan"), front
                )
                sweeps = _IMPROVE_SWEEPS * effort
                found = search.run([replace(goal, sweeps=sweeps, heat=heat) for heat in heats])
                goal = replace(goal, start=search.best(goal, [goal.start, *found]))
            search.fit_to_routed_budgets([goal], effort)
        return front()


def walk_by_moves(
    problem: Problem, budget: float, moves: Sequence[int], options: Options, progress: Progress
) -> list[tuple[int, ScoredPlan]]:
    """Return the best plan for each limit on moves, which takes the place of the rules' own limit.

    Plans overflow no more than today's layout where they can. A limit that no plan can meet is left
    out, as is every limit if there is no layout today. A time limit or a cancel leaves the curve
    flat from where it stopped.
    """
    today, limits = problem.instance.today, sorted(set(moves))
    if today is None or not limits:
        return []
    rules = problem.rules
    budget = budget if rules.budget is None else min(budget, rules.budget)
    curve: list[tuple[int, ScoredPlan]] = []
    problem = replace(problem, rules=replace(rules, max_moves=limits[-1]))
    with StreetSearch(problem, options, progress) as search:
        assert search.today is not None
        found = [Outcome(search.today), search.least]
        overflow = max(search.overflow(found[0].figures), 1e-9)
        sweeps = max(_MOVES_SWEEPS / len(limits), 100)
        goal = Goal(search.least, sweeps, 0.1, budget=budget, max_overflow=overflow)
        for number, limit in enumerate(limits):
            search.runner.report(number / len(limits), msg("Trying {limit:,d} moves", limit=limit))
            goals = [replace(goal, heat=heat, max_moves=limit) for heat in _MOVES_HEATS]
            found += search.run(goals, keep=False)
            allowed = [
                each
                for each in found
                if each.scored.plan.moves_from(today) <= limit
                and each.figures.yearly_cost <= budget + COST_TOLERANCE
                and search.allows(each.scored)
            ]
            if allowed:
                goal = replace(goal, start=search.best(goal, allowed))
                curve.append((limit, goal.start.scored))
    return curve
