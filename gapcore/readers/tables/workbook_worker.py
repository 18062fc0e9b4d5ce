"""Run as a script: reads a workbook from standard input, and prints its sheets as JSON.

It imports nothing of the package, so that it starts quickly.
"""

import contextlib
import io
import json
import sys
from typing import Any

_MEMORY_BYTES = 2**31


def read_sheets(content: bytes, most_columns: int, most_cells: int, most_text: int) -> Any:
    """Return each visible sheet's rows with their numbers, or a word for what is wrong."""
    import python_calamine as calamine

    sheets: dict[str, list[Any]] = {}
    try:
        book = calamine.load_workbook(io.BytesIO(content))
        for entry in book.sheets_metadata:
            if entry.visible != calamine.SheetVisibleEnum.Visible:
                continue
            if entry.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            sheet, rows = book.get_sheet_by_name(entry.name), []
            for line, values in enumerate(sheet.iter_rows() if sheet.height else (), 1):
                cells = values[:most_columns]
                if cells.count("") < len(cells):
                    most_cells -= len(cells)
                    most_text -= sum(len(cell) for cell in cells if isinstance(cell, str))
                    rows.append((line, cells))
                if most_cells < 0 or most_text < 0:
                    return "too large"
            sheets[entry.name] = rows
    except calamine.PasswordError:
        return "locked"
    except MemoryError:
        return "too large"
    except BaseException as error:  # a panic in Rust is no Exception
        return "too large" if "limit" in str(error) else "damaged"
    return sheets


if __name__ == "__main__":
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    reply = read_sheets(sys.stdin.buffer.read(), *map(int, sys.argv[1:]))
    sys.stdout.write(json.dumps(reply, default=lambda date: str(date).removesuffix(" 00:00:00")))
