"""The tables of a case file, other than its devices."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import Field, ValidationInfo, model_validator

from ..base import limits, units
from ..base.errors import CaseError, suggest
from . import materials
from .fields import (
    DERIVED,
    Choice,
    Count,
    Diameter,
    Doubt,
    Flag,
    FlowRate,
    Head,
    Length,
    Name,
    Quantity,
    Site,
    Table,
    Temperature,
)

_MATERIAL_NAMES = (("cast_iron", "iron"), ("hdpe", "pe"), ("upvc", "pvc"), ("polyethylene", "pe"))

_MODULUS = Quantity(units.PRESSURE, "positive", usual="GPa", plausible=(1e6, 1e12))
_CREEPING = 1e-3  # m/s, below which a flow tells nothing of the regime of those that follow


class Run(Table):
    """How long and how finely to solve."""

    duration: Annotated[float | None, Quantity(units.TIME, "positive")] = None
    """How long the run lasts. If empty, until its extremes are final."""
    gravity: Annotated[float, Quantity(units.ACCELERATION, "positive", plausible=(9.7, 10))] = 9.81
    """The acceleration of gravity."""
    cavitation: Annotated[bool, Flag()] = True
    """Whether the liquid may part at vapour pressure."""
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
            raise CaseError('it must be below "max_pressure". Lower it.', ("min_pressure",))
        return self


class Fluid(Table):
    """The liquid, and the air above it. Any property that is given replaces the named liquid's."""

    name: Annotated[str, Choice(("water", *materials.tabulated("liquids")))] = "water"
    """Liquids other than water have typical values at 20 °C."""
    temperature: Annotated[float, Temperature()] = 293.15
    """Of water, from 0 to 100 °C."""
    density: Annotated[float, Quantity(units.DENSITY, "positive", plausible=(70, 14e3))] = DERIVED
    """Mass per volume."""
    bulk_modulus: Annotated[float, _MODULUS] = DERIVED
    """For the wave speed of pipes that are given by their wall."""
    viscosity: Annotated[
        float, Quantity(units.VISCOSITY, "positive", usual="mPa s", plausible=(5e-5, 100))
    ] = DERIVED
    """Dynamic; for the friction of pipes that are given by their roughness."""
    vapour_pressure: Annotated[float, Quantity(units.PRESSURE, "not negative", usual="kPa")] = (
        DERIVED
    )
    """The absolute pressure at which it boils."""
    atmospheric_pressure: Annotated[
        float, Quantity(units.PRESSURE, "positive", usual="kPa", plausible=(40e3, 150e3))
    ] = 101_325
    """The absolute pressure from which gauge pressures count."""

    @model_validator(mode="after")
    def _fill_in(self) -> Self:
        celsius = self.temperature - 273.15
        if self.name != "water" and abs(celsius - 20) > 1e-6:
            message = f"{self.name} is known only at 20 °C. Remove this, and give its properties."
            raise CaseError(message, ("temperature",))
        if not -1e-6 <= celsius <= 100 + 1e-6:
            message = (
                'water is known from 0 to 100 °C, and a bare number is in kelvins. Write "20 °C".'
            )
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
            raise ValueError(f'it starts and ends at "{self.end}". Name two different nodes.')
        return self

    @property
    def travel_time(self) -> float:
        return self.length / self.wave_speed

    @abstractmethod
    def impedance(self, gravity: float) -> float: ...

    def weight(self, usual: float) -> float:
        """The pressure that goes with a unit of head in it."""
        return usual

    def darcy_factor(self, flow: float, fluid: Fluid) -> float:
        return 0.0

    def friction(self, flow: float, fluid: Fluid, gravity: float) -> tuple[float, float]:
        """R and r of the loss R Q|Q| + r Q, in the regime of some flow."""
        return 0.0, 0.0


