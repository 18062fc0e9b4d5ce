"""The rule "only beside a general-waste container", which keeps recycling points together."""

from dataclasses import replace

import numpy as np

from gapcore.model import Instance, Rules
from gapcore.model.ground import xy_m

BESIDE_M = 20.0  # assumed: a site this near, in a straight line, is the same recycling point


def has_general(instance: Instance) -> bool:
    """Whether another fraction is being planned, and general-waste containers are known."""
    return any(each.fraction == "general" for each in instance.other_containers)


def sites_apart(instance: Instance) -> frozenset[str]:
    """Return the area's sites that have no general-waste container beside them."""
    general = [each for each in instance.other_containers if each.fraction == "general"]
    if not general:
        return frozenset()
    from scipy.spatial import KDTree  # slow to import, and general waste never gets here

    sites = instance.sites
    lon, lat = np.array([(each.lon, each.lat) for each in general]).T
    metres, _ = KDTree(xy_m(instance, lon, lat)).query(xy_m(instance, sites.lon, sites.lat))
    apart = metres > BESIDE_M
    apart[instance.neighbours.site] = False
    return frozenset(sites.ids[row] for row in np.flatnonzero(apart)) - {c.site for c in general}


def only_beside_general(instance: Instance, rules: Rules) -> Rules:
    """Return the rules with the sites apart forbidden.

    Containers that the rules keep in place, or whose moves they limit, may stay where they are.
    Such a site gets just the space that they take.
    """
    apart, staying = sites_apart(instance), {}
    if instance.today is not None:
        used_m2 = instance.today.counts @ instance.bins.space_m2
        held = {site: float(used_m2[instance.sites.row(site)]) for site in apart}
        staying = {
            site: min(space, rules.space_m2.get(site, space))
            for site, space in held.items()
            if space and (rules.max_moves is not None or site in rules.kept)
        }
    return replace(
        rules,
        forbidden=rules.forbidden | (apart - staying.keys()),
        space_m2={**rules.space_m2, **staying},
    )
