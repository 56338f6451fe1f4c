"""Reading a schedule: a value of a case file that may change with time."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

from ..base import CaseError, Message, units
from ..curves.schedule import Schedule
from .fields import Kind, Quantity, Site, Text, check_keys
from .point_lists import read_pairs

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
            raise CaseError(Message("points.key_beside_points", key=min(extra)))
        return self._rows(written["points"], unit, site)

    def _rows(self, written: object, unit: str, site: Site) -> Schedule:
        rows = read_pairs(written, (INSTANT, self.quantity), ("", unit), site)
        for number, ((earlier, _), (later, _)) in enumerate(pairwise(rows), start=2):
            if later < earlier:
                raise CaseError(Message("points.back_in_time", number=number))
        return Schedule(rows)

    def _power_law(self, written: dict[str, Any], unit: str, site: Site) -> Schedule:
        def read_key(key: str, quantity: Quantity, default: float | None = None) -> float:
            if key not in written and default is None:
                raise CaseError(Message("points.power_law_lacks", key=key))
            try:
                bare_unit = unit if quantity is self.quantity else ""
                return quantity.read(written.get(key, default), site, bare_unit)
            except CaseError as error:
                raise CaseError(Message("value.within", key=key, cause=error.message)) from None

        start = read_key("start", INSTANT, 0)
        end = start + read_key("duration", INSTANT)
        rows = (start, read_key("from", self.quantity)), (end, read_key("to", self.quantity))
        return Schedule(rows, read_key("exponent", Quantity(units.RATIO, "positive"), 1))


FULL = Schedule.constant(1.0)
Fraction = Annotated[Schedule, ScheduleOf(Quantity(units.RATIO, "not negative"))]
