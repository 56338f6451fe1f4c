"""A control at work on a device, as both engines and the modes take it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...base import Floats
from ...curves.schedule import Schedule
from ...schema.controls import Regulator
from ..dynamics import ControlLaw

_NO_EFFECTS = np.zeros((2, 0))


class Control(NamedTuple):
    law: ControlLaw
    command: Callable[[Floats], Floats]
    """Gives what is scheduled for the control, which `Actuator` explains, at the device's times."""
    effects: Floats = _NO_EFFECTS
    """Two rows: rising settings, and the valve's capacity or the turbine's shape at each."""
    time_constant: float = np.inf
    """The time (s) of the quickest change that the time step must resolve."""
    settling_time: float = 0.0
    """About how long (s) the control takes to answer a change."""
    response: Floats | None = None
    """The device's `transfer_function` under the control. None if that rests against a stop."""


class Regulating(NamedTuple):
    """What a regulator does: it holds a pressure, by a setting that lies between two stops."""

    regulator: Regulator
    schedule: Schedule
    """The device's own speed or opening."""

    @property
    def ceiling(self) -> Schedule:
        """The highest setting. A schedule that moves, or that keeps the device off, overrides."""
        if self.schedule.moves or not self.schedule.first:
            return self.schedule
        return Schedule.constant(self.most)

    @property
    def most(self) -> float:
        return self.regulator.maximum or max(float(self.schedule.values.max()), 1.0)

    @property
    def stops(self) -> tuple[float, float]:
        """The lowest and the highest setting at the start."""
        highest = min(self.most, self.ceiling.first)
        return min(self.regulator.minimum, highest), highest
