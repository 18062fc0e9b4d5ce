"""The numbers that a plan's figures rest on, besides the map and the bins."""

import math
from dataclasses import dataclass, fields

from gapcore.errors import GapError
from gapcore.messages import msg

DEMANDS = {"low": 0.8, "normal": 1.0, "high": 1.2}

LABELS = {
    "litres_per_resident_day": msg("Litres per resident a day"),
    "days_between_collections": msg("Days between collections"),
    "demand": msg("Demand"),
    "max_walk_m": msg("Walking limit (m)"),
    "site_space_m2": msg("Space per site (m²)"),
    "opening_cost": msg("Cost of opening a site"),
    "choice_m": msg("Extra walk to a second site (m)"),
    "load_variation": msg("Day-to-day variation of a site's load"),
    "life_years": msg("Life of a container (years)"),
    "upkeep_per_bin_year": msg("Upkeep of a container a year"),
    "stop_s": msg("Seconds a stop"),
    "lift_s": msg("Seconds a lift"),
    "speed_kmh": msg("Truck speed (km/h)"),
    "detour": msg("Real route over the shortest one"),
    "truck_cost_per_hour": msg("Truck and crew an hour"),
    "move_cost": msg("Cost of moving a container"),
}
_MAY_BE_ZERO = frozenset(
    {"opening_cost", "load_variation", "upkeep_per_bin_year", "stop_s", "lift_s"}
    | {"truck_cost_per_hour", "move_cost"}
)


@dataclass(frozen=True)
class Assumptions:
    litres_per_resident_day: float = 6.0
    days_between_collections: float = 2.0
    demand: float = 1.0
    max_walk_m: float = 300.0
    site_space_m2: float = 5.0
    opening_cost: float = 0.0
    # The paper's model uses none of the rest.
    choice_m: float = 40.0
    load_variation: float = 0.3
    life_years: float = 8.0
    upkeep_per_bin_year: float = 0.0
    stop_s: float = 25.0
    lift_s: float = 60.0
    speed_kmh: float = 15.0
    detour: float = 1.4
    truck_cost_per_hour: float = 35.0
    move_cost: float = 0.0  # part of the one-off bill, never of a plan's score

    def __post_init__(self) -> None:
        for name, what in LABELS.items():
            value = getattr(self, name)
            if name in _MAY_BE_ZERO:
                if not 0 <= value < math.inf:
                    raise GapError(msg("{what} must be 0 or more, not {x:g}.", what=what, x=value))
            elif not 0 < value < math.inf:
                raise GapError(msg("{what} must be above 0, not {x:g}.", what=what, x=value))

    @property
    def waste_m3_per_resident(self) -> float:
        return self.litres_per_resident_day * self.days_between_collections * self.demand / 1000

    @property
    def yearly_cost_per_round_hour(self) -> float:
        """What one more hour on each round costs over a year."""
        return 365 / self.days_between_collections * self.truck_cost_per_hour

    @property
    def fit_format_1(self) -> bool:
        """Whether every assumption that format 1 lacks has its default."""
        return all(
            getattr(self, field.name) == field.default
            for field in fields(self)
            if field.name not in FORMAT_1_ASSUMPTIONS
        )


FORMAT_1_ASSUMPTIONS = tuple(LABELS)[:6]
