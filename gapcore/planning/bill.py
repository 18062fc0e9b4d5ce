"""The one-off bill for getting from today's layout to a plan."""

from dataclasses import dataclass

import numpy as np

from gapcore.model import Instance, Plan


@dataclass(frozen=True)
class Bill:
    """Counts of containers, and the money. Containers that the city owns cost nothing again."""

    kept: int
    moved: int
    removed: int
    bought: int
    opened: int  # sites that hold nothing today
    purchase_cost: float
    opening_cost: float
    moving_cost: float  # taking a container away costs the same as moving it

    @property
    def total(self) -> float:
        return self.purchase_cost + self.opening_cost + self.moving_cost


def bill(instance: Instance, plan: Plan) -> Bill:
    today, given = today_or_nothing(instance), instance.assumptions
    bought, leaving = plan.bought(today), plan.moves_from(today)
    removed = int(today.bought(plan).sum())
    opened = int(np.count_nonzero(plan.used & ~today.used))
    return Bill(
        kept=int(today.counts.sum()) - leaving,
        moved=leaving - removed,
        removed=removed,
        bought=int(bought.sum()),
        opened=opened,
        purchase_cost=float(bought @ instance.bins.cost),
        opening_cost=float(opened * given.opening_cost),
        moving_cost=float(leaving * given.move_cost),
    )


def today_or_nothing(instance: Instance) -> Plan:
    """Return today's layout, or an empty plan where there is none."""
    return instance.today or Plan(np.zeros((len(instance.sites), len(instance.bins))))
