"""A value that changes with time: an opening, a speed, a level or a flow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base import Floats


@dataclass(frozen=True)
class Schedule:
    """Rows of time and value, held before the first and after the last.

    Between two rows the value is `to + (from - to)(1 - s)^exponent` as s goes from 0 to 1.
    Two rows at one time make a jump; the instant itself still has the earlier value.
    """

    rows: tuple[tuple[float, float], ...]
    exponent: float = 1.0

    @classmethod
    def constant(cls, value: float) -> "Schedule":
        return cls(((0.0, value),))

    @cached_property
    def times(self) -> Floats:
        return np.array([time for time, _ in self.rows])

    @cached_property
    def values(self) -> Floats:
        return np.array([value for _, value in self.rows])

    @property
    def first(self) -> float:
        return self.rows[0][1]

    @cached_property
    def moves(self) -> bool:
        return any(value != self.first for _, value in self.rows)

    @property
    def moving_rows(self) -> tuple[tuple[float, float], ...]:
        """The rows from the start of the first movement to the end of the last."""
        changes = np.flatnonzero(np.diff(self.values))
        return self.rows[changes[0] : changes[-1] + 2] if changes.size else ()

    @cached_property
    def spans(self) -> list[tuple[float, float]]:
        """The start and end time (s) of each movement. A pause of any length separates two."""
        spans: list[tuple[float, float]] = []
        for row in np.flatnonzero(np.diff(self.values)).tolist():
            start, end = self.rows[row][0], self.rows[row + 1][0]
            spans.append((spans.pop()[0] if spans and spans[-1][1] == start else start, end))
        return spans

    def moves_after(self, time: float) -> bool:
        """Whether the value changes after a time (s). A jump at that very instant counts."""
        if not self.moves:
            return False
        (before, _), (end, _) = self.moving_rows[-2:]
        return end > time or before == end == time

    def at(self, times: Floats) -> Floats:
        if not self.moves or times.min(initial=np.inf) > self.rows[-1][0]:
            return np.full(times.shape, self.rows[-1][1], dtype=float)
        if self.exponent == 1 or self.times[0] == self.times[-1]:
            # Read backwards in time, interpolation takes the earlier side of a jump.
            return np.interp(-times, -self.times[::-1], self.values[::-1])
        remaining = np.interp(times, self.times, (1.0, 0.0))
        np.power(remaining, self.exponent, out=remaining, where=remaining > 0)
        return self.values[1] + (self.values[0] - self.values[1]) * remaining
