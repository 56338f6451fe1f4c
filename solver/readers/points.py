"""The numbers in the chosen columns of a table."""

import re
from collections.abc import Iterator

import numpy as np

from ..base import CaseError, Floats, Measure, Message, limits
from .cells import shown
from .columns import unit_of
from .numerals import Mark, Numeral, numeral, proven_marks
from .tables import Column, SheetTable

_SUMMARY = re.compile(r"(total|sum|somme|summe|mean|average|moyenne|mittelwert)\b", re.I)
_BROKEN_NUMBER = re.compile(r"[-+.,~≈<>]* ?\d|[-–?#]|(n/?a|nan|null|inf\w*)$", re.I)


class Points:
    """The points of a table. Other rows are left out at its ends, and refused between points."""

    def __init__(self, table: SheetTable, columns: list[Column]) -> None:
        self._table, self._sheet, self._columns = table, table.sheet, columns
        self._numerals = {
            row: [numeral(self._sheet.cell(row, column.index)) for column in columns]
            for row in table.rows
        }
        attempts = [row for row in table.rows if self._is_meant_as_point(row)]
        self.rows = [row for row in table.rows if attempts and attempts[0] <= row <= attempts[-1]]
        self.rows = [row for row in self.rows if self._filled(row)]
        if (count := len(self.rows)) > limits.POINTS:
            raise CaseError(Message("table.too_many_points", count=count, most=limits.POINTS))
        self._points = {row: list(self._checked(row)) for row in self.rows}
        if len(self.rows) < 2:
            raise CaseError(Message("table.too_few_points"))

    @property
    def left_out(self) -> list[int]:
        """Rows that hold a number in the columns, but no point."""
        return [r for r, found in self._numerals.items() if any(found) and r not in self._points]

    def doubt(self) -> Message | None:
        """Describe a number that could be read in two ways, if there is one."""
        for at, column in enumerate(column.index for column in self._columns):
            row = next((row for row in self.rows if self._points[row][at].is_ambiguous), None)
            if row is not None and not self._mark(at):
                point, comma, _ = self._points[row][at]
                place, cell = self._sheet.place(row, column), self._sheet.cell(row, column)
                readings = [Measure(value or 0, digits=6) for value in (point, comma)]
                return Message("table.ambiguous", place=place, cell=str(cell), readings=readings)
        return None

    def numbers(self, mark: Mark | None) -> Floats:
        places = range(len(self._columns))
        marks: list[Mark | None] = [mark or self._mark(at) for at in places]
        return np.array([[self._value(row, at, marks[at]) for at in places] for row in self.rows])

    def _filled(self, row: int) -> list[str]:
        cells = (shown(self._sheet.cell(row, column.index)) for column in self._columns)
        return [cell for cell in cells if cell]

    def _is_meant_as_point(self, row: int) -> bool:
        found = self._numerals[row]
        if all(found):
            label = next(cell for cell in self._sheet.rows[row] if cell != "")
            return not (isinstance(label, str) and _SUMMARY.match(label))
        leftmost = shown(self._sheet.cell(row, min(column.index for column in self._columns)))
        if not any(found) or len(self._filled(row)) < len(found):
            return False
        follows_header = self._table.header_width > 0 and row == self._table.rows[0]
        return follows_header or _BROKEN_NUMBER.match(leftmost) is not None

    def _checked(self, row: int) -> Iterator[Numeral]:
        """A point's numbers. Raises `CaseError` for a cell that is none, or has another unit."""
        for column, found in zip(self._columns, self._numerals[row], strict=True):
            if not found:
                cell = shown(self._sheet.cell(row, column.index))
                fault = Message("table.not_a_number" if cell else "table.empty_cell", cell=cell)
                raise self._error(row, column, fault)
            if found.unit and found.unit != unit_of(self._table, column):
                raise self._error(row, column, Message("table.other_unit", unit=found.unit))
            yield found
        width = self._table.header_width
        is_csv = self._sheet.delimiter == "," and not self._sheet.is_turned
        if is_csv and width and any(str(cell).isdigit() for cell in self._sheet.rows[row][width:]):
            raise CaseError(Message("table.split_numbers", row=self._sheet.row_name(row)))

    def _mark(self, at: int) -> Mark | None:
        """The decimal mark that a column needs, as it proves it or else as the table does."""
        numerals = [point[at] for point in self._points.values()]
        if not any(found.is_ambiguous for found in numerals):
            return None
        cells = [cell for row in self.rows for cell in self._sheet.rows[row]]
        marks = proven_marks(numerals) or proven_marks(map(numeral, cells))
        if not marks and self._sheet.delimiter == "," and not any("," in str(c) for c in cells):
            return "point"
        return marks.pop() if len(marks) == 1 else None

    def _value(self, row: int, at: int, mark: Mark | None) -> float:
        value, column = self._points[row][at].value(mark), self._columns[at]
        if value is not None and abs(value) <= limits.MAGNITUDE:
            return value
        cell = shown(self._sheet.cell(row, column.index))
        if value is not None:
            raise self._error(row, column, Message("table.out_of_range", cell=cell))
        fault = Message("table.no_point" if mark == "point" else "table.no_comma", cell=cell)
        raise self._error(row, column, fault)

    def _error(self, row: int, column: Column, fault: Message) -> CaseError:
        place = self._sheet.place(row, column.index)
        return CaseError(Message("table.at_cell", place=place, fault=fault))
