"""The one reader of tables, however they were saved."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.readers.archive import decompress, is_zip, unzip, zip_names
from gapcore.readers.tables.delimited import delimited_rows
from gapcore.readers.tables.grid import cell_text, table_from_rows
from gapcore.readers.tables.header import known_names
from gapcore.readers.tables.json_records import (
    is_json,
    json_document,
    records_in,
    table_from_records,
)
from gapcore.readers.tables.table import Table
from gapcore.readers.tables.workbook import is_workbook, sheets
from gapcore.readers.text import decode, normalise_name
from gapcore.readers.upload import Upload

_PEEK_ROWS = 60


def read_table(
    upload: Upload, names: Mapping[str, Sequence[str]], optional: Sequence[str] = ()
) -> Table:
    """A CSV, workbook or JSON table, zipped or not, with these columns under any of their names."""
    upload = decompress(upload)
    known = {normalise_name(title) for name, others in names.items() for title in (name, *others)}

    def is_known(title: str) -> bool:
        return normalise_name(title) in known

    if is_zip(upload) and not is_workbook(upload):
        upload = _only_table(upload)
    if is_workbook(upload):
        return table_from_workbook(upload, is_known)[0].named(names, optional)
    text, _ = decode(upload)
    if is_json(text):
        records = records_in(json_document(text, upload.name), upload.name)
        table = table_from_records(upload.name, records)
    else:
        table = table_from_text(text, upload.name, is_known)
    return table.named(names, optional)


def table_from_text(text: str, name: str, is_known: Callable[[str], bool]) -> Table:
    rows, separator = delimited_rows(text, name, is_known)
    return table_from_rows(name, rows, is_known, "." if separator == "," else None)


def table_from_workbook(
    upload: Upload, is_known: Callable[[str], bool], sheet: str | None = None
) -> tuple[Table, str, tuple[str, ...]]:
    """The table on a sheet, that sheet's name, and the names of all those that hold anything.

    Without a name, the sheet is the first of those with the most known column names.
    """
    rows = sheets(upload)
    heads = {
        title: [list(map(cell_text, cells)) for _, cells in lines[:_PEEK_ROWS]]
        for title, lines in rows.items()
    }
    fit = {
        title: max(known_names(cells, is_known) for cells in head)
        for title, head in heads.items()
        if head
    }
    if not fit:
        raise GapError(msg("{name} is empty.", name=upload.name))
    title = sheet if sheet in fit else max(fit, key=lambda title: fit[title])
    lines = ((line, list(map(cell_text, cells))) for line, cells in rows[title])
    if all(sum(map(bool, cells)) == 1 for cells in heads[title]):
        # A CSV file that Excel opened with the wrong separator, and saved as one column.
        text = "\n".join("".join(cells) for _, cells in lines)
        return table_from_text(text, upload.name, is_known), title, tuple(fit)
    table = table_from_rows(upload.name, lines, is_known)
    return replace(table, overlong_lines=()), title, tuple(fit)


def _only_table(archive: Upload) -> Upload:
    paths = zip_names(archive)
    tables = [
        path
        for path in paths
        if path.lower().endswith((".csv", ".tsv", ".xlsx", ".xls", ".ods", ".json"))
    ]
    if len(paths := tables or paths) != 1:
        raise GapError(
            msg("{name} holds {count:,} tables. Zip only one.", name=archive.name, count=len(paths))
        )
    return Upload(archive.name, unzip(archive, paths)[paths[0]])
