"""Reading our own tables: exactly as written, unless somebody has saved them again."""

import itertools
from collections.abc import Mapping, Sequence

import pandas as pd

from gapcore.readers.tables.delimited import rows_of_text
from gapcore.readers.tables.formulas import unguarded
from gapcore.readers.tables.grid import cells_from_rows
from gapcore.readers.tables.read import read_table
from gapcore.readers.tables.table import Table
from gapcore.readers.upload import Upload


class Unedited(Upload):
    """A file that is taken to be just as the product wrote it."""


def read_own_table(
    upload: Upload, names: Mapping[str, Sequence[str]], optional: Sequence[str] = ()
) -> Table:
    """Return the table with these columns. Only an edited one goes through the tolerant reader."""
    required = {name for name in names if name not in optional}
    table = _exact_table(upload, required) if isinstance(upload, Unedited) else None
    if table is None:
        return read_table(upload, names, optional)
    return table.named(names, optional)


def _exact_table(upload: Upload, required: set[str]) -> Table | None:
    """Every line below the header is a row, and every cell keeps its text. None if not our CSV."""
    first = upload.content[:2000].partition(b"\r\n")[0].decode("utf-8-sig", "replace")
    separator, decimal_mark = (";", ",") if ";" in first else (",", ".")
    header = first.split(separator)
    if not required <= set(header) or len(set(header)) < len(header):
        return None
    try:
        text = upload.content.decode()
    except UnicodeDecodeError:
        return None
    rows = itertools.islice(rows_of_text(text, separator, upload.name, trim=False), 1, None)
    cells = cells_from_rows(upload.name, rows, len(header), _as_written)
    if cells.shape[1] > len(header):
        return None
    return Table(upload.name, cells.set_axis(header, axis=1), decimal_mark)


def _as_written(cells: Sequence[str]) -> pd.Series:
    return unguarded(pd.Series(cells, dtype="str"))
