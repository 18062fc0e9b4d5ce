"""A plan as CSV or GeoJSON. Both can be read back as plans."""

from dataclasses import asdict

import numpy as np

from gapcore.formats.csv import to_csv
from gapcore.model import Instance, Plan, ScoredPlan, assign
from gapcore.model.paper import site_costs
from gapcore.planning.scenario import Scenario
from gapcore.reports.export.geojson import collection, feature, position

_HEADER = ("site", "street", "lon", "lat", "bin", "count", "capacity_m3", "load_m3", "cost")


def plan_csv(instance: Instance, plan: Plan, language: str = "en") -> bytes:
    """A row for each bin type at each site. Every column of amounts adds up to the plan's total.

    A site's load is shared by capacity, and its opening cost is in its first row.
    """
    flows, sites, rows = assign(instance, plan), instance.sites, []
    for row in np.flatnonzero(plan.used).tolist():
        opening_cost = instance.assumptions.opening_cost
        fill = flows.load_m3[row] / flows.capacity_m3[row]
        for kind, count in zip(instance.bins, plan.counts[row].tolist(), strict=True):
            if count:
                capacity_m3 = count * kind.capacity_m3
                amounts = (capacity_m3, capacity_m3 * fill, count * kind.cost + opening_cost)
                where = (sites.ids[row], sites.street[row], *position(instance, row))
                rows.append([*where, kind.name, count, *map(_tidy, amounts)])
                opening_cost = 0.0
    return to_csv(_HEADER, rows, language)


def plan_geojson(scenario: Scenario, chosen: ScoredPlan, language: str = "en") -> bytes:
    instance = scenario.instance
    flows, costs = assign(instance, chosen.plan), site_costs(instance, chosen.plan)
    features = []
    for site, bins in instance.bins_from_plan(chosen.plan).items():
        row = instance.sites.row(site)
        properties = {
            "site": site,
            "street": instance.sites.street[row],
            "bins": bins,
            "count": sum(bins.values()),
            "capacity_m3": _tidy(flows.capacity_m3[row]),
            "load_m3": _tidy(flows.load_m3[row]),
            "cost": _tidy(costs[row]),
        }
        features.append(feature([position(instance, row)], properties))
    totals = {
        **asdict(chosen.figures),
        "waste_m3": instance.waste_m3,
        "share_collected": instance.share(chosen.figures.collected_m3),
        "today": asdict(scenario.baseline.figures) if scenario.has_today else None,
    }
    return collection(scenario, features, totals, language)


def _tidy(amount: float) -> float:
    rounded = round(float(amount), 4)
    return int(rounded) if rounded.is_integer() else rounded
