"""Everything that an official can set, as one value: a front belongs to the settings it had."""

from dataclasses import dataclass, field, fields, replace

import numpy as np
import shapely

from gapcore.model import Assumptions, Catalogue, Instance, Rules
from gapcore.solvers import DEFAULT_METHOD, Options

Zone = tuple[tuple[float, float], ...]  # the (lon, lat) corners of a no-go zone


@dataclass(frozen=True)
class Settings:
    assumptions: Assumptions
    bins: Catalogue
    today_type_only: bool = False
    required: frozenset[str] = frozenset()
    forbidden: frozenset[str] = frozenset()
    space_m2: frozenset[tuple[str, float]] = frozenset()
    zones: tuple[Zone, ...] = ()
    budget: float | None = None
    max_moves: int | None = None
    method: str = DEFAULT_METHOD
    options: Options = field(default_factory=Options)

    @classmethod
    def of(cls, area: Instance) -> "Settings":
        return cls(area.assumptions, area.bins)

    def for_area(self, old: Instance, new: Instance) -> "Settings":
        """For another area: what the user changed comes along, and the rules stay behind."""
        changed = {
            name: getattr(self.assumptions, name)
            for name in (entry.name for entry in fields(Assumptions))
            if getattr(self.assumptions, name) != getattr(old.assumptions, name)
        }
        assumptions = replace(new.assumptions, **changed)
        return Settings(
            replace(assumptions, max_walk_m=min(assumptions.max_walk_m, new.reach_m)),
            new.bins if self.bins == old.bins else self.bins,
            today_type_only=self.today_type_only and new.today is not None,
            method=self.method,
            options=self.options,
        )

    @property
    def rule_count(self) -> int:
        lists = (self.required, self.forbidden, self.space_m2, self.zones)
        return sum(map(len, lists)) + (self.budget is not None) + (self.max_moves is not None)

    def without_rules(self) -> "Settings":
        plain = Settings(self.assumptions, self.bins, self.today_type_only)
        return replace(plain, method=self.method, options=self.options)

    def with_site_rule(self, site: str, *, required: bool, forbidden: bool) -> "Settings":
        return replace(
            self,
            required=self.required | {site} if required else self.required - {site},
            forbidden=self.forbidden | {site} if forbidden else self.forbidden - {site},
        )

    def with_site_space(self, site: str, space_m2: float | None) -> "Settings":
        others = frozenset(entry for entry in self.space_m2 if entry[0] != site)
        return replace(self, space_m2=others if space_m2 is None else others | {(site, space_m2)})

    def instance(self, area: Instance) -> Instance:
        """A type in use today stays known after leaving the catalogue, to score today's layout."""
        listed = {name.casefold() for name in self.bins.names}
        retired = tuple(
            kind
            for kind in area.bins
            if kind.name in area.today_bin_types and kind.name.casefold() not in listed
        )
        return area.adjusted(self.assumptions, Catalogue(self.bins.types + retired))

    def rules(self, instance: Instance) -> Rules:
        allowed = self.bins.names
        if self.today_type_only and instance.today_bin_types:
            allowed = instance.today_bin_types
        sites = instance.sites
        zoned = np.zeros(len(sites), dtype=bool)
        for zone in self.zones:
            outline = shapely.make_valid(shapely.Polygon(zone))
            zoned |= shapely.intersects_xy(outline, sites.lon, sites.lat)
        return Rules(
            bins=None if allowed == instance.bins.names else allowed,
            required=self.required,
            forbidden=self.forbidden | {sites.ids[row] for row in np.flatnonzero(zoned)},
            space_m2=dict(self.space_m2),
            budget=self.budget,
            max_moves=self.max_moves,
        )
