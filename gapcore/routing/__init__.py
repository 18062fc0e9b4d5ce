"""The truck's tour through a plan's stops."""

from dataclasses import replace
from functools import partial

import numpy as np

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Instance, Plan, ScoredPlan
from gapcore.model.arrays import Ints
from gapcore.model.road_network import road_network
from gapcore.model.tour import fit_tours
from gapcore.routing.memo import RouteMemo
from gapcore.routing.routes import Route
from gapcore.routing.tsp import solve_tsp

__all__ = ["Route", "fitted", "known", "known_route", "route", "routed"]

_MEMO = RouteMemo()
_FIT_ITERATIONS = 45  # fewer than a route gets, to keep a build quick


def route(instance: Instance, plan: Plan) -> Route:
    """Return a plan's route, which is the same every time. Raise `GapError` with no roads."""
    if instance.roads is None:
        raise GapError(
            msg("This area was saved without its roads, so it has no route. Build it again.")
        )
    return _MEMO.find(instance.roads, instance.sites, _stops(plan))


def known_route(instance: Instance, plan: Plan) -> Route | None:
    """Return a plan's route if it has been found already. Never wait."""
    if instance.roads is None:
        return None
    return _MEMO.peek(instance.roads, instance.sites, _stops(plan))


def routed(instance: Instance, plan: Plan) -> ScoredPlan:
    """Score a plan, with its route where the model counts driving."""
    if instance.model != "street" or instance.roads is None:
        return ScoredPlan.of(instance, plan)
    return ScoredPlan.of(instance, plan, route(instance, plan).metres)


def known(instance: Instance, plan: Plan) -> ScoredPlan:
    """Score a plan with its route if that has been found already, else with the estimate."""
    found = known_route(instance, plan)
    return ScoredPlan.of(instance, plan, found.metres if found else None)


def fitted(instance: Instance) -> Instance:
    """Return the instance with the estimate of its tours fitted to its roads and sites."""
    if instance.roads is None or not len(instance.sites):
        return instance
    network = road_network(instance.roads, instance.sites.lon, instance.sites.lat)
    fit = fit_tours(network, partial(solve_tsp, iterations=_FIT_ITERATIONS))
    return replace(instance, roads=replace(instance.roads, fit=fit))


def _stops(plan: Plan) -> Ints:
    return np.flatnonzero(plan.used).astype(np.int32)
