"""The line that the classical authors had in mind: a reservoir, pipes in series, and an outlet."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base import Floats, Message
from ..case.model import Case
from ..devices import Device
from ..network.model import Element, Network
from ..schema.pipe import Pipe
from .device_roles import is_outlet

_EQUAL_TIMES = 0.02  # the spread about their mean within which travel times count as equal


@dataclass(frozen=True, eq=False)
class Penstock:
    pipes: tuple[Pipe, ...]
    """The pipes and the nodes run from the outlet up to the reservoir, as Carey counts them."""
    nodes: tuple[str, ...]
    reservoir: Device
    outlet: Element | None
    gravity: float

    @classmethod
    def of(cls, case: Case, network: Network) -> "Penstock | None":
        levels = [e for e in network.elements if e.device.holds_head]
        outlets = [element for element in network.elements if is_outlet(element.device)]
        if not network.is_plain or len(levels) != 1 or len(outlets) + 1 != len(network.elements):
            return None
        reservoir, upwards = levels[0].device, network.graph.tree(levels[0].node)[::-1]
        return cls(
            tuple(case.liquid_pipes[branch.pipe] for branch in upwards if branch.pipe is not None),
            (*(network.nodes[branch.node] for branch in upwards), reservoir.node),
            reservoir,
            outlets[0] if outlets else None,
            case.run.gravity,
        )

    @cached_property
    def travel_times(self) -> Floats:
        return np.array([pipe.travel_time for pipe in self.pipes])

    @cached_property
    def impedances(self) -> Floats:
        return np.array([pipe.impedance(self.gravity) for pipe in self.pipes])

    @property
    def round_trip(self) -> float:
        return 2 * float(self.travel_times.sum())

    @property
    def length(self) -> float:
        return sum(pipe.length for pipe in self.pipes)

    @property
    def wave_speed(self) -> float:
        """The wave speed (m/s) of the mean pipe, which has the line's travel time: L / Σ(l/a)."""
        return 2 * self.length / self.round_trip

    @property
    def area(self) -> float:
        """The area (m²) of the mean pipe, which has the line's inertia: L / Σ(l/A)."""
        return self.length / sum(pipe.length / pipe.area for pipe in self.pipes)

    @property
    def diameter(self) -> float:
        return math.sqrt(4 * self.area / math.pi)

    @property
    def impedance(self) -> float:
        """The impedance a/gA (s/m²) of the mean pipe."""
        return self.wave_speed / (self.gravity * self.area)

    @property
    def is_uniform(self) -> bool:
        return bool(np.ptp(self.impedances) <= 1e-6 * self.impedance)

    def named(self, name: Message) -> Message:
        """A formula's name, which says so if the formula has to be applied to the mean pipe."""
        return name if self.is_uniform else Message("formula.on_mean_pipe", name=name)

    @property
    def has_equal_sections(self) -> bool:
        """Whether there are two or three unlike sections, which a wave crosses in the same time."""
        spread = np.abs(self.travel_times / self.travel_times.mean() - 1).max()
        return len(self.pipes) in (2, 3) and not self.is_uniform and bool(spread <= _EQUAL_TIMES)

    @property
    def section_round_trip(self) -> float:
        return self.round_trip / len(self.pipes)

    @property
    def ratios(self) -> tuple[float, ...]:
        """De Sparre's α and β: each section's impedance over that of the one below."""
        return tuple((self.impedances[1:] / self.impedances[:-1]).tolist())

    @property
    def outlet_level(self) -> float | None:
        """The head that the outlet discharges against. None unless it is a rigid orifice."""
        outlet = self.outlet
        return outlet and (law := outlet.device.orifice_law) and law.outlet_level(outlet.site)

    def capacity(self, times: Floats) -> Floats:
        """The flows (m³/s) that the outlet, a rigid orifice, passes under one metre of head."""
        assert self.outlet
        assert self.outlet.device.orifice_law
        return self.outlet.device.orifice_law.unit_flow(times, self.outlet.site)
