"""Who walks how far, and who walks further than before."""

from dataclasses import dataclass

import numpy as np

from gapcore.model import Flows, Instance
from gapcore.model.arrays import Bools, Floats

BAND_EDGES_M = (50.0, 100.0, 150.0)
NOTICEABLE_M = 1.0


@dataclass(frozen=True)
class Walks:
    residents_by_band: tuple[float, ...]  # up to each edge, then beyond the last
    unserved: float
    percentile_90_m: float  # among the residents who are served
    longest_m: float


@dataclass(frozen=True, eq=False)
class Shift:
    """Which generators are worse or better off. Losing service is worse, whatever the walk."""

    worse: Bools
    better: Bools


def residents_on(instance: Instance, flows: Flows) -> Floats:
    """The residents behind each flow: a generator's people divide as its waste does."""
    generators = instance.generators
    share = flows.waste_m3 / generators.waste_m3[flows.generator]
    return share * generators.residents[flows.generator]


def walks(instance: Instance, flows: Flows) -> Walks:
    residents = residents_on(instance, flows)
    bands = np.bincount(band_of(flows.metres), residents, len(BAND_EDGES_M) + 1)
    unserved = float(_unserved_share(instance, flows) @ instance.generators.residents)
    if not residents.sum():
        return Walks(tuple(bands.tolist()), unserved, 0.0, 0.0)
    percentile = np.quantile(flows.metres, 0.9, weights=residents, method="inverted_cdf")
    return Walks(tuple(bands.tolist()), unserved, float(percentile), float(flows.metres.max()))


def band_of(walk_m: Floats) -> np.ndarray:
    return np.searchsorted(BAND_EDGES_M, walk_m, side="left")


def shift(instance: Instance, before: Flows, after: Flows) -> Shift:
    lost = _unserved_share(instance, after) - _unserved_share(instance, before)
    longer_m = np.nan_to_num(after.walk_m - before.walk_m)
    same_service = np.abs(lost) < 1e-6
    return Shift(
        worse=np.where(same_service, longer_m > NOTICEABLE_M, lost > 0),
        better=np.where(same_service, longer_m < -NOTICEABLE_M, lost < 0),
    )


def _unserved_share(instance: Instance, flows: Flows) -> Floats:
    waste_m3 = instance.generators.waste_m3
    return flows.uncollected_m3 / np.where(waste_m3 > 0, waste_m3, 1.0)
