"""The sheets of an Excel workbook."""

import io
import re
import warnings
from collections.abc import Iterator

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.readers.archive import damaged, is_zip, unzip, zip_names
from gapcore.readers.tables.grid import MAX_COLUMNS, Row, cell_text, too_many_rows
from gapcore.readers.upload import Upload

# Workbooks are read some twenty times more slowly than CSV.
MAX_WORKBOOK_MB = 100
_EXCEL_ROWS = 1_048_576


def is_workbook(upload: Upload) -> bool:
    names = zip_names(upload) if is_zip(upload) else []
    if upload.content.startswith(b"\xd0\xcf\x11\xe0") or {"mimetype", "content.xml"} <= set(names):
        raise GapError(
            msg(
                "{name} is an old Excel file, an OpenDocument file or locked with a password. "
                "Save it as XLSX or CSV, without a password.",
                name=upload.name,
            )
        )
    return "xl/workbook.xml" in names


def sheets(upload: Upload) -> dict[str, Iterator[Row]]:
    """The rows of each visible sheet, read only when asked for."""
    import openpyxl

    _check_parts(upload)
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            book = openpyxl.load_workbook(
                io.BytesIO(upload.content), read_only=True, data_only=True, keep_links=False
            )
    except Exception as error:  # openpyxl lets through whatever a broken part happens to cause
        raise damaged(upload.name) from error

    def rows(title: str) -> Iterator[Row]:
        sheet = book[title]
        sheet.reset_dimensions()  # other programs often write them wrong
        try:
            for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
                if line > _EXCEL_ROWS:
                    raise too_many_rows(upload.name, _EXCEL_ROWS)
                yield line, [cell_text(value) for value in values[:MAX_COLUMNS]]
        except GapError:
            raise
        except Exception as error:
            raise damaged(upload.name) from error

    return {s.title: rows(s.title) for s in book.worksheets if s.sheet_state == "visible"}


def refuse_doctype(text: str, name: str) -> None:
    """XML entities can name other files, or swell without limit."""
    if re.search(r"<!(?:ENTITY|DOCTYPE[^<>]*(?:\[|SYSTEM|PUBLIC))", text):
        raise GapError(
            msg(
                "{name} declares XML entities or an outside definition, which are not read. "
                "Export it again from the program that made it.",
                name=name,
            )
        )


def _check_parts(upload: Upload) -> None:
    parts = unzip(upload, zip_names(upload, hidden=True)).values()
    markup = [part for part in parts if b"<" in part[:8] or part[:8].isspace()]
    if sum(map(len, markup)) > MAX_WORKBOOK_MB * 2**20:
        raise GapError(
            msg(
                "{name} unpacks to more than {limit} MB. Save the sheet as CSV instead.",
                name=upload.name,
                limit=MAX_WORKBOOK_MB,
            )
        )
    for part in parts:
        refuse_doctype(part.replace(b"\x00", b"").decode("latin-1"), upload.name)
