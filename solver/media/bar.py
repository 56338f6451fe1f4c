"""Longitudinal impact in an elastic bar: force against velocity. Compression is positive."""

import math
from typing import Annotated

import numpy as np

from ..base import Floats, units
from ..curves.characteristic import Characteristic
from ..curves.schedule import Schedule
from ..devices.dynamics import Dynamics, RigidMass
from ..devices.equation import Equation, ImpactEquation
from ..devices.free_curve import FreeCurve
from ..devices.imposed_flow import ImposedFlow
from ..devices.parts.reading import VELOCITY, Reading
from ..schema.fields import FlowRate, Head, Length, Quantity, Site
from ..schema.schedule import ScheduleOf
from ..schema.tables import Section
from .linear_ends import HYDRAULIC_KEYS, LinearEnd, NoFlowEnd
from .medium import Medium


class Rod(Section):
    """A length of uniform bar. Velocity is positive from its start to its end.

    Waves travel at a = √(E/ρ), and the impedance is ρaA (N s/m). That holds for a slender, linearly
    elastic bar, without loss or dispersion.
    """

    length: Length
    """The length along the axis."""
    area: Annotated[float, Quantity(units.AREA, "positive", usual="mm2")]
    """The area of the cross-section."""
    modulus: Annotated[float, Quantity(units.PRESSURE, "positive", usual="GPa")]
    """Young's modulus."""
    density: Annotated[float, Quantity(units.DENSITY, "positive")]
    """The mass per volume."""

    @property
    def wave_speed(self) -> float:
        return math.sqrt(self.modulus / self.density)

    def impedance(self, gravity: float) -> float:
        return self.density * self.wave_speed * self.area

    def weight(self, usual: float) -> float:
        """The stress (Pa) of one newton."""
        return 1 / self.area


class Fixed(NoFlowEnd):
    """An end that cannot move."""

    kind: str = "fixed"


class Free(LinearEnd):
    """An end that bears no force."""

    kind: str = "free"


class Force(LinearEnd):
    """A force that is imposed whatever the velocity."""

    kind: str = "force"
    head: Annotated[Schedule, ScheduleOf(Head())]
    """The force, which is positive if it presses on the bar."""

    @property
    def level(self) -> Schedule:
        return self.head


class Velocity(ImposedFlow):
    """A velocity that is imposed whatever the force."""

    kind: str = "velocity"
    flow: Annotated[Schedule, ScheduleOf(FlowRate())]
    """The velocity, which is positive in the direction of its section."""


class Dashpot(LinearEnd):
    """Resists with a force in proportion to the velocity: F = coefficient × v."""

    kind: str = "dashpot"
    coefficient: Annotated[float, Quantity(units.DAMPING, "not negative")]
    """The force per unit of velocity."""

    @property
    def slope(self) -> float:
        return self.coefficient


class StrikingMass(LinearEnd):
    """A rigid mass that strikes the end at time 0. It cannot pull, and may strike again.

    While in contact, mass × dv/dt = -F. This is Saint-Venant's problem of longitudinal impact.
    """

    kind: str = "mass"
    mass: Annotated[float, Quantity(units.MASS, "positive")]
    """The mass of the striker."""
    flow: Annotated[float, FlowRate(sign="positive")]
    """The velocity with which the striker arrives."""

    def equation(self, site: Site) -> Equation:
        return ImpactEquation()

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        def trace(positions: Floats, _: float) -> tuple[Floats, Floats]:
            return positions, np.maximum(positions, 0)

        contact = Characteristic(trace, lambda _: np.array([-1.0, 0, 1]))
        stopping_time = self.mass / site.impedance
        return Dynamics(RigidMass(self.mass), self.flow, contact, time_constant=stopping_time / 250)

    @property
    def reading(self) -> Reading:
        return VELOCITY

    @property
    def is_operated(self) -> bool:
        return True

    def held_steady(self) -> "StrikingMass":
        return self.model_copy(update={"flow": 0.0})


BAR = Medium(
    "bar",
    units.FORCE,
    units.VELOCITY,
    Rod,
    (Fixed, Free, Force, Velocity, Dashpot, StrikingMass, FreeCurve),
    bare_end=None,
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
