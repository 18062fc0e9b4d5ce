"""What a plan must respect besides the space at each site."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from gapcore.messages import Message, msg
from gapcore.model.arrays import Bools, Ints
from gapcore.model.figures import WASTE_TOLERANCE_M3, Figures
from gapcore.model.instance import Instance
from gapcore.model.plan import Plan
from gapcore.model.scoring import score

COST_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Breach:
    """A rule that a plan breaks."""

    rule: tuple[str, str]  # its kind, and the site or bin type that it is about
    size: float  # grows as the plan breaks it further
    reason: Message


@dataclass(frozen=True)
class Rules:
    """Sites and bin types go by name. The default allows every plan that fits."""

    bins: tuple[str, ...] | None = None  # the only types that a plan may use
    required: frozenset[str] = frozenset()  # sites that must hold a bin
    forbidden: frozenset[str] = frozenset()  # sites that must hold none
    space_m2: Mapping[str, float] = field(default_factory=dict)  # replaces a site's own space
    budget: float | None = None  # in the model's own cost
    max_moves: int | None = None  # how many of today's bins may leave their site
    max_new: int | None = None  # how many bins may be bought
    max_overflow: float | None = None  # the share of all the waste that may go uncollected
    kept: frozenset[str] = frozenset()  # sites that keep all they hold today, and at least a bin

    def allowed_bins(self, instance: Instance) -> Bools:
        allowed = np.full(len(instance.bins), self.bins is None)
        allowed[[instance.bins.index(name) for name in self.bins or ()]] = True
        return allowed

    def required_sites(self, instance: Instance) -> Bools:
        required = np.zeros(len(instance.sites), dtype=bool)
        required[[instance.sites.row(site) for site in self.required | self.kept]] = True
        return required

    def restricted(self, instance: Instance) -> Instance:
        """The instance with the space that these rules give each site: none where forbidden."""
        if not self.space_m2 and not self.forbidden:
            return instance
        space_m2 = instance.sites.space_m2.copy()
        for site, space in {**self.space_m2, **dict.fromkeys(self.forbidden, 0.0)}.items():
            space_m2[instance.sites.row(site)] = space
        space_m2[instance.neighbours.site] = 0.0
        return replace(instance, sites=replace(instance.sites, space_m2=space_m2))

    def least_counts(self, instance: Instance) -> Ints:
        """By site and type: the bins that must stay, which are today's at the kept sites."""
        least = np.zeros((len(instance.sites), len(instance.bins)), dtype=np.int32)
        if instance.today is not None:
            rows = [instance.sites.row(site) for site in self.kept]
            least[rows] = instance.today.counts[rows]
        return least

    def allow(self, instance: Instance, plan: Plan, figures: Figures | None = None) -> bool:
        return next(self.breaches(instance, plan, figures), None) is None

    def breaches(
        self, instance: Instance, plan: Plan, figures: Figures | None = None
    ) -> Iterator[Breach]:
        """Yield each rule that a plan breaks. `figures` are its own, if they are at hand."""
        yield from self._site_breaches(self.restricted(instance), plan)
        yield from self._count_breaches(instance, plan)
        if self.budget is not None or self.max_overflow is not None:
            yield from self._figure_breaches(instance, figures or score(instance, plan))

    def _site_breaches(self, instance: Instance, plan: Plan) -> Iterator[Breach]:
        ids = instance.sites.ids
        for row in instance.crowded_sites(plan):
            if ids[row] in self.forbidden:
                reason = msg("Site {site} is forbidden, or in a no-go zone.", site=ids[row])
            else:
                reason = instance.lack_of_space(plan, row)
            yield Breach(("space", ids[row]), plan.counts[row] @ instance.bins.space_m2, reason)
        for row in np.flatnonzero(self.required_sites(instance) & ~plan.used).tolist():
            reason = msg("Site {site} is required, so it needs a bin.", site=ids[row])
            yield Breach(("required", ids[row]), 1, reason)
        if self.kept:
            missing = np.maximum(self.least_counts(instance) - plan.counts, 0).sum(axis=1)
            for row in np.flatnonzero(missing).tolist():
                reason = msg("Site {site} is kept, so its containers must stay.", site=ids[row])
                yield Breach(("kept", ids[row]), missing[row], reason)

    def _count_breaches(self, instance: Instance, plan: Plan) -> Iterator[Breach]:
        totals = plan.counts.sum(axis=0)
        for column in np.flatnonzero((totals > 0) & ~self.allowed_bins(instance)):
            name = instance.bins.names[column]
            reason = msg("Bin type {name} is not allowed.", name=name)
            yield Breach(("type", name), totals[column], reason)
        if self.max_moves is not None and instance.today is not None:
            moves = plan.moves_from(instance.today)
            if moves > self.max_moves:
                reason = msg(
                    "{moves} of today's containers would leave their site, and the limit is "
                    "{limit}.",
                    moves=moves,
                    limit=self.max_moves,
                )
                yield Breach(("moves", ""), moves, reason)
        if self.max_new is not None:
            bought = int(plan.bought(instance.today).sum())
            if bought > self.max_new:
                reason = msg(
                    "New containers would come to {bought}, and the limit is {limit}.",
                    bought=bought,
                    limit=self.max_new,
                )
                yield Breach(("new", ""), bought, reason)

    def _figure_breaches(self, instance: Instance, figures: Figures) -> Iterator[Breach]:
        if self.budget is not None and figures.model_cost > self.budget + COST_TOLERANCE:
            reason = msg(
                "A cost of {cost:,.0f} is above the budget ceiling of {budget:,.0f}.",
                cost=figures.model_cost,
                budget=self.budget,
            )
            yield Breach(("budget", ""), figures.model_cost, reason)
        if self.max_overflow is not None and figures.collected_m3 < self.least_m3(instance):
            overflow = instance.overflow_share(figures.collected_m3)
            reason = msg(
                "An overflow of {overflow:.2%} is above the limit of {limit:.2%}.",
                overflow=overflow,
                limit=self.max_overflow,
            )
            yield Breach(("overflow", ""), overflow, reason)

    def least_m3(self, instance: Instance) -> float:
        """The least waste that a plan must collect."""
        if self.max_overflow is None:
            return 0.0
        return instance.waste_m3 * (1 - self.max_overflow) - WASTE_TOLERANCE_M3
