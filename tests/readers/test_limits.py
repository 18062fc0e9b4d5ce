import gzip
import io
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from gapcore.atomic import write_atomically
from gapcore.errors import GapError
from gapcore.readers import archive as archives
from gapcore.readers import text
from gapcore.readers import upload as uploads
from gapcore.readers.tables import grid, workbook
from gapcore.readers.tables.read import read_table
from tests.support import saved

MB = 2**20


def read(content):
    return read_table(saved.upload(content), {"a": (), "b": ()})


def test_a_file_past_the_upload_limit_is_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(uploads.MAX_UPLOAD_MB * MB + 1)
    with pytest.raises(GapError, match="larger than 200 MB"):
        uploads.Upload.from_path(tmp_path / "big.csv")


@pytest.mark.parametrize(
    ("module", "limit", "value", "content", "cause"),
    [
        (archives, "MAX_UPLOAD_MB", 1, b"a,b\n" * MB, "larger than 1 MB"),
        (archives, "MAX_UNPACKED_MB", 8, gzip.compress(b"a" * 9 * MB), "unpacks to more than 8"),
        (archives, "MAX_UNPACKED_MB", 1, saved.archive({"t.csv": "a" * 2 * MB}), "unpacks to"),
        (archives, "MAX_MEMBERS", 2, saved.archive(dict.fromkeys("abc", "")), "more than 2 files"),
        (text, "MAX_DOCUMENT_MB", 1, "[{}" + " " * MB + "]", "larger than 1 MB"),
        (text, "MAX_DOCUMENT_VALUES", 2, '[{"a": [1, 2, 3, 4]}]', "more than 2 elements"),
        (workbook, "MAX_CELLS", 3, saved.workbook(A=[["a", "b"], [1, 2]]), "too large to read"),
        (text, "MAX_DOCUMENT_ITEMS", 3, "[{}, {}, {}]", "more than 3 elements"),
        (workbook, "MAX_WORKBOOK_MB", 0, saved.workbook(A=[["a", "b"]]), "Save the sheet as CSV"),
        (grid, "MAX_ROWS", 5, "a,b\n" + "1,2\n" * 6, "rows"),
        (grid, "MAX_COLUMNS", 3, "a,b,c,d\n1,2,3,4\n", "more than 3 columns"),
        (grid, "MAX_CELLS", 5, [{"a": 1}, {"b": 1}, {"b": 2}], "5 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("MAX") else "",
)
def test_input_past_a_limit_is_refused(monkeypatch, module, limit, value, content, cause):
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(GapError, match=cause):
        read(content)


def test_a_header_past_the_limit_is_refused_unless_its_end_is_empty():
    with pytest.raises(GapError, match="more than 1,000 columns"):
        read("a,b," * 1000)
    padding = "," * 16_382
    assert read(f"a,b{padding}\n1,2{padding}\n").cells.to_numpy().tolist() == [["1", "2"]]


def test_compression_that_cannot_be_bounded_is_refused():
    with pytest.raises(GapError, match="unusual kind of compression"):
        read(saved.archive({"t.csv": "a,b\n1,2\n"}, zipfile.ZIP_BZIP2))


@pytest.mark.parametrize("way", ["zip", "gzip", "workbook"])
def test_a_download_cut_short_is_called_damaged(way):
    with pytest.raises(GapError, match="damaged or incomplete"):
        read(saved.WAYS[way]([["a", "b"], [1, 2]])[:-10])


def test_a_workbook_that_declares_entities_is_refused():
    book = zipfile.ZipFile(io.BytesIO(saved.workbook(A=[["a", "b"], [1, 2]])))
    parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = b'<!DOCTYPE x [<!ENTITY e "text">]>' + parts[sheet]
    with pytest.raises(GapError, match="XML entities"):
        read(saved.archive(parts))


def test_a_workbook_with_a_cell_in_its_far_corner_cannot_take_the_process_down():
    book = zipfile.ZipFile(io.BytesIO(saved.workbook(A=[["a", "b"], [1, 2]])))
    parts = {name: book.read(name) for name in book.namelist()}
    sheet, far = (
        "xl/worksheets/sheet1.xml",
        b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
    )
    parts[sheet] = parts[sheet].replace(b"</sheetData>", far + b"</sheetData>")
    with pytest.raises(GapError, match="stray cell"):
        read(saved.archive(parts))


# The imports come first, so that the cap is on what reading takes.
CAPPED = """
import resource, sys
from pathlib import Path
from gapcore.errors import GapError
from gapcore.readers.layers import read_layer
from gapcore.readers.upload import Upload
used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 700 * 2**20,) * 2)
for path in sys.argv[1:]:
    try:
        read_layer(Upload.from_path(Path(path)))
    except GapError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_the_real_limits_hold_in_a_process_with_capped_memory(tmp_path):
    cases = {
        # A file's start, a megabyte's worth of what follows, how many megabytes, and the refusal.
        "line": (b"x,y\n", b"1,", 480, "has a line of more than 100 MB"),
        "row": (b"x,y\n", b"1,", 90, "has a line of more than 20 MB"),
        "quoted": (b"x,y\n", b'"\n"' + b"," * 1021, 60, "has a line of more than 20 MB"),
        "rows": (b"x,y\n", b"1,2\n", 120, "has more than 1,000,000 rows"),
        "values": (b'[{"a":[', b"1.5,", 64, "has more than 15,000,000 elements"),
        "document": (b'[{"a":\n', b" " * 15 + b"\n", 120, "is larger than 100 MB"),
        "size": (b"x,y\n", b"1" * 1023 + b"\n", 600, "unpacks to more than 500 MB"),
    }
    for name, (start, piece, megabytes, _) in cases.items():
        packed = gzip.compress(piece * (MB // len(piece)))
        (tmp_path / name).write_bytes(gzip.compress(start) + packed * megabytes)
    command = [sys.executable, "-c", CAPPED, *(tmp_path / name for name in cases)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    said = [line.partition(".")[0] for line in done.stdout.splitlines()]
    assert said == [f"{name} {case[3]}" for name, case in cases.items()], done.stderr


def test_a_failed_write_leaves_the_earlier_file_and_no_draft(tmp_path, monkeypatch):
    def disk_full(*_):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "front.json", "earlier")
    monkeypatch.setattr(Path, "replace", disk_full)
    with pytest.raises(GapError, match="No space left"):
        write_atomically(tmp_path / "front.json", "later")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
