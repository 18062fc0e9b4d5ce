from dataclasses import replace

import pytest

from gapcore.model import Assumptions, ScoredPlan
from gapcore.planning.scenario import Scenario
from tests.support.instances import town

TRAPS = ("=1+1", "<script>alert(1)</script>", 'Ñandú; "2", 3')


@pytest.fixture
def scenario():
    """The made-up town, with street names that must stay text."""
    area = town().adjusted(Assumptions(opening_cost=50))
    sites = replace(area.sites, street=(*area.sites.street[:-3], *TRAPS))
    credits = ("© OpenStreetMap contributors",)
    return Scenario(replace(area, sites=sites, name=TRAPS[1], credits=credits))


@pytest.fixture
def chosen(scenario):
    kept = {f"s{k}": {"j3": 1} for k in range(1, 6)}
    bins = {**kept, "s32": {"j3": 1, "j1": 2}, "s33": {"j3": 1}, "s34": {"j2": 1}}
    return ScoredPlan.of(scenario.instance, scenario.instance.plan_from_bins(bins))
