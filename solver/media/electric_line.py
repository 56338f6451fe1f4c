"""Surges on a lossless electric line: voltage against current."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ..base import CaseError, Floats, Message, units
from ..curves.characteristic import straight
from ..curves.schedule import Schedule
from ..devices.dynamics import Dynamics, TankLevel
from ..devices.equation import Equation, TankEquation
from ..devices.free_curve import FreeCurve
from ..schema.fields import DERIVED, Head, Quantity, Site
from ..schema.schedule import ScheduleOf
from ..schema.tables import Section
from .linear_ends import HYDRAULIC_KEYS, LinearEnd, NoFlowEnd
from .medium import Medium

_Metres = Annotated[float | None, Quantity(units.LENGTH, "positive")]


class Cable(Section):
    """A length of uniform line. Current is positive from its start to its end.

    Without loss, the impedance is √(L/C) and the delay is length × √(LC), for L and C per length.
    """

    ohms: Annotated[float, Quantity(units.OHMS, "positive")] = Field(DERIVED, alias="impedance")
    """The characteristic impedance. With the delay, it is one way to give a section."""
    delay: Annotated[float, Quantity(units.TIME, "positive", usual="ns")] = DERIVED
    """The time that a wave takes from one end to the other."""
    extent: _Metres = Field(None, alias="length")
    """The length. With the inductance and capacitance, it is the other way to give a section."""
    inductance: Annotated[
        float | None, Quantity(units.INDUCTANCE_PER_LENGTH, "positive", usual="nH/m")
    ] = None
    """The inductance per length."""
    capacitance: Annotated[
        float | None, Quantity(units.CAPACITANCE_PER_LENGTH, "positive", usual="pF/m")
    ] = None
    """The capacitance per length."""

    @model_validator(mode="after")
    def _derive_impedance_and_delay(self) -> Self:
        given = self.model_fields_set - {"name", "start", "end"}
        if given not in ({"ohms", "delay"}, {"extent", "inductance", "capacitance"}):
            raise CaseError(Message("medium.cable_keys"))
        if self.extent and self.inductance and self.capacitance:
            delay = self.extent * math.sqrt(self.inductance * self.capacitance)
            self.derive({"ohms": math.sqrt(self.inductance / self.capacitance), "delay": delay})
        return self

    @property
    def length(self) -> float:
        """Distance along an electric line counts in seconds, since some sections have no length."""
        return self.delay

    @property
    def wave_speed(self) -> float:
        return 1.0

    @property
    def area(self) -> float:
        return 1.0

    def unused_keys(self) -> set[str]:
        return {"impedance", "delay"} if self.extent else {"length", "inductance", "capacitance"}

    def impedance(self, gravity: float) -> float:
        return self.ohms

    def weight(self, usual: float) -> float:
        return math.nan


class Resistor(LinearEnd):
    """A resistance to earth: V = R I."""

    kind: str = "resistor"
    resistance: Annotated[float, Quantity(units.OHMS, "not negative")]
    """The voltage per unit of current."""

    @property
    def slope(self) -> float:
        return self.resistance


class Source(Resistor):
    """A voltage behind a resistance: V = voltage(t) - R I, for the current I that it gives."""

    kind: str = "source"
    head: Annotated[Schedule, ScheduleOf(Head())]
    """The open-circuit voltage."""

    @property
    def level(self) -> Schedule:
        return self.head


class Open(NoFlowEnd):
    """An end that takes no current."""

    kind: str = "open"


class Short(LinearEnd):
    """An end at no voltage."""

    kind: str = "short"


class Capacitor(NoFlowEnd):
    """A capacitance to earth: I = C dV/dt."""

    is_protection = True

    kind: str = "capacitor"
    capacitance: Annotated[float, Quantity(units.CAPACITANCE, "positive", usual="pF")]
    """The charge per unit of voltage."""

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        level = straight(1 / site.impedance, 0)
        charging_time = site.impedance * self.capacitance
        return Dynamics(TankLevel(self.capacitance), head, level, time_constant=charging_time / 20)

    def equation(self, site: Site) -> Equation:
        return TankEquation(1 / site.impedance)

    def transfer_function(self, site: Site, outflow: float, head: float) -> Floats:
        return np.array([[0, self.capacitance], [1, 0]])


LINE = Medium(
    "line",
    units.VOLTAGE,
    units.CURRENT,
    Cable,
    (Source, Resistor, Open, Short, Capacitor, FreeCurve),
    bare_end=Message("medium.open_end"),
    words={
        "head": "voltage",
        "heads": "voltages",
        "flow": "current",
        "flows": "currents",
        "pipe": "section",
        "pipes": "sections",
    },
    foreign=HYDRAULIC_KEYS,
    chainage=units.TIME,
)
