"""Shapefiles and GeoPackages: the only files that GDAL is given.

GDAL picks a driver by a file's name and first bytes, and some drivers follow paths and addresses.
So it sees only files that we name, in a folder of their own, whose first bytes we have checked.
"""

import contextlib
import re
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import Note
from gapcore.readers.archive import damaged
from gapcore.readers.layers.choices import Choices
from gapcore.readers.layers.crs import declared_crs
from gapcore.readers.layers.geopackage import copy_layer
from gapcore.readers.layers.layer import Layer, check_rows
from gapcore.readers.tables.grid import check_size, table_from_columns
from gapcore.readers.text import decode
from gapcore.readers.upload import Upload

SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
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
    table = replace(table_from_columns(name, columns, len(shapes)), notes=tuple(map(Note, notes)))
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
    with _folder(upload.name, {}) as folder:
        part, parts = copy_layer(upload, wanted, folder / "layer.gpkg")
        columns, shapes, crs = _read(upload.name, str(folder / "layer.gpkg"), layer=part)
    rows = len(shapes) if shapes is not None else max((len(v) for _, v in columns), default=0)
    table = table_from_columns(upload.name, columns, rows)
    return Layer(table, shapes, Choices(crs=declared_crs(crs)), part, parts)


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
