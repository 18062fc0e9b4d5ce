"""Fitting a catalogue to today's containers: each keeps its stated size, or takes a type's."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gapcore.errors import GapError
from gapcore.messages import Message, Text, msg, plural
from gapcore.model import PAPER_BINS, BinType, Catalogue, Container, Instance, Note
from gapcore.model.arrays import Floats
from gapcore.model.bins import MAX_BIN_TYPES

_SAME_SIZE_M3 = 1e-6
_NAME_END = " m³ container"


def bin_name(capacity_m3: float) -> str:
    return f"{capacity_m3:g}{_NAME_END}"


def bin_title(name: str) -> Text:
    """Return a bin type's name for people: a profile's is translated, a city's own is not."""
    size = name.removesuffix(_NAME_END)
    if size == name or not size.replace(".", "", 1).isdecimal():
        return name
    return msg("{size:g} m³ container", size=float(size))


def is_paper_type(kind: BinType) -> bool:
    """Whether it has the name and size of one of the paper's types, whatever its price."""
    return any(
        (kind.name, kind.capacity_m3) == (other.name, other.capacity_m3) for other in PAPER_BINS
    )


def with_catalogue(instance: Instance, bins: Catalogue, usual: BinType) -> Instance:
    """Return the instance with another catalogue, and today's containers in its types.

    A container of unknown size becomes `usual`, and one known only as a type of the paper becomes
    the nearest size. A stated size stays, and is added to the catalogue if that lacks it.
    """
    neighbours = [each for each in instance.containers if not each.bin]
    return with_containers(instance, [*_todays_containers(instance), *neighbours], bins, usual)


def with_containers(
    instance: Instance, known: Sequence[Container], bins: Catalogue, usual: BinType
) -> Instance:
    """Return the instance with these as today's containers, each in its type of the catalogue."""
    fitted, containers = _fitted(known, bins, usual, in_litres=not instance.equipment)
    changed = replace(instance, bins=fitted, containers=containers)
    used_m2 = np.zeros(len(instance.sites))
    if instance.today is not None or any(each.bin for each in containers):
        held: dict[str, Counter[str]] = {}
        for each in containers:
            if each.bin:
                held.setdefault(each.site, Counter())[each.bin] += 1
        today = changed.plan_from_bins(held)
        changed, used_m2 = replace(changed, today=today), today.counts @ fitted.space_m2
    before, after = (_neighbour_m3(instance, each) for each in (known, containers))
    # By proportion, so that a capacity corrected in neighbours.csv stays corrected.
    capacity_m3 = instance.neighbours.capacity_m3 * np.divide(
        after, before, out=np.ones(len(before)), where=before > 0
    )
    notes = _size_notes(containers, fitted, fitted.names[len(bins) :])
    return replace(
        changed,
        sites=replace(instance.sites, space_m2=np.maximum(_own_space_m2(instance), used_m2)),
        neighbours=replace(instance.neighbours, capacity_m3=capacity_m3.round(6)),
        notes=(*(n for n in instance.notes if n.message.text not in _SIZE_TEXTS), *notes),
    )


def _todays_containers(instance: Instance) -> Iterator[Container]:
    """One for each bin of today's plan. The plan decides, since people edit current.csv."""
    if instance.today is None:
        return
    held = instance.bins_from_plan(instance.today)
    left = Counter({(site, name): n for site, bins in held.items() for name, n in bins.items()})
    for each in instance.containers:
        if left[each.site, each.bin] > 0:
            left[each.site, each.bin] -= 1
            yield each
    for site, name in left.elements():
        kind = instance.bins.types[instance.bins.index(name)]
        yield Container(site, name, {}, kind.capacity_m3, nominal=is_paper_type(kind))


