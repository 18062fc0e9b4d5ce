"""An instance: everything that a solver needs to know about an area, and what draws it."""

import hashlib
from collections.abc import Mapping
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model.arrays import Bools, Floats
from gapcore.model.assumptions import Assumptions
from gapcore.model.bins import PAPER_BINS, SPACE_TOLERANCE_M2, Catalogue
from gapcore.model.places import (
    Container,
    Generators,
    Homes,
    Neighbours,
    OtherContainer,
    Pairs,
    Sites,
    Streets,
)
from gapcore.model.plan import Plan
from gapcore.model.roads import Roads

ModelName = Literal["paper", "street"]
MAX_PAIRS = 5_000_000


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
    assumptions: Assumptions = field(default_factory=Assumptions)
    reach_m: float = 300.0  # how far `distances` is complete: the highest usable walking limit
    name: str = ""
    boundary: Mapping[str, Any] | None = None  # a GeoJSON geometry
    streets: Streets | None = None
    homes: Homes | None = None
    notes: tuple[Note, ...] = ()
    credits: tuple[str, ...] = ()
    schematic: bool = False  # made-up streets, to be labelled wherever they show
    model: ModelName = "paper"
    neighbours: Neighbours = field(default_factory=Neighbours)
    roads: Roads | None = None
    equipment: str = ""  # the profile that gave the catalogue and the truck's assumptions
    currency: str = ""  # a label only
    fraction: str = "general"
    containers: tuple[Container, ...] = ()  # those of today's that the city has identifiers for
    other_containers: tuple[OtherContainer, ...] = ()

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
        """The area's own residents, without the people across its edge."""
        return float(self.generators.residents[~self.generators.outside].sum())

    @cached_property
    def neighbour_capacity_m3(self) -> Floats:
        """By site: 0 except at neighbours."""
        return self._by_site(self.neighbours.capacity_m3)

    @cached_property
    def background_m3(self) -> Floats:
        """By site: 0 except at neighbours."""
        return self._by_site(self.neighbours.background_m3)

    @cached_property
    def neighbour_room_m3(self) -> Floats:
        """By site: the room that a neighbour has left for this instance's waste."""
        return np.maximum(self.neighbour_capacity_m3 - self.background_m3, 0.0)

    def _by_site(self, amounts: Floats) -> Floats:
        by_site = np.zeros(len(self.sites))
        by_site[self.neighbours.site] = amounts
        return by_site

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
        edge = (self.neighbour_capacity_m3, self.background_m3, self.generators.outside * 1)
        places = (self.generators.waste_m3, sites.space_m2, sites.lon, sites.lat)
        for array in (*walks, *edge, *places):
            # Rounded: an area that was just built must match the same area read from its files.
            digest.update(np.round(array, 9).tobytes())
        today = self.today and self.bins_from_plan(self.today)
        bins = [[kind.name, *map(float, astuple(kind)[1:])] for kind in self.bins]
        digest.update(
            repr((sites.ids, bins, [*map(float, astuple(self.assumptions))], today)).encode()
        )
        digest.update(repr((self.model, self.roads and self.roads.fingerprint)).encode())
        return digest.hexdigest()

    def share(self, collected_m3: float) -> float:
        """The part of all the waste, that of homes out of reach included."""
        return min(collected_m3 / self.waste_m3, 1.0) if self.waste_m3 else 1.0

    def overflow_share(self, collected_m3: float) -> float:
        """The part of all the waste that is not collected, for lack of room or of a site."""
        return 1.0 - self.share(collected_m3)

    def under(self, model: ModelName | None) -> "Instance":
        """The same area, scored by another model; by its own if that is None."""
        return self if model in (None, self.model) else replace(self, model=model or self.model)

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
            neighbours=replace(
                self.neighbours, background_m3=self.neighbours.background_m3 * scale
            ),
            assumptions=assumptions,
            bins=bins or self.bins,
        )
        if self.today is not None:
            changed = replace(
                changed, today=changed.plan_from_bins(self.bins_from_plan(self.today))
            )
        standard = np.maximum(self.assumptions.site_space_m2, self._space_used_today_m2())
        space = np.where(
            np.isclose(self.sites.space_m2, standard) & ~self.sites.listed,
            assumptions.site_space_m2,
            self.sites.space_m2,
        )
        space = np.maximum(space, changed._space_used_today_m2())
        return replace(changed, sites=replace(self.sites, space_m2=space))

    def _space_used_today_m2(self) -> Floats:
        if self.today is None:
            return np.zeros(len(self.sites))
        return self.today.counts @ self.bins.space_m2
