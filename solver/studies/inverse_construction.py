"""The construction run backwards: from the flow that is wanted at the supply, to the valve.

If the supply's flow changes only between two instants, and the lines are followed from there down
the pipes, the valve's flow and head that result leave no wave behind. The change chosen is that of
a rigid column under the allowed head, which no other can beat. This is Streeter's valve stroking.
"""

import math

import numpy as np

from ..base import Floats
from ..network.model import Element, Network
from ..steady import SteadyState

_PER_CROSSING, _MOST_STEPS = 240, 40_000
_FRICTION_REACHES = 24
_ARRIVED = 0.002  # of the change in flow, within which an opening has reached its steady flow


class SeriesLine:
    """Pipes in series from a level or a pump to a valve at their end."""

    def __init__(self, network: Network, pipes: list[int], supply: Element) -> None:
        """`pipes` are in order from the `supply`, which is the level or the pump."""
        self.network, self.pipes = network, pipes
        knots = supply.characteristic.knots(0.01)
        outflows, heads = supply.resting_curve(np.r_[knots[0] - 1e4, knots, knots[-1] + 1e4]).T
        order = np.lexsort((-heads, -outflows))
        self._supply_flows, self._supply_heads = -outflows[order], heads[order]

    @classmethod
    def of(cls, start: SteadyState, valve: int) -> "SeriesLine | None":
        """None if the line is not of this kind. Protection without a steady flow is ignored."""
        network, outlet = start.network, start.network.elements[valve]
        acting = [
            e
            for index, e in enumerate(network.elements)
            if index != valve
            and (start.outflows[index] or not e.device.is_protection or e.device.storage)
        ]
        route = network.graph.tree(outlet.node)
        is_series = network.graph.degree(outlet.node) == 1 and network.graph.is_series
        is_whole_line = is_series and len(route) == len(network.pipes)
        if outlet.device.in_line or len(acting) != 1 or not is_whole_line:
            return None
        supply = acting[0]
        if supply.node != route[-1].node or supply.device.imposes_flow or supply.device.is_operated:
            return None
        return cls(network, [b.pipe for b in reversed(route) if b.pipe is not None], supply)

    def supplied(self, flows: Floats) -> Floats:
        """The heads (m) at which the supply delivers these flows."""
        return np.interp(flows + 1e-15, self._supply_flows, self._supply_heads)

    @property
    def inertance(self) -> float:
        """Σ L/gA (s²/m²)."""
        return float(self.network.impedances @ self.network.travel_times)

    def steady_heads(self, flows: Floats) -> Floats:
        """The heads (m) that are left at the valve, were these flows steady."""
        return self.supplied(flows) - self.network.losses(flows[:, None]).sum(axis=1)

    def at_the_valve(self, flows: Floats, heads: Floats) -> tuple[Floats, Floats, Floats]:
        """The times, flows and heads at the valve, for a column that passes through some flows.

        Against the valve's `heads` H, a rigid column obeys Σ(L/gA) dQ/dt = steady head - H.
        """
        network = self.network
        driving = (self.steady_heads(flows) - heads) * np.sign(flows[-1] - flows[0])
        spans = (
            2 * self.inertance * np.abs(np.diff(flows)) / (driving[1:] + driving[:-1]).clip(1e-9)
        )
        instants, crossing = np.append(0, np.cumsum(spans)), network.travel_time
        step = max(crossing / _PER_CROSSING, (instants[-1] + 2 * crossing) / _MOST_STEPS)
        times = np.arange(0, instants[-1] + 2 * crossing + 2 * step, step)
        flow = np.interp(times - crossing, instants, flows)
        head = self.supplied(flow)
        for index in self.pipes:
            pipe = network.pipes[index]
            with_friction = math.ceil(_FRICTION_REACHES * pipe.travel_time / crossing)
            reaches = with_friction if pipe.loss(1) else 1
            delay = pipe.travel_time / reaches
            for _ in range(reaches):
                loss = pipe.loss(flow) / reaches  # type: ignore
                plus = np.interp(times - delay, times, head + pipe.impedance * flow - loss)
                minus = np.interp(times + delay, times, head - pipe.impedance * flow - loss)
                head, flow = (plus + minus) / 2, (plus - minus) / (2 * pipe.impedance)
        return times, flow, head


def flows_between(first: float, last: float) -> Floats:
    """Flows that crowd towards the last, which an opening only ever approaches."""
    left = np.append(np.geomspace(1, _ARRIVED, 300), 0)
    return last + (first - last) * np.union1d(left, np.linspace(0, 1, 200))[::-1]
