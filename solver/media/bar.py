"""Longitudinal impact in an elastic bar: force against velocity. Compression is positive."""

import math
from typing import Annotated

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..curves.characteristic import Characteristic, Motion
from ..curves.schedule import Schedule
from ..devices.curve import FreeCurve
from ..devices.dynamics import (
    Dynamics,
    RigidMass,
)
from ..devices.equation import (
    Equation,
    ImpactEquation,
)
from ..devices.flow import Flow
from ..devices.parts import (
    Reading,
)
from ..devices.parts.reading import VELOCITY
from ..schema.fields import FlowRate, Head, Length, Quantity, Site
from ..schema.schedule import ScheduleOf
from ..schema.tables import Section
from .ends import HYDRAULIC_KEYS, Blocked, Straight
from .medium import Medium


class Rod(Section):
    """A length of uniform bar. Velocity is positive from its start to its end."""

    length: Length
    """Along the axis."""
    area: Annotated[float, Quantity(units.AREA, "positive", usual="mm2")]
    """Of its cross-section."""
    modulus: Annotated[float, Quantity(units.PRESSURE, "positive", usual="GPa")]
    """Young's."""
    density: Annotated[float, Quantity(units.DENSITY, "positive")]
    """Mass per volume."""

    @property
    def wave_speed(self) -> float:
        return math.sqrt(self.modulus / self.density)

    def impedance(self, gravity: float) -> float:
        return self.density * self.wave_speed * self.area

    def weight(self, usual: float) -> float:
        return 1 / self.area


class Fixed(Blocked):
    """An end that cannot move."""

    kind: str = "fixed"


class Free(Straight):
    """An end that bears no force."""

    kind: str = "free"


class Force(Straight):
    """A force that is imposed whatever the velocity."""

    kind: str = "force"
    head: Annotated[Schedule, ScheduleOf(Head())]
    """Positive if it presses on the bar."""

    @property
    def level(self) -> Schedule:
        return self.head


class Velocity(Flow):
    """A velocity that is imposed whatever the force."""

    kind: str = "velocity"
    flow: Annotated[Schedule, ScheduleOf(FlowRate())]
    """Positive in the direction of its section."""


class Dashpot(Straight):
    """Resists with a force that goes with the velocity."""

    kind: str = "dashpot"
    coefficient: Annotated[float, Quantity(units.DAMPING, "not negative")]
    """Force over velocity."""

    @property
    def slope(self) -> float:
        return self.coefficient


class StrikingMass(Straight):
    """A rigid mass that strikes the end at time 0. It cannot pull, and may strike again."""

    kind: str = "mass"
    mass: Annotated[float, Quantity(units.MASS, "positive")]
    """Of the striker."""
    flow: Annotated[float, FlowRate(sign="positive")]
    """With which it arrives."""

    @property
    def reading(self) -> Reading:
        return VELOCITY

    @property
    def is_operated(self) -> bool:
        return True

    def held_steady(self) -> "StrikingMass":
        return self.model_copy(update={"flow": 0.0})

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        def trace(positions: Floats, _: float) -> tuple[Floats, Floats]:
            return positions, np.maximum(positions, 0)

        contact = Characteristic(trace, lambda _: np.array([-1.0, 0, 1]), lambda _: Motion())
        stopping = self.mass / site.impedance
        return Dynamics(RigidMass(self.mass), self.flow, contact, time_constant=stopping / 250)

    def equation(self, site: Site) -> Equation:
        return ImpactEquation()


BAR = Medium(
    "bar",
    units.FORCE,
    units.VELOCITY,
    Rod,
    (Fixed, Free, Force, Velocity, Dashpot, StrikingMass, FreeCurve),
    closed_end=None,
    words={
        "head": "force",
        "heads": "forces",
        "flow": "velocity",
        "flows": "velocities",
        "pressure": "stress",
        "pipe": "section",
        "pipes": "sections",
        "surge": "wave",
    },
    foreign=HYDRAULIC_KEYS,
)
