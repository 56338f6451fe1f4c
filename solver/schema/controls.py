"""The tables that describe a device's controls: a trigger, a regulator, a governor, a failure."""

from collections.abc import Collection
from typing import Annotated, Self

from pydantic import model_validator

from ..base import CaseError, Key, Measure, Message, units
from .fields import Choice, Flag, Head, Quantity, Table, Text
from .schedule import INSTANT

_SIDES = {"below", "above"}
_PRESSURE = Head(usual="bar")
_DURATION = Quantity(units.TIME, "positive", plausible=(0, 3600))
_SETTING = Quantity(units.RATIO, "not negative", usual="%", plausible=(0, 2))


class SensedNode(Text):
    """The name of a node whose pressure a control senses."""


_SENSED = SensedNode(name=True)


class Trigger(Table):
    """A pressure switch. It fires once, and the device's schedules and trip count from then."""

    at: Annotated[str, _SENSED]
    """The node whose pressure it senses."""
    below: Annotated[float | None, _PRESSURE] = None
    """It fires when the gauge pressure falls below this."""
    above: Annotated[float | None, _PRESSURE] = None
    """Or else it fires when the gauge pressure rises above this."""
    delay: Annotated[float, INSTANT] = 0.0
    """The time from the firing until the device's schedules and trip begin to count."""
    safeguard: Annotated[bool, Flag()] = False
    """Whether it only stands by, so that a run in which it never fires may pass."""

    @model_validator(mode="after")
    def _has_one_threshold(self) -> Self:
        if self.below is None and self.above is None:
            raise CaseError(Message("control.no_threshold"))
        if self.below is not None and self.above is not None:
            raise CaseError(Message("value.excluded_by", other=Key("below")), ("above",))
        return self

    @classmethod
    def alternative_keys(cls, key: str, given: Collection[str]) -> set[str]:
        return _SIDES - {key} if key in _SIDES else set()

    @property
    def side(self) -> str:
        """The key that gives the threshold."""
        return "above" if self.below is None else "below"

    @property
    def threshold(self) -> float:
        """The gauge pressure head (m) at which it fires."""
        return getattr(self, self.side)

    @property
    def sign(self) -> int:
        """1 if it fires on a rising pressure, and -1 on a falling one."""
        return 1 if self.below is None else -1

    def condition(self, is_liquid: bool) -> Message:
        """The clause for it, such as "the pressure at B falls below 1 bar"."""
        return Message(
            "control.rises_above" if self.sign > 0 else "control.falls_below",
            quantity=Message("control.pressure" if is_liquid else "control.head"),
            node=self.at,
            limit=Measure.pressure(self.threshold),
        )


class Regulator(Table):
    """A proportional and integral regulator, which holds a pressure by a speed or an opening."""

    at: Annotated[str, _SENSED]
    """The node whose pressure it holds."""
    set_pressure: Annotated[float, Head(sign="positive", usual="bar")]
    """The gauge pressure that it holds there."""
    gain: Annotated[float, Quantity(units.RATIO, "positive", plausible=(0, 100))]
    """With a gain of 2, an error of 1 % of the set pressure moves the setting by 2 % at once."""
    integral_time: Annotated[float, _DURATION]
    """The time in which a lasting error moves the setting as far again."""
    stroke_time: Annotated[float, _DURATION] = 10.0
    """The least time in which the setting goes from 0 to 100 %, or back."""
    response_time: Annotated[float, _DURATION] = 0.5
    """The time constant by which the sensor and the drive together lag behind the pressure."""
    minimum: Annotated[float, _SETTING] = 0.0
    """The lowest setting."""
    maximum: Annotated[float | None, _SETTING] = None
    """The highest setting. If empty, 100 %, or the device's own setting if that is more."""

    @model_validator(mode="after")
    def _has_room_to_move(self) -> Self:
        if self.minimum >= (1.0 if self.maximum is None else self.maximum):
            key = "minimum" if self.minimum else "maximum"
            raise CaseError(Message("control.stops_cross"), (key,))
        return self


class Governor(Table):
    """A turbine's speed governor, which feeds a grid of its own."""

    transient_droop: Annotated[float, Quantity(units.RATIO, "positive", plausible=(0, 5))]
    """The error in speed that moves the gate through its full stroke at once, such as 0.4."""
    reset_time: Annotated[float, _DURATION]
    """The time in which a lasting error moves the gate as far again."""
    droop: Annotated[float, Quantity(units.RATIO, "not negative", plausible=(0, 0.2))] = 0.0
    """The permanent droop: the lasting rise in speed for a full stroke shut, such as 0.04."""
    opening_time: Annotated[float | None, _DURATION] = None
    """The least time of a full stroke open. If empty, the rate has no limit."""
    closing_time: Annotated[float | None, _DURATION] = None
    """The least time of a full stroke shut. If empty, the rate has no limit."""
    max_opening: Annotated[float | None, Quantity(units.RATIO, "positive")] = None
    """The widest gate. If empty, the end of the chart, or else 1.2 times the rated opening."""


class PilotFailure(Table):
    """A failure of a reducing valve's pilot, after which the valve runs to one end."""

    position: Annotated[str, Choice(("open", "shut"), (("closed", "shut"),))] = "open"
    """The end to which the valve runs, at the speed that its stroke time gives."""
    time: Annotated[float, INSTANT] = 0.0
    """The time at which the pilot fails."""
