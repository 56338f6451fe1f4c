"""The tables of a case file, other than its pipes and devices."""

import math
import re
from abc import abstractmethod
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from ..base import CaseError, Floats, Key, Measure, Message, limits, units
from . import materials, strength
from .fields import DERIVED, PAIR, Choice, Count, Flag, FlowRate, Head, Name, Quantity, Site, Table
from .guess import Guess
from .prominence import PLACE, SELDOM

MODULUS = Quantity(units.PRESSURE, "positive", usual="GPa", plausible=(1e6, 1e12))
FRICTION = Choice(("steady", "quasi-steady", "unsteady"))
EventsPerDay = Annotated[float | None, Quantity(units.RATIO, "positive", plausible=(0, 3000))]
ROOM_TEMPERATURE = Measure(293.15, units.TEMPERATURE)
"""The temperature at which the properties of liquids and the ratings of pipes are tabulated."""
_VISCOSITY = Quantity(units.VISCOSITY, "positive", usual="mPa s", plausible=(5e-5, 100))
_VAPOUR_PRESSURE = Quantity(units.PRESSURE, "not negative", usual="kPa")
_ATMOSPHERE = Quantity(units.PRESSURE, "positive", usual="kPa", plausible=(40e3, 150e3))
_DAY, _YEAR = units.LIFETIME.units["day"], units.LIFETIME.units["year"]
_MINER_SUM = Quantity(units.RATIO, "positive", plausible=(0, 1))
_VOID_FRACTION = Quantity(units.RATIO, "positive", plausible=(0, 2e-3))
_TRACE_OF_GAS, _LEAST_GAS, _MOST_GAS = 1e-7, 1e-9, 0.02
_NEAR_VAPOUR = 0.05, 1.0  # m, with that trace of gas and at most
_ATMOSPHERE_KEYS = {"altitude", "atmospheric_pressure"}


class Temperature(Quantity):
    def conversion(self, unit: str, site: Site) -> tuple[float, float]:
        scales = {"": (1.0, 0.0), "k": (1.0, 0.0), "c": (1.0, 273.15), "f": (5 / 9, 459.67 * 5 / 9)}
        if (letter := re.sub(r"^(°|o|deg)\s*", "", unit.lower())) not in scales:
            raise CaseError(Message("unit.not_a_temperature", unit=unit))
        return scales[letter]


class Run(Table):
    """The duration of the run, and how finely it is solved."""

    duration: Annotated[float | None, Quantity(units.TIME, "positive")] = None
    """The simulated time. If empty, the run goes on until its extremes are final."""
    events_per_day: EventsPerDay = None
    """How often this event recurs, for the design code and for fatigue. If empty, it is occasional.
    Each scenario has its own.
    """
    hours_per_day: Annotated[
        float | None, Quantity(units.RATIO, "positive", plausible=(0, 24)), SELDOM
    ] = None
    """For how many hours a day a pulsation acts, for fatigue. If empty, it never stops."""
    gravity: Annotated[
        float, Quantity(units.ACCELERATION, "positive", plausible=(9.7, 10)), SELDOM
    ] = 9.81
    """The acceleration of gravity."""
    cavitation: Annotated[bool, Flag(), SELDOM] = True
    """Whether the column separates where the pressure falls to vapour pressure."""
    friction: Annotated[str, FRICTION] = "steady"
    """Steady friction keeps its first factor. Quasi-steady friction follows the flow. Unsteady
    friction also damps rapid changes of flow.
    """
    reaches: Annotated[int | None, Count(limits.REACHES), SELDOM] = None
    """The number of reaches of the MOC grid, in all {-pipes} together. Automatic if empty."""
    friction_stations: Annotated[int | None, Count(limits.FRICTION_STATIONS), SELDOM] = None
    """The number of places per {-pipe} where the construction lumps friction. Automatic if empty.
    """
    initial_flow: Annotated[float | None, FlowRate(), SELDOM] = None
    """The run starts from the steady state nearest this {-flow}. If empty, from the greatest."""
    disturbance: Annotated[float | None, Head(), SELDOM] = None
    """A test of stability: nothing is operated, and the {-pipes} start with this much more {-head}.
    """


