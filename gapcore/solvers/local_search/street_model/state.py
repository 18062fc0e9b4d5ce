"""The arrays that the incremental evaluator works on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapcore.model import Instance, Objective
from gapcore.model.arrays import Floats, Ints
from gapcore.model.street import expected_overflow
from gapcore.solvers.local_search.kernels import Records
from gapcore.solvers.local_search.street_model.mixes import MixTable

# The columns of `totals` and `change`. Waste is a share of all the waste, so WALK is in metres.
DISTANCE = 0  # the objective's measure of walking
WALK = 1
UNCOLLECTED = 2  # overflow, and the waste of homes with no bin in reach
COST = 3
MOVES = 4
BOUGHT = 5
UNSERVED = 6  # homes with no bin in reach, the larger counting more; 0 when all that can be are
SERVED = 7  # the waste that has a bin in reach
QUANTITIES = 8

# Expected overflow over capacity is tabulated by load over capacity.
CURVE_STEPS = 512
CURVE_END = 8

_CHOICE = np.dtype([("site", "u4"), ("metres", "f4")], align=True)
_CATCHMENT = np.dtype([("home", "u4"), ("metres", "f4"), ("choice", "u4")], align=True)
_MIX = np.dtype([(name, "f8") for name in ("capacity", "per_capacity", "cost", "moves")])
_HOME = np.dtype(
    [(name, "f8") for name in ("waste", "weight", "need")]
    + [(name, "u4") for name in ("first", "end", "nearest", "trial_nearest")]
    + [("stamp", "i8")],
    align=True,
)
_SITE = np.dtype(
    [(name, "f8") for name in ("load", "trial_load", "overflow", "trial_overflow", "background")]
    + [(name, "u4") for name in ("first", "end", "first_mix", "last_mix", "mix", "trial_mix")]
    + [("stamp", "i8")],
    align=True,
)
_TRIAL = np.dtype(
    [(name, "i8") for name in ("stamp", "sites", "homes", "pairs", "squared", "counts_bought")]
    + [("choice_m", "f8"), ("horizon_m", "f8")]  # no home is affected from beyond the horizon
    + [("totals", "f8", QUANTITIES), ("change", "f8", QUANTITIES)],
    align=True,
)


class StreetState(NamedTuple):
    """A plan's walks, loads and totals, and one trial change to it. Generators are "homes"."""

    choices: Records  # by home, then nearest first
    catchments: Records  # the same pairs by site, then nearest first
    mixes: Records
    counts: Ints  # [mix, bin type]
    curve: Floats
    # The rest changes with the plan.
    homes: Records
    sites: Records
    walk_m: NDArray[np.float32]  # by home; infinite with no bin in reach
    in_use: NDArray[np.uint8]  # by site: bit 0 in the plan, bit 1 in the trial
    surplus: Floats  # [0, type]: bins beyond those that the city owns; [1, type]: in the trial
    trial_sites: NDArray[np.uint32]
    trial_homes: NDArray[np.uint32]
    scratch: NDArray[np.uint32]
    trial: Records  # one record

    def copy(self) -> "StreetState":
        return StreetState(*self[:5], *(array.copy() for array in self[5:]))  # type: ignore[arg-type]


def empty_state(instance: Instance, table: MixTable, objective: Objective = "walk") -> StreetState:
    """Return the state in which no site is in use, not even the neighbours."""
    pairs, generators = instance.pairs, instance.generators
    total_m3 = instance.waste_m3 or 1.0
    lived_in = (generators.waste_m3 > 0) | (generators.residents > 0)
    useful = np.flatnonzero(table.usable[pairs.site] & lived_in[pairs.generator])
    home, site, metres = pairs.generator[useful], pairs.site[useful], pairs.metres[useful]
    by_home, by_site = np.argsort(home, kind="stable"), np.argsort(site, kind="stable")
    choices, catchments = np.zeros(len(useful), _CHOICE), np.zeros(len(useful), _CATCHMENT)
    choices["site"], choices["metres"] = site[by_home], metres[by_home]
    place = np.empty(len(useful), np.uint32)
    place[by_home] = np.arange(len(useful))
    catchments["home"], catchments["metres"] = home[by_site], metres[by_site]
    catchments["choice"] = place[by_site]

    homes = _with_ranges(np.zeros(len(generators), _HOME), home)
    homes["nearest"] = homes["end"]
    homes["waste"] = homes["weight"] = generators.waste_m3 / total_m3
    if objective == "paper":
        homes["weight"] = (generators.waste_m3 > 0) / len(generators)
    homes["need"] = (homes["waste"] + 0.1 / len(generators)) * (homes["end"] > homes["first"])

    # The last mix is empty, and is where every site begins.
    mixes = np.zeros(len(table.cost) + 1, _MIX)
    capacity = table.capacity_m3 / total_m3
    mixes["capacity"][:-1], mixes["cost"][:-1], mixes["moves"][:-1] = (
        capacity,
        table.cost,
        table.moves,
    )
    mixes["per_capacity"][:-1] = CURVE_STEPS / np.where(capacity > 0, capacity, np.inf)
    sites = _with_ranges(np.zeros(len(instance.sites), _SITE), site)
    sites["first_mix"], sites["last_mix"], sites["mix"] = table.first, table.last, len(mixes) - 1
    sites["background"] = instance.background_m3 / total_m3

    trial = np.zeros(1, _TRIAL)
    trial["squared"], trial["horizon_m"] = objective == "even", np.inf
    trial["choice_m"] = instance.assumptions.choice_m
    trial["totals"][0, [UNCOLLECTED, UNSERVED]] = 1.0, homes["need"].sum()
    trial["counts_bought"] = 1
    owned = instance.today.counts.sum(axis=0) if instance.today else np.zeros(len(instance.bins))
    return StreetState(
        choices,
        catchments,
        mixes,
        np.vstack((table.counts, np.zeros(len(instance.bins)))).astype(np.int32),
        _overflow_curve(instance.assumptions.load_variation),
        homes,
        sites,
        np.full(len(homes), np.inf, np.float32),
        np.zeros(len(sites), np.uint8),
        np.tile(-owned.astype(float), (2, 1)),
        np.zeros(len(sites), np.uint32),
        np.zeros(len(homes), np.uint32),
        np.zeros(len(sites) + 1, np.uint32),
        trial,
    )


def _with_ranges(records: Records, owner: Ints) -> Records:
    counts = np.bincount(owner, minlength=len(records))
    records["end"] = counts.cumsum()
    records["first"] = records["end"] - counts
    return records


def _overflow_curve(variation: float) -> Floats:
    fills = np.arange(CURVE_STEPS * CURVE_END + 1) / CURVE_STEPS
    return np.array([expected_overflow.py_func(fill, 1.0, variation)[0] for fill in fills.tolist()])
