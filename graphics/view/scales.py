"""How SI values are shown: as velocity or flow, as head or pressure, in SI or US units."""

import copy
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from ...solver import Case, Result
from ...solver.base import Argument, Dimension, Role, Scale, Wording, units
from ...solver.base.quantities import split
from ...solver.base.unit_systems import counterpart
from ...solver.case.parameters import Parameter
from ...solver.schema.fields import Quantity, Site
from ...solver.schema.tables import Section
from ...solver.schema.written_values import unit_of

System = Literal["SI", "US", "dimensionless"]

_LETTERS = {"bar": ("F", "V"), "line": ("U", "I")}


@dataclass(frozen=True)
class Axes:
    """The user's choice of what the plane shows."""

    across: Literal["velocity", "flow"] = "velocity"
    up: Literal["head", "pressure"] = "head"
    system: System | None = None
    """None follows the units of the case's file."""
    pipe: str | None = None
    """The pipe to which the velocity belongs. By default, the last."""


class Scales:
    """The scales of one case under a choice of axes."""

    def __init__(self, case: Case, axes: Axes, result: Result | None = None) -> None:
        """Dimensionless axes need a result, to whose steady state they refer."""
        self.case, self.axes, self._result = case, axes, result
        self.wording = case.written_wording.in_system(axes.system)
        self.system: System = axes.system or self.wording.system
        self.pipe = next((pipe for pipe in case.pipes if pipe.name == axes.pipe), case.pipes[-1])

        medium, word = case.medium, self.wording.term
        clock = ("s",) if medium.is_liquid else ("s", "ms", "µs", "ns")
        tick = units.prefixed(case.rough_duration, units.TIME, clock)
        self.time = Scale("Time", tick, units.TIME.units[tick])
        self.head = self.of(word("Head"), medium.head)
        self.flow = self.of(word("Flow"), medium.flow)
        distance, delay = self.of("Distance", units.LENGTH), replace(self.time, name="Delay")
        self.length = delay if medium.name == "line" else distance
        self.speed = self.of("Velocity", units.VELOCITY)
        stresses = () if medium.is_liquid else ("MPa", "psi")
        self.pressure = self.of(word("Pressure"), units.PRESSURE, stresses)
        self.gauge = self.wording.scale(Role.PRESSURE_HEAD, "Pressure")
        """Shows a liquid's pressure heads, which count from the pipe's axis, as gauge pressures."""

        self._has_several_areas = len({pipe.area for pipe in case.pipes}) > 1
        name = f"Velocity in {self.pipe.name}" if self._has_several_areas else "Velocity"
        velocity = Scale(name, self.speed.unit, self.speed.size * self.pipe.area)
        self.across = velocity if axes.across == "velocity" and medium.is_liquid else self.flow
        self._is_dimensionless = False
        self.up = self.at(self.pipe.end, shared=True)
        if self.system == "dimensionless" and result:
            self._remove_dimensions(result)

    @classmethod
    def of_case(cls, case: Case) -> "Scales":
        """The scales for text and tables: in the system that `[figure]` chooses, if it does."""
        chosen = case.figure.system
        return cls(case, Axes(system=chosen if chosen in ("SI", "US") else None))

    def say(self, message: Argument) -> str:
        """Put a message into words, in these units. It keeps its dimensions on any axes."""
        return self.wording.say(message)

    def of_pipe(self, name: str) -> "Scales":
        return Scales(self.case, replace(self.axes, pipe=name), self._result)

    def for_case(self, case: Case) -> "Scales":
        """The same units, for another scenario of this line."""
        twin, alike = copy.copy(self), [p for p in case.pipes if p.whole == self.pipe.whole]
        twin.case, twin.pipe = case, (alike or case.pipes)[-1]
        twin.wording = replace(self.wording, weight=case.weight)  # it may have another liquid
        twin.gauge = twin.wording.scale(Role.PRESSURE_HEAD, self.gauge.name)
        return twin

    def for_plane_of(self, case: Case) -> "Scales":
        """The same axes for another case, whose velocities and pressures stay its own.

        Its pipe may have another bore, and lie at another level.
        """
        twin, own = copy.copy(self), self.for_case(case).pipe
        own = next((pipe for pipe in case.pipes if pipe.name == self.pipe.name), own)
        if case.medium.is_liquid and self.axes.across == "velocity":
            twin.across = replace(self.across, size=self.across.size * own.area / self.pipe.area)
        if self.up is not self.head:
            size = self.pressure.size / own.weight(case.weight)
            twin.up = replace(self.up, size=size, zero=case.elevations[own.end])
        return twin

    def at(self, node: str, shared: bool = False) -> Scale:
        """The vertical quantity at a node. A `shared` one serves every node, and says so."""
        if self.axes.up == "head" or self._is_dimensionless:
            return self.head
        weight = self.pipe.weight(self.case.weight) if shared else self.case.site(node).weight
        if math.isnan(weight):
            return self.head
        name = self.pressure.name
        if shared and len(set(self.case.elevations.values())) > 1:
            name += f" at the level of {node}"
        elif shared and self._has_several_areas and not self.case.medium.is_liquid:
            name += f" in {self.pipe.name}"
        size = self.pressure.size / weight
        return Scale(name, self.pressure.unit, size, self.case.elevations[node])

    def is_shared_by(self, nodes: Iterable[str]) -> bool:
        """Whether the plane's vertical axis reads true at each of these nodes."""
        return all(replace(self.at(node), name=self.up.name) == self.up for node in nodes)

    def pressure_in(self, pipe: Section) -> Scale:
        """The pressure, or a bar's stress, of heads that count from one pipe's axis."""
        return replace(self.pressure, size=self.pressure.size / pipe.weight(self.case.weight))

    def _remove_dimensions(self, result: Result) -> None:
        """Divide by the steady head and flow at the end of the axes' pipe, and by 2L/a and L."""
        self._is_dimensionless = True
        run, index = result.runs[0], self.case.pipes.index(self.pipe)
        elevation = self.case.elevations[self.pipe.end]
        head = abs(result.steady.nodes[self.pipe.end].head - elevation) or run.surge or 1.0
        flow = abs(result.steady.flows[index]) or run.largest_flows[index] or 1.0
        liquid_letters = "H", "V" if self.axes.across == "velocity" else "Q"
        up, across = _LETTERS.get(self.case.medium.name, liquid_letters)
        reference = self.head.text(head) + (f" above {self.pipe.end}" if elevation else "")
        self.up = self.head = Scale(f"{up} / {up}₀, with {up}₀ = {reference}", "", head, elevation)
        name = f"{across} / {across}₀, with {across}₀ = {self.across.text(flow)}"
        self.across = Scale(name, "", flow)
        trip, length = 2 * run.network.crossing_time, sum(pipe.span for pipe in self.case.pipes)
        self.time = Scale(f"t / (2L/a), with 2L/a = {self.time.text(trip, 3)}", "", trip)
        self.length = Scale(f"x / L, with L = {self.length.text(length)}", "", length)

    def of(self, name: str, dimension: Dimension, usual: tuple[str, ...] = ()) -> Scale:
        """A scale in the unit of this system that the case uses most, or else in the usual one."""
        return self.wording.scale(dimension, name, usual)


