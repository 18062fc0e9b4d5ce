"""An equipment profile: a catalogue, the truck's assumptions, and where each value comes from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from gapcore.builder.sizes import with_catalogue
from gapcore.messages import Message
from gapcore.model import BinType, Catalogue, Instance


@dataclass(frozen=True)
class Source:
    """A profile's value, and where it comes from or why it is assumed."""

    value: float
    text: Message
    assumed: bool


@dataclass(frozen=True)
class Profile:
    key: str
    title: Message = field(hash=False)
    currency: str
    bins: Catalogue
    usual: BinType  # what a container of unknown size counts as
    assumptions: Mapping[str, float] = field(hash=False)  # fields of `Assumptions`
    # By the assumption's name, and by (bin type, "cost" | "capacity_m3" | "space_m2").
    sources: Mapping[str | tuple[str, str], Source] = field(compare=False, repr=False)

    def source_of(self, key: str | tuple[str, str], value: float) -> Source | None:
        """Return None if the profile does not give that value, as when someone has changed it."""
        source = self.sources.get(key)
        return source if source and source.value == value else None

    def with_bins(self, bins: Catalogue) -> "Profile":
        """Return the profile with a city's own catalogue."""
        usual = min(bins, key=lambda kind: abs(kind.capacity_m3 - self.usual.capacity_m3))
        return replace(self, bins=bins, usual=usual)

    def applied_to(self, instance: Instance) -> Instance:
        equipped = replace(
            instance,
            assumptions=replace(instance.assumptions, **self.assumptions),
            model="street",
            equipment=self.key,
            currency=self.currency,
        )
        return with_catalogue(equipped, self.bins, self.usual)
