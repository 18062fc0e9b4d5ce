"""An instance: everything that a solver needs to know about an area, and what draws it."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model.arrays import Bools, Floats, Ints
from gapcore.model.bins import PAPER_BINS, SPACE_TOLERANCE_M2, Catalogue
from gapcore.model.plan import Plan

DEMANDS = {"low": 0.8, "normal": 1.0, "high": 1.2}
MAX_PAIRS = 5_000_000


@dataclass(frozen=True)
class Assumptions:
    litres_per_resident_day: float = 6.0
    days_between_collections: float = 2.0
    demand: float = 1.0
    max_walk_m: float = 300.0
    site_space_m2: float = 5.0
    opening_cost: float = 0.0

    def __post_init__(self) -> None:
        for what, value in (
            (msg("Litres per resident a day"), self.litres_per_resident_day),
            (msg("Days between collections"), self.days_between_collections),
            (msg("Demand"), self.demand),
            (msg("Walking limit (m)"), self.max_walk_m),
            (msg("Space per site (m²)"), self.site_space_m2),
        ):
            if not 0 < value < math.inf:
                raise GapError(msg("{what} must be above 0, not {x:g}.", what=what, x=value))
        if not 0 <= self.opening_cost < math.inf:
            raise GapError(msg("The opening cost must be 0 or more."))

    @property
    def waste_m3_per_resident(self) -> float:
        return self.litres_per_resident_day * self.days_between_collections * self.demand / 1000


@dataclass(frozen=True, eq=False)
class Generators:
    ids: tuple[str, ...]
    lon: Floats
    lat: Floats
    residents: Floats
    waste_m3: Floats

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Sites:
    ids: tuple[str, ...]
    lon: Floats
    lat: Floats
    space_m2: Floats
    street: tuple[str, ...]  # "" where unknown

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def rows(self) -> dict[str, int]:
        return {site: row for row, site in enumerate(self.ids)}

    def row(self, site: str) -> int:
        if site not in self.rows:
            raise GapError(msg("This area has no site called {site}.", site=site))
        return self.rows[site]


@dataclass(frozen=True, eq=False)
class Pairs:
    """Generator rows, site rows and the walks between them, in nearest-first order."""

    generator: Ints
    site: Ints
    metres: Floats

    @classmethod
    def ordered(cls, generator: Any, site: Any, metres: Any) -> "Pairs":
        order = np.lexsort((site, generator, metres))
        return cls(
            np.asarray(generator, dtype=np.int32)[order],
            np.asarray(site, dtype=np.int32)[order],
            np.asarray(metres, dtype=np.float64)[order],
        )

    def __len__(self) -> int:
        return len(self.metres)

    def within(self, limit_m: float) -> "Pairs":
        end = np.searchsorted(self.metres, limit_m, side="right")
        return Pairs(self.generator[:end], self.site[:end], self.metres[:end])


@dataclass(frozen=True, eq=False)
class Streets:
    """Pieces of street, for drawing only."""

    lines: tuple[Floats, ...]  # each an array of (lon, lat) rows
    generator: Ints  # the row of the generator that lives along the piece, or -1
    cut_off: Bools  # not joined to the area's main network


@dataclass(frozen=True, eq=False)
class Homes:
    """The doors or buildings behind the generators, for drawing only."""

    lon: Floats
    lat: Floats
    generator: Ints


@dataclass(frozen=True)
class Note:
    """Where a figure comes from, or (as a warning) why it should be doubted."""

    message: Message
    warning: bool = False


@dataclass(frozen=True, eq=False)
class Instance:
    generators: Generators
    sites: Sites
    distances: Pairs  # every pair that was measured, which may go past the walking limit
    bins: Catalogue = PAPER_BINS
    today: Plan | None = None
    assumptions: Assumptions = Assumptions()
    reach_m: float = 300.0  # how far `distances` is complete: the highest usable walking limit
    name: str = ""
    boundary: Mapping[str, Any] | None = None  # a GeoJSON geometry
    streets: Streets | None = None
    homes: Homes | None = None
    notes: tuple[Note, ...] = ()
    credits: tuple[str, ...] = ()
    schematic: bool = False  # made-up streets, to be labelled wherever they show

    @cached_property
    def pairs(self) -> Pairs:
        """The pairs within the walking limit."""
        return self.distances.within(self.assumptions.max_walk_m)

    @cached_property
    def reachable(self) -> Bools:
        """Which generators have a site within the walking limit."""
        return np.bincount(self.pairs.generator, minlength=len(self.generators)) > 0

    @cached_property
    def waste_m3(self) -> float:
        return float(self.generators.waste_m3.sum())

    @property
    def reachable_m3(self) -> float:
        return float(self.generators.waste_m3[self.reachable].sum())

    @property
    def residents(self) -> float:
        return float(self.generators.residents.sum())

    @property
    def today_bin_types(self) -> tuple[str, ...]:
        if self.today is None:
            return ()
        in_use = self.today.counts.any(axis=0)
        return tuple(self.bins.names[column] for column in np.flatnonzero(in_use))

    @cached_property
    def fingerprint(self) -> str:
        """Changes with anything that could change a front."""
        pairs, sites, digest = self.pairs, self.sites, hashlib.sha256()
        walks = (pairs.generator, pairs.site, pairs.metres)
        for array in (*walks, self.generators.waste_m3, sites.space_m2, sites.lon, sites.lat):
            # Rounded: an area that was just built must match the same area read from its files.
            digest.update(np.round(array, 9).tobytes())
        today = self.today and self.bins_from_plan(self.today)
        bins = [[kind.name, *map(float, astuple(kind)[1:])] for kind in self.bins]
        digest.update(
            repr((sites.ids, bins, [*map(float, astuple(self.assumptions))], today)).encode()
        )
        return digest.hexdigest()

    def share(self, collected_m3: float) -> float:
        """The part of all the waste, that of homes out of reach included."""
        return min(collected_m3 / self.waste_m3, 1.0) if self.waste_m3 else 1.0

    def plan_from_bins(self, bins: Mapping[str, Mapping[str, int]]) -> Plan:
        """The plan for `{site: {bin type: count}}`."""
        counts = np.zeros((len(self.sites), len(self.bins)), dtype=np.int32)
        for site, held in bins.items():
            for name, count in held.items():
                counts[self.sites.row(site), self.bins.index(name)] += count
        return Plan(counts)

    def bins_from_plan(self, plan: Plan) -> dict[str, dict[str, int]]:
        bins: dict[str, dict[str, int]] = {}
        for row, column in np.argwhere(plan.counts).tolist():
            held = bins.setdefault(self.sites.ids[row], {})
            held[self.bins.names[column]] = int(plan.counts[row, column])
        return bins

    def crowded_sites(self, plan: Plan) -> list[int]:
        """The rows of the sites that lack room for their bins."""
        needed_m2 = plan.counts @ self.bins.space_m2
        return np.flatnonzero(needed_m2 > self.sites.space_m2 + SPACE_TOLERANCE_M2).tolist()

    def lack_of_space(self, plan: Plan, row: int) -> Message:
        return msg(
            "The bins at site {site} need {needed:g} m², but it has {space:g} m².",
            site=self.sites.ids[row],
            needed=plan.counts[row] @ self.bins.space_m2,
            space=self.sites.space_m2[row],
        )

    def check_fits(self, plan: Plan) -> None:
        for row in self.crowded_sites(plan):
            raise GapError(self.lack_of_space(plan, row))

    def adjusted(self, assumptions: Assumptions, bins: Catalogue | None = None) -> "Instance":
        """The same area under other assumptions, or with another catalogue.

        A site with a size of its own keeps it, and every site keeps room for what it holds today.
        """
        if assumptions.max_walk_m > self.reach_m:
            raise GapError(
                msg(
                    "Walks in this area were measured up to {reach:,.0f} m. Build it again to "
                    "use a limit of {limit:,.0f} m.",
                    reach=self.reach_m,
                    limit=assumptions.max_walk_m,
                )
            )
        scale = assumptions.waste_m3_per_resident / self.assumptions.waste_m3_per_resident
        changed = replace(
            self,
            generators=replace(self.generators, waste_m3=self.generators.waste_m3 * scale),
            assumptions=assumptions,
            bins=bins or self.bins,
        )
        if self.today is not None:
            changed = replace(
                changed, today=changed.plan_from_bins(self.bins_from_plan(self.today))
            )
        standard = np.maximum(self.assumptions.site_space_m2, self._space_used_today_m2())
        space = np.where(
            np.isclose(self.sites.space_m2, standard),
            assumptions.site_space_m2,
            self.sites.space_m2,
        )
        space = np.maximum(space, changed._space_used_today_m2())
        return replace(changed, sites=replace(self.sites, space_m2=space))

    def _space_used_today_m2(self) -> Floats:
        if self.today is None:
            return np.zeros(len(self.sites))
        return self.today.counts @ self.bins.space_m2
