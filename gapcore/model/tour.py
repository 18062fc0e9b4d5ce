"""An estimate of the truck's tour, quick enough to score every plan of a search."""

import math

import numpy as np

from gapcore.model.ground import xy_m
from gapcore.model.instance import Instance
from gapcore.model.plan import Plan


def estimated_route_m(instance: Instance, plan: Plan) -> float:
    """The Beardwood-Halton-Hammersley length of a tour through the stops, on a street grid."""
    used, sites = plan.used, instance.sites
    if used.sum() < 2:
        return 0.0
    variances = np.linalg.eigvalsh(np.cov(xy_m(instance, sites.lon[used], sites.lat[used]).T))
    area_m2 = 12 * math.sqrt(max(variances.prod(), 0.0))
    return 0.92 * math.sqrt(used.sum() * area_m2)
