"""The values that describe a pump trip: its time, and the pump's curves besides its head."""

import math
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Self

from pydantic import model_validator

from ..base import CaseError, Measure, Message, units
from .curve import CurveOf
from .fields import PLAIN, Choice, FlowRate, Head, Kind, Quantity, Site, Table, check_keys
from .point_lists import are_rows
from .prominence import DEFINING, SELDOM, Titled
from .pump_quadrants import Quadrants
from .schedule import INSTANT

BEST_EFFICIENCY = Quantity(units.RATIO, "positive", usual="%")
SHAFT_SPEED = Quantity(units.ROTATION, "positive", usual="rpm", plausible=(3, 3000))
USUAL_TRIP = {"time": "0 s", "rated_speed": "1450 rpm"}


class Trip(Table):
    """A power failure, after which the pump runs down."""

    time: Annotated[float, INSTANT, DEFINING] = 0.0
    """The time at which the motor loses power."""
    inertia: Annotated[float | None, Quantity(units.INERTIA, "positive")] = None
    """The moment of inertia of the pump, the motor and any flywheel. It is estimated if empty. Mark
    a GD² as such: 80 kg m2 GD2.
    """
    rated_speed: Annotated[float, SHAFT_SPEED]
    """The speed at which the pump's curves hold."""
    restart: Annotated[float | None, INSTANT, SELDOM, Titled("Restart at")] = None
    """The time at which the power returns, from the start of the run. If empty, it stays off."""
    run_up: Annotated[
        float, Quantity(units.TIME, "positive", plausible=(0, 3600)), SELDOM, Titled("Run-up time")
    ] = 2.0
    """The time that the motor takes, after a restart, to bring the pump evenly up to full speed."""

    @model_validator(mode="after")
    def _restarts_after_it_trips(self) -> Self:
        if self.restart is not None and self.restart <= self.time:
            message = Message("pump_data.early_restart", trip=Measure.time(self.time))
            raise CaseError(message, ("restart",))
        return self

    def unused_keys(self) -> set[str]:
        is_idle = self.restart is None and "run_up" not in self.model_fields_set
        return {"run_up"} if is_idle else set()


@dataclass(frozen=True)
class _AgainstFlow(CurveOf):
    """Reads a curve that has another quantity in place of the head."""

    head: Head = field(default_factory=Head)
    key: ClassVar[str]
    quantity_up: ClassVar[Quantity]

    @property
    def keys(self) -> tuple[str, ...]:
        return "flow", "velocity", self.key, "shape", "points"

    def columns(self, written: dict[str, Any]) -> tuple[tuple[Quantity, Quantity], tuple[str, str]]:
        (across, _), (unit, _) = super().columns(written)
        return (across, self.quantity_up), (unit, str(written.get(self.key, "")))


class PowerCurveOf(_AgainstFlow):
    """Reads `{ flow = "L/s", power = "kW", points = [[q, p], ...] }`."""

    key, quantity_up = "power", Quantity(units.POWER)


@dataclass(frozen=True)
class EfficiencyOf(_AgainstFlow):
    """Reads the best efficiency, or `{ flow = "L/s", efficiency = "%", points = [...] }`."""

    takes_a_point: bool = True
    key, quantity_up = "efficiency", Quantity(units.RATIO)
    single: ClassVar[Quantity] = BEST_EFFICIENCY
    """The kind of one number in place of the curve."""

    def read(self, written: object, site: Site) -> Any:
        if not isinstance(written, dict):
            if (best := BEST_EFFICIENCY.read(written, site)) > 1:
                raise CaseError(Message("pump_data.efficiency_over_one"))
            return best
        if (curve := super().read(written, site)).array[:, 1].max() > 1:
            raise CaseError(Message("pump_data.efficiencies_over_one"))
        return curve


@dataclass(frozen=True)
class NpshOf(_AgainstFlow):
    """Reads one NPSH, or `{ flow = "L/s", npsh = "m", points = [...] }`."""

    key, quantity_up = "npsh", Quantity(units.LENGTH)
    single: ClassVar[Quantity] = Quantity(units.LENGTH, "positive")

    def read(self, written: object, site: Site) -> Any:
        if not isinstance(written, dict):
            return self.single.read(written, site)
        flows, values = (curve := super().read(written, site)).array.T
        if flows.min() < 0 or values.min() < 0 or len(set(flows)) < len(flows):
            raise CaseError(Message("npsh.not_positive"))
        return curve


class QuadrantsOf(Kind):
    """Reads Suter's table `{ angle = "deg", points = [[x, WH, WB], ...] }`, and rated values."""

    RATED: ClassVar[dict[str, Quantity]] = {
        "rated_flow": FlowRate(sign="positive"),
        "rated_head": Head(sign="positive"),
        "rated_power": Quantity(units.POWER, "positive", usual="kW"),
    }

    def read(self, written: Any, site: Site) -> Quadrants:
        rows = written.get("points") if isinstance(written, dict) else None
        if not are_rows(rows, 3):
            raise CaseError(Message("pump_data.not_quadrants"))
        check_keys(written, ("angle", "points", *self.RATED))
        radians = units.ANGLE.units[Choice(("rad", "deg")).read(written.get("angle", "rad"), site)]
        numbers = ([PLAIN.read(value, site) for value in row] for row in rows)
        table = sorted((angle * radians, head, torque) for angle, head, torque in numbers)
        has_full_turn = table and math.tau - 0.5 < table[-1][0] < math.tau + 0.01
        if len(table) < 8 or not (has_full_turn and -0.01 < table[0][0] < 0.5):
            raise CaseError(Message("pump_data.quadrants_incomplete"))
        rated = min(table, key=lambda row: abs(row[0] - 1.25 * math.pi))
        if not (0.3 < rated[1] < 0.65 and 0.3 < rated[2] < 0.65):
            raise CaseError(Message("pump_data.quadrants_not_suter"))
        given = [key for key in self.RATED if key in written]
        stated = {key: self.RATED[key].read(written[key], site) for key in given}
        return Quadrants(tuple(table), **stated)