class Limits(Table):
    """The gauge pressures between which every point of the line must stay."""

    max_pressure: Annotated[float | None, Head(sign="positive", usual="bar")] = None
    """The highest gauge pressure allowed anywhere. Each pipe's rating applies as well."""
    min_pressure: Annotated[float | None, Head(usual="bar", plausible=(-15, math.inf))] = None
    """The lowest gauge pressure allowed anywhere. If empty, only column separation fails."""
    reserve: Annotated[float | None, Head(sign="not negative", usual="bar")] = None
    """The room that must be left to each limit on the pressure. Where the steady state itself has
    less than twice that, half of what it has will do.
    """
    life: Annotated[float, Quantity(units.LIFETIME, "positive", usual="year"), SELDOM] = 50 * _YEAR
    """The design life, over which the fatigue of recurring events adds up."""
    fatigue_sum: Annotated[float, _MINER_SUM, SELDOM] = strength.quoted("fatigue")["allowed_sum"]
    """The greatest Miner's sum allowed: the share of its fatigue life that a pipe may use up."""
    npsh_margin: Annotated[float, Quantity(units.LENGTH, "not negative"), SELDOM] = 0.5
    """What a pump must have beyond the NPSH that its datasheet asks for."""
    test_margin: Annotated[float | None, Head(sign="not negative", usual="bar"), SELDOM] = None
    """What the test pressure of EN 805 adds to the highest pressure. If empty, it is 1 bar."""

    @model_validator(mode="after")
    def _check_life(self) -> Self:
        if self.life < _DAY:
            raise CaseError(Message("case.life_too_short"), ("life",))
        return self

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.max_pressure and self.min_pressure and self.min_pressure >= self.max_pressure:
            raise CaseError(Message("case.limits_cross"), ("min_pressure",))
        return self


class Fluid(Table):
    """The liquid, and the air above it. Any property that is given replaces the named liquid's."""

    name: Annotated[str, Choice(("water", *materials.tabulated("liquids")))] = "water"
    """The liquid. Those other than water have typical properties at 20 °C."""
    temperature: Annotated[float, Temperature(units.TEMPERATURE, usual="°C")] = 293.15
    """The temperature of water, from 0 to 100 °C."""
    density: Annotated[float, Quantity(units.DENSITY, "positive", plausible=(70, 14e3)), SELDOM] = (
        DERIVED
    )
    """The density of the liquid."""
    bulk_modulus: Annotated[float, MODULUS, SELDOM] = DERIVED
    """The liquid's bulk modulus. It gives the wave speed of pipes that are given by their wall."""
    viscosity: Annotated[float, _VISCOSITY, SELDOM] = DERIVED
    """The dynamic viscosity. It gives the friction of pipes that are given by their roughness."""
    vapour_pressure: Annotated[float, _VAPOUR_PRESSURE, SELDOM] = DERIVED
    """The absolute pressure at which the liquid boils."""
    free_gas: Annotated[float, _VOID_FRACTION, SELDOM] = _TRACE_OF_GAS
    """The share of the volume that is bubbles, at atmospheric pressure. They slow the waves."""
    altitude: Annotated[float | None, Quantity(units.LENGTH, plausible=(-4000, 6000))] = None
    """The height of the line's highest point above sea level. It gives the atmospheric pressure."""
    atmospheric_pressure: Annotated[float, _ATMOSPHERE, SELDOM] = materials.SEA_LEVEL
    """The absolute pressure from which gauge pressures count. Give this or the altitude."""

    @classmethod
    def alternative_keys(cls, key: str, given: Collection[str]) -> set[str]:
        return _ATMOSPHERE_KEYS - {key} if key in _ATMOSPHERE_KEYS else set()

    def guesses(self) -> Iterator[Guess]:
        if self.name == "water" and "temperature" not in self.model_fields_set:
            yield Guess("temperature", "assumed", Message("guess.temperature"))
        if self.assumes_sea_level:
            yield Guess("altitude", "assumed", Message("guess.altitude"))

    @property
    def assumes_sea_level(self) -> bool:
        return self.model_fields_set.isdisjoint(_ATMOSPHERE_KEYS)

    @property
    def is_gassy(self) -> bool:
        """Whether there is more free gas than the trace that matters only at vapour pressure."""
        return self.free_gas > _TRACE_OF_GAS * (1 + 1e-9)

    @property
    def near_vapour(self) -> float:
        """The height above vapour head (m) that counts as reaching it, since gas keeps a little.

        The pressure at which the gas is as soft as the pipe goes with the root of its amount.
        """
        least, most = _NEAR_VAPOUR
        return min(least * max(self.free_gas / _TRACE_OF_GAS, 1) ** 0.5, most)

    @model_validator(mode="after")
    def _check_free_gas(self) -> Self:
        if not _LEAST_GAS <= self.free_gas <= _MOST_GAS:
            low, high = Measure(_LEAST_GAS), Measure(_MOST_GAS)
            raise CaseError(Message("fluid.free_gas_bounds", low=low, high=high), ("free_gas",))
        return self

    @model_validator(mode="after")
    def _derive_atmosphere(self) -> Self:
        if self.altitude is None:
            return self
        if "atmospheric_pressure" in self.model_fields_set:
            message = Message("value.excluded_by", other=Key("atmospheric_pressure"))
            raise CaseError(message, ("altitude",))
        if abs(self.altitude) > materials.TROPOPAUSE:
            message = Message("fluid.too_high", most=Measure.length(materials.TROPOPAUSE))
            raise CaseError(message, ("altitude",))
        self.derive({"atmospheric_pressure": materials.standard_atmosphere(self.altitude)})
        return self

    @model_validator(mode="after")
    def _derive_properties(self) -> Self:
        celsius, is_water, room = self.temperature - 273.15, self.name == "water", ROOM_TEMPERATURE
        if not is_water and abs(celsius - 20) > 1e-6:
            message = Message("fluid.one_temperature", name=self.name, temperature=room)
            raise CaseError(message, ("temperature",))
        if not -1e-6 <= celsius <= 100 + 1e-6:
            low, high = (Measure(kelvins, units.TEMPERATURE) for kelvins in (273.15, 373.15))
            message = Message("fluid.not_liquid_water", low=low, high=high, example=room)
            raise CaseError(message, ("temperature",))
        liquids = materials.tabulated("liquids")
        self.derive(materials.water(celsius) if is_water else liquids[self.name])
        return self


