"""Reading a schedule."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

from ..base import units
from ..curves.schedule import Schedule
from .fields import Kind, Quantity, Site, Text, check_keys
from .pairs import read_pairs

INSTANT = Quantity(units.TIME, "not negative")


@dataclass(frozen=True)
class ScheduleOf(Kind):
    """Reads a constant, rows, rows with a unit, or a power law."""

    quantity: Quantity

    def read(self, written: object, site: Site) -> Schedule:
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

    def _rows(self, written: object, unit: str, site: Site) -> Schedule:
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
