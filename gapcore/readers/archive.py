"""Unpacking gzip and zip files in memory, up to a limit."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from typing import IO

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.readers.upload import MAX_UPLOAD_MB, Upload, check_bytes

MAX_UNPACKED_MB = 500
MAX_LINE_MB = 100  # a JSON document is often one line
MAX_MEMBERS = 2_000

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError)
_CHUNK_BYTES = 2**22


def decompress(upload: Upload) -> Upload:
    """The upload without its gzip wrapping, if it has any. Refuses an empty or oversized one."""
    check_bytes(upload.name, len(upload.content), MAX_UPLOAD_MB)
    if upload.content.startswith(b"\x1f\x8b"):
        upload = _gunzipped(upload)
    if not upload.content:
        raise GapError(msg("{name} is empty.", name=upload.name))
    return upload


def is_zip(upload: Upload) -> bool:
    return upload.content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def zip_names(upload: Upload) -> list[str]:
    """The paths of a zip's files, once it is known to be safe to unpack."""
    # Counted in the raw bytes, since merely listing millions of members takes minutes.
    if upload.content.count(b"PK\x01\x02") > MAX_MEMBERS:
        raise GapError(
            msg(
                "{name} holds more than {limit:,} files. Zip only the ones that you need.",
                name=upload.name,
                limit=MAX_MEMBERS,
            )
        )
    try:
        members = zipfile.ZipFile(io.BytesIO(upload.content)).infolist()
    except (*_DAMAGE, NotImplementedError) as error:
        raise damaged(upload.name) from error
    if sum(member.file_size for member in members) > MAX_UNPACKED_MB * 2**20:
        raise unpacks_too_large(upload.name)
    for member in members:
        if member.flag_bits & 1:
            raise GapError(
                msg("{name} is locked with a password. Save it without one.", name=upload.name)
            )
        # zipfile unpacks the other methods without a bound, whatever size the member declares.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise GapError(
                msg(
                    "{name} uses an unusual kind of compression. Zip it again as an ordinary zip.",
                    name=upload.name,
                )
            )
    paths = [member.filename for member in members if member.filename[-1:] not in "/"]
    return [path for path in paths if not re.search(r"(^|/)(\.[^/]|~\$|__MACOSX)", path)]


def unzip(upload: Upload, paths: Iterable[str]) -> dict[str, bytes]:
    """The content of some of the files that `zip_names` listed."""
    try:
        with zipfile.ZipFile(io.BytesIO(upload.content)) as archive:
            return {path: read_bounded(archive.open(path), upload.name) for path in paths}
    except (*_DAMAGE, NotImplementedError) as error:
        raise damaged(upload.name) from error


def zip_starts(upload: Upload, length: int) -> list[tuple[int, bytes]]:
    """Each file's unpacked size, and its first bytes."""
    try:
        with zipfile.ZipFile(io.BytesIO(upload.content)) as archive:
            return [
                (file.file_size, archive.open(file).read(length)) for file in archive.infolist()
            ]
    except (*_DAMAGE, NotImplementedError) as error:
        raise damaged(upload.name) from error


def zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def damaged(name: str) -> GapError:
    return GapError(msg("{name} is damaged or incomplete. Save or download it again.", name=name))


def _gunzipped(upload: Upload) -> Upload:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(upload.content)) as file:
            return Upload(upload.name, read_bounded(file, upload.name))
    except _DAMAGE as error:
        raise damaged(upload.name) from error


def read_bounded(file: io.BufferedIOBase | IO[bytes], name: str) -> bytes:
    """Unpack a stream, and stop as soon as it or one of its lines is past the limit."""
    buffer, line_bytes, is_text = io.BytesIO(), 0, None
    while chunk := file.read(_CHUNK_BYTES):
        if is_text is None:
            # XML is left out, since an OpenStreetMap file may be a single line.
            is_text = b"\x00" not in chunk[:1000] and not chunk[:1000].lstrip().startswith(b"<")
        end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        line_bytes = line_bytes + len(chunk) if end < 0 else len(chunk) - end - 1
        if is_text and line_bytes > MAX_LINE_MB * 2**20:
            raise line_too_long(name, MAX_LINE_MB)
        if buffer.tell() + len(chunk) > MAX_UNPACKED_MB * 2**20:
            raise unpacks_too_large(name)
        buffer.write(chunk)
    return buffer.getvalue()


def line_too_long(name: str, limit_mb: int) -> GapError:
    return GapError(
        msg(
            "{name} has a line of more than {limit} MB. Cut it down to your area first.",
            name=name,
            limit=limit_mb,
        )
    )


def unpacks_too_large(name: str) -> GapError:
    return GapError(
        msg(
            "{name} unpacks to more than {limit} MB. Cut it down to your area first.",
            name=name,
            limit=MAX_UNPACKED_MB,
        )
    )
