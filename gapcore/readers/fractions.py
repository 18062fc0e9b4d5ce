"""Waste fractions: their assumed figures, and recognising them in words and OpenStreetMap tags."""

import functools
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import Assumptions
from gapcore.paths import DATA_DIR
from gapcore.readers.text import words

GENERAL = "general"
OTHER = "other"  # known not to be general waste, and never planned: oil, batteries, litter
TITLES = {
    GENERAL: msg("General waste"),
    "organic": msg("Organic waste"),
    "paper": msg("Paper"),
    "packaging": msg("Packaging"),
    "glass": msg("Glass"),
    "textiles": msg("Textiles"),
    OTHER: msg("Other waste"),
}
NAMES = tuple(name for name in TITLES if name != OTHER)

_NOT_FIGURES = ("words", "tags")
_LONGEST_PHRASE = 4
Words = tuple[str, ...]


@dataclass(frozen=True)
class Fraction:
    """A kind of waste that can be planned. All of its figures are assumed."""

    name: str
    title: Message
    litres_per_resident_day: float
    days_between_collections: float
    walk_norm_m: float  # the walk that a city would promise
    max_walk_m: float  # the walk past which a home is unserved

    def applied_to(self, assumptions: Assumptions) -> Assumptions:
        """Return the assumptions with this fraction's figures. General waste changes nothing."""
        if self.name == GENERAL:
            return assumptions
        return replace(
            assumptions,
            litres_per_resident_day=self.litres_per_resident_day,
            days_between_collections=self.days_between_collections,
            max_walk_m=self.max_walk_m,
        )


class Recognition(NamedTuple):
    fractions: tuple[str, ...]  # in the order of TITLES; empty for an unknown value
    whole: bool  # the value holds no unknown word
    material_only: bool  # such as "Plastic", which may tell what the container is made of


def fraction(name: str) -> Fraction:
    """Return the fraction of this name, in any letter case."""
    key = name.strip().lower()
    if key not in NAMES:
        raise GapError(
            msg("There is no fraction called {name}. Choose from: {names}.", name=name, names=NAMES)
        )
    stated = _data()["fractions"][key]
    figures = {field: float(value) for field, value in stated.items() if field not in _NOT_FIGURES}
    return Fraction(key, TITLES[key], **figures)


def title(name: str) -> Message:
    return TITLES.get(name, TITLES[OTHER])


@functools.lru_cache(maxsize=4096)
def recognise(text: str) -> Recognition:
    """Find the fractions that a cell names. `Paper / Glass` names two."""
    found: set[str] = set()
    whole, material_only = True, True
    for part in _listed(text):
        matches = list(_matches(part))
        unknown = any(match is None for match in matches)
        known = [m for m in matches if m and m.fraction and not (unknown and m.weak)]
        named = {match.fraction for match in known if not match.material}
        # "Household glass" is glass, and a "plastic refuse bin" is for refuse.
        if named - {GENERAL} or not named:
            named = {match.fraction for match in known} - {GENERAL}
        found |= named
        whole &= not unknown
        material_only &= all(match.material for match in known)
    return Recognition(_ordered(found), whole and bool(found), material_only and bool(found))


def fractions_of_tags(tags: Mapping[str, str]) -> tuple[str, ...]:
    """Return what an OpenStreetMap container takes. Empty if it is none, or does not say."""
    amenity = tags.get("amenity")
    if amenity == "waste_basket" or tags.get("recycling_type") == "centre":
        return (OTHER,)
    if amenity == "waste_disposal":
        kinds = [kind.strip() for kind in tags.get("waste", "trash").split(";")]
    elif amenity in ("recycling", None):
        accepted = (key for key, value in tags.items() if value in ("yes", "only"))
        kinds = [key.partition(":")[2] for key in accepted if key.startswith("recycling:")]
    else:
        kinds = []
    return _ordered({_tags().get(kind.lower(), OTHER) for kind in kinds})


@functools.lru_cache(maxsize=256)
def ticked(value: str) -> bool | None:
    """Return True for yes and False for no, in any language. None for anything else."""
    said = tuple(words(re.sub(r"[.,]0+$", "", value[:50].lower())))
    if value in ("✓", "✔") or (said in vocabulary("status", "yes") and value[0] != "-"):
        return True
    return False if said in vocabulary("status", "no") else None


@functools.cache
def vocabulary(section: str, key: str) -> frozenset[Words]:
    """Return one of the data file's lists, each entry as its words."""
    return frozenset(tuple(words(entry)) for entry in _data()[section][key].split(","))


class _Match(NamedTuple):
    fraction: str  # empty for a word that is known and names none
    weak: bool = False
    material: bool = False


def _ordered(found: set[str]) -> tuple[str, ...]:
    return tuple(name for name in NAMES if name in found) or (OTHER,) * (OTHER in found)


def _listed(text: str) -> Iterator[Words]:
    """Split a list such as `Paper, cans and glass` into its entries."""
    for piece in re.split(r"[,;/+&|\n]", text[:200]):
        entry: list[str] = []
        for word in _significant(piece):
            if (word,) in vocabulary("grammar", "lists"):
                yield tuple(entry)
                entry = []
            else:
                entry.append(word)
        yield tuple(entry)


def _significant(text: str) -> Words:
    parts = words(text.lower())
    connectors = vocabulary("grammar", "connectors")
    return tuple(word for word in parts if (word,) not in connectors and not word.isdigit())


def _matches(entry: Words) -> Iterator[_Match | None]:
    """Match the longest phrases first. None stands for an unknown word."""
    phrases, start, negated = _phrases(), 0, False
    while start < len(entry):
        spans = (entry[start : start + size] for size in range(_LONGEST_PHRASE, 0, -1))
        phrase = next((span for span in spans if span in phrases), entry[start : start + 1])
        match = phrases.get(phrase) or _compound(phrase[0])
        yield None if negated else match
        negated = phrase in vocabulary("grammar", "negations")
        start += len(phrase)


def _compound(word: str) -> _Match | None:
    """Match a word such as `Glascontainer`, which German and Dutch write as one."""
    for (ending,) in vocabulary("grammar", "fillers"):
        stem = word.removesuffix(ending)
        if len(ending) > 2 and (stem,) in _phrases():
            return _phrases()[stem,]
    return None


@functools.cache
def _phrases() -> dict[Words, _Match]:
    data = _data()
    lists = [
        (_Match(""), data["grammar"]["fillers"]),
        (_Match(""), data["grammar"]["false_friends"]),
        (_Match("packaging", material=True), data["grammar"]["materials"]),
    ]
    for name, stated in {**data["fractions"], OTHER: data[OTHER]}.items():
        lists += [(_Match(name), listed) for listed in stated["words"].values()]
    return {
        _significant(entry): match._replace(weak="?" in entry)
        for match, listed in lists
        for entry in listed.split(",")
    }


@functools.cache
def _tags() -> dict[str, str]:
    listed = _data()["fractions"].items()
    return {tag.strip(): name for name, stated in listed for tag in stated["tags"].split(",")}


@functools.cache
def _data() -> dict[str, Any]:
    return tomllib.loads((DATA_DIR / "fractions.toml").read_text(encoding="utf-8"))
