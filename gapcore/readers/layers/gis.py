"""Shapefiles and GeoPackages: the only files that GDAL is given.

GDAL picks a driver by a file's name and first bytes, and some drivers follow paths and addresses.
So it sees only files that we name, in a folder of their own, whose first bytes we have checked.
"""

import contextlib
import re
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.readers.archive import damaged
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.crs import declared_crs
from gapcore.readers.layers.layer import Layer, check_rows, chosen_part
from gapcore.readers.tables.grid import check_size, table_from_columns
from gapcore.readers.text import decode, unreadable
from gapcore.readers.upload import Upload

SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
SQLITE_MARK = b"SQLite format 3\x00"
SHAPEFILE_PARTS = ("shp", "shx", "dbf", "prj", "cpg")

Columns = list[tuple[str, list[Any]]]


def layer_from_shapefile(name: str, files: Mapping[str, bytes]) -> Layer:
    """`files` holds the parts by their extension."""
    if not files["shp"].startswith(SHAPEFILE_MARK):
        raise damaged(name)
    if "shx" not in files:
        raise incomplete_shapefile(name)
    given = {f"layer.{part}": files[part] for part in ("shp", "shx", "dbf") if part in files}
    with _folder(name, given) as folder:
        # Latin-1 keeps every byte, so that the text can be decoded like any other file's.
        columns, shapes, _ = _read(name, str(folder / "layer.shp"), encoding="ISO-8859-1")
    columns, notes = _decoded(name, columns, files.get("cpg", b"").decode("latin-1").strip())
    table = replace(table_from_columns(name, columns, len(shapes)), notes=notes)
    prj = files.get("prj", b"").decode("utf-8-sig", "replace").strip()
    return Layer(table, shapes, Choices(crs=declared_crs(prj)))


def incomplete_shapefile(name: str) -> GapError:
    return GapError(
        msg(
            "{name} is only part of a shapefile. Zip its .shp, .shx, .dbf and .prj files together.",
            name=name,
        )
    )


def layer_from_geopackage(upload: Upload, wanted: str | None) -> Layer:
    content, parts = _plain_tables(upload)
    part = chosen_part(upload.name, parts, wanted)
    with _folder(upload.name, {"layer.gpkg": content}) as folder:
        columns, shapes, crs = _read(upload.name, str(folder / "layer.gpkg"), layer=part)
    rows = len(shapes) if shapes is not None else max((len(v) for _, v in columns), default=0)
    table = table_from_columns(upload.name, columns, rows)
    return Layer(table, shapes, Choices(crs=declared_crs(crs)), part, parts)


def _plain_tables(upload: Upload) -> tuple[bytes, tuple[str, ...]]:
    """The database with nothing but stored tables, and its layers: those with shapes first.

    Views, virtual tables and computed columns run SQL of the file's own, which can open others.
    """
    content = bytearray(upload.content)
    content[18:20] = b"\x01\x01"  # a database in memory cannot have a write-ahead log
    try:
        with contextlib.closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
            database.deserialize(content)
            listed = database.execute("PRAGMA main.table_list").fetchall()
            stored = [name for _, name, kind, *_ in listed if kind == "table"]
            hidden = "SELECT 1 FROM pragma_table_xinfo(?) WHERE hidden"
            stored = [name for name in stored if not database.execute(hidden, [name]).fetchone()]
            if "gpkg_contents" not in stored:
                raise unreadable(upload.name)
            layers = database.execute(
                "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
                " ORDER BY data_type DESC, rowid"
            ).fetchall()
            database.execute("PRAGMA writable_schema = ON")
            schema = database.execute("SELECT rowid, type, name FROM sqlite_master").fetchall()
            for row, kind, name in schema:
                if kind in ("view", "trigger") or (kind == "table" and name not in stored):
                    own = "DELETE FROM sqlite_master WHERE rowid = ? OR tbl_name = ?"
                    database.execute(own, [row, name if kind == "table" else None])
            content = bytearray(database.serialize())
    except (sqlite3.Error, ValueError) as error:
        raise damaged(upload.name) from error
    content[68:72] = b"GPKG"  # the mark by which GDAL tells it from any other SQLite file
    return bytes(content), tuple(name for (name,) in layers if name in stored)


@contextlib.contextmanager
def _folder(name: str, files: Mapping[str, bytes]) -> Iterator[Path]:
    from pyogrio.errors import DataLayerError, DataSourceError

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for file, content in files.items():
            Path(folder, file).write_bytes(content)
        try:
            yield Path(folder)
        except (DataSourceError, DataLayerError, ValueError, LookupError) as error:
            raise damaged(name) from error


def _read(name: str, path: str, **options: str) -> tuple[Columns, Any, str | None]:
    import pyogrio

    info = pyogrio.read_info(path, force_feature_count=True, **options)
    check_rows(name, info["features"])
    check_size(name, info["features"], len(info["fields"]))
    meta, _, wkb, fields = pyogrio.raw.read(path, force_2d=True, datetime_as_string=True, **options)
    columns = [(title, cells.tolist()) for title, cells in zip(meta["fields"], fields, strict=True)]
    return columns, None if wkb is None else shapely.from_wkb(wkb, on_invalid="fix"), meta["crs"]


def _decoded(name: str, columns: Columns, page: str) -> tuple[Columns, tuple[Message, ...]]:
    cells = (cell for title, values in columns for cell in (title, *values))
    marked = list(dict.fromkeys(c for c in cells if isinstance(c, str) and not c.isascii()))
    if number := re.fullmatch(r"(?:ANSI |OEM )?(\d+)", page):
        page = f"iso8859_{page[4:]}" if page.startswith("8859") else f"cp{number[1]}"
    joined = "\x1f".join(cell.replace("\x1f", " ") for cell in marked)
    text, notes = decode(Upload(name, joined.encode("latin-1", "replace")), page or None)
    mended: dict[Any, str] = dict(zip(marked, text.split("\x1f"), strict=False))
    return [(mended.get(t, t), [mended.get(v, v) for v in values]) for t, values in columns], notes
