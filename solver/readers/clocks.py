"""A logger's dates and clock times, in one column or several, turned into one of seconds."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby, pairwise
from typing import Self

import numpy as np

from .cells import Cell, Sheet
from .headers import split_header
from .numerals import number_in
from .roles import TIME
from .time_stamps import Stamp, elapsed, stamp

_PARTS = {
    "year": "year|yyyy|jahr|annee",
    "month": "month|monat|mois",
    "day": "day|dd|tag|jour",
    "hour": "h|hh|hrs?|hours?|stunden?|heures?",
    "minute": "mm|mins?|minutes?|minuten",
    "second": "s|ss|secs?|seconds?|secondes?|sekunden?",
    "milli": r"(?:time\W*)?(?:ms|msecs?|millis\w*)\W*",
}
_SECONDS = {"hour": 3600, "minute": 60, "second": 1, "milli": 1e-3}


@dataclass(frozen=True)
class Clock:
    """The columns that together tell the time."""

    column: int
    """The column that is to hold the seconds."""
    stamped: tuple[int, ...]
    """The columns of whole dates or clock times."""
    parts: dict[str, int]
    """The columns that hold one part each, such as the hour or the minute."""

    @classmethod
    def of(cls, sheet: Sheet) -> Self | None:
        """Find a sheet's clock. There is none if a column has the elapsed time already."""
        cells = (pair for row in sheet.rows for pair in enumerate(row))
        found = [(at, moment) for at, cell in cells if (moment := stamp(cell))]
        clocks = Counter(at for at, moment in found if moment.seconds is not None)
        dates = Counter(at for at, moment in found if moment.seconds is None)
        stamped = [at for c in (clocks, dates) for at, count in c.most_common(1) if count > 1]
        headers = [(at, str(c)) for row in sheet.rows[:100] for at, c in enumerate(row) if c]
        parts = {
            part: at
            for at, text in headers
            for part, words in _PARTS.items()
            if re.fullmatch(words, text, re.I) and at not in stamped
        }
        if stamped and clocks[stamped[0]]:
            milliseconds = {"milli": parts["milli"]} if "milli" in parts else {}
            clock = cls(stamped[0], tuple(stamped), milliseconds)
        elif parts.keys() >= {"hour", "minute", "second"}:
            clock = cls(parts["second"], tuple(stamped), parts)
        else:
            return None
        return None if any(_is_elapsed(sheet, at, text) for at, text in headers) else clock

    def applied(self, sheet: Sheet, spread: bool = False) -> tuple[Sheet, bool]:
        """The sheet with its seconds, and whether rows that shared a stamp had to be spread."""
        stamps = {row: read for row in range(len(sheet.rows)) if (read := self._read(sheet, row))}
        if not stamps:
            return sheet, False
        written = elapsed(list(stamps.values()))
        times = _spread(written, list(map(sheet.origin, stamps))) if spread else written
        used, rows = {*self.stamped, *self.parts.values()}, list(sheet.rows)
        for row, time in zip(stamps, times, strict=True):
            cells: list[Cell] = ["" if at in used else cell for at, cell in enumerate(rows[row])]
            cells[self.column] = time
            rows[row] = cells
        return replace(sheet, rows=rows), times != written

    def _read(self, sheet: Sheet, row: int) -> Stamp | None:
        stamps = [moment for at in self.stamped if (moment := stamp(sheet.cell(row, at)))]
        numbers = {part: number_in(sheet.cell(row, at)) for part, at in self.parts.items()}
        clocks = [moment.seconds for moment in stamps if moment.seconds is not None]
        has_readings = any(np.isfinite(number_in(cell)) for cell in sheet.rows[row])
        if not (clocks or "second" in numbers) or np.isnan([*numbers.values()]).any():
            return None
        days = next((moment.days for moment in stamps if moment.days), None)
        if numbers.keys() >= {"year", "month", "day"}:
            with suppress(ValueError, OverflowError):
                year, month, day = (int(numbers[part]) for part in ("year", "month", "day"))
                days = (date(year, month, day).toordinal(),) * 3
        seconds = sum(clocks[:1]) + sum(size * numbers.get(p, 0) for p, size in _SECONDS.items())
        return Stamp(days, seconds) if has_readings and self.column < len(sheet.rows[row]) else None


def _is_elapsed(sheet: Sheet, column: int, header: str) -> bool:
    words, unit = split_header(header)
    if not (TIME.named_by(words) and TIME.measured_in(unit)):
        return False
    values = np.array([number_in(sheet.cell(row, column)) for row in range(len(sheet.rows))])
    steps = np.diff(values[np.isfinite(values)])
    return len(steps) > 1 and bool((steps > 0).all())


def _spread(times: list[float], rows: list[int]) -> list[float]:
    """Space samples that share one time stamp evenly up to the next stamp."""
    firsts = [next(run) for _, run in groupby(zip(rows, times, strict=True), lambda pair: pair[1])]
    if len(firsts) in (1, len(times)) or any(b[1] < a[1] for a, b in pairwise(firsts)):
        return times
    (row, time), (last_row, last) = firsts[-2:]
    beyond = rows[-1] + 1, last + (last - time) * (rows[-1] + 1 - last_row) / (last_row - row)
    return np.interp(rows, *np.transpose([*firsts, beyond])).round(9).tolist()
