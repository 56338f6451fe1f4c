"""The ends with a straight characteristic, which a bar and an electric line share."""

import numpy as np

from ..curves.characteristic import Characteristic, Motion, straight
from ..curves.schedule import Schedule
from ..devices.device import Device
from ..devices.equation import Equation, FlowEquation, LinearEquation
from ..schema.fields import Site

_ZERO = Schedule.constant(0)
_RUN_KEYS = "gravity", "cavitation", "friction", "friction_stations", "events_per_day"
HYDRAULIC_KEYS = "fluid", "limits", "bend", *_RUN_KEYS, "elevation"


class LinearEnd(Device):
    """H = level(t) + slope × Q: a force or a voltage behind a linear resistance."""

    @property
    def level(self) -> Schedule:
        return _ZERO

    @property
    def slope(self) -> float:
        return 0.0

    def characteristic(self, site: Site) -> Characteristic:
        flow, level = 1 / site.impedance, self.level
        return straight(flow, self.slope * flow, lambda times: Motion(head_shift=level.at(times)))

    def equation(self, site: Site) -> Equation:
        unit_flow = 1 / site.impedance
        return LinearEquation(self.level.at, unit_flow, self.slope * unit_flow)


class NoFlowEnd(Device):
    """Q = 0: an end with no velocity, or no current."""

    def equation(self, site: Site) -> Equation:
        return FlowEquation(np.zeros_like)
