"""The tables of a case file, other than its pipes and devices."""

import math
from abc import abstractmethod
from collections.abc import Collection
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from ..base import limits, units
from ..base.arrays import Floats
from ..base.errors import CaseError
from ..base.messages import Key, Measure, Message
from . import materials
from .fields import (
    DERIVED,
    Choice,
    Count,
    Flag,
    FlowRate,
    Head,
    Name,
    Quantity,
    Several,
    Table,
    Temperature,
)

MODULUS = Quantity(units.PRESSURE, "positive", usual="GPa", plausible=(1e6, 1e12))
FRICTION = Choice(("steady", "quasi-steady", "unsteady"), (("quasi_steady", "quasi-steady"),))
ROOM = Measure(293.15, units.TEMPERATURE)
"""The temperature at which the properties of liquids and the ratings of pipes are tabulated."""
_OF_THE_AIR = {"altitude", "atmospheric_pressure"}


class Run(Table):
    """How long and how finely to solve."""

    duration: Annotated[float | None, Quantity(units.TIME, "positive")] = None
    """How long the run lasts. If empty, until its extremes are final."""
    gravity: Annotated[float, Quantity(units.ACCELERATION, "positive", plausible=(9.7, 10))] = 9.81
    """The acceleration of gravity."""
    cavitation: Annotated[bool, Flag()] = True
    """Whether the liquid may part at vapour pressure."""
    friction: Annotated[str, FRICTION] = "steady"
    """Held as it starts; following the flow; or also damping as the flow changes."""
    reaches: Annotated[int | None, Count(limits.REACHES)] = None
    """Reaches of the MOC, all pipes together. Chosen for you if empty."""
    friction_stations: Annotated[int | None, Count(limits.FRICTION_STATIONS)] = None
    """Places in each pipe where the construction lumps friction. Chosen for you if empty."""
    initial_flow: Annotated[float | None, FlowRate()] = None
    """Start from the steady state nearest this flow. The greatest flow if empty."""
    disturbance: Annotated[float | None, Head()] = None
    """To test stability: hold every manoeuvre, and start with this much more head in the pipes."""


class Limits(Table):
    """The gauge pressures between which every point of the line must stay."""

    max_pressure: Annotated[float | None, Head(sign="positive", usual="bar")] = None
    """The highest allowed anywhere. Each pipe's rating holds as well."""
    min_pressure: Annotated[float | None, Head(usual="bar", plausible=(-15, math.inf))] = None
    """The lowest allowed anywhere. 0 is atmospheric. If empty, only separation fails."""

    @model_validator(mode="after")
    def _leave_room(self) -> Self:
        if self.max_pressure and self.min_pressure and self.min_pressure >= self.max_pressure:
            raise CaseError(Message("case.limits_cross"), ("min_pressure",))
        return self


