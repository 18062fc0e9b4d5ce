"""Will a layout hold when there is more waste than planned, or it falls unevenly?"""

from dataclasses import dataclass, replace

import numpy as np

from gapcore.model import DEMANDS, Instance, Plan, score
from gapcore.model.arrays import Bools, Floats
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.paper import nearest_first

DRAWS = 200
VARIATION = 0.2  # the standard deviation of each generator's waste, as a part of its mean


@dataclass(frozen=True, eq=False)
class Robustness:
    share_by_demand: dict[str, float]
    walk_m_by_demand: dict[str, float]
    share_by_draw: Floats
    full_frequency: Floats  # by site: the part of the draws in which it filled up
    used: Bools  # by site

    def fullest_sites(self, most: int) -> list[int]:
        """The rows of the sites that ever fill up, the most often first."""
        rows = np.argsort(-self.full_frequency, kind="stable")[:most]
        return rows[self.full_frequency[rows] > 0].tolist()


def robustness(instance: Instance, plan: Plan, *, seed: int = 0) -> Robustness:
    """Draws vary around the instance's own demand, and are the same for every plan."""
    share_by_demand, walk_m_by_demand = {}, {}
    for name, demand in DEMANDS.items():
        other = instance.adjusted(replace(instance.assumptions, demand=demand))
        figures = score(other, plan)
        share_by_demand[name] = other.share(figures.collected_m3)
        walk_m_by_demand[name] = figures.mean_walk_m

    in_use = plan.used[instance.pairs.site]
    pairs = instance.pairs
    generator, site, metres = pairs.generator[in_use], pairs.site[in_use], pairs.metres[in_use]
    capacity_m3 = plan.counts @ instance.bins.capacity_m3
    rng = np.random.default_rng(seed)
    shares, times_full = np.zeros(DRAWS), np.zeros(len(capacity_m3))
    for draw in range(DRAWS):
        factor = rng.gamma(VARIATION**-2, VARIATION**2, len(instance.generators))
        waste_m3, room_m3 = instance.generators.waste_m3 * factor, capacity_m3.copy()
        collected_m3, *_ = nearest_first(generator, site, metres, waste_m3, room_m3, np.empty(0))
        shares[draw] = collected_m3 / waste_m3.sum() if waste_m3.any() else 1.0
        times_full += plan.used & (room_m3 < WASTE_TOLERANCE_M3)
    return Robustness(share_by_demand, walk_m_by_demand, shares, times_full / DRAWS, plan.used)
