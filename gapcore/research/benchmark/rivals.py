"""Other tools on one question: where should a budget's worth of one bin type stand?"""

import warnings

import numpy as np

from gapcore.model import Instance, Plan, Rules
from gapcore.research.benchmark.fronts import SHARE
from gapcore.solvers import Problem
from gapcore.solvers.exact.model import IntegerModel


def plain_highs(instance: Instance, bin_name: str, budget: float, seconds: float) -> Plan | None:
    model = IntegerModel(Problem(instance, Rules(bins=(bin_name,))))
    least_m3 = SHARE * instance.waste_m3
    answer = model.minimise("distance", {"cost": budget, "waste": -least_m3}, seconds)
    return answer.plan if answer else None


def spopt_p_median(instance: Instance, bin_name: str, budget: float, seconds: float) -> Plan | None:
    """The capacitated p-median on HiGHS: one bin a site, and one site a generator."""
    import pulp  # development dependencies
    from spopt.locate import PMedian

    column, pairs = instance.bins.index(bin_name), instance.pairs
    kind = instance.bins.types[column]
    # spopt takes a full matrix, so a pair out of reach gets a walk that no plan would choose.
    shape = len(instance.generators), len(instance.sites)
    metres = np.full(shape, 100 * instance.assumptions.max_walk_m)
    metres[pairs.generator, pairs.site] = pairs.metres
    roomy = np.flatnonzero(instance.sites.space_m2 >= kind.space_m2)
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            model = PMedian.from_cost_matrix(
                metres[:, roomy],
                instance.generators.waste_m3,
                p_facilities=int(budget // kind.cost),
                facility_capacities=np.full(len(roomy), kind.capacity_m3),
            )
            model.solve(pulp.HiGHS(msg=False, timeLimit=seconds), results=False)
    except RuntimeError:  # how spopt says that it has no plan
        return None
    counts = np.zeros((len(instance.sites), len(instance.bins)))
    counts[roomy, column] = [round(chosen.value() or 0) for chosen in model.fac_vars]
    return Plan(counts)


RIVALS = {"spopt": spopt_p_median, "HiGHS": plain_highs}
