"""Sheets of rows as an Excel workbook, in which text stays text."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gapcore.messages import Message, Text, printable, render
from gapcore.reports.export.records import Records
from gapcore.reports.tables import TextTable

_WIDEST, _NARROWEST = 60, 8  # in characters
_DEGREES, _SHARE = "0.000000", "0.0%"
_FORMATS = {"lon": _DEGREES, "lat": _DEGREES, "chance": _SHARE, "after": _SHARE}


@dataclass(frozen=True)
class Sheet:
    name: Text
    header: Sequence[Text]
    rows: Sequence[Sequence[Any]]  # numbers, texts, messages or None
    formats: Mapping[int, str] = field(default_factory=dict)  # of numbers, by column from 0

    @classmethod
    def of(cls, name: Text, table: Records | TextTable) -> "Sheet":
        if isinstance(table, TextTable):
            return cls(name, table.header, table.rows)
        endings = [column.key.rpartition("_")[2] for column in table.columns]
        formats = {k: _FORMATS[end] for k, end in enumerate(endings) if end in _FORMATS}
        return cls(name, [column.title for column in table.columns], table.values(), formats)


def xlsx(sheets: Sequence[Sheet], language: str = "en") -> bytes:
    import openpyxl  # slow to import

    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    book.properties.creator = "GAP Planner"
    for sheet in sheets:
        _fill(book.create_sheet(render(sheet.name, language)), sheet, language)
    book.save(buffer)
    return buffer.getvalue()


def _fill(page: Any, sheet: Sheet, language: str) -> None:
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    wrapped, bold = Alignment(wrap_text=True, vertical="top"), Font(bold=True)
    widths: dict[int, int] = {}
    for line, row in enumerate([sheet.header, *sheet.rows], 1):
        for column, value in enumerate(row):
            if value is None or value == "":
                continue
            cell = page.cell(line, column + 1)
            if isinstance(value, str | Message):
                cell.value = printable(render(value, language))
                # Or "=A1" would be a formula, and "21 DE SETIEMBRE" a date once it is edited.
                cell.data_type, cell.number_format = (
                    "s",
                    "@" if len(cell.value) < 256 else "General",
                )
            else:
                cell.value, cell.number_format = value, sheet.formats.get(column, "General")
            cell.alignment = wrapped
            if line == 1:
                cell.font = bold
            # A heading may wrap.
            needed = len(str(cell.value)) // 2 + 4 if line == 1 else len(str(cell.value))
            widths[column] = max(widths.get(column, _NARROWEST), min(needed, _WIDEST))
    for column, width in widths.items():
        page.column_dimensions[get_column_letter(column + 1)].width = width + 3
    page.freeze_panes, page.print_title_rows = "A2", "1:1"
    page.page_setup.orientation = "landscape"
