"""Typed numbers: how they are read, checked and shown back, in the page's language."""

from dataclasses import dataclass

from gapcore.errors import GapError
from gapcore.messages import Message, format_number, msg, number_readings


@dataclass(frozen=True)
class NumberFormat:
    least: float = 0
    most: float | None = None
    whole: bool = False
    optional: bool = False  # an empty field means None

    def read(self, text: str, language: str) -> float | None:
        """Return the number that was typed, or raise `GapError` with the reason to refuse it."""
        text = text.strip()
        if not text:
            if self.optional:
                return None
            raise GapError(msg("Type a number."))
        readings = number_readings(text, language)
        if not readings:
            raise GapError(msg("“{text}” is not a number of 0 or more.", text=text[:30]))
        if len(readings) > 1:
            low, high = (format_number(x, ".12g", language) for x in sorted(readings))
            raise GapError(
                msg("“{text}” is ambiguous. Type {low} or {high}.", text=text, low=low, high=high)
            )
        number = readings[0]
        if self.whole and not number.is_integer():
            raise GapError(msg("“{text}” is not a whole number.", text=text))
        if number < self.least:
            raise GapError(msg("Type {least} or more.", least=spelled(self.least, language)))
        if self.most is not None and number > self.most:
            raise GapError(msg("Type {most} or less.", most=spelled(self.most, language)))
        return int(number) if self.whole else number


@dataclass(frozen=True)
class Entry:
    """What was last typed in a field, and the note that answers it."""

    text: str
    value: float | None  # the value in force afterwards; the entry lapses when that changes
    note: Message | None
    refused: bool = False


def spelled(number: float, language: str) -> str:
    """With spaces between thousands, which no language reads as a decimal mark."""
    return format_number(number, "_.15g", language).replace("_", "\u202f")


def written(number: float | None, spec: str, language: str) -> str:
    """A field's text for a value. With no format, six digits cut a computed value's long tail."""
    if number is None:
        return ""
    return format_number(number, spec or (",.6g" if number < 1000 else ",.12g"), language)


def confirmation(text: str, number: float | None, language: str) -> Message | None:
    """Say what was understood, unless only digits were typed."""
    if number is None or text.strip().isdecimal():
        return None
    return msg("Read as {number}", number=spelled(number, language))
