"""A valve's law of motion, carried over its whole stroke so that it can start from anywhere."""

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from ..base.units import rounded
from ..curves.schedule import Schedule

Row = tuple[float, float]

_CURVE_ROWS = 41


@dataclass(frozen=True)
class FullStroke(Schedule):
    """A schedule of openings from one end stop to the other.

    The speed depends on the position alone, as with a cam or a cushion. So a valve that starts
    part-way follows what is left of the same law.
    """

    @classmethod
    def of(cls, schedule: Schedule, closing: bool, widest: float) -> "FullStroke":
        """Extend a schedule's first movement in that direction, or else its first, reversed."""
        moves = _moves(schedule)
        rows = next((rows for rows in moves if (rows[-1][1] < rows[0][1]) == closing), moves[0])
        stroke = cls(rows, schedule.exponent)._extended(widest)
        return stroke if stroke.closes == closing else stroke._reversed()

    @property
    def closes(self) -> bool:
        return self.rows[-1][1] < self.rows[0][1]

    @property
    def start(self) -> float:
        return self.rows[0][0]

    @property
    def duration(self) -> float:
        return self.rows[-1][0] - self.start

    @property
    def widest(self) -> float:
        return max(self.rows[0][1], self.rows[-1][1])

    def opening_before_end(self, time: float) -> float:
        """The opening from which the rest of the stroke takes so long."""
        return float(self.at(self.times[-1:] - time)[0])

    def rest_from(self, opening: float) -> "FullStroke":
        """The rest of the stroke from an opening, starting when the whole stroke would."""
        end = self.rows[-1][1]
        ahead = [row for row in self.rows if abs(row[1] - end) < abs(opening - end)]
        if not ahead:
            return replace(self, rows=((self.start, end), (self.start, end)))
        (earlier, before), (later, after) = self.rows[-len(ahead) - 1], ahead[0]
        left = (later - earlier) * ((opening - after) / (before - after)) ** (1 / self.exponent)
        shifted = ((self.start + left + (time - later), value) for time, value in ahead)
        return replace(self, rows=((self.start, opening), *shifted))

    def written(self) -> object:
        """The schedule as a case file writes it."""
        rows = [[rounded(time, 9), rounded(value, 9)] for time, value in self.rows]
        if self.exponent == 1:
            return rows
        (start, first), (_, last) = rows
        timing = {"start": start, "duration": rounded(self.duration, 9)}
        return {"from": first, "to": last, **timing, "exponent": self.exponent}

    def _extended(self, widest: float) -> "FullStroke":
        """Extend to both stops: a power law as itself, and rows at their end stages' rates."""
        first, last = (widest, 0.0) if self.closes else (0.0, widest)
        if self.exponent != 1:
            share = abs(self.rows[0][1] - self.rows[1][1]) / widest
            end = self.start + self.duration / share ** (1 / self.exponent)
            return replace(self, rows=((self.start, first), (end, last)))
        start = _time_at(first, *self.rows[:2])
        rows = (start, first), *self.rows[1:-1], (_time_at(last, *self.rows[-2:]), last)
        return FullStroke(tuple((self.start + (time - start), value) for time, value in rows))

    def _reversed(self) -> "FullStroke":
        rows, end = self.rows, self.rows[-1][0]
        if self.exponent != 1 and self.duration:
            times = np.linspace(self.start, end, _CURVE_ROWS)
            rows = tuple(zip(times.tolist(), self.at(times).tolist(), strict=True))
        return FullStroke(tuple((self.start + (end - time), value) for time, value in rows[::-1]))


def is_linear(schedule: Schedule) -> bool:
    """Whether a schedule makes one movement at one finite rate, to within 0.1 % of it."""
    rows = np.array(schedule.moving_rows)
    if not rows.size or schedule.exponent != 1 or rows[0, 0] == rows[-1, 0]:
        return False
    times, values = rows.T
    straight = np.interp(times, times[[0, -1]], values[[0, -1]])
    return bool(np.abs(values - straight).max() <= 1e-3 * np.ptp(values))


def _moves(schedule: Schedule) -> list[tuple[Row, ...]]:
    """A schedule's movements in one direction, each with any pauses inside it."""
    rises = np.diff(schedule.values)
    runs = (list(run) for _, run in groupby(np.flatnonzero(rises), lambda row: rises[row] > 0))
    return [schedule.rows[run[0] : run[-1] + 2] for run in runs]


def _time_at(opening: float, one: Row, other: Row) -> float:
    return one[0] + (opening - one[1]) * (other[0] - one[0]) / (other[1] - one[1])
