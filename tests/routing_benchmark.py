"""Measure routes and their estimate: python -m tests.routing_benchmark INSTANCE...

Each instance needs roads and the street model. Times are processor seconds.
"""

import sys
import time
from dataclasses import replace

import numpy as np

from gapcore import api, routing, solvers
from gapcore.model import Plan, score
from gapcore.model.road_network import road_network
from gapcore.model.road_paths import distance_matrix
from gapcore.model.tour import estimated_route_m
from gapcore.model.tour_bounds import tour_m
from gapcore.routing.tsp import solve_tsp, usual_iterations

FRONT_PLANS = 8
SOLVE_SECONDS = 3


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def moved(instance, moves):
    """Today's layout, with some stops moved to empty sites drawn at random."""
    random, counts = np.random.default_rng(moves), instance.today.counts.copy()
    empty = np.flatnonzero(~instance.today.used & (instance.sites.space_m2 > 0))
    old = random.choice(np.flatnonzero(instance.today.used), moves, replace=False)
    counts[random.choice(empty, moves, replace=False)], counts[old] = counts[old], 0
    return Plan(counts)


def worst_error(instance, plans):
    """The estimate's largest error in the yearly cost."""
    return max(
        abs(
            score(instance, plan).yearly_cost / routing.routed(instance, plan).figures.yearly_cost
            - 1
        )
        for plan in plans
    )


def measure(instance):
    front = solvers.solve(solvers.Problem(instance), options=solvers.Options(seconds=SOLVE_SECONDS))
    by_stops = sorted(front, key=lambda scored: scored.figures.stops)
    rows = np.linspace(0, len(by_stops) - 1, FRONT_PLANS).astype(int)
    plans = [by_stops[row].plan for row in rows]
    usual = instance.today or plans[FRONT_PLANS // 2]
    near_today = [usual, moved(instance, 3), moved(instance, 15)] if instance.today else []

    network = road_network(instance.roads, instance.sites.lon, instance.sites.lat)
    metres = distance_matrix(network, np.unique(network.site_node[usual.used]))
    work = usual_iterations(len(metres))
    short, long = (tour_m(metres, solve_tsp(metres, n)) for n in (work, 5 * work))
    route, route_s = timed(routing.route, instance, usual)
    estimated_route_m(instance, usual)
    _, estimates_s = timed(lambda: [estimated_route_m(instance, usual) for _ in range(20)])
    unfitted = replace(instance, roads=replace(instance.roads, fit=None))
    return {
        "stops": len(route.stops),
        "km": f"{route.metres / 1000:.1f}",
        "route": f"{route_s:.2f} s",
        "over five times the search": f"{short / long - 1:.1%}",
        "fit": f"{timed(routing.fitted, instance)[1]:.2f} s",
        "estimate": f"{estimates_s / 20 * 1000:.1f} ms",
        "error near today": f"{worst_error(instance, near_today):.1%}" if near_today else "-",
        "front's stops": f"{plans[0].used.sum()} to {plans[-1].used.sum()}",
        "error on the front": f"{worst_error(instance, plans):.1%}",
        "with no fit": f"{worst_error(unfitted, plans + near_today):.1%}",
    }


if __name__ == "__main__":
    for folder in sys.argv[1:]:
        figures = measure(area := api.load_instance(folder))
        print(area.name, *(f"{name}: {value}" for name, value in figures.items()), sep=" | ")
