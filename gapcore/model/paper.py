"""The paper's model: bins cost their price, and waste goes to the nearest bin with room."""

import math

import numpy as np

from gapcore.model.arrays import Floats, Ints, kernel
from gapcore.model.figures import WASTE_TOLERANCE_M3, Figures, Flows, Prices
from gapcore.model.instance import Instance
from gapcore.model.plan import Plan


@kernel
def nearest_first(
    generator: Ints, site: Ints, metres: Floats, waste_m3: Floats, room_m3: Floats, moved_m3: Floats
) -> tuple[float, float, float, float]:
    """Let each pair in turn move what it can.

    Returns collected m³, m³ × metres, the paper's Eq. 2, and m³ × metres².
    `room_m3` is used up. `moved_m3` gets each pair's amount, unless it is empty.
    """
    left_m3 = waste_m3.copy()
    waiting = np.count_nonzero(left_m3)
    collected = carried = fraction_metres = squares = 0.0
    for pair in range(len(metres)):
        to, source = site[pair], generator[pair]
        if room_m3[to] > 0 and left_m3[source] > 0:
            amount = min(room_m3[to], left_m3[source])
            room_m3[to] -= amount
            left_m3[source] -= amount
            collected += amount
            carried += amount * metres[pair]
            squares += amount * metres[pair] ** 2
            fraction_metres += amount / waste_m3[source] * metres[pair]
            if len(moved_m3):
                moved_m3[pair] = amount
            if left_m3[source] == 0:
                waiting -= 1
                if waiting == 0:
                    break
    return collected, carried, fraction_metres, squares


def prices(instance: Instance) -> Prices:
    return Prices(instance.bins.cost, instance.assumptions.opening_cost)


def site_costs(instance: Instance, plan: Plan) -> Floats:
    """The price of each site's bins, plus its opening cost if it has any."""
    return plan.counts @ instance.bins.cost + instance.assumptions.opening_cost * plan.used


def score(instance: Instance, plan: Plan, route_m: float | None = None) -> Figures:
    """The model has no driving, so `route_m` changes nothing."""
    collected, carried, fraction_metres, squares = _run(instance, plan, np.empty(0))
    return Figures(
        cost=float(site_costs(instance, plan).sum()),
        collected_m3=collected,
        mean_walk_m=carried / collected if collected else 0.0,
        paper_distance_m=fraction_metres,
        stops=int(plan.used.sum()),
        rms=math.sqrt(squares / collected) if collected else 0.0,
    )


def assign(instance: Instance, plan: Plan) -> Flows:
    pairs, waste_m3 = instance.pairs, instance.generators.waste_m3
    moved_m3 = np.zeros(len(pairs))
    _run(instance, plan, moved_m3)
    carrying = moved_m3 > WASTE_TOLERANCE_M3 / 1000
    generator, site = pairs.generator[carrying], pairs.site[carrying]
    metres, moved_m3 = pairs.metres[carrying], moved_m3[carrying]
    collected_m3 = np.bincount(generator, moved_m3, len(waste_m3))
    carried = np.bincount(generator, moved_m3 * metres, len(waste_m3))
    left_m3 = waste_m3 - collected_m3
    return Flows(
        generator=generator,
        site=site,
        metres=metres,
        waste_m3=moved_m3,
        capacity_m3=plan.counts @ instance.bins.capacity_m3 + instance.neighbour_capacity_m3,
        load_m3=np.bincount(site, moved_m3, len(instance.sites)).astype(float),
        uncollected_m3=np.where(left_m3 > WASTE_TOLERANCE_M3, left_m3, 0.0),
        walk_m=carried / np.where(collected_m3 > 0, collected_m3, np.nan),
        overflow_m3=np.zeros(len(instance.sites)),
        overflow_chance=np.zeros(len(instance.sites)),
    )


def _run(instance: Instance, plan: Plan, moved_m3: Floats) -> tuple[float, float, float, float]:
    pairs = instance.pairs
    room_m3 = plan.counts @ instance.bins.capacity_m3 + instance.neighbour_room_m3
    return nearest_first(
        pairs.generator, pairs.site, pairs.metres, instance.generators.waste_m3, room_m3, moved_m3
    )