class Fluid(Table):
    """The liquid, and the air above it. Any property that is given replaces the named liquid's."""

    name: Annotated[str, Choice(("water", *materials.tabulated("liquids")))] = "water"
    """Liquids other than water have typical values at 20 °C."""
    temperature: Annotated[float, Temperature()] = 293.15
    """Of water, from 0 to 100 °C."""
    density: Annotated[float, Quantity(units.DENSITY, "positive", plausible=(70, 14e3))] = DERIVED
    """Mass per volume."""
    bulk_modulus: Annotated[float, MODULUS] = DERIVED
    """For the wave speed of pipes that are given by their wall."""
    viscosity: Annotated[
        float, Quantity(units.VISCOSITY, "positive", usual="mPa s", plausible=(5e-5, 100))
    ] = DERIVED
    """Dynamic; for the friction of pipes that are given by their roughness."""
    vapour_pressure: Annotated[float, Quantity(units.PRESSURE, "not negative", usual="kPa")] = (
        DERIVED
    )
    """The absolute pressure at which it boils."""
    altitude: Annotated[float | None, Quantity(units.LENGTH, plausible=(-4000, 6000))] = None
    """Of the line's highest point, above sea level. It gives the atmospheric pressure."""
    atmospheric_pressure: Annotated[
        float, Quantity(units.PRESSURE, "positive", usual="kPa", plausible=(40e3, 150e3))
    ] = materials.SEA_LEVEL
    """The absolute pressure from which gauge pressures count. Or give the altitude."""

    @classmethod
    def rivals(cls, key: str, given: Collection[str]) -> set[str]:
        return _OF_THE_AIR - {key} if key in _OF_THE_AIR else set()

    @property
    def assumes_sea_level(self) -> bool:
        return self.model_fields_set.isdisjoint(_OF_THE_AIR)

    @model_validator(mode="after")
    def _derive_atmosphere(self) -> Self:
        if self.altitude is None:
            return self
        if "atmospheric_pressure" in self.model_fields_set:
            message = Message("value.excluded_by", other=Key("atmospheric_pressure"))
            raise CaseError(message, ("altitude",))
        if abs(self.altitude) > materials.TROPOPAUSE:
            most = Measure(materials.TROPOPAUSE, units.LENGTH, unit="km")  # SHIM: Measure.length
            message = Message("fluid.too_high", most=most)
            raise CaseError(message, ("altitude",))
        self.derive({"atmospheric_pressure": materials.standard_atmosphere(self.altitude)})
        return self

    @model_validator(mode="after")
    def _fill_in(self) -> Self:
        celsius = self.temperature - 273.15
        if self.name != "water" and abs(celsius - 20) > 1e-6:
            message = Message("fluid.one_temperature", name=self.name, temperature=ROOM)
            raise CaseError(message, ("temperature",))
        if not -1e-6 <= celsius <= 100 + 1e-6:
            low, high = (Measure(kelvins, units.TEMPERATURE) for kelvins in (273.15, 373.15))
            message = Message("fluid.not_liquid_water", low=low, high=high, example=ROOM)
            raise CaseError(message, ("temperature",))
        self.derive(
            materials.water(celsius)
            if self.name == "water"
            else materials.tabulated("liquids")[self.name]
        )
        return self


class Node(Table):
    """A place where pipes end or meet."""

    name: Name
    """What pipes and devices call it."""
    elevation: Annotated[float, Quantity(units.LENGTH)] = 0.0
    """The height of the pipe's axis above the datum."""
    position: Annotated[tuple[float, float] | None, Several(Quantity(units.RATIO), 2)] = None
    """East and north on the plan of a network, in any one unit. It changes no result."""

    def idle_keys(self) -> set[str]:
        return {"position"}


class Section(Table):
    """What pipes, bars and lines have in common."""

    name: Name
    """What results call it."""
    start: Name = Field(alias="from")
    """The node that positive flow leaves."""
    end: Name = Field(alias="to")
    """The node that positive flow reaches."""

    if TYPE_CHECKING:  # each is a key in one medium, and follows from other keys in another
        length: Any
        area: Any
        wave_speed: Any

    @model_validator(mode="after")
    def _joins_two_nodes(self) -> Self:
        if self.start == self.end:
            raise CaseError(Message("pipe_table.same_ends", node=self.end))
        return self

    @property
    def travel_time(self) -> float:
        return self.length / self.wave_speed

    @property
    def whole(self) -> str:
        """The name of the pipe as it is written, of which this may be a stretch."""
        return self.name

    @property
    def chainages(self) -> tuple[float, float]:
        """Of its start and its end."""
        return 0.0, self.length

    @property
    def span(self) -> float:
        """From its first chainage to its last (m). Slopes and risers make its length greater."""
        first, last = self.chainages
        return last - first

    def chainages_at(self, places: Floats) -> Floats:
        """The chainages at some fractions of its length."""
        return self.chainages[0] + places * self.span

    def chainage_at(self, place: float) -> float:
        return float(self.chainages_at(np.array([place]))[0])

    def place_of(self, chainage: float) -> float:
        """The fraction of its length at which a chainage lies. Past its ends, it is not 0 to 1."""
        first, last = self.chainages
        return (chainage - first) / (last - first)

    @abstractmethod
    def impedance(self, gravity: float) -> float: ...

    def weight(self, usual: float) -> float:
        """The pressure that goes with a unit of head in it."""
        return usual

    def darcy_factor(self, flow: float, fluid: Fluid, gravity: float) -> float:
        return 0.0

    def friction(self, flow: float, fluid: Fluid, gravity: float) -> tuple[float, float]:
        """R and r of the loss R Q|Q| + r Q, in the regime of some flow."""
        return 0.0, 0.0
