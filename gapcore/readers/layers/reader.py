"""The one reader of a city's files. It goes by their content, since names mislead."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import Note
from gapcore.readers.archive import decompress, is_zip, unzip, zip_names
from gapcore.readers.layers import gis
from gapcore.readers.layers.geojson import layer_from_json
from gapcore.readers.layers.geopackage import SQLITE_MARK
from gapcore.readers.layers.guess import guess_choices
from gapcore.readers.layers.kml import layer_from_kml
from gapcore.readers.layers.layer import Layer, check_rows, chosen_part
from gapcore.readers.layers.names import is_known
from gapcore.readers.layers.openstreetmap import with_tags_fraction
from gapcore.readers.tables.json_records import is_json
from gapcore.readers.tables.read import table_from_text, table_from_workbook
from gapcore.readers.tables.workbook import is_workbook
from gapcore.readers.text import decode, unreadable
from gapcore.readers.upload import Upload

# In the order in which a zip's files are preferred.
_ZIPPED = (
    *("shp", "gpkg", "geojson", "geojsonl", "topojson", "kml", "kmz"),
    *("csv", "tsv", "xlsx", "xls", "ods", "json", "jsonl", "js", "txt", "zip"),
)

_DEEPEST_ZIP = 2


def read_layer(upload: Upload, part: str | None = None) -> Layer:
    """Read a file, or the one of its `Layer.parts` named: a sheet, a layer or a zipped file."""
    try:
        layer = _read(decompress(upload), part, 0)
    except MemoryError as error:
        raise GapError(
            msg("{name} does not fit in memory. Cut it down to your area first.", name=upload.name)
        ) from error
    table = layer.table
    if not len(layer):
        raise GapError(msg("{name} has a header but no rows.", name=layer.name))
    check_rows(layer.name, len(layer))
    if 2 * len(table.overlong_lines) > len(table):
        table.refuse_overlong()
    if part is None and len(layer.parts) > 1:
        several = msg(
            "{name} has several parts ({parts}), and {part} was read.",
            name=upload.name,
            parts=layer.parts[:10],
            part=layer.part,
        )
        layer = _with_notes(layer, (several,))
    layer = with_tags_fraction(layer)
    return replace(layer, guess=guess_choices(layer))


def _read(upload: Upload, part: str | None, depth: int) -> Layer:
    if is_workbook(upload):
        table, sheet, sheets = table_from_workbook(upload, is_known, part)
        return Layer(table, part=chosen_part(upload.name, sheets, part or sheet), parts=sheets)
    if is_zip(upload):
        if depth == _DEEPEST_ZIP:
            raise unreadable(upload.name)
        return _from_zip(upload, part, depth)
    if upload.content.startswith(SQLITE_MARK):
        return gis.layer_from_geopackage(upload, part)
    if upload.content.startswith(gis.SHAPEFILE_MARK) or _extension(upload.name) in ("dbf", "prj"):
        raise gis.incomplete_shapefile(upload.name)
    if not re.search(b"[{<]", upload.content[:5000]):
        # Not JSON or XML, so its lines are rows or empty: count them before they take memory.
        check_rows(upload.name, max(map(upload.content.count, (b"\n", b"\r"))) // 2)
    text, notes = decode(upload)
    if is_json(text):
        layer = layer_from_json(text, upload.name, part)
    elif text[:1000].lstrip().startswith(("<", "%PDF")):
        layer = layer_from_kml(text, upload.name)
    else:
        check_rows(upload.name, max(text.count("\n"), text.count("\r")) // 2)
        layer = Layer(table_from_text(text, upload.name, is_known))
    return _with_notes(layer, notes)


def _from_zip(archive: Upload, part: str | None, depth: int) -> Layer:
    """A part is a file's path, or `path: sheet` where that file has parts of its own."""
    paths = zip_names(archive)
    usable = sorted(
        (path for path in paths if _extension(path) in _ZIPPED),
        key=lambda path: _ZIPPED.index(_extension(path)),
    )
    # A text file beside the data is a read-me.
    members = tuple([path for path in usable if _extension(path) != "txt"] or usable)
    wanted, inner = part, None
    if part and part not in members:
        wanted, _, inner = part.partition(": ")
    path = chosen_part(archive.name, members, wanted)
    if _extension(path) == "shp":
        beside = {f"{path[:-3]}{ending}".lower() for ending in gis.SHAPEFILE_PARTS}
        files = unzip(archive, [other for other in paths if other.lower() in beside])
        layer = gis.layer_from_shapefile(archive.name, {_extension(p): files[p] for p in files})
    else:
        layer = _read(Upload(archive.name, unzip(archive, [path])[path]), inner, depth + 1)
    if len(layer.parts) < 2:
        return replace(layer, part=path, parts=members)
    own = tuple(f"{path}: {name}" for name in layer.parts)
    others = tuple(member for member in members if member != path)
    return replace(layer, part=f"{path}: {layer.part}", parts=own + others)


def _extension(path: str) -> str:
    return PurePosixPath(path).suffix.lower().removeprefix(".")


def _with_notes(layer: Layer, notes: tuple[Message, ...]) -> Layer:
    return replace(layer, table=replace(layer.table, notes=(*map(Note, notes), *layer.table.notes)))
