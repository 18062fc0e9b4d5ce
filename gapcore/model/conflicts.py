"""Rules that no plan can meet together."""

import numpy as np

from gapcore.errors import GapError
from gapcore.messages import first_few, msg, plural
from gapcore.model.arrays import Bools, Floats, Ints
from gapcore.model.bins import SPACE_TOLERANCE_M2
from gapcore.model.instance import Instance
from gapcore.model.plan import Plan
from gapcore.model.rules import COST_TOLERANCE, Rules
from gapcore.model.scoring import prices

_SITES_NAMED = 8


def check_rules(instance: Instance, rules: Rules) -> None:
    """Raise an error that names the conflicting rules, with the numbers."""
    _check_numbers(instance, rules)
    restricted = rules.restricted(instance)
    allowed = rules.allowed_bins(instance)
    fits = allowed & (
        instance.bins.space_m2 <= restricted.sites.space_m2[:, None] + SPACE_TOLERANCE_M2
    )
    _check_sites(restricted, rules, fits)
    cheapest = np.where(fits, prices(instance).per_bin, np.inf).min(axis=1)
    cheapest += prices(instance).per_stop
    _check_kept(restricted, rules)
    _check_budget(instance, rules, cheapest)
    _check_new(restricted, rules)
    _check_overflow(instance, rules, fits)
    if rules.max_moves is not None:
        _check_moves(restricted, rules, rules.max_moves, cheapest)


def _check_numbers(instance: Instance, rules: Rules) -> None:
    if rules.budget is not None and not rules.budget >= 0:
        raise GapError(msg("The budget ceiling must be 0 or more."))
    if rules.max_moves is not None and rules.max_moves < 0:
        raise GapError(msg("The limit on moves must be 0 or more."))
    if rules.max_moves is not None and instance.today is None:
        raise GapError(msg("This area has no containers today, so there are no moves to limit."))
    if rules.max_new is not None and rules.max_new < 0:
        raise GapError(msg("The limit on new containers must be 0 or more."))
    if rules.max_overflow is not None and not 0 <= rules.max_overflow <= 1:
        raise GapError(msg("The limit on overflow is a share from 0 to 1, such as 0.05 for 5%."))
    if not all(0 <= space < np.inf for space in rules.space_m2.values()):
        raise GapError(msg("The space at a site must be 0 m² or more."))
    if not rules.allowed_bins(instance).any():
        raise GapError(msg("Allow at least one bin type."))


def _check_sites(instance: Instance, rules: Rules, fits: Bools) -> None:
    if both := sorted((rules.required | rules.kept) & rules.forbidden):
        raise GapError(
            plural(
                "Site {sites} is required, but it is also forbidden or in a no-go zone.",
                "{count} sites are required, but also forbidden or in a no-go zone: {sites}.",
                len(both),
                sites=first_few(both, _SITES_NAMED),
            )
        )
    smallest_m2 = instance.bins.space_m2[rules.allowed_bins(instance)].min()
    for row in np.flatnonzero(rules.required_sites(instance) & ~fits.any(axis=1)):
        raise GapError(
            msg(
                "Site {site} is required, but it has {space:g} m² and the smallest allowed bin "
                "needs {needed:g} m².",
                site=instance.sites.ids[row],
                space=instance.sites.space_m2[row],
                needed=smallest_m2,
            )
        )
    if not fits.any():
        raise GapError(
            msg(
                "No site can take a bin: the smallest allowed bin needs {needed:g} m², and the "
                "largest site that is not forbidden has {space:g} m².",
                needed=smallest_m2,
                space=instance.sites.space_m2.max(),
            )
        )


def _check_kept(instance: Instance, rules: Rules) -> None:
    staying = Plan(rules.least_counts(instance))
    for row in instance.crowded_sites(staying):
        raise GapError(instance.lack_of_space(staying, row))
    for row, column in np.argwhere(staying.counts * ~rules.allowed_bins(instance)):
        raise GapError(
            msg(
                "Site {site} is kept, but its bin type {name} is not allowed.",
                site=instance.sites.ids[row],
                name=instance.bins.names[column],
            )
        )


