"""One table, in each of the ways that people and their programs save it."""

import csv
import gzip
import io
import json
import zipfile

import openpyxl
import pytest

from gapcore.readers.upload import Upload


def text(rows, separator=",", mark=".", **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, **dialect).writerows(
        [repr(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row]
        for row in rows
    )
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def open_document(rows):
    def cell(value):
        if isinstance(value, str):
            words = f"<text:p>{value}</text:p>"
            return f'<table:table-cell office:value-type="string">{words}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    # LibreOffice ends each sheet with its million empty rows.
    empty = '<table:table-cell table:number-columns-repeated="1024"/>'
    lines = [
        f"<table:table-row>{''.join(map(cell, row)) or empty}</table:table-row>" for row in rows
    ]
    lines += [f'<table:table-row table:number-rows-repeated="1048000">{empty}</table:table-row>']
    content = (
        f'<office:body><table:table table:name="Data">{"".join(lines)}</table:table></office:body>'
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return archive(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )


def archive(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as zipped:
        for name, content in files.items():
            zipped.writestr(name, content)
    return buffer.getvalue()


def upload(content, name="file.csv"):
    if isinstance(content, dict | list):
        content = json.dumps(content)
    return Upload(name, content.encode() if isinstance(content, str) else content)


def _records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def _titled(rows):
    return [["Ayuntamiento de Villanueva"], ["Actualizado:", "marzo"], [], *rows]


WAYS = {
    "plain": lambda rows: text(rows).encode(),
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda rows: text(rows, "\t").encode("utf-16"),
    "UTF-16 with no mark": lambda rows: text(rows).encode("utf-16-be"),
    "Windows code page": lambda rows: text(rows, ";", ",").encode("cp1252"),
    "DOS code page": lambda rows: text(rows).encode("cp850"),
    "old Mac": lambda rows: text(rows, lineterminator="\r").encode("mac_roman"),
    "declared separator": lambda rows: ("sep=|\n" + text(rows, "|")).encode(),
    "quoted decimal commas": lambda rows: text(rows, ",", ",", quoting=csv.QUOTE_ALL).encode(),
    "title": lambda rows: text(_titled(rows), ";", ",").encode(),
    "footer": lambda rows: text([*rows, [], ["Fuente: servicio de limpieza"]]).encode(),
    "empty rows": lambda rows: text([r for row in rows for r in ([""] * len(row), row)]).encode(),
    "padding": lambda rows: text([["", *(f" {c}\xa0" for c in row), ""] for row in rows]).encode(),
    "capitals": lambda rows: text([[title.upper() for title in rows[0]], *rows[1:]]).encode(),
    "reordered": lambda rows: text([row[::-1] for row in rows]).encode(),
    "joined files": lambda rows: text([*rows[:2], rows[0], *rows[2:]]).encode(),
    "units": lambda rows: text([rows[0], ["-"] * len(rows[0]), *rows[1:]]).encode(),
    "code fence": lambda rows: f"```csv\n{text(rows)}```\n".encode(),
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
    "zip": lambda rows: archive({"a/t.CSV": text(rows), "__MACOSX/._t.CSV": "x", "read.txt": "x"}),
    "workbook": lambda rows: workbook(Notes=[["Read me first"]], Data=_titled(rows)),
    "OpenDocument": lambda rows: open_document(_titled(rows)),
    "workbook of one column": lambda rows: workbook(
        Data=[[line] for line in text(rows, ";").splitlines()]
    ),
    "JSON records": lambda rows: json.dumps({"result": {"records": _records(rows)}}).encode(),
    "JSON lines": lambda rows: "\r".join(map(json.dumps, _records(rows))).encode(),
}

every_way = pytest.mark.parametrize("save", WAYS.values(), ids=WAYS)
