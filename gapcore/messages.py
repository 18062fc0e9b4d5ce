"""Messages and numbers, translated and formatted only when they are shown.

The English text is the key of the gettext catalogues in `locales/`, so the first argument of
`msg` and the first two of `plural` must be literals.
"""

import functools
import math
import numbers
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib import resources
from typing import Any

LANGUAGES = {"en": "English", "es": "Español"}

_SEPARATORS = {"en": str.maketrans("", ""), "es": str.maketrans(",.", ".,")}
# Both are matched once the separators have been made English.
_NUMBER = re.compile(
    r"(?=.)([1-9]\d{0,2}((,\d{3}){1,4}|( \d{3}){1,4})|\d{0,15})(\.\d{1,15})?", re.ASCII
)
_DECIMALS_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d\d0")
# Narrower than str.format on purpose: saved instances carry their own message texts.
_PLACEHOLDER = re.compile(r"\{(\w+)(?::(\+?,?(?:\.\d)?[dfg%]?))?\}")


@dataclass(frozen=True)
class Message:
    """A text with `{name}` or `{name:,.1f}` placeholders.

    A value is a string, a number, another message, or a list of those (joined with commas).
    """

    text: str
    values: Mapping[str, Any] = field(default_factory=dict)

    def render(self, language: str = "en") -> str:
        text, fields = _parsed(catalogue(language).get(self.text, self.text))
        for name, spec, placeholder, after in fields:
            known = name in self.values
            text += (_show(self.values[name], spec, language) if known else placeholder) + after
        return text

    def __str__(self) -> str:
        return self.render()

    def to_json(self) -> dict[str, Any]:
        return {"text": self.text, "values": {k: _to_json(v) for k, v in self.values.items()}}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Message":
        return cls(str(data["text"]), {k: _from_json(v) for k, v in data["values"].items()})


Text = Message | str  # a string is shown as it is: a name, or something already rendered


def render(text: Text, language: str) -> str:
    return text if isinstance(text, str) else text.render(language)


def msg(text: str, /, **values: Any) -> Message:
    return Message(text, values)


def plural(one: str, many: str, /, count: float, **values: Any) -> Message:
    return Message(one if count == 1 else many, {"count": count, **values})


def printable(text: str) -> str:
    """Replace control characters, so that text from a file is safe to print in a terminal."""
    return "".join(c if c.isprintable() else " " for c in text)


def first_few(names: Sequence[str], most: int) -> list[str]:
    return [*names[:most], *["…"] * (len(names) > most)]


def amount(value: float) -> Message:
    return Message("{value:,.0f}", {"value": value})


def money(value: float) -> Message:
    whole = abs(value - round(value)) < 0.005
    return amount(value) if whole else Message("{value:,.2f}", {"value": value})


def metres(value: float) -> Message:
    return Message("{value:,.1f} m", {"value": value})


def percent(share: float) -> Message:
    """Rounded down, so that 100% means all of it."""
    tenths = math.floor(share * 1000 + 1e-5)
    return Message("{value:.0%}" if tenths == 1000 else "{value:.1%}", {"value": tenths / 1000})


def format_number(value: float, spec: str = ",.0f", language: str = "en") -> str:
    """Format as Python does, with the language's decimal and thousands separators."""
    plain = format(value, spec)
    return plain if language == "en" else plain.translate(_SEPARATORS[language])


def number_readings(text: str, language: str) -> list[float]:
    """What a typed number of 0 or more can mean: nothing, one value, or two if it is ambiguous.

    The language's own separators come first, and the other language's serve where those do not
    fit. Three decimals that end in 0, as in the English "1.500", may be meant as thousands.
    """
    own = " ".join(text.split()).translate(_SEPARATORS[language])
    swapped = own.translate(_SEPARATORS["es"])
    found = [
        float(re.sub("[, ]", "", written))
        for written in (own, swapped)
        if _NUMBER.fullmatch(written)
    ]
    return found if _DECIMALS_OR_THOUSANDS.fullmatch(own) else found[:1]


@functools.cache
def catalogue(language: str) -> dict[str, str]:
    if language == "en":
        return {}
    from babel.messages.pofile import read_po  # a quarter of a second that English can save

    translations: dict[str, str] = {}
    for path in sorted(resources.files("gapcore").joinpath("locales", language).iterdir(), key=str):
        if path.name.endswith(".po"):
            with path.open("rb") as file:
                translations |= {str(e.id): str(e.string) for e in read_po(file) if e.string}
    return translations


@functools.lru_cache(maxsize=4096)
def _parsed(template: str) -> tuple[str, tuple[tuple[str, str, str, str], ...]]:
    """Split a text into its start, and each placeholder's name, format, source and sequel.

    A map's tooltips fill a thousand texts on every click.
    """
    first, *between = _PLACEHOLDER.split(template)[::3]
    found = zip(_PLACEHOLDER.finditer(template), between, strict=True)
    return first, tuple((match[1], match[2] or "", match[0], after) for match, after in found)


def _show(value: Any, spec: str, language: str) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return format_number(value, spec.replace("d", ".0f"), language)
    if isinstance(value, Message):
        return value.render(language)
    if isinstance(value, list | tuple):
        return ", ".join(_show(item, spec, language) for item in value)
    if isinstance(value, numbers.Integral):
        return format_number(int(value), spec, language)
    if isinstance(value, numbers.Real):
        return format_number(float(value), spec.replace("d", ".0f"), language)
    return str(value)


def _to_json(value: Any) -> Any:
    if isinstance(value, Message):
        return value.to_json()
    if isinstance(value, list | tuple):
        return [_to_json(item) for item in value]
    return value.item() if hasattr(value, "item") else value


def _from_json(value: Any) -> Any:
    if isinstance(value, dict):
        return Message.from_json(value)
    return [_from_json(item) for item in value] if isinstance(value, list) else value
