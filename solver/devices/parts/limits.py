"""The limits on a device's reading: a tank's floor and top, a vessel's shell, a turbine's speed."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

from ...base import Dimension, Measure, Message, Role
from ..history import DeviceHistory, Remark


class LimitCheck(NamedTuple):
    """How near one run comes to one limit."""

    start: Measure
    reached: Measure
    """The reading's extreme, towards the limit."""
    limit: Measure | None
    time: float
    """When the extreme is reached (s)."""
    margin: float | None
    """The distance from the extreme to the limit, in SI units. It is negative beyond it."""
    breach: Remark | None
    """The failure, dated at its first instant. This decides, and not the margin's sign: an empty
    bladder fails with a margin of 0, and a runner that races away fails without a limit."""
    excess: float
    """The overshoot weighed as a head (m), by which sizing steers. -inf if it is not to steer."""


class DeviceLimit(NamedTuple):
    code: Literal["drains", "overflows", "overspeed"]
    key: str
    """The device's key that gives the limit."""
    kind: Role | Dimension
    value: float | None
    """The limit as the case gives it. A floor that is not given lies at the node's elevation."""
    breach: Callable[[DeviceHistory], Remark | None]
    if_missing: Message | None = None
    """What is left unchecked if the case gives no value."""
    is_floor: bool = False
    head_per_unit: float | None = None
    """The head (m) that one unit of overshoot counts as, if sizing is to steer by it."""

    @property
    def unchecked(self) -> Message | None:
        return self.if_missing if self.value is None else None

    def check(self, history: DeviceHistory) -> LimitCheck:
        readings, limit = history.readings, self.value
        if self.is_floor and limit is None:
            limit = history.site.elevation
        extreme = readings.argmin() if self.is_floor else readings.argmax()
        reached, time = float(readings[extreme]), float(history.times[extreme])
        margin, excess = None, -math.inf
        if limit is not None:
            margin = reached - limit if self.is_floor else limit - reached
            excess = -margin * self.head_per_unit if self.head_per_unit else excess
        first, worst = Measure(float(readings[0]), self.kind), Measure(reached, self.kind)
        allowed = None if limit is None else Measure(limit, self.kind)
        return LimitCheck(first, worst, allowed, time, margin, self.breach(history), excess)
