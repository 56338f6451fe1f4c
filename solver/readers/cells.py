"""A sheet of plain cells, whatever it was read from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from ..base import Message, first_of, limits

Cell = str | float
"""Text without blanks at its ends, or a number that a spreadsheet stored as one."""

MOST_ROWS = 2 * limits.POINTS + 1_000
MOST_CELLS = 300_000
LOG_ROWS, LOG_COLUMNS = 3_000_000, 500
TOO_LARGE = Message("table.too_large", rows=MOST_ROWS, cells=MOST_CELLS, log_rows=LOG_ROWS)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A grid of cells. Rows and columns count from 0, and rows may differ in length."""

    name: str
    rows: Sequence[Sequence[Cell]]
    delimiter: str = ""
    """The character between the cells, if they come from text."""
    is_turned: bool = False
    """Whether its rows are the columns of the file."""
    origins: Sequence[int] | None = None
    """The index in the file of each row, if only some rows were kept."""

    @property
    def width(self) -> int:
        return max(map(len, self.rows[:MOST_ROWS]), default=0)

    @property
    def is_long(self) -> bool:
        """Whether the sheet is too large for anything but a logger's file."""
        return len(self.rows) > MOST_ROWS or sum(map(len, self.rows)) > MOST_CELLS

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def turned(self) -> "Sheet":
        return replace(self, rows=list(zip_longest(*self.rows, fillvalue="")), is_turned=True)

    def row_name(self, row: int) -> str:
        return letters(row) if self.is_turned else str(self.origin(row) + 1)

    def column_name(self, column: int) -> str:
        return str(column + 1) if self.is_turned else letters(column)

    def place(self, row: int, column: int) -> Message:
        """Where the user finds a cell in the file."""
        if self.is_turned:
            row, column = column, row
        cell = Message("table.cell", row=self.origin(row) + 1, column=letters(column))
        return Message("table.in_sheet", sheet=self.name, cell=cell) if self.name else cell

    def rows_named(self, rows: Sequence[int]) -> Message:
        return first_of([self.row_name(row) for row in rows])

    def origin(self, row: int) -> int:
        """The index that a row has in the file."""
        return self.origins[row] if self.origins else row


def letters(column: int) -> str:
    """A column's name in a spreadsheet: A, B, ... Z, AA, AB, and so on."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def shown(cell: Cell) -> str:
    """A cell on one short line."""
    text = " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.10g}"
    return text if len(text) <= 40 else f"{text[:39]}…"
