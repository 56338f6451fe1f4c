"""Tables as CSV or for the clipboard, in which numbers are numbers and text stays text."""

import csv
import io
from collections.abc import Sequence

import numpy as np

from ...solver.base import Floats, Progress, silent
from .prose import Number, Row, Rows

_DIGITS = 10
_ROWS_AT_ONCE = 5000


def with_unit_columns(rows: Sequence[Sequence[str | Number]]) -> Rows:
    """Add a column of units after each column whose numbers are printed with a unit.

    Neighbouring columns share one if their units are the same in every row.
    """
    width = max(map(len, rows), default=0)
    units = [[_printed_unit(cell) for cell in row] + [""] * (width + 1 - len(row)) for row in rows]
    widened: Rows = [[] for _ in rows]
    pending = [""] * len(rows)
    for column in range(width):
        pending = [row[column] or earlier for row, earlier in zip(units, pending, strict=True)]
        following = [row[column + 1] for row in units]
        pairs = zip(pending, following, strict=True)
        is_shared = any(following) and all(a == b for a, b in pairs if a and b)
        for new, row in zip(widened, rows, strict=True):
            new.append(row[column] if column < len(row) else "")
        if any(pending) and not is_shared:
            for new, unit in zip(widened, ["Unit", *pending[1:]], strict=True):
                new.append(unit)
            pending = [""] * len(rows)
    return widened


def _printed_unit(cell: str | Number) -> str:
    return cell.unit if isinstance(cell, Number) and cell.with_unit else ""


def delimited(rows: Sequence[Sequence[str | Number]], separator: str = ",", mark: str = ".") -> str:
    """Write rows with a decimal `mark`. An empty row ends one table, and the next has a heading."""
    text, table = io.StringIO(), list[Row]()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    for index, row in enumerate((*rows, [])):
        if row:
            table.append(list(row))
            continue
        writer.writerows([_field(cell, mark) for cell in line] for line in with_unit_columns(table))
        writer.writerows([[]] * (index < len(rows)))
        table = []
    return text.getvalue()


def _field(cell: str | Number, mark: str) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    if isinstance(cell, Number):
        return f"{cell.shown:.{_DIGITS}g}".replace(".", mark)
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def csv_file(rows: Sequence[Sequence[str | Number]], mark: str = ".") -> bytes:
    return _encoded(delimited(rows, _separator(mark), mark))


def columns_csv(columns: dict[str, Floats], progress: Progress = silent, mark: str = ".") -> bytes:
    """Write long columns of numbers, under their names."""
    text, rows = io.StringIO(), np.column_stack(list(columns.values())) + 0.0
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        progress("Writing the histories", start / len(rows))
        np.savetxt(text, rows[start : start + _ROWS_AT_ONCE], f"%.{_DIGITS}g", _separator(mark))
    heading = delimited([list(columns)], _separator(mark))
    return _encoded(heading + text.getvalue().replace(".", mark))


def _separator(mark: str) -> str:
    """The separator that a spreadsheet expects beside a decimal mark."""
    return "," if mark == "." else ";"


def _encoded(text: str) -> bytes:
    """Excel takes text for UTF-8 only after a byte-order mark, which plain ASCII can do without."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")
