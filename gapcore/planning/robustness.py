"""Will a layout hold on a bad day, or when there is more waste than planned?

Overflow is the street model's under either model: in the paper's, waste that meets a full bin
goes on to the next at no harm, so nothing would ever seem at risk.
"""

from dataclasses import dataclass, replace

import numpy as np

from gapcore.model import DEMANDS, Flows, Instance, Plan, assign, score
from gapcore.model.arrays import Bools, Floats

AT_RISK = 0.01  # the least chance of overflowing that is worth listing


@dataclass(frozen=True)
class AtDemand:
    overflow_share: float  # with the waste of homes that have no bin in reach
    sites_overflowing: float  # the expected number on a collection day
    collected_share: float  # by the instance's own model


@dataclass(frozen=True, eq=False)
class Robustness:
    by_demand: dict[str, AtDemand]
    chance: Floats  # of overflowing, by site, at the instance's own demand
    used: Bools  # by site; never a neighbour

    def sites_at_risk(self, most: int) -> list[int]:
        """Return the rows of the sites most likely to overflow, the likeliest first."""
        chance = self.chance * self.used
        rows = np.argsort(-chance, kind="stable")[:most]
        return rows[chance[rows] >= AT_RISK].tolist()


def robustness(instance: Instance, plan: Plan) -> Robustness:
    by_demand = {}
    for name, demand in DEMANDS.items():
        other = instance.adjusted(replace(instance.assumptions, demand=demand))
        flows = street_flows(other, plan)
        collected_m3 = float((flows.load_m3 - flows.overflow_m3).sum())
        own_m3 = collected_m3 if other.model == "street" else score(other, plan).collected_m3
        by_demand[name] = AtDemand(
            other.overflow_share(collected_m3),
            float(flows.overflow_chance[plan.used].sum()),
            other.share(own_m3),
        )
    return Robustness(by_demand, street_flows(instance, plan).overflow_chance, plan.used)


def street_flows(instance: Instance, plan: Plan) -> Flows:
    """Return the loads and overflow when nobody walks on from a full bin."""
    return assign(instance.under("street"), plan)