def unit_on_show(unit: str, quantity: Quantity, site: Site, system: str | None) -> str:
    """The unit in which a value shows that is written in `unit`. An empty one is the SI unit."""
    own = quantity.at(site)
    return counterpart(unit or own.dimension.si, system, own.usual or own.dimension.si)


def written_on_show(written: object, wording: Wording) -> str:
    """A value as the file has it, or in the system that the user has chosen.

    >>> written_on_show("254 mm", Wording().in_system("US")), written_on_show("254 mm", Wording())
    ('10 in', '254 mm')
    """
    unit = unit_of(written)
    if wording.is_chosen and (other := counterpart(unit, wording.system)) != unit:
        for dimension in (each for each in vars(units).values() if isinstance(each, Dimension)):
            if (size := units.size_of(unit, dimension)) and other in dimension.units:
                number = split(str(written))[0] * size / dimension.units[other]
                return f"{units.rounded(number, 5)} {other}"
    return str(written)


def scale_of(parameter: Parameter, system: str | None = None) -> Scale:
    """The scale of a parameter: in the unit in which the case writes it, or in a chosen system."""
    case, whole = parameter.case, parameter.key
    names = [table.name for table in (*case.devices, *case.written_pipes, *case.nodes)]
    prefixes = (name for name in names if whole.startswith(f"{name}."))
    name = max(prefixes, key=len, default=whole.split(".")[0])
    key = whole.removeprefix(f"{name}.").removeprefix("trip.").replace(".duration", "_time")
    if key == "opening_time":  # whichever way it moves
        key = "stroke time"
    words = " ".join(key_words(part, case.wording) for part in key.split("."))
    unit = unit_on_show(parameter.unit, parameter.quantity, parameter.site, system)
    size, zero = parameter.quantity.conversion(unit, parameter.site)
    return Scale(f"{words.capitalize()} of {name}", unit, size, zero)


_SPELLINGS = {
    "npsh": "NPSH",
    "npsh_margin": "NPSH margin",
    "anti_slam": "anti-slam stage",
    "kv": "Kv",
    "cv": "Cv",
}


def key_words(key: str, wording: Wording) -> str:
    """A key of the case file as words: `rated_flow` is "rated flow", or "rated velocity"."""
    return _SPELLINGS.get(key) or wording.term(key).replace("_", " ")
