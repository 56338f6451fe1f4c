"""Reading a schedule: a value of a case file that may change with time."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Any

from ..base import CaseError, Message, units
from ..curves.periodic import Sine
from ..curves.schedule import Schedule
from .fields import Head, Kind, Quantity, Site, Text, check_keys
from .point_lists import read_pairs

INSTANT = Quantity(units.TIME, "not negative")
FREQUENCY = Quantity(units.FREQUENCY, "positive")
SINE_KEYS = ("mean", "amplitude", "frequency")
_LAW_KEYS = ("from", "to", "start", "duration", "exponent")


@dataclass(frozen=True)
class ScheduleOf(Kind):
    """Reads a constant, rows, rows with a unit, a power law, or a sine."""

    quantity: Quantity

    def read(self, written: object, site: Site) -> Schedule:
        if isinstance(written, list):
            return self._rows(written, "", site)
        if not isinstance(written, dict):
            return Schedule.constant(self.quantity.read(written, site))
        check_keys(written, ("unit", "points", *_LAW_KEYS, *SINE_KEYS))
        unit = Text().read(written.get("unit", ""), site)
        if "points" not in written and written.keys() & SINE_KEYS:
            return self._sine(written, unit, site)
        if "points" not in written:
            return self._power_law(written, unit, site)
        if extra := written.keys() - {"unit", "points"}:
            raise CaseError(Message("points.key_beside_points", key=min(extra)))
        return self._rows(written["points"], unit, site)

    def quantity_of(self, key: str) -> Quantity:
        """The kind of one of a sine's numbers. An amplitude counts from no datum."""
        if key == "amplitude":
            swing = replace(self.quantity, sign="not negative")
            return replace(swing, level=False) if isinstance(swing, Head) else swing
        return FREQUENCY if key == "frequency" else self.quantity

    def _sine(self, written: dict[str, Any], unit: str, site: Site) -> Sine:
        if extra := written.keys() - {"unit", *SINE_KEYS}:
            raise CaseError(Message("points.key_beside_sine", key=min(extra)))
        if lacking := [key for key in SINE_KEYS if key not in written]:
            raise CaseError(Message("points.sine_lacks", key=lacking[0]))
        mean, amplitude, frequency = (
            _read_key(key, written[key], self.quantity_of(key), site, unit * (key != "frequency"))
            for key in SINE_KEYS
        )
        if self.quantity.sign != "any" and amplitude > mean:
            raise CaseError(Message("points.sine_below_zero", mean=str(written["mean"])))
        return Sine.about(mean, amplitude, frequency)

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
            bare_unit = unit if quantity is self.quantity else ""
            return _read_key(key, written.get(key, default), quantity, site, bare_unit)

        start = read_key("start", INSTANT, 0)
        end = start + read_key("duration", INSTANT)
        rows = (start, read_key("from", self.quantity)), (end, read_key("to", self.quantity))
        return Schedule(rows, read_key("exponent", Quantity(units.RATIO, "positive"), 1))


def _read_key(key: str, written: object, quantity: Quantity, site: Site, unit: str) -> float:
    try:
        return quantity.read(written, site, unit)
    except CaseError as error:
        raise CaseError(Message("value.within", key=key, cause=error.message)) from None


FULL = Schedule.constant(1.0)
Fraction = Annotated[Schedule, ScheduleOf(Quantity(units.RATIO, "not negative"))]