class Pipe(Section):
    """A length of uniform pipe. Flow is positive from its start to its end."""

    alternatives: ClassVar = {
        "wave_speed": ("wall", "material", "anchoring", "modulus", "poisson_ratio"),
        "friction_factor": ("roughness",),
    }

    length: Length
    """Along the axis."""
    diameter: Diameter
    """The bore."""
    wave_speed: Annotated[float, Quantity(units.VELOCITY, "positive", plausible=(20, 2000))] = (
        DERIVED
    )
    """The speed of a pressure wave. Or give the wall and its material."""
    wall: Annotated[float | None, Quantity(units.LENGTH, "positive", usual="mm")] = None
    """Its thickness."""
    material: Annotated[
        str | None, Choice(tuple(materials.tabulated("walls")), _MATERIAL_NAMES)
    ] = None
    """Of the wall."""
    anchoring: Annotated[str, Choice(materials.ANCHORINGS)] = "expansion_joints"
    """How the pipe is held along its axis."""
    modulus: Annotated[float, _MODULUS] = DERIVED
    """Young's modulus of the wall, if not the material's usual one."""
    poisson_ratio: Annotated[float, Quantity(units.RATIO, "not negative")] = DERIVED
    """Of the wall, if not the material's usual one."""
    friction_factor: Annotated[
        float | None, Quantity(units.RATIO, "not negative", plausible=(0, 5))
    ] = None
    """Darcy's factor; 0 for no friction. Or give the roughness."""
    roughness: Annotated[float | None, Quantity(units.LENGTH, "not negative", usual="mm")] = None
    """Of the wall, as an equivalent sand grain."""
    local_loss: Annotated[float, Quantity(units.RATIO, "not negative")] = 0.0
    """The sum of the coefficients K of its bends and fittings, spread along it."""
    rating: Annotated[float | None, Head(sign="positive", usual="bar")] = None
    """The highest pressure that it may bear."""

    @model_validator(mode="after")
    def _check_and_fill_in(self, info: ValidationInfo) -> Self:
        given = self.model_fields_set
        for key, (other, *details) in self.alternatives.items():
            if key in given and (extra := given & {other, *details}):
                raise CaseError(f'it does not go with "{key}". Remove one of them.', (min(extra),))
            if not given & {key, other}:
                also = ' and "material"' if other == "wall" else ""
                raise CaseError(f'it is missing. Give it, or give "{other}"{also}.', (key,))
        if self.roughness and self.roughness > 0.2 * self.diameter:
            raise CaseError("it is more than a fifth of the bore. Check its unit.", ("roughness",))
        if self.wall is not None:
            self._derive_wave_speed(self.wall, info.context or Site())
        return self

    def idle_keys(self) -> set[str]:
        return {"anchoring", "modulus", "poisson_ratio"} if self.wall is None else set()

    def doubts(self, site: Site) -> Iterator[Doubt]:
        """Moody's chart ends at a twentieth of the bore, and only tunnels have 10 mm."""
        roughness, bore = 1000 * (self.roughness or 0), 1000 * self.diameter
        if roughness > bore / 20 or (roughness >= 10 and bore < 2000):
            yield Doubt(
                "roughness",
                f"{units.show(roughness)} mm is very rough for a bore of {units.show(bore)} mm. "
                "Is its unit right? A bare number is in m.",
            )

    def _derive_wave_speed(self, wall: float, site: Site) -> None:
        if self.material is None and math.isnan(self.modulus):
            raise CaseError(
                f"it is missing. {suggest('', materials.tabulated('walls'))}", ("material",)
            )
        if wall > 2 * self.diameter:
            raise CaseError("it is more than twice the bore. Check its unit.", ("wall",))
        self.derive(materials.tabulated("walls").get(self.material or "", {"poisson_ratio": 0.3}))
        if self.poisson_ratio > 0.5:
            raise CaseError("it cannot be more than 0.5.", ("poisson_ratio",))
        liquid = site.weight / site.gravity, site.bulk_modulus
        stiffness = self.diameter / wall, self.modulus, self.poisson_ratio
        self.derive({"wave_speed": materials.wave_speed(*liquid, *stiffness, self.anchoring)})

    def impedance(self, gravity: float) -> float:
        return self.wave_speed / (gravity * self.area)

    def friction(self, flow: float, fluid: Fluid, gravity: float) -> tuple[float, float]:
        """A laminar loss is Hagen and Poiseuille's 32 μ L V / ρ g D²."""
        velocity_head = 1 / (2 * gravity * self.area**2)
        if self.roughness is not None and self._reynolds(flow, fluid) <= materials.LAMINAR:
            viscous = 32 * fluid.viscosity * self.length / (fluid.density * self.diameter**2)
            return self.local_loss * velocity_head, viscous / (gravity * self.area)
        along = self.darcy_factor(flow, fluid) * self.length / self.diameter
        return (along + self.local_loss) * velocity_head, 0.0

    def darcy_factor(self, flow: float, fluid: Fluid) -> float:
        if self.roughness is None:
            return self.friction_factor or 0.0
        return materials.darcy_factor(self._reynolds(flow, fluid), self.roughness / self.diameter)

    def _reynolds(self, flow: float, fluid: Fluid) -> float:
        """A pipe at rest, or as good as that, has that of 1 m/s."""
        speed = abs(flow) / self.area if abs(flow) > _CREEPING * self.area else 1.0
        return fluid.density * speed * self.diameter / fluid.viscosity

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4
