"""Telling an OpenStreetMap file by its content, and unpacking it up to a limit."""

import bz2
import io

import osmium

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.readers.archive import MAX_UNPACKED_MB, damaged, decompress, unpacks_too_large
from gapcore.readers.upload import Upload

_LIMIT_BYTES = MAX_UNPACKED_MB * 2**20


def is_osm(upload: Upload) -> bool:
    """Whether a file that holds streets is OpenStreetMap's, rather than a city's own lines."""
    return upload.content.startswith(b"BZh") or _format(decompress(upload).content) is not None


def osm_buffer(upload: Upload) -> osmium.io.FileBuffer:
    content = decompress(upload).content
    if content.startswith(b"BZh"):
        try:
            content = bz2.BZ2File(io.BytesIO(content)).read(_LIMIT_BYTES + 1)
        except (OSError, EOFError) as error:
            raise damaged(upload.name) from error
    kind = _format(content)
    try:
        size = _unpacked_pbf_bytes(content) if kind == "pbf" else len(content)
    except (IndexError, KeyError) as error:
        raise damaged(upload.name) from error
    if size > _LIMIT_BYTES:
        raise unpacks_too_large(upload.name)
    if kind is None:
        raise GapError(
            msg(
                "{name} is not an OpenStreetMap file. Use an .osm or .pbf file, which may be "
                "packed as .gz or .bz2.",
                name=upload.name,
            )
        )
    return osmium.io.FileBuffer(content, kind)


def _format(content: bytes) -> str | None:
    if b"OSMHeader" in content[:32]:
        return "pbf"
    head = content[:4096].replace(b"\0", b"")  # which also serves for UTF-16
    return "osm" if any(b"<osm" + end in head for end in (b" ", b">", b"\n", b"\r")) else None


def _unpacked_pbf_bytes(content: bytes) -> int:
    """A PBF file is a run of packed blocks, each of which declares its unpacked size."""
    at = total = 0
    while at < len(content):
        block = at + 4 + int.from_bytes(content[at : at + 4])
        at, start = block + _numbers(content, at + 4, block)[3], block
        if at > len(content):
            raise IndexError(at)
        total += _numbers(content, start, at).get(2, at - start)
    return total


def _numbers(content: bytes, at: int, end: int) -> dict[int, int]:
    """The whole-number fields of a short protobuf message, by field number."""
    fields = {}
    for _ in range(8):
        if at >= end:
            break
        key, at = _varint(content, at)
        value, at = _varint(content, at)
        if key & 7:
            at += value
        else:
            fields[key >> 3] = value
    return fields


def _varint(content: bytes, at: int) -> tuple[int, int]:
    value = 0
    for k, byte in enumerate(content[at : at + 10]):
        value |= (byte & 127) << 7 * k
        if byte < 128:
            return value, at + k + 1
    raise IndexError(at)
