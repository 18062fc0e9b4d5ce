"""A plan as CSV or GeoJSON. Both can be read back as plans."""

from gapcore.formats.csv import to_csv
from gapcore.model import Instance, Plan, ScoredPlan, assign
from gapcore.model.paper import site_costs
from gapcore.planning.bill import bill
from gapcore.planning.scenario import Scenario
from gapcore.reports.export.geojson import collection, feature
from gapcore.reports.export.records import located, plan_records, rounded


def plan_csv(instance: Instance, plan: Plan, language: str = "en") -> bytes:
    records = plan_records(instance, plan, language)
    if instance.model == "paper":  # programs rely on its columns
        records = records.without("place", *["fraction"] * (instance.fraction == "general"))
    return to_csv([column.key for column in records.columns], records.values(), language)


def plan_geojson(scenario: Scenario, chosen: ScoredPlan, language: str = "en") -> bytes:
    instance, plan = scenario.instance, chosen.plan
    figures = scenario.routed(plan).figures
    flows, costs = assign(instance, plan), site_costs(instance, plan)
    features = []
    for site, bins in instance.bins_from_plan(plan).items():
        row = instance.sites.row(site)
        where = located(instance, row, language)
        properties = {
            "site": site,
            "street": where["street"],
            "bins": bins,
            "count": sum(bins.values()),
            "capacity_m3": rounded(flows.capacity_m3[row]),
            "load_m3": rounded(flows.load_m3[row]),
            "cost": rounded(costs[row]),
        }
        if instance.model == "street":
            properties |= {
                "place": where["place"],
                "fraction": instance.fraction,
                "overflow_m3": rounded(flows.overflow_m3[row]),
                "overflow_chance": rounded(flows.overflow_chance[row]),
            }
        features.append(feature([[where["lon"], where["lat"]]], properties))
    totals = {
        **figures.to_json(),
        "waste_m3": instance.waste_m3,
        "share_collected": instance.share(figures.collected_m3),
        "still_to_spend": bill(instance, plan).total,
        "today": scenario.baseline.figures.to_json() if scenario.has_today else None,
    }
    return collection(scenario, features, totals, language)
