"""A GeoPackage's stored tables, copied into a new file.

Views, virtual tables and computed columns run SQL of the file's own, which GDAL would let open
other files. The copy has none. It is made with what every SQLite offers, old or defensive.
"""

import contextlib
import re
import sqlite3
from pathlib import Path

from gapcore.readers.archive import damaged
from gapcore.readers.layers.layer import check_rows, chosen_part
from gapcore.readers.tables.grid import check_size
from gapcore.readers.text import unreadable
from gapcore.readers.upload import Upload

SQLITE_MARK = b"SQLite format 3\x00"
_GEOPACKAGE_ID = int.from_bytes(b"GPKG")
_VERSION = 10200


def copy_layer(upload: Upload, wanted: str | None, path: Path) -> tuple[str, tuple[str, ...]]:
    """Write one layer to `path`. Return its name, and those of all layers: with shapes first."""
    source = path.with_name("source")
    with source.open("wb") as file:
        file.write(upload.content)
        file.seek(18)
        file.write(b"\x01\x01")  # its write-ahead log, if it had one, did not come with it
    try:
        with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;")
            database.execute(f"PRAGMA application_id = {_GEOPACKAGE_ID}")
            database.execute(f"PRAGMA user_version = {_VERSION}")
            database.execute("ATTACH ? AS source", [str(source)])
            database.set_authorizer(_outside_views)
            return _copy(database, upload.name, wanted)
    except (sqlite3.Error, ValueError, TypeError) as error:
        raise damaged(upload.name) from error
    finally:
        source.unlink()


def _copy(
    database: sqlite3.Connection, name: str, wanted: str | None
) -> tuple[str, tuple[str, ...]]:
    schema = database.execute("SELECT name, sql FROM source.sqlite_master WHERE type = 'table'")
    stored = [table for table, sql in schema.fetchall() if re.match(r"(?i)CREATE\s+TABLE", sql)]
    if "gpkg_contents" not in stored:
        raise unreadable(name)
    for table in ("gpkg_contents", "gpkg_spatial_ref_sys", "gpkg_geometry_columns"):
        if table in stored:
            _copy_table(database, table, name)
    listed = database.execute(
        "SELECT table_name FROM main.gpkg_contents WHERE data_type IN ('features', 'attributes') "
        "ORDER BY data_type DESC, rowid"
    ).fetchall()
    parts = tuple(table for (table,) in listed if table in stored)
    part = chosen_part(name, parts, wanted)
    _copy_table(database, part, name)
    database.execute("DELETE FROM main.gpkg_contents WHERE table_name IS NOT ?", [part])
    return part, parts


def _copy_table(database: sqlite3.Connection, table: str, name: str) -> None:
    table = _quoted(table)
    # This lists no computed column.
    columns = database.execute(f"PRAGMA source.table_info({table})").fetchall()
    (rows,) = database.execute(f"SELECT count(*) FROM source.{table}").fetchone()
    check_rows(name, rows)
    check_size(name, rows, len(columns))
    single_key = sum(bool(key) for *_, key in columns) == 1
    declared = ", ".join(
        f"{_quoted(title)} {_type(kind)}{' PRIMARY KEY' * bool(key and single_key)}"
        for _, title, kind, _, _, key in columns
    )
    titles = ", ".join(_quoted(title) for _, title, *_ in columns)
    database.execute(f"CREATE TABLE main.{table} ({declared})")
    database.execute(f"INSERT INTO main.{table} SELECT {titles} FROM source.{table} NOT INDEXED")


def _outside_views(_action: int, *names: str | None) -> int:
    """The last name is that of the view or trigger on whose behalf SQLite asks."""
    return sqlite3.SQLITE_OK if names[-1] is None else sqlite3.SQLITE_DENY


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _type(declared: str) -> str:
    found = re.match(r"[A-Za-z]+(\(\d+\))?", declared)
    return found[0] if found else "TEXT"
