"""The table in a JSON file, as open data portals write it."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.readers.tables.grid import cell_text, check_size, table_from_columns
from gapcore.readers.tables.table import Table
from gapcore.readers.text import check_document_size, json_from_text

Record = dict[str, Any]

_DEEPEST = 4
# Keys that only wrap a record's fields, and are left out of the column names.
_WRAPPERS = ("properties", "attributes", "fields", "record", "tags")
_ROW_KEYS = ("features", "records", "results", "data", "rows", "elements", "items", "@graph")
# Web maps keep their data in a script: `var bins = {...};`, or `callback({...})`.
_SCRIPT = re.compile(
    r"""(?:\s|//[^\n]*+|/\*(?>.*?\*/)|["']use strict["'];?)*+"""
    r"(?:(?:export\s+)?(?:(?:var|let|const)\s+)?[\w$.]+\s*[=(]|export\s+default)?\s*"
    r"""(?=\{\s*["'}]|\{\s*\w+\s*:|\[\s*[\[{])""",
    re.DOTALL,
)


def is_json(text: str) -> bool:
    return bool(re.match(r'[\s\x1e]*(\{\s*["}]|\[\s*[\[{\]])', text) or _script(text))


def _script(text: str) -> re.Match[str] | None:
    return _SCRIPT.match(text[:5000])


def json_document(text: str, name: str) -> Any:
    """One JSON value, or a list of them where each line holds one."""
    check_document_size(text, name)  # before it is split
    if (script := _script(text)) and script[0].strip():
        # The line breaks stay, so that a fault is reported at its line in the file.
        value = text[script.end() :]
        text = "\n" * script[0].count("\n") + value[: max(value.rfind("}"), value.rfind("]")) + 1]
    if re.match(r"[\s\x1e]*\{[^\r\n]*\} *[\r\n][\s\x1e]*\{", text):
        lines = re.split(r"\r\n?|\n", text.replace("\x1e", "").strip())
        text = "[" + "\n".join(line + "," * bool(line.strip()) for line in lines)[:-1] + "]"
    return json_from_text(text, name)


def records_in(data: Any, name: str) -> list[Record]:
    """The document's longest list of records, wherever it is wrapped."""
    found = max(_lists(data, 0, usual=True), key=lambda f: (f[0], len(f[1])), default=None)
    if found:
        return found[1]
    if isinstance(data, dict) and data and all(isinstance(row, dict) for row in data.values()):
        return [{"key": key, **row} for key, row in data.items()]
    raise GapError(msg("{name} holds no list of rows.", name=name))


def table_from_records(name: str, records: Sequence[Record]) -> Table:
    """A nested field `{"location": {"lat": ...}}` becomes the column `location.lat`."""
    columns: dict[str, list[object]] = {}
    for row, record in enumerate(records):
        for title, value in _fields(record, "", 0):
            if title not in columns:
                check_size(name, len(records), len(columns) + 1)
                columns[title] = [None] * len(records)
            columns[title][row] = value
    return table_from_columns(name, list(columns.items()), len(records))


def _lists(data: Any, depth: int, *, usual: bool) -> Iterator[tuple[bool, list[Record]]]:
    """Each list of records, and whether its key is one that usually holds the rows."""
    if isinstance(data, list) and (records := _as_records(data, None)):
        yield usual, records
    elif isinstance(data, dict) and depth < _DEEPEST:
        for key, value in data.items():
            titles = _titles(data) if key in _ROW_KEYS and isinstance(value, list) else None
            if titles and (records := _as_records(value, titles)):
                yield True, records
            else:
                yield from _lists(value, depth + 1, usual=key in _ROW_KEYS)


def _as_records(rows: list[Any], titles: list[str] | None) -> list[Record]:
    rows = [row for row in rows if row is not None]
    if all(isinstance(row, dict) for row in rows):
        return rows
    if not all(isinstance(row, list) for row in rows):
        return []
    if titles is None:
        if not all(isinstance(title, str) for title in rows[0]):
            return []
        titles, rows = rows[0], rows[1:]
    return [dict(zip(titles, row, strict=False)) for row in rows]


def _titles(data: Record) -> list[str] | None:
    """The column names that CKAN, Socrata and pandas list apart from the rows."""
    try:
        columns = data.get("fields") or data.get("columns") or data["meta"]["view"]["columns"]
        return [cell_text(c if isinstance(c, str) else c.get("name") or c["id"]) for c in columns]
    except (KeyError, TypeError, AttributeError):
        return None


def _fields(record: Record, prefix: str, depth: int) -> Iterator[tuple[str, object]]:
    for key, value in record.items():
        if not isinstance(value, dict) or depth == _DEEPEST:
            yield prefix + key, value
        elif "type" in value and "coordinates" in value:
            yield prefix + key, json.dumps(value)
        else:
            inner = prefix if key in _WRAPPERS else f"{prefix}{key}."
            yield from _fields(value, inner, depth + 1)
