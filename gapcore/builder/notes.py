"""The notes that say what a built area leaves out or assumes."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from gapcore.builder.network import Network
from gapcore.messages import Message, msg, plural
from gapcore.model import Instance, Note
from gapcore.model.arrays import Bools
from gapcore.readers import fractions
from gapcore.readers.upload import Upload

if TYPE_CHECKING:
    from gapcore.readers.layers import Placed

NAMES_LISTED = 8


def left_out_notes(
    what: Message, placed: "Placed | None", outside: int = 0, far: int = 0
) -> tuple[Note, ...]:
    """The rows of one file that were not used, by reason."""
    if placed is None:
        return ()
    if not (reasons := placed.reasons(outside, far)):
        return placed.notes
    left_out = msg("{what}, rows left out: {reasons}.", what=what, reasons=reasons)
    lost = far or placed.left_out.keys() & {"misaligned", "no_coordinates"}
    return (*placed.notes, Note(left_out, warning=bool(lost)))


def fault_notes(what: Message, source: "Upload | Placed | None") -> tuple[Note, ...]:
    """The same for a file that is expected to cover more than the area."""
    if source is None or isinstance(source, Upload):
        return ()
    return source.notes if source.left_out.keys() <= {"outside"} else left_out_notes(what, source)


def cut_off_notes(network: Network, cut_off: Bools) -> tuple[Note, ...]:
    if not cut_off.any():
        return ()
    apart = msg(
        "{length:,.0f} m of street are cut off from the rest, so their homes can use only their "
        "own sites: {streets}.",
        length=network.length_m[cut_off].sum(),
        streets=_listed(network.names[cut_off]),
    )
    return (Note(apart, warning=True),)


def unreached_notes(instance: Instance, streets: Iterable[str]) -> tuple[Note, ...]:
    """`streets` names the street of each generator."""
    unreached = ~instance.reachable
    if not unreached.any():
        return ()
    lost = plural(
        "{count:,} resident has no site within {limit:,.0f} m, so no plan can serve them: "
        "{streets}.",
        "{count:,} residents have no site within {limit:,.0f} m, so no plan can serve them: "
        "{streets}.",
        int(np.ceil(instance.generators.residents[unreached].sum().round(6))),
        limit=instance.assumptions.max_walk_m,
        streets=_listed(name for name, out in zip(streets, unreached, strict=True) if out),
    )
    return (Note(lost, warning=True),)


def fraction_notes(instance: Instance) -> tuple[Note, ...]:
    if instance.fraction == fractions.GENERAL:
        return ()
    given = instance.assumptions
    planned = msg(
        "{fraction}: {litres:g} litres a resident a day, collected every {days:g} days, and walks "
        "of up to {limit:,.0f} m. Unless the city gave them, these figures are assumed.",
        fraction=fractions.title(instance.fraction),
        litres=given.litres_per_resident_day,
        days=given.days_between_collections,
        limit=given.max_walk_m,
    )
    return (Note(planned),)


def _listed(streets: Iterable[str]) -> list[str | Message]:
    names = sorted(set(streets), key=lambda name: (not name, name))
    listed: list[str | Message] = [name or msg("streets with no name") for name in names]
    if len(listed) > NAMES_LISTED + 1:
        listed[NAMES_LISTED:] = [msg("and {count:,} more", count=len(listed) - NAMES_LISTED)]
    return listed
