"""What a plan must respect besides the space at each site."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from gapcore.model.arrays import Bools
from gapcore.model.bins import SPACE_TOLERANCE_M2
from gapcore.model.instance import Instance
from gapcore.model.plan import Plan
from gapcore.model.scoring import site_costs

COST_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Rules:
    """Sites and bin types go by name. The default allows every plan that fits."""

    bins: tuple[str, ...] | None = None  # the only types that a plan may use
    required: frozenset[str] = frozenset()  # sites that must hold a bin
    forbidden: frozenset[str] = frozenset()  # sites that must hold none
    space_m2: Mapping[str, float] = field(default_factory=dict)  # replaces a site's own space
    budget: float | None = None
    max_moves: int | None = None  # how many of today's bins may leave their site

    def allowed_bins(self, instance: Instance) -> Bools:
        allowed = np.full(len(instance.bins), self.bins is None)
        allowed[[instance.bins.index(name) for name in self.bins or ()]] = True
        return allowed

    def required_sites(self, instance: Instance) -> Bools:
        required = np.zeros(len(instance.sites), dtype=bool)
        required[[instance.sites.row(site) for site in self.required]] = True
        return required

    def restricted(self, instance: Instance) -> Instance:
        """The instance with the space that these rules give each site: none where forbidden."""
        space_m2 = instance.sites.space_m2.copy()
        for site, space in {**self.space_m2, **dict.fromkeys(self.forbidden, 0.0)}.items():
            space_m2[instance.sites.row(site)] = space
        return replace(instance, sites=replace(instance.sites, space_m2=space_m2))

    def allow(self, instance: Instance, plan: Plan) -> bool:
        space_m2 = self.restricted(instance).sites.space_m2
        return bool(
            (plan.counts @ instance.bins.space_m2 <= space_m2 + SPACE_TOLERANCE_M2).all()
            and not plan.counts[:, ~self.allowed_bins(instance)].any()
            and plan.used[self.required_sites(instance)].all()
            and (
                self.budget is None
                or site_costs(instance, plan).sum() <= self.budget + COST_TOLERANCE
            )
            and (
                self.max_moves is None
                or instance.today is None
                or plan.moves_from(instance.today) <= self.max_moves
            )
        )
