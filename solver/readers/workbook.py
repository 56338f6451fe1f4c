"""A script that turns the workbook on its standard input into JSON: the rows of each sheet.

It runs in a process of its own, because calamine aborts when a damaged or sparse workbook asks
for more memory than there is. Its arguments are the most rows and cells to accept.
"""

import contextlib
import io
import json
import math
import sys

TOO_LARGE = 3
"""An exit status."""

_MEMORY = 400_000_000
_PROCESSOR_SECONDS = 2


def _restrain() -> None:
    if sys.platform == "win32":
        return
    import resource

    for kind, most in (
        (resource.RLIMIT_CORE, 0),
        (resource.RLIMIT_AS, _MEMORY),
        (resource.RLIMIT_CPU, _PROCESSOR_SECONDS),
    ):
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(kind, (most, most))


def _plain(cell: object) -> str | float:
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    return str(cell).strip()


def _convert(most_rows: int, most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    _restrain()
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {}
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if last_row > most_rows or most_cells < 0:
            sys.exit(TOO_LARGE)
        rows = sheet.to_python(skip_empty_area=False)
        sheets[about.name] = [[_plain(cell) for cell in row] for row in rows]
    print(json.dumps(sheets))


if __name__ == "__main__":
    _convert(*map(int, sys.argv[1:]))
