"""A script that turns the workbook on its standard input into JSON: the rows of each sheet.

It runs in a process of its own, because calamine aborts when a damaged or sparse workbook asks
for more memory than there is. Its argument is the most cells that a mostly empty sheet may span.
"""

import contextlib
import io
import json
import math
import re
import sys
import zipfile
from collections.abc import Iterator

TOO_LARGE, SPARSE = 3, 4
"""Exit statuses."""

_MEMORY = 2_000_000_000
_PROCESSOR_SECONDS = 60
_MOST_CELLS = 6_000_000
_THINNEST = 20  # cells spanned for each that is filled
_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^>]*\s)?r=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?/?>")
_REPEATS = re.compile(rb"""number-\w+-repeated=["'](\d+)""")


def _limit_resources() -> None:
    if sys.platform == "win32":
        return
    import resource

    limits = (resource.RLIMIT_AS, _MEMORY), (resource.RLIMIT_CPU, _PROCESSOR_SECONDS)
    for kind, most in ((resource.RLIMIT_CORE, 0), *limits):
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(kind, (most, most))


def _plain(cell: object) -> str | float:
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    return str(cell).strip()


def _xlsx_cells(xml: bytes) -> Iterator[tuple[int, int]]:
    """The row and the column, from 1, of each cell that has a value."""
    for found in _XLSX_CELL.finditer(xml):
        letters = enumerate(reversed(found[1].upper()))
        yield int(found[2]), sum((letter - ord("@")) * 26**place for place, letter in letters)


def _ods_cells(xml: bytes) -> Iterator[tuple[int, int]]:
    row = column = 0
    for found in _ODS_TAG.finditer(xml):
        count = int(repeats[1]) if (repeats := _REPEATS.search(found[0])) else 1
        if found[1] == b"table":
            row = 0
        elif found[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in found[0]:
                yield row, column


def _refuse_from_dimensions(content: bytes, most_empty: int) -> None:
    """Refuse a huge sheet before calamine lays it out, since not every system can limit memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in (name for name in archive.namelist() if name.lower().endswith(".xml")):
            cells = _ods_cells if name == "content.xml" else _xlsx_cells
            filled = rows = columns = 0
            for row, column in cells(archive.read(name)):
                filled, rows, columns = filled + 1, max(rows, row), max(columns, column)
            if rows * columns > max(most_empty, _THINNEST * filled):
                sys.exit(SPARSE)
            if rows * columns > _MOST_CELLS:
                sys.exit(TOO_LARGE)


def _convert(most_empty: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    _limit_resources()
    content = sys.stdin.buffer.read()
    if content.startswith(b"PK"):
        _refuse_from_dimensions(content, most_empty)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets, most_cells = {}, _MOST_CELLS
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if most_cells < 0:
            sys.exit(TOO_LARGE)
        rows = sheet.to_python(skip_empty_area=False)
        sheets[about.name] = [[_plain(cell) for cell in row] for row in rows]
    print(json.dumps(sheets))


if __name__ == "__main__":
    _convert(int(sys.argv[1]))
