"""A logger's file, which may have gaps and a million rows."""

from dataclasses import dataclass, replace
from itertools import islice, pairwise
from typing import Self

import numpy as np

from ..base import Floats, Message, limits
from .cells import MOST_CELLS, Cell, Sheet, shown
from .clocks import Clock
from .curve_families import Member
from .numerals import number_in, numeral, proven_marks
from .tables import Column, SheetTable, holds_data

_SAMPLE = 2_000  # rows from which the layout is found


@dataclass(frozen=True, eq=False)
class Log:
    whole: Sheet
    clock: Clock | None
    opening: Sheet
    """The first rows, with any clock turned into seconds."""

    @classmethod
    def of(cls, sheet: Sheet) -> Self:
        width = max(map(len, sheet.rows[:100]), default=1) or 1
        opening = replace(sheet, rows=list(sheet.rows[: min(_SAMPLE, MOST_CELLS // width)]))
        clock = Clock.of(opening)
        return cls(sheet, clock, clock.applied(opening)[0] if clock else opening)

    def thinned(
        self, table: SheetTable, sensor: Column, member: Member | None
    ) -> tuple[SheetTable, list[Message]]:
        """The table with the whole file's rows, thinned to its peaks, and any warnings."""
        first = table.rows[0]
        is_last = not any(map(holds_data, self.opening.rows[table.rows[-1] + 1 :]))
        stop = len(self.whole.rows) if is_last else table.rows[-1] + 1
        cells = [numeral(table.sheet.cell(row, sensor.index)) for row in table.rows]
        grouping = "," if proven_marks(cells) == {"point"} else " "
        rows, values, gaps = [], [], []
        for index, row in enumerate(islice(self.whole.rows, first, stop), first):
            if member and not member.has(row):
                continue
            cell: Cell = row[sensor.index] if sensor.index < len(row) else ""
            value = number_in(cell.replace(grouping, "") if isinstance(cell, str) else cell)
            if value == value and not str(row[0]).startswith("#"):  # it is not NaN
                rows.append(index)
                values.append(value)
            elif holds_data(row) and any(map(str.isdigit, shown(row[0]))):
                gaps.append(index)
        kept = [rows[at] for at in _peaks(np.array(values), limits.POINTS)]
        origins = [*range(first), *kept]
        sheet = replace(self.whole, rows=[self.whole.rows[row] for row in origins], origins=origins)
        sheet, is_spread = self.clock.applied(sheet, spread=True) if self.clock else (sheet, False)
        warnings = []
        if gaps:
            warnings.append(Message("table.no_reading", rows=self.whole.rows_named(gaps)))
        if len(kept) < len(rows):
            warnings.append(Message("table.thinned", rows=len(rows), kept=len(kept)))
        if is_spread:
            warnings.append(Message("table.stamps_spread"))
        return replace(table, sheet=sheet, rows=list(range(first, len(origins)))), warnings


def _peaks(values: Floats, most: int) -> list[int]:
    """The indices of both ends, and of the highest and the lowest value of each stretch."""
    if len(values) <= most:
        return list(range(len(values)))
    edges = np.linspace(0, len(values), most // 2).astype(int).tolist()
    stretches = ((start, values[start:stop]) for start, stop in pairwise(edges))
    found = {start + int(at) for start, part in stretches for at in (part.argmin(), part.argmax())}
    return sorted({0, *found, len(values) - 1})
