"""The straight characteristics, which a bar and a line each call by their own names."""

import numpy as np

from ..curves.characteristic import Characteristic, Motion, straight
from ..curves.schedule import Schedule
from ..devices.base import Device
from ..devices.equation import (
    Equation,
    FlowEquation,
    LinearEquation,
)
from ..schema.fields import Site

NOTHING = Schedule.constant(0)
HYDRAULIC_KEYS = (
    "fluid",
    "limits",
    "gravity",
    "cavitation",
    "friction",
    "friction_stations",
    "elevation",
)


class Straight(Device):
    """H = level + slope × Q."""

    @property
    def level(self) -> Schedule:
        return NOTHING

    @property
    def slope(self) -> float:
        return 0.0

    def characteristic(self, site: Site) -> Characteristic:
        unit = 1 / site.impedance
        return straight(
            unit, self.slope * unit, lambda times: Motion(head_shift=self.level.at(times))
        )

    def equation(self, site: Site) -> Equation:
        unit = 1 / site.impedance
        return LinearEquation(self.level.at, unit, self.slope * unit)


class Blocked(Device):
    """Q = 0."""

    def characteristic(self, site: Site) -> Characteristic:
        return straight(0, 1, lambda _: Motion())

    def equation(self, site: Site) -> Equation:
        return FlowEquation(np.zeros_like)
