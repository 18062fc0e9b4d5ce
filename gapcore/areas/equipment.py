"""The equipment profiles of data/equipment, and changing an instance's profile."""

import functools
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from gapcore.builder.profile import Profile, Source
from gapcore.builder.sizes import bin_name, bin_title, with_catalogue
from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import PAPER_BINS, Assumptions, BinType, Catalogue, Instance
from gapcore.model.assumptions import FORMAT_1_ASSUMPTIONS
from gapcore.paths import DATA_DIR

__all__ = [
    "DEFAULT_PROFILE",
    "MONEY_ASSUMPTIONS",
    "Profile",
    "Source",
    "bin_title",
    "find_profile",
    "profiles",
    "suggested_profile",
    "with_equipment",
]

DEFAULT_PROFILE = "side"
MONEY_ASSUMPTIONS = ("upkeep_per_bin_year", "truck_cost_per_hour", "move_cost")


@dataclass(frozen=True)
class _Translated(Message):
    """A text of a data file, which holds its own translations."""

    by_language: Mapping[str, str] = field(default_factory=dict)

    def render(self, language: str = "en") -> str:
        return self.by_language.get(language, self.text)


@functools.cache
def profiles() -> Mapping[str, Profile]:
    """Return the profiles by key, the default one first."""
    paths = (DATA_DIR / "equipment").glob("*.toml")
    ordered = sorted(paths, key=lambda path: (path.stem != DEFAULT_PROFILE, path.stem))
    return {path.stem: _read_profile(path) for path in ordered}


def find_profile(name: str) -> Profile:
    if (profile := profiles().get(name.strip().casefold())) is None:
        raise GapError(
            msg(
                "There is no equipment called {name}. Choose one of: {names}.",
                name=name,
                names=list(profiles()),
            )
        )
    return profile


def suggested_profile(instance: Instance) -> str | None:
    """Return the key of the instance's profile, else of the one nearest to today's containers.

    None means that the city gave its own catalogue, whose prices a profile would replace.
    """
    if instance.equipment:
        return instance.equipment if instance.equipment in profiles() else None
    if instance.bins.types[: len(PAPER_BINS)] != PAPER_BINS.types:
        return None
    sizes_m3 = [c.stated_m3 for c in instance.containers if c.bin and c.stated_m3]
    if not instance.containers and instance.today is not None:
        sizes_m3 = instance.bins.capacity_m3.repeat(instance.today.counts.sum(axis=0)).tolist()
    if not sizes_m3:
        return DEFAULT_PROFILE
    usual_m3 = np.median(sizes_m3)
    return min(profiles(), key=lambda key: abs(profiles()[key].bins.capacity_m3 - usual_m3).min())


def with_equipment(instance: Instance, profile: Profile | str | None) -> Instance:
    """Return the instance under a profile and the street model; with None, under the paper's.

    The key of the profile that it has already changes nothing but the model, so a city's own
    values stay. Under another key they stay too, unless they are money in another currency.
    """
    if profile is None:
        return _without_equipment(instance)
    if isinstance(profile, Profile):
        return profile.applied_to(instance)
    if profile == instance.equipment:
        return instance.under("street")
    chosen = find_profile(profile)
    own = _own_assumptions(instance)
    if instance.currency not in ("", chosen.currency):
        own = {name: value for name, value in own.items() if name not in MONEY_ASSUMPTIONS}
    return replace(chosen, assumptions={**chosen.assumptions, **own}).applied_to(instance)


def _without_equipment(instance: Instance) -> Instance:
    if not instance.equipment:
        return instance.under("paper")
    kept = {name: getattr(instance.assumptions, name) for name in FORMAT_1_ASSUMPTIONS}
    plain = replace(
        instance, assumptions=Assumptions(**kept), model="paper", equipment="", currency=""
    )
    return with_catalogue(plain, PAPER_BINS, PAPER_BINS.types[-1])


def _own_assumptions(instance: Instance) -> dict[str, float]:
    """Those of the truck's assumptions that differ from what the instance's profile gives."""
    present = profiles().get(instance.equipment)
    usual = Assumptions(**present.assumptions) if present else Assumptions()
    return {
        name: value
        for name, value in vars(instance.assumptions).items()
        if name not in FORMAT_1_ASSUMPTIONS and value != getattr(usual, name)
    }


def _read_profile(path: Path) -> Profile:
    data = tomllib.loads(path.read_text(encoding="utf-8"))
    assumed = {name: _source(entry) for name, entry in data["assumptions"].items()}
    sources: dict[str | tuple[str, str], Source] = {**assumed}
    types = {}
    for entry in data["bins"]:
        given = {key: _source(value) for key, value in entry.items()}
        size_m3 = given["capacity_m3"].value
        kind = BinType(bin_name(size_m3), **{key: each.value for key, each in given.items()})
        types[size_m3] = kind
        sources |= {(kind.name, key): each for key, each in given.items()}
    return Profile(
        key=path.stem,
        title=_translated(data["title"]),
        currency=data["currency"],
        bins=Catalogue(tuple(types.values())),
        usual=types[data["usual_m3"]],
        assumptions={name: source.value for name, source in assumed.items()},
        sources=sources,
    )


def _source(entry: Mapping[str, Any]) -> Source:
    assumed = "source" not in entry
    return Source(
        float(entry["value"]), _translated(entry["assumed" if assumed else "source"]), assumed
    )


def _translated(texts: Mapping[str, str]) -> Message:
    return _Translated(texts["en"], by_language=texts)
