"""The sheets of a workbook: XLSX, XLSB, XLS or ODS."""

import json
import subprocess
import sys
from pathlib import Path

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.readers.archive import damaged, is_zip, zip_names, zip_starts
from gapcore.readers.tables.grid import MAX_CELLS, MAX_COLUMNS
from gapcore.readers.text import refuse_doctype
from gapcore.readers.upload import Upload

MAX_WORKBOOK_MB = 100

_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_MAIN_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_WORKER = Path(__file__).with_name("workbook_worker.py")
_LONGEST_S = 120


def is_workbook(upload: Upload) -> bool:
    if is_zip(upload):
        return bool(_MAIN_PARTS & set(zip_names(upload)))
    return upload.content.startswith(_OLD_EXCEL_MARK)


def sheets(upload: Upload) -> dict[str, list[tuple[int, list[object]]]]:
    """The rows that hold anything, of each visible sheet."""
    if is_zip(upload):
        _check_parts(upload)
    # Calamine sets memory aside for every cell up to the last one, and aborts if it cannot.
    limits = (MAX_COLUMNS, MAX_CELLS, MAX_WORKBOOK_MB * 2**20)
    command = [sys.executable, "-P", str(_WORKER), *map(str, limits)]
    try:
        done = subprocess.run(
            command, input=upload.content, capture_output=True, timeout=_LONGEST_S, check=False
        )
        reply = json.loads(done.stdout) if done.returncode == 0 else "too large"
    except subprocess.TimeoutExpired:
        reply = "too large"
    if reply == "locked":
        raise GapError(
            msg("{name} is locked with a password. Save it without one.", name=upload.name)
        )
    if reply == "damaged":
        raise damaged(upload.name)
    if not isinstance(reply, dict):
        raise GapError(
            msg(
                "{name} is too large to read, perhaps because of a stray cell far from its table. "
                "Save the sheet as CSV instead.",
                name=upload.name,
            )
        )
    return reply


def _check_parts(upload: Upload) -> None:
    starts = zip_starts(upload, 2**16)
    if (
        sum(size for size, start in starts if b"<" in start[:8] or start[:8].isspace())
        > MAX_WORKBOOK_MB * 2**20
    ):
        raise GapError(
            msg(
                "{name} unpacks to more than {limit} MB. Save the sheet as CSV instead.",
                name=upload.name,
                limit=MAX_WORKBOOK_MB,
            )
        )
    for _, start in starts:
        refuse_doctype(start.replace(b"\x00", b"").decode("latin-1"), upload.name)