def _check_new(instance: Instance, rules: Rules) -> None:
    if rules.max_new is None:
        return
    allowed = rules.allowed_bins(instance)
    owned = int(instance.today.counts[:, allowed].sum()) if instance.today else 0
    least = np.maximum(rules.least_counts(instance).sum(axis=1), rules.required_sites(instance))
    needed = max(int(least.sum()), 1)
    if needed > owned + rules.max_new:
        raise GapError(
            msg(
                "The rules leave too few containers: a plan needs {needed}, the city has {owned} "
                "of the allowed types, and may buy {limit}.",
                needed=needed,
                owned=owned,
                limit=rules.max_new,
            )
        )


def _check_overflow(instance: Instance, rules: Rules, fits: Bools) -> None:
    if rules.max_overflow is None:
        return
    usable = fits.any(axis=1) | (instance.neighbour_capacity_m3 > 0)
    served = np.unique(instance.pairs.generator[usable[instance.pairs.site]])
    most_m3 = float(instance.generators.waste_m3[served].sum())
    if most_m3 < rules.least_m3(instance):
        raise GapError(
            msg(
                "The limit on overflow is {limit:.2%}, but {share:.2%} of the waste has no usable "
                "site within the walking limit.",
                limit=rules.max_overflow,
                share=instance.overflow_share(most_m3),
            )
        )


def _check_budget(instance: Instance, rules: Rules, cheapest: Floats) -> None:
    if rules.budget is None:
        return
    required_cost = cheapest[rules.required_sites(instance)].sum()
    if required_cost > rules.budget + COST_TOLERANCE:
        raise GapError(
            plural(
                "The required site costs at least {cost:,.0f}, but the budget ceiling is "
                "{budget:,.0f}.",
                "The {count} required sites cost at least {cost:,.0f}, but the budget ceiling is "
                "{budget:,.0f}.",
                len(rules.required | rules.kept),
                cost=required_cost,
                budget=rules.budget,
            )
        )
    if cheapest.min() > rules.budget + COST_TOLERANCE:
        raise GapError(
            msg(
                "The budget ceiling of {budget:,.0f} buys no bin: the cheapest costs {cost:,.0f}.",
                budget=rules.budget,
                cost=cheapest.min(),
            )
        )


def _check_moves(instance: Instance, rules: Rules, max_moves: int, cheapest: Floats) -> None:
    assert instance.today is not None
    may_stay = instance.today.counts * rules.allowed_bins(instance)
    may_stay[instance.sites.space_m2 == 0] = 0
    banned = int(instance.today.counts.sum() - may_stay.sum())
    forced = banned + _crowded_out(instance, may_stay)
    if forced > max_moves:
        raise GapError(
            msg(
                "The rules on sites, zones, space and bin types make {forced} of today's "
                "containers leave their site, but the limit on moves is {limit}.",
                forced=forced,
                limit=max_moves,
            )
        )
    # A floor on the cost: the dearest bins leave, and each move may also close a site.
    free_moves = max_moves - banned
    each = np.sort(np.repeat(prices(instance).per_bin, may_stay.sum(axis=0)))
    staying = each[: max(len(each) - free_moves, 0)]
    held = may_stay.any(axis=1)
    least_cost = (
        staying.sum()
        + prices(instance).per_stop * max(int(held.sum()) - free_moves, 0)
        + cheapest[rules.required_sites(instance) & ~held].sum()
    )
    if rules.budget is not None and least_cost > rules.budget + COST_TOLERANCE:
        raise GapError(
            msg(
                "With the limit on moves at {limit}, {staying} of today's containers stay. With "
                "any required sites they cost at least {cost:,.0f}, but the budget ceiling is "
                "{budget:,.0f}.",
                limit=max_moves,
                staying=len(staying),
                cost=least_cost,
                budget=rules.budget,
            )
        )


def _crowded_out(instance: Instance, counts: Ints) -> int:
    """The fewest bins that must leave for the rest to fit: at each site, the largest go first."""
    excess_m2 = counts @ instance.bins.space_m2 - instance.sites.space_m2 - SPACE_TOLERANCE_M2
    leaving = 0
    for row in np.flatnonzero(excess_m2 > 0):
        freed_m2 = np.sort(np.repeat(instance.bins.space_m2, counts[row]))[::-1].cumsum()
        leaving += int(np.searchsorted(freed_m2, excess_m2[row])) + 1
    return leaving