def _fitted(
    containers: Sequence[Container], bins: Catalogue, usual: BinType, *, in_litres: bool
) -> tuple[Catalogue, tuple[Container, ...]]:
    """Return the catalogue with a type for every size in the plan, and the containers in it."""

    def kind_of(size_m3: float | None, nominal: bool) -> BinType:
        if size_m3 is None:
            return usual
        # The usual type comes first, since two types may share a capacity.
        nearest = min((usual, *bins), key=lambda kind: abs(kind.capacity_m3 - size_m3))
        if nominal or abs(nearest.capacity_m3 - size_m3) <= _SAME_SIZE_M3:
            return nearest
        scale = size_m3 / nearest.capacity_m3
        name = f"{size_m3 * 1000:g} L" if in_litres else bin_name(size_m3)
        return BinType(
            name, round(nearest.cost * scale, 2), size_m3, round(nearest.space_m2 * scale, 6)
        )

    kinds = {size: kind_of(*size) for size in {(c.stated_m3, c.nominal) for c in containers}}
    in_plan = {kinds[each.stated_m3, each.nominal] for each in containers if each.bin}
    added = sorted(in_plan - set(bins), key=lambda kind: kind.capacity_m3)
    if len(bins) + len(added) > MAX_BIN_TYPES:
        raise GapError(
            msg(
                "Today's containers come in {count:,} sizes that the catalogue lacks, and it can "
                "hold {limit} types. Check the size column, or give all containers one size.",
                count=len(added),
                limit=MAX_BIN_TYPES,
            )
        )

    def resized(each: Container) -> Container:
        kind = kinds[each.stated_m3, each.nominal]
        if each.bin:
            return replace(each, bin=kind.name)
        return replace(each, neighbour_m3=kind.capacity_m3)

    return Catalogue((*bins, *added)), tuple(map(resized, containers))


def _neighbour_m3(instance: Instance, containers: Sequence[Container]) -> Floats:
    """By neighbour: the capacity of those of the containers that stand there."""
    by_site: dict[str, float] = {}
    for each in containers:
        by_site[each.site] = by_site.get(each.site, 0.0) + each.neighbour_m3
    return np.array([by_site.get(instance.sites.ids[row], 0.0) for row in instance.neighbours.site])


def _own_space_m2(instance: Instance) -> Floats:
    """Each site's space, without what a standard site was given to hold today's containers."""
    sites, standard_m2 = instance.sites, instance.assumptions.site_space_m2
    if instance.today is None:
        return sites.space_m2
    used_m2 = instance.today.counts @ instance.bins.space_m2
    enlarged = np.isclose(sites.space_m2, used_m2) & (used_m2 > standard_m2) & ~sites.listed
    return np.where(enlarged, standard_m2, sites.space_m2)


def _size_notes(
    containers: Sequence[Container], bins: Catalogue, added: Sequence[str]
) -> list[Note]:
    unsized = Counter(c.bin for c in containers if c.bin and (c.stated_m3 is None or c.nominal))
    notes = [
        Note(_unsized(count, kind))
        for kind in bins
        if (count := unsized.get(kind.name)) is not None
    ]
    return [*notes, Note(_added(added), warning=True)] if added else notes


def _unsized(count: int, kind: BinType) -> Message:
    if kind.name == bin_name(kind.capacity_m3):
        return plural(
            "{count:,} container has no stated size, and counts as {size:g} m³.",
            "{count:,} containers have no stated size, and count as {size:g} m³ each.",
            count,
            size=kind.capacity_m3,
        )
    return plural(
        "{count:,} container has no stated size, and counts as type {name} ({size:g} m³).",
        "{count:,} containers have no stated size, and count as type {name} ({size:g} m³).",
        count,
        name=kind.name,
        size=kind.capacity_m3,
    )


def _added(names: Sequence[str]) -> Message:
    return msg(
        "Sizes in use today were added to the catalogue: {names}. Their price and space are "
        "in proportion to those of the nearest size. Correct them if you know better.",
        names=[bin_title(name) for name in names],
    )


# The notes that another catalogue outdates.
_SIZE_TEXTS = {
    _added(()).text,
    *(
        _unsized(count, BinType(name, 0, 1, 1)).text
        for count in (1, 2)
        for name in ("j1", bin_name(1))
    ),
}
