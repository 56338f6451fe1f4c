"""A value that changes with time: an opening, a speed, a level or a flow."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any

import numpy as np

from ..base import units
from ..base.arrays import Floats
from .fields import Kind, Quantity, Site, Text, check_keys
from .pairs import read_pairs

INSTANT = Quantity(units.TIME, "not negative")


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

    def at(self, times: Floats) -> Floats:
        if not self.moves or times.min(initial=np.inf) > self.rows[-1][0]:
            return np.full(times.shape, self.rows[-1][1], dtype=float)
        if self.exponent == 1 or self.times[0] == self.times[-1]:
            # Read backwards in time, interpolation takes the earlier side of a jump.
            return np.interp(-times, -self.times[::-1], self.values[::-1])
        remaining = np.interp(times, self.times, (1.0, 0.0))
        np.power(remaining, self.exponent, out=remaining, where=remaining > 0)
        return self.values[1] + (self.values[0] - self.values[1]) * remaining


@dataclass(frozen=True)
class ScheduleOf(Kind):
    """Reads a constant, rows, rows with a unit, or a power law."""

    quantity: Quantity

    def read(self, written: Any, site: Site) -> Schedule:
        if isinstance(written, list):
            return self._rows(written, "", site)
        if not isinstance(written, dict):
            return Schedule.constant(self.quantity.read(written, site))
        check_keys(written, ("unit", "points", "from", "to", "start", "duration", "exponent"))
        unit = Text().read(written.get("unit", ""), site)
        if "points" not in written:
            return self._power_law(written, unit, site)
        if extra := written.keys() - {"unit", "points"}:
            raise ValueError(f'"{min(extra)}" does not go with "points". Remove one of them.')
        return self._rows(written["points"], unit, site)

    def _rows(self, written: Any, unit: str, site: Site) -> Schedule:
        rows = read_pairs(written, (INSTANT, self.quantity), ("", unit), site)
        for number, ((earlier, _), (later, _)) in enumerate(pairwise(rows), start=2):
            if later < earlier:
                raise ValueError(f"point {number} goes back in time. Put the points in order.")
        return Schedule(rows)

    def _power_law(self, written: dict[str, Any], unit: str, site: Site) -> Schedule:
        def part(key: str, quantity: Quantity, default: float | None = None) -> float:
            if key not in written and default is None:
                raise ValueError(f'"{key}" is missing. Give "from", "to" and "duration".')
            try:
                own_unit = unit if quantity is self.quantity else ""
                return quantity.read(written.get(key, default), site, own_unit)
            except ValueError as error:
                raise ValueError(f"{key}: {error}") from None

        start = part("start", INSTANT, 0)
        end = start + part("duration", INSTANT)
        rows = (start, part("from", self.quantity)), (end, part("to", self.quantity))
        return Schedule(rows, part("exponent", Quantity(units.RATIO, "positive"), 1))


FULL = Schedule.constant(1.0)
Fraction = Annotated[Schedule, ScheduleOf(Quantity(units.RATIO, "not negative"))]
