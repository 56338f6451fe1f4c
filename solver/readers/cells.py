"""A sheet of plain cells, whatever it was read from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from ..base import limits

Cell = str | float
"""Text without blanks at its ends, or a number that a spreadsheet stored as one."""

MOST_ROWS = 2 * limits.POINTS + 1_000
MOST_CELLS = 300_000
LOG_ROWS, LOG_COLUMNS = 3_000_000, 500
TOO_LARGE = (
    f"is too large: at most {MOST_ROWS} rows and {MOST_CELLS} cells are read, or of a "
    f"logger's file, {LOG_ROWS} rows. "
    "Copy the points alone into a new file."
)


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows and columns count from 0. Rows may differ in length."""

    name: str
    rows: Sequence[Sequence[Cell]]
    delimiter: str = ""
    """What parted the cells, if they come from text."""
    is_turned: bool = False
    """Whether its rows are the columns of the file."""
    origins: Sequence[int] | None = None
    """The file's own row for each, if only some were kept."""

    @property
    def width(self) -> int:
        return max(map(len, self.rows[:MOST_ROWS]), default=0)

    @property
    def is_long(self) -> bool:
        """Whether only a logger's file may be so large."""
        return len(self.rows) > MOST_ROWS or sum(map(len, self.rows)) > MOST_CELLS

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def turned(self) -> "Sheet":
        return replace(self, rows=list(zip_longest(*self.rows, fillvalue="")), is_turned=True)

    def row_name(self, row: int) -> str:
        return letters(row) if self.is_turned else str(self._origin(row) + 1)

    def column_name(self, column: int) -> str:
        return str(column + 1) if self.is_turned else letters(column)

    def place(self, row: int, column: int) -> str:
        """Where the user finds a cell in the file."""
        if self.is_turned:
            row, column = column, row
        sheet = f'sheet "{self.name}", ' if self.name else ""
        return f"{sheet}row {self._origin(row) + 1}, column {letters(column)}"

    def _origin(self, row: int) -> int:
        return self.origins[row] if self.origins else row


def letters(column: int) -> str:
    """A, B, ... Z, AA, AB, ..."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def shown(cell: Cell) -> str:
    """A cell on one short line."""
    text = " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.10g}"
    return text if len(text) <= 40 else f"{text[:39]}…"
