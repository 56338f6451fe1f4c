"""The line that the classical authors had in mind: a reservoir, pipes in series, and an outlet."""

import math

import numpy as np

from ..base import Floats, Message
from ..case.model import Case
from ..network.model import Element, Network
from .device_roles import is_outlet

_EQUAL_TIMES = 0.02  # the spread about their mean within which travel times count as equal


class Penstock:
    """The pipes and the nodes run from the outlet up to the reservoir, as Carey counts them."""

    def __init__(
        self, case: Case, network: Network, level: Element, outlet: Element | None
    ) -> None:
        upwards = network.graph.tree(level.node)[::-1]
        self.pipes = [case.liquid_pipes[step.pipe] for step in upwards if step.pipe is not None]
        self.nodes = [*(network.nodes[step.node] for step in upwards), level.device.node]
        self.reservoir, self.outlet, self.gravity = level.device, outlet, case.run.gravity
        self.travel_times = np.array([pipe.travel_time for pipe in self.pipes])
        self.impedances = np.array([pipe.impedance(self.gravity) for pipe in self.pipes])
        self.ratios: list[float] = (self.impedances[1:] / self.impedances[:-1]).tolist()
        """De Sparre's α and β: each section's impedance over that of the one below."""
        self.round_trip = 2 * float(self.travel_times.sum())
        self.section_round_trip = self.round_trip / len(self.pipes)

        # The mean pipe has the line's length, travel time and inertia.
        self.length = sum(pipe.length for pipe in self.pipes)
        self.wave_speed = 2 * self.length / self.round_trip  # L / Σ(l/a), m/s
        self.area = self.length / sum(p.length / p.area for p in self.pipes)  # L / Σ(l/A), m²
        self.diameter = math.sqrt(4 * self.area / math.pi)
        self.impedance = self.wave_speed / (self.gravity * self.area)  # a/gA, s/m²
        self.is_uniform = bool(np.ptp(self.impedances) <= 1e-6 * self.impedance)

    @classmethod
    def of(cls, case: Case, network: Network) -> "Penstock | None":
        levels = [e for e in network.elements if e.device.holds_head and not e.device.spills]
        outlets = [element for element in network.elements if is_outlet(element.device)]
        if not network.is_plain or len(levels) != 1 or len(outlets) + 1 != len(network.elements):
            return None
        return cls(case, network, levels[0], outlets[0] if outlets else None)

    def named(self, name: Message) -> Message:
        """A formula's name, which says so if the formula has to be applied to the mean pipe."""
        return name if self.is_uniform else Message("formula.on_mean_pipe", name=name)

    @property
    def has_equal_sections(self) -> bool:
        """Whether there are two or three unlike sections, which a wave crosses in the same time."""
        spread = np.abs(self.travel_times / self.travel_times.mean() - 1).max()
        return len(self.pipes) in (2, 3) and not self.is_uniform and bool(spread <= _EQUAL_TIMES)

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