class Node(Table):
    """A place where {-pipes} end or meet."""

    name: Annotated[Name, PLACE]
    """The name by which {-pipes} and devices refer to this node."""
    elevation: Annotated[float, Quantity(units.LENGTH)] = 0.0
    """The height of the pipe's axis above the datum."""
    position: Annotated[tuple[float, float] | None, PAIR] = None
    """The node's easting and northing on a network's plan, in any one unit. It changes no result.
    """

    def unused_keys(self) -> set[str]:
        return {"position"}


class Section(Table):
    """The base of a pipe, and of a section of a bar or an electric line."""

    name: Annotated[Name, PLACE]
    """The name of this {-pipe} in results and figures."""
    start: Annotated[Name, PLACE] = Field(alias="from")
    """The node at the start of the {-pipe}. Positive {-flow} is directed away from it."""
    end: Annotated[Name, PLACE] = Field(alias="to")
    """The node at the end of the {-pipe}. Positive {-flow} is directed towards it."""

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
        """The name of the whole pipe in the case file, of which this may be one stretch."""
        return self.name

    @property
    def chainages(self) -> tuple[float, float]:
        """The chainages (m) of the start and the end."""
        return 0.0, self.length

    @property
    def span(self) -> float:
        """The range of chainage (m). Slopes and risers make the length greater."""
        first, last = self.chainages
        return last - first

    def chainages_at(self, places: Floats) -> Floats:
        """The chainages at some fractions of its length."""
        return self.chainages[0] + places * self.span

    def chainage_at(self, place: float) -> float:
        return float(self.chainages_at(np.array([place]))[0])

    def place_of(self, chainage: float) -> float:
        """The fraction of the length at which a chainage lies. Beyond the ends it leaves 0 to 1."""
        first, last = self.chainages
        return (chainage - first) / (last - first)

    @abstractmethod
    def impedance(self, gravity: float) -> float:
        """The head of a wave per unit of its flow. For a pipe it is a/gA (s/m²)."""

    def weight(self, usual: float) -> float:
        """The pressure (Pa) of one unit of head in this section. `usual` is the fluid's ρg."""
        return usual

    def darcy_factor(self, flow: float, fluid: Fluid, gravity: float) -> float:
        return 0.0

    def friction(self, flow: float, fluid: Fluid, gravity: float) -> tuple[float, float]:
        """The coefficients R (s²/m⁵) and r (s/m²) of the head loss R Q|Q| + r Q, near some flow."""
        return 0.0, 0.0
