"""Dates and clock times, as loggers write them."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from .cells import Cell

_DAY = 86_400
_MONTHS = (
    "jan feb|fev|fév mar|mär|mrz apr|avr may|mai jun|juin jul|juil aug|ao sep oct|okt nov "
    "dec|dez|déc"
)
_MONTH = r"[^\W\d_]{3,9}\.?"
_STAMP = re.compile(
    rf"""(?:(?:[^\W\d_]{{2,9}},?\ )??
        (?P<date>(?:\d{{1,4}}|{_MONTH})[-/.\ 年]\ ?(?:\d{{1,2}}|{_MONTH})
        (?:[-/.月]\ ?|,?\ )\d{{1,4}})日?
        (?:$|[T_]|,?\ +))?
    (?:(?P<clock>\d{{1,3}}:\d\d(?::\d\d)?)(?:[.,:](?P<fraction>\d{{1,9}}))?
        \ ?(?:(?P<half>[ap])\.?m\.?)?
        \ ?(?:Z|UTC|GMT)?(?P<zone>[-+]\d\d:?\d\d)?)?""",
    re.X | re.I,
)


class Stamp(NamedTuple):
    days: tuple[int | None, ...] | None
    """The date's day number in three readings: with the year, the day or the month first."""
    seconds: float | None
    """The clock time, in seconds from midnight."""


def stamp(cell: Cell) -> Stamp | None:
    """Read a cell that is a date, a clock time or both. Any other gives None.

    >>> stamp("1:15:00,5 PM").seconds, stamp("15:00.5").seconds, stamp("14.6")
    (47700.5, 900.5, None)
    """
    found = _STAMP.fullmatch(cell) if isinstance(cell, str) and 4 <= len(cell) < 50 else None
    if not found:
        return None
    days = _days(found["date"]) if found["date"] else None
    if days and not any(days):
        return None
    return Stamp(days, _seconds(found) if found["clock"] else None)


def _days(text: str) -> tuple[int | None, ...]:
    parts = re.findall(r"\d+|[^\W\d_年月]+", text)

    def day(order: tuple[int, int, int]) -> int | None:
        year, month, number = (parts[at] for at in order)
        names = (n for n, name in enumerate(_MONTHS.split(), 1) if re.match(name, month, re.I))
        try:
            index = int(month) if month.isdigit() else next(names, 0)
            return date(int(year) + 2000 * (len(year) < 3), index, int(number)).toordinal()
        except ValueError:
            return None

    is_spaced = " " in text and all(map(str.isdigit, parts))  # those are three numbers
    return tuple(None if is_spaced else day(order) for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)))


def _seconds(found: re.Match[str]) -> float:
    """Read a clock time. A spreadsheet shortens one with a fraction to minutes and seconds."""
    parts = [int(part) for part in found["clock"].split(":")]
    if len(parts) == 2:
        parts = [0, *parts] if found["fraction"] else [*parts, 0]
    hours, minutes, seconds = parts
    if half := found["half"]:
        hours = hours % 12 + 12 * (half in "pP")
    if zone := found["zone"]:
        minutes -= int(f"{zone[0]}1") * (60 * int(zone[1:3]) + int(zone[-2:]))
    return 3600 * hours + 60 * minutes + seconds + float(f"0.{found['fraction'] or 0}")


def elapsed(stamps: Sequence[Stamp]) -> list[float]:
    """Seconds from the first stamp, by the reading of the dates that jumps least."""
    clocks = [moment.seconds or 0.0 for moment in stamps]
    readings = []
    for order in range(3):
        days = [day for moment in stamps if moment.days and (day := moment.days[order])]
        if len(days) == len(stamps):
            readings.append([_DAY * (d - days[0]) + c for d, c in zip(days, clocks, strict=True)])
    times = min(readings, key=_sum_of_jumps) if readings else _unwound(clocks)
    return [round(time - times[0], 9) for time in times]


def _sum_of_jumps(times: list[float]) -> float:
    return sum(abs(after - before) for before, after in pairwise(times))


def _unwound(clocks: list[float]) -> list[float]:
    """Add a day where a clock passes midnight, or an hour if the clock shows no hours."""
    turn, turns, times = (3600 if max(clocks) < 3600 else _DAY), 0, clocks[:1]
    for before, after in pairwise(clocks):
        turns += after < before - turn / 2
        times.append(after + turns * turn)
    return times
