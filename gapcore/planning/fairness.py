"""Who walks how far, and who walks further than before."""

from dataclasses import dataclass, replace

import numpy as np

from gapcore.messages import Message
from gapcore.model import Flows, Instance
from gapcore.model.arrays import Bools, Floats
from gapcore.readers import fractions

NOTICEABLE_M = 1.0


@dataclass(frozen=True)
class Walks:
    """Of the area's own residents."""

    residents_by_band: tuple[float, ...]  # up to each edge, then beyond the walking norm
    unserved: float
    percentile_90_m: float  # among the residents who are served
    longest_m: float


@dataclass(frozen=True, eq=False)
class Shift:
    """Which generators are worse or better off. Losing service is worse, whatever the walk."""

    worse: Bools
    better: Bools
    service_changed: Bools
    longer_m: Floats


def fraction_of(instance: Instance) -> fractions.Fraction:
    """Return the instance's fraction. One that is not known gets general waste's figures."""
    if instance.fraction in fractions.NAMES:
        return fractions.fraction(instance.fraction)
    general = fractions.fraction(fractions.GENERAL)
    return replace(general, title=Message("{name}", {"name": instance.fraction}))


def band_edges_m(instance: Instance) -> tuple[float, float, float]:
    """Return the fraction's walking norm, in thirds."""
    norm_m = fraction_of(instance).walk_norm_m
    return round(norm_m / 3, -1), round(2 * norm_m / 3, -1), norm_m


def residents_on(instance: Instance, flows: Flows) -> Floats:
    """The residents behind each flow: a generator's people divide as its waste does."""
    generators = instance.generators
    share = flows.waste_m3 / generators.waste_m3[flows.generator]
    return share * generators.residents[flows.generator]


def walks(instance: Instance, flows: Flows) -> Walks:
    own = ~instance.generators.outside
    rows = own[flows.generator]
    residents, metres = residents_on(instance, flows)[rows], flows.metres[rows]
    bands = tuple(np.bincount(band_of(instance, metres), residents, 4).tolist())
    unserved = float(_unserved_share(instance, flows)[own] @ instance.generators.residents[own])
    if not residents.sum():
        return Walks(bands, unserved, 0.0, 0.0)
    percentile = np.quantile(metres, 0.9, weights=residents, method="inverted_cdf")
    return Walks(bands, unserved, float(percentile), float(metres.max()))


def band_of(instance: Instance, walk_m: Floats) -> np.ndarray:
    return np.searchsorted(band_edges_m(instance), walk_m, side="left")


def shift(instance: Instance, before: Flows, after: Flows) -> Shift:
    lost = _unserved_share(instance, after) - _unserved_share(instance, before)
    longer_m = np.nan_to_num(after.walk_m - before.walk_m)
    same_service = np.abs(lost) < 1e-6
    return Shift(
        worse=np.where(same_service, longer_m > NOTICEABLE_M, lost > 0),
        better=np.where(same_service, longer_m < -NOTICEABLE_M, lost < 0),
        service_changed=~same_service,
        longer_m=longer_m,
    )


def _unserved_share(instance: Instance, flows: Flows) -> Floats:
    waste_m3 = instance.generators.waste_m3
    return flows.uncollected_m3 / np.where(waste_m3 > 0, waste_m3, 1.0)
