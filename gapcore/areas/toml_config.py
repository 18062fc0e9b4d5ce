"""A TOML file that people write by hand: each fault is named with its key."""

import json
import math
import tomllib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from gapcore.errors import GapError
from gapcore.formats.versions import check_format
from gapcore.messages import Message, msg
from gapcore.readers.archive import decompress
from gapcore.readers.text import decode
from gapcore.readers.upload import Upload

FORMAT = 1

T = TypeVar("T")


@dataclass(frozen=True)
class TomlSection:
    """The file, or one of its sections. A key that is absent gives None."""

    path: Path
    values: Mapping[str, Any]
    prefix: str = ""

    @classmethod
    def read(cls, path: Path) -> "TomlSection":
        # Text pasted from a web page has no-break spaces.
        text = decode(decompress(Upload.from_path(path)))[0].replace("\xa0", " ")
        try:
            values = tomllib.loads("\n".join(text.splitlines()))
        except (ValueError, RecursionError) as error:
            raise GapError(
                msg("{name} is not valid TOML: {fault}.", name=str(path), fault=str(error))
            ) from error
        whole = cls(path, values)
        if whole.number("format") is not None:
            check_format(values, str(path), FORMAT)
        return whole

    def check_keys(self, known: Collection[str], required: Collection[str] = ()) -> None:
        """A mistyped key would otherwise leave a default in force unnoticed."""
        for key in self.values:
            if key not in known:
                raise self.fault(
                    msg(
                        "There is no setting called {key}. They are: {known}.",
                        key=self.prefix + key,
                        known=list(known),
                    )
                )
        for key in required:
            if key not in self.values:
                raise self.fault(msg("The setting {key} is missing.", key=self.prefix + key))

    def section(self, key: str) -> "TomlSection | None":
        values = self._value(key, dict, msg("a section in square brackets"))
        return None if values is None else TomlSection(self.path, values, f"{self.prefix}{key}.")

    def text(self, key: str) -> str | None:
        text = self._value(key, str, msg("text in quotation marks"))
        return None if text is None else text.strip()

    def texts(self, key: str) -> tuple[str, ...]:
        """One value or a list of them, as a file's cells would show them."""
        value = self.values.get(key, [])
        items = value if isinstance(value, list) else [value]
        if not all(type(item) in (str, int) for item in items):
            raise self._wrong(key, msg("text in quotation marks"))
        return tuple(map(str, items))

    def number(self, key: str) -> float | None:
        expected = msg("a number of 0 or more")
        number = self._value(key, int | float, expected)
        if number is not None and (isinstance(number, bool) or not 0 <= number < math.inf):
            raise self._wrong(key, expected)
        return None if number is None else float(number)

    def one_of(self, key: str, allowed: Sequence[str]) -> str | None:
        if (text := self.text(key)) is not None and text not in allowed:
            raise self._wrong(key, Message(", ".join(map(json.dumps, allowed))))
        return text

    def pairs(self, key: str, read: Callable[["TomlSection", str], T]) -> tuple[tuple[str, T], ...]:
        """Each key of an inner table, with its value as `read` gives it."""
        table = self.section(key)
        return tuple((name, read(table, name)) for name in table.values) if table else ()

    def switch(self, key: str) -> bool | None:
        return self._value(key, bool, Message("true, false"))

    def file(self) -> Path:
        """The file that the section names, which lies beside this one."""
        path = self.path.parent / (self.text("file") or "").replace("\\", "/")
        if not path.is_file():
            raise self._wrong("file", msg("the name of a file in this folder"))
        return path

    def fault(self, fault: Message) -> GapError:
        return GapError(fault).in_file(str(self.path))

    def _value(self, key: str, kind: Any, expected: Message) -> Any:
        if key in self.values and not isinstance(self.values[key], kind):
            raise self._wrong(key, expected)
        return self.values.get(key)

    def _wrong(self, key: str, expected: Message) -> GapError:
        return self.fault(
            msg(
                "{key} is {value}. Expected: {expected}.",
                key=self.prefix + key,
                value=json.dumps(self.values.get(key), default=str, ensure_ascii=False)[:60],
                expected=expected,
            )
        )
