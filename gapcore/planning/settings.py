"""Everything that an official can set, as one value: a front belongs to the settings it had."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import shapely

from gapcore.areas import equipment
from gapcore.model import Assumptions, Catalogue, Instance, ModelName, Objective, Rules
from gapcore.planning.beside import only_beside_general
from gapcore.planning.fill import litres_for_fill, mean_fill
from gapcore.planning.scenario import Scenario
from gapcore.planning.tasks import TaskName, task_limits, task_of
from gapcore.solvers import DEFAULT_METHOD, Options

Zone = tuple[tuple[float, float], ...]  # the (lon, lat) corners of a no-go zone
SiteRule = Literal["kept", "required", "forbidden"]

_SITE_RULES = ("kept", "required", "forbidden")
_CHOICES = ("currency", "bins", "today_type_only", "objective")
_RULES = (*_SITE_RULES, "space_m2", "zones", "beside_general", "budget", "max_overflow")
_OF_THE_FRACTION = ("litres_per_resident_day", "days_between_collections", "max_walk_m")
# These describe the place and its people, so they outlive a change of equipment.
_OF_THE_PLACE = (*_OF_THE_FRACTION, "demand", "site_space_m2", "choice_m", "load_variation")


@dataclass(frozen=True)
class Settings:
    assumptions: Assumptions
    bins: Catalogue
    today_type_only: bool = False
    model: ModelName = "paper"
    equipment: str = ""  # a profile's key; empty for the paper's catalogue, or the city's own
    currency: str = ""
    objective: Objective = "walk"
    kept: frozenset[str] = frozenset()
    required: frozenset[str] = frozenset()
    forbidden: frozenset[str] = frozenset()
    space_m2: frozenset[tuple[str, float]] = frozenset()
    zones: tuple[Zone, ...] = ()
    beside_general: bool = False
    budget: float | None = None
    max_moves: int | None = None
    max_new: int | None = None
    max_overflow: float | None = None
    method: str = DEFAULT_METHOD
    options: Options = field(default_factory=Options)

    @classmethod
    def of(cls, area: Instance) -> "Settings":
        """Return what the dashboard opens on: the street model, with today's bin types."""
        return cls.defaults(area, "street", equipment.suggested_profile(area) or area.equipment)

    @classmethod
    def defaults(cls, area: Instance, model: ModelName, profile: str) -> "Settings":
        """Return an area's settings under a model and a profile, with nothing changed."""
        base = _equipped(area, profile)
        return cls(
            base.assumptions,
            base.bins,
            today_type_only=model == "street" and base.today is not None,
            model=model,
            equipment=profile,
            currency=base.currency,
        )

    def scenario(self, area: Instance) -> Scenario:
        instance = self.instance(area)
        rules = self.rules(instance)
        # Such a task is bounded by its number of containers, so it needs no budget.
        budget = None if self.task == "redesign" else np.inf
        return Scenario(instance, rules, self.objective, budget)

    def instance(self, area: Instance) -> Instance:
        """A type in use today stays known after leaving the catalogue, to score today's layout."""
        base = _equipped(area, self.equipment)
        listed = {name.casefold() for name in self.bins.names}
        retired = tuple(
            kind
            for kind in base.bins
            if kind.name in base.today_bin_types and kind.name.casefold() not in listed
        )
        adjusted = base.adjusted(self.assumptions, Catalogue(self.bins.types + retired))
        return replace(adjusted, model=self.model, currency=self.currency)

    def rules(self, instance: Instance) -> Rules:
        allowed = self.bins.names
        if self.today_type_only and instance.today_bin_types:
            allowed = instance.today_bin_types
        sites = instance.sites
        zoned = np.zeros(len(sites), dtype=bool)
        for zone in self.zones:
            outline = shapely.make_valid(shapely.Polygon(zone))
            zoned |= shapely.intersects_xy(outline, sites.lon, sites.lat)
        zoned[instance.neighbours.site] = False
        rules = Rules(
            bins=None if allowed == instance.bins.names else allowed,
            required=self.required,
            forbidden=self.forbidden | {sites.ids[row] for row in np.flatnonzero(zoned)},
            space_m2=dict(self.space_m2),
            budget=self.budget,
            max_moves=None if instance.today is None else self.max_moves,
            max_new=self.max_new,
            max_overflow=self.max_overflow,
            kept=self.kept,
        )
        return only_beside_general(instance, rules) if self.beside_general else rules

    def with_model(self, area: Instance, model: ModelName) -> "Settings":
        """Return the settings under a model, with the catalogue that goes with it."""
        if model == self.model:
            return self
        return self._rebased(area, model, "" if model == "paper" else Settings.of(area).equipment)

    def with_equipment(self, area: Instance, profile: str | None) -> "Settings":
        """Return the settings under a profile; with None, the paper's model and catalogue."""
        if profile is None:
            return self.with_model(area, "paper")
        if (self.model, self.equipment) == ("street", profile):
            return self
        return self._rebased(area, "street", profile)

    def _rebased(self, area: Instance, model: ModelName, profile: str) -> "Settings":
        new = Settings.defaults(area, model, profile)
        own = {k: v for k, v in self._own_assumptions(area).items() if k in _OF_THE_PLACE}
        return replace(
            self._with(new, "model", "equipment", "currency", "bins", "today_type_only"),
            assumptions=replace(new.assumptions, **own),
            budget=self.budget if (model, new.currency) == (self.model, self.currency) else None,
        )

    def changed(self, area: Instance) -> tuple[str, ...]:
        """Return the names of the assumptions and fields that differ from the defaults."""
        usual, plain = Settings.of(area), Settings.defaults(area, self.model, self.equipment)
        choice = [k for k in ("model", "equipment") if getattr(self, k) != getattr(usual, k)]
        others = [name for name in _CHOICES if getattr(self, name) != getattr(plain, name)]
        return (*choice[:1], *self._own_assumptions(area), *others)

    def with_defaults(self, area: Instance) -> "Settings":
        """Return the settings with everything in `changed` undone. The rules and the task stay."""
        usual = Settings.of(area)
        rebased = self._rebased(area, usual.model, usual.equipment)
        return rebased._with(usual, "assumptions", "objective")

    def for_area(self, old: Instance, new: Instance) -> "Settings":
        """For another area: what the user changed comes along, and the rules stay behind."""
        changed, own, base = self.changed(old), self._own_assumptions(old), Settings.of(new)
        if "model" in changed:
            base = base.with_model(new, self.model)
        elif "equipment" in changed and self.equipment:
            base = base.with_equipment(new, self.equipment)
        if old.fraction != new.fraction:
            own = {name: value for name, value in own.items() if name not in _OF_THE_FRACTION}
            changed = tuple(name for name in changed if name != "bins")
        assumptions = replace(base.assumptions, **own)
        carried = base._with(self, "method", "options", *(k for k in changed if k in _CHOICES))
        return replace(
            carried,
            assumptions=replace(assumptions, max_walk_m=min(assumptions.max_walk_m, new.reach_m)),
            today_type_only=carried.today_type_only and new.today is not None,
        )

    def fill(self, area: Instance) -> float | None:
        """Return how full today's containers get at normal demand; None if there are none."""
        return mean_fill(self.instance(area))

    def with_fill(self, area: Instance, share: float) -> "Settings":
        """Return the settings with the litres a head that fill today's containers so far."""
        litres = litres_for_fill(self.instance(area), share)
        return replace(self, assumptions=replace(self.assumptions, litres_per_resident_day=litres))

    @property
    def task(self) -> TaskName:
        return task_of(self.max_moves, self.max_new)

    @property
    def task_number(self) -> int | None:
        """The containers to move or to add; None for Redesign."""
        return {"move": self.max_moves, "add": self.max_new}.get(self.task)

    def with_task(self, area: Instance, task: TaskName, number: int | None = None) -> "Settings":
        max_moves, max_new = task_limits(area, task, number)
        return replace(self, max_moves=max_moves, max_new=max_new)

    def without_task(self) -> "Settings":
        return replace(self, max_moves=None, max_new=None)

    @property
    def rule_count(self) -> int:
        """How many rules are set, besides the task's own limits."""
        lists = (self.kept, self.required, self.forbidden, self.space_m2, self.zones)
        limits = [self.budget, self.max_overflow]
        if self.task == "redesign":
            limits += [self.max_moves, self.max_new]
        return sum(map(len, lists)) + sum(x is not None for x in limits) + self.beside_general

    def without_rules(self) -> "Settings":
        """Return the settings with no rule but the task's own limits."""
        bare = self._with(Settings(self.assumptions, self.bins), *_RULES)
        return bare.without_task() if self.task == "redesign" else bare

    def with_sites(self, sites: Iterable[str], rule: SiteRule | None) -> "Settings":
        """Return the settings with one rule, or none, for each of the sites."""
        chosen = frozenset(sites)
        sets: dict[str, Any] = {
            name: getattr(self, name) | chosen if name == rule else getattr(self, name) - chosen
            for name in _SITE_RULES
        }
        return replace(self, **sets)

    def with_site_space(self, site: str, space_m2: float | None) -> "Settings":
        others = frozenset(entry for entry in self.space_m2 if entry[0] != site)
        return replace(self, space_m2=others if space_m2 is None else others | {(site, space_m2)})

    def _own_assumptions(self, area: Instance) -> dict[str, float]:
        usual = vars(_equipped(area, self.equipment).assumptions)
        return {name: x for name, x in vars(self.assumptions).items() if x != usual[name]}

    def _with(self, other: "Settings", *names: str) -> "Settings":
        return replace(self, **{name: getattr(other, name) for name in names})


def _equipped(area: Instance, profile: str) -> Instance:
    return area if profile == area.equipment else equipment.with_equipment(area, profile or None)
