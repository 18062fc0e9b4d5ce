"""The values that a city or the command line sets in place of an equipment profile's."""

from dataclasses import dataclass, replace

from gapcore.areas.equipment import MONEY_ASSUMPTIONS, Profile
from gapcore.areas.toml_config import TomlSection
from gapcore.builder.sizes import bin_name
from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import BinType, Catalogue, Note
from gapcore.model.bins import LARGEST_BIN_M3

OVERRIDE_KEYS = ("currency", "exchange_rate", "usual_m3", "bin_types")
Numbers = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Overrides:
    """Money here is in `currency`. The profile's own is multiplied by `exchange_rate`."""

    assumptions: Numbers = ()
    currency: str | None = None
    exchange_rate: float | None = None
    usual_m3: float | None = None
    bin_types: tuple[tuple[float, Numbers], ...] = ()  # by capacity: its cost and space_m2

    def __post_init__(self) -> None:
        if self.exchange_rate is None:
            return
        if not 0 < self.exchange_rate < 1e9 or not self.currency:
            raise GapError(msg("An exchange rate must be above 0, and needs a currency."))

    @classmethod
    def from_section(cls, section: TomlSection, assumptions: Numbers) -> "Overrides":
        types = section.pairs("bin_types", _bin_type)
        given = (section.number("exchange_rate"), section.number("usual_m3"))
        currency = section.text("currency")
        try:
            return cls(assumptions, currency, *given, tuple(value for _, value in types))
        except GapError as error:
            raise section.fault(error.message) from error

    def applied_to(self, profile: Profile) -> Profile:
        rate = self.exchange_rate or 1.0
        money = {name: profile.assumptions[name] * rate for name in MONEY_ASSUMPTIONS}
        types = {kind.capacity_m3: replace(kind, cost=kind.cost * rate) for kind in profile.bins}
        for size_m3, given in self.bin_types:
            # A new size takes what it does not state from the nearest, in proportion.
            nearest = min(types.values(), key=lambda kind: abs(kind.capacity_m3 - size_m3))
            scale = size_m3 / nearest.capacity_m3
            scaled = {"cost": nearest.cost * scale, "space_m2": nearest.space_m2 * scale}
            stated = {key: round(value, 2) for key, value in scaled.items()} | dict(given)
            types[size_m3] = BinType(bin_name(size_m3), capacity_m3=size_m3, **stated)
        usual_m3 = profile.usual.capacity_m3 if self.usual_m3 is None else self.usual_m3
        if usual_m3 not in types:
            raise GapError(
                msg(
                    "usual_m3 is {size:g}, but the sizes are: {sizes}. Add it under bin_types.",
                    size=usual_m3,
                    sizes=[Message("{size:g}", {"size": size}) for size in sorted(types)],
                )
            )
        return replace(
            profile,
            currency=self.currency or profile.currency,
            bins=Catalogue(tuple(types[size_m3] for size_m3 in sorted(types))),
            usual=types[usual_m3],
            assumptions={**profile.assumptions, **money, **dict(self.assumptions)},
        )

    def notes(self, profile: Profile, *, own_catalogue: bool) -> tuple[Note, ...]:
        """Say how the profile's money came to be in the city's currency."""
        if self.currency in (None, profile.currency):
            return ()
        if self.exchange_rate is not None:
            converted = msg(
                "The equipment's money was converted at {rate:g} {currency} to the {base}.",
                rate=self.exchange_rate,
                currency=self.currency,
                base=profile.currency,
            )
            return (Note(converted),)
        priced = {size_m3 for size_m3, given in self.bin_types if "cost" in dict(given)}
        stated = dict(self.assumptions)
        left = [
            name for name in MONEY_ASSUMPTIONS if profile.assumptions[name] and name not in stated
        ]
        left += [k.name for k in profile.bins if k.capacity_m3 not in priced and not own_catalogue]
        mixed = msg(
            "Money is shown as {currency}, but these are still the equipment's figures in {base}: "
            "{names}. Give them, or an exchange rate.",
            currency=self.currency,
            base=profile.currency,
            names=left,
        )
        return (Note(mixed, warning=True),) if left else ()


def _bin_type(types: TomlSection, key: str) -> tuple[float, Numbers]:
    section = types.section(key)
    size = key.replace(",", ".")
    # Without quotation marks, TOML reads 3.2 as a table 3 that holds a table 2.
    plain = section and not any(isinstance(value, dict) for value in section.values.values())
    if not (
        section
        and plain
        and size.replace(".", "", 1).isdecimal()
        and 0 < float(size) <= LARGEST_BIN_M3
    ):
        raise types.fault(msg('Name a bin type by its m³, as in [bin_types."3.2"].'))
    section.check_keys(("cost", "space_m2"))
    return float(size), tuple((name, section.number(name) or 0.0) for name in section.values)
