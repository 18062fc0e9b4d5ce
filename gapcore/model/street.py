"""The street model: cost a year with the truck, the walk to the nearest bin, and overflow.

The formulas are in docs/model.md.
"""

import math
from dataclasses import replace

import numpy as np

from gapcore.model.arrays import Floats, kernel
from gapcore.model.figures import Flows, Prices, StreetFigures
from gapcore.model.instance import Instance
from gapcore.model.paper import site_costs
from gapcore.model.plan import Plan
from gapcore.model.tour import estimated_route_m


def prices(instance: Instance) -> Prices:
    given = instance.assumptions
    per_second = given.yearly_cost_per_round_hour / 3600
    return Prices(
        instance.bins.cost / given.life_years
        + given.upkeep_per_bin_year
        + given.lift_s * per_second,
        given.opening_cost / given.life_years + given.stop_s * per_second,
    )


def driving_hours(instance: Instance, route_m: float) -> float:
    return route_m / 1000 * instance.assumptions.detour / instance.assumptions.speed_kmh


def score(instance: Instance, plan: Plan, route_m: float | None = None) -> StreetFigures:
    """With no `route_m`, the tour is estimated; an instance with no roads has no driving."""
    given, waste_m3 = instance.assumptions, instance.generators.waste_m3
    walk_m, load_m3, overflow_m3, _ = _loads(instance, plan, np.empty(0))
    served = walk_m < np.inf
    served_m3, walk_m = waste_m3[served], walk_m[served]
    weights = served_m3 / (served_m3.sum() or 1.0)
    stops, lifts = int(plan.used.sum()), int(plan.counts.sum())
    cost = float(site_costs(instance, plan).sum())
    hours = (stops * given.stop_s + lifts * given.lift_s) / 3600
    parked = StreetFigures(
        cost=cost,
        collected_m3=float((load_m3 - overflow_m3).sum()),
        mean_walk_m=float(weights @ walk_m),
        paper_distance_m=float(walk_m[served_m3 > 0].sum()),
        stops=stops,
        rms=math.sqrt(weights @ walk_m**2),
        yearly_cost=cost / given.life_years
        + lifts * given.upkeep_per_bin_year
        + hours * given.yearly_cost_per_round_hour,
        truck_hours=hours,
        route_m=0.0,
        routed=True,
        unserved_m3=float(waste_m3[~served].sum()),
    )
    if instance.roads is None:
        return parked
    driven_m = estimated_route_m(instance, plan) if route_m is None else float(route_m)
    driving = driving_hours(instance, driven_m)
    return replace(
        parked,
        yearly_cost=parked.yearly_cost + driving * given.yearly_cost_per_round_hour,
        truck_hours=hours + driving,
        route_m=driven_m,
        routed=route_m is not None,
    )


def assign(instance: Instance, plan: Plan) -> Flows:
    pairs, waste_m3 = instance.pairs, instance.generators.waste_m3
    brought_m3 = np.zeros(len(pairs))
    walk_m, load_m3, overflow_m3, chance = _loads(instance, plan, brought_m3)
    carrying, served = brought_m3 > 0, walk_m < np.inf
    return Flows(
        generator=pairs.generator[carrying],
        site=pairs.site[carrying],
        metres=walk_m[pairs.generator[carrying]],
        waste_m3=brought_m3[carrying],
        capacity_m3=_capacity_m3(instance, plan),
        load_m3=load_m3,
        uncollected_m3=np.where(served, 0.0, waste_m3),
        walk_m=np.where(served & (waste_m3 > 0), walk_m, np.nan),
        overflow_m3=overflow_m3,
        overflow_chance=chance,
    )


@kernel
def expected_overflow(load_m3: float, capacity_m3: float, variation: float) -> tuple[float, float]:
    """Return the mean of what exceeds the capacity under a normal load, and the chance of any."""
    deviation = load_m3 * variation
    if deviation <= 0:
        return max(load_m3 - capacity_m3, 0.0), 1.0 if load_m3 > capacity_m3 else 0.0
    z = (capacity_m3 - load_m3) / deviation
    chance = 0.5 * math.erfc(z / math.sqrt(2))
    return deviation * (math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * chance), chance


def _capacity_m3(instance: Instance, plan: Plan) -> Floats:
    return plan.counts @ instance.bins.capacity_m3 + instance.neighbour_capacity_m3


def _loads(
    instance: Instance, plan: Plan, brought_m3: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return each generator's walk, and each site's load, overflow and chance of overflow.

    The walk is infinite with no site in reach. `brought_m3` gets each pair's amount, unless it is
    empty. Nothing here is compiled, so that the first screen waits for no compiler.
    """
    pairs, given, capacity_m3 = instance.pairs, instance.assumptions, _capacity_m3(instance, plan)
    waste_m3 = instance.generators.waste_m3
    rows = np.flatnonzero((capacity_m3 > 0).take(pairs.site))
    generator, metres = pairs.generator.take(rows), pairs.metres.take(rows)
    walk_m = np.full(len(waste_m3), np.inf)
    np.minimum.at(walk_m, generator, metres)
    weight = 1 - (metres - walk_m.take(generator)) / given.choice_m
    rows, generator, weight = (array[weight > 0] for array in (rows, generator, weight))
    amount_m3 = waste_m3[generator] * weight / np.bincount(generator, weight)[generator]
    load_m3 = np.bincount(pairs.site[rows], amount_m3, len(capacity_m3)).astype(float)
    if len(brought_m3):
        brought_m3[rows] = amount_m3
    return walk_m, load_m3, *_overflow(instance, load_m3, capacity_m3)


def _overflow(instance: Instance, load_m3: Floats, capacity_m3: Floats) -> tuple[Floats, Floats]:
    """Return each site's overflow, less the background's share of it, and its chance."""
    whole_m3, variation = load_m3 + instance.background_m3, instance.assumptions.load_variation
    overflow_m3, chance = np.zeros(len(load_m3)), np.zeros(len(load_m3))
    if len(loaded := np.flatnonzero(whole_m3 > 0)):
        sites = zip(whole_m3[loaded].tolist(), capacity_m3[loaded].tolist(), strict=True)
        found = [expected_overflow.py_func(*site, variation) for site in sites]
        excess_m3, chance[loaded] = np.array(found).T
        overflow_m3[loaded] = excess_m3 * load_m3[loaded] / whole_m3[loaded]
    return overflow_m3, chance
