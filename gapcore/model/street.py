"""The street model: cost a year with the truck, the walk to the nearest bin, and overflow.

The formulas are in docs/model.md.
"""

import math
from dataclasses import replace

import numpy as np

from gapcore.model.arrays import Floats, Ints, kernel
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
    """Return each generator's walk, and each site's load, overflow and chance of overflow."""
    pairs, given, capacity_m3 = instance.pairs, instance.assumptions, _capacity_m3(instance, plan)
    walk_m, load_m3 = _share_out(
        pairs.generator,
        pairs.site,
        pairs.metres,
        instance.generators.waste_m3,
        capacity_m3,
        float(given.choice_m),
        brought_m3,
    )
    overflow = _overflow(load_m3, instance.background_m3, capacity_m3, float(given.load_variation))
    return walk_m, load_m3, *overflow


@kernel
def _share_out(
    generator: Ints,
    site: Ints,
    metres: Floats,
    waste_m3: Floats,
    capacity_m3: Floats,
    choice_m: float,
    brought_m3: Floats,
) -> tuple[Floats, Floats]:
    """Share each generator's waste among the sites in use near its nearest one.

    Returns the walks (infinite with no site in reach) and the loads. `brought_m3` gets each
    pair's amount, unless it is empty.
    """
    walk_m, total_weight = np.full(len(waste_m3), np.inf), np.zeros(len(waste_m3))
    chosen, count = np.empty(len(metres), np.int32), 0
    for pair in range(len(metres)):
        if capacity_m3[site[pair]] > 0:
            source = generator[pair]
            walk_m[source] = min(walk_m[source], metres[pair])
            if metres[pair] - walk_m[source] < choice_m:
                total_weight[source] += 1 - (metres[pair] - walk_m[source]) / choice_m
                chosen[count] = pair
                count += 1
    load_m3 = np.zeros(len(capacity_m3))
    for pair in chosen[:count]:
        source = generator[pair]
        weight = 1 - (metres[pair] - walk_m[source]) / choice_m
        amount = waste_m3[source] * weight / total_weight[source]
        load_m3[site[pair]] += amount
        if len(brought_m3):
            brought_m3[pair] = amount
    return walk_m, load_m3


@kernel
def _overflow(
    load_m3: Floats, background_m3: Floats, capacity_m3: Floats, variation: float
) -> tuple[Floats, Floats]:
    """Return each site's overflow, less the background's share of it, and its chance."""
    overflow_m3, chance = np.zeros(len(load_m3)), np.zeros(len(load_m3))
    for site in range(len(load_m3)):
        whole_m3 = load_m3[site] + background_m3[site]
        if whole_m3 > 0:
            excess_m3, chance[site] = expected_overflow(whole_m3, capacity_m3[site], variation)
            overflow_m3[site] = excess_m3 * load_m3[site] / whole_m3
    return overflow_m3, chance
