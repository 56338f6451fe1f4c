"""An approximation to the one steady state of a passive network, which needs no first guess.

This is Newton's method on the flows. Each link's tangent is replaced by the chord between its
present flow and the flow that its present drop in head would drive, so that a square law or a shut
check valve does not throw it far. `newton.py` then makes the state exact, or rejects it.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from ..base import Floats
from ..network.model import Network
from .device_polyline import Polyline
from .equations import Balance, Unknowns, largest, ranges

_FULL_STEPS, _STEPS = 20, 100
_LEAST_SLOPE = 1e-9


def passive_states(
    network: Network, lines: Sequence[Polyline], held: Mapping[int, Floats]
) -> tuple[Unknowns, Floats]:
    """The approximate states, and the flow of each device in them.

    Each device follows its passive polyline. One that is `held` follows head = intercept + flow,
    with an intercept for each state, and its position is left to the caller.
    """
    balance, links = Balance.of(network), _Links(network, lines, held)
    heads = np.full((len(links.first_flows), balance.nodes), links.first_head)
    flows = links.first_flows.copy()
    for count in range(_STEPS):
        drops = balance.drops(heads)
        gaps, net_outflows = links.heads(flows, drops) - drops, balance.net_outflows(flows)
        slopes = np.maximum(links.chords(flows, drops), _LEAST_SLOPE if count else 0.01)
        scale = 1 / np.maximum(slopes, 1)
        sizes = 1 + ranges(heads) + 1e-3 * largest(flows)
        if count and not (largest(gaps * scale) > 1e-6 * sizes).any():
            break
        rises, moves = balance.step(scale * links.are_free, scale * slopes, net_outflows, gaps)
        moves *= scale * links.are_free
        heads += rises
        if count >= _FULL_STEPS:
            moves *= links.descent(flows, moves, balance.drops(heads))
        flows += moves
    pipes, drops = len(network.pipes), balance.drops(heads)
    positions = [
        np.interp(flow + drop, line.flows + line.heads, line.positions)
        for line, flow, drop in zip(lines, flows.T[pipes:], drops.T[pipes:], strict=True)
    ]
    return Unknowns(heads, flows[:, :pipes], np.column_stack(positions)), flows[:, pipes:]


class _Links:
    def __init__(
        self, network: Network, lines: Sequence[Polyline], held: Mapping[int, Floats]
    ) -> None:
        self._network, self._pipes = network, len(network.pipes)
        self._held = {self._pipes + index: intercepts for index, intercepts in held.items()}
        self._lines: dict[int, Polyline] = {}
        states, links = max(map(len, held.values()), default=1), self._pipes + len(lines)
        self.first_flows, self.are_free = np.zeros((states, links)), np.ones(links, dtype=bool)
        levels = []
        devices = zip(network.elements, lines, strict=True)
        for link, (element, line) in enumerate(devices, self._pipes):
            if link in self._held:
                continue
            if line.flows[0] == line.flows[-1]:
                self.first_flows[:, link], self.are_free[link] = line.flows[0], False
            else:
                self._lines[link] = line
                levels += [] if element.device.in_line else [np.interp(0, line.flows, line.heads)]
        self.first_head = max(levels, default=0.0)

    def heads(self, flows: Floats, drops: Floats) -> Floats:
        """The drop in head that each link needs. One that imposes its flow accepts any drop."""
        heads, pipes = drops.copy(), np.s_[:, : self._pipes]
        heads[pipes] = self._network.differences(flows[pipes] / self._network.impedance)
        for link, line in self._lines.items():
            heads[:, link] = np.interp(flows[:, link], line.flows, line.heads)
        for link, intercepts in self._held.items():
            heads[:, link] = intercepts + flows[:, link]
        return heads

    def chords(self, flows: Floats, drops: Floats) -> Floats:
        network, slopes, pipes = self._network, np.ones(flows.shape), np.s_[:, : self._pipes]
        square = network.resistances / network.impedance**2
        linear = network.viscous_resistances / network.impedance
        driven = (linear + np.sqrt(linear**2 + 4 * square * np.abs(drops[pipes]))) / 2
        slopes[pipes] = square * np.abs(flows[pipes]) + driven
        for link, line in self._lines.items():
            flow = flows[:, link]
            change = np.interp(drops[:, link], line.heads, line.flows) - flow
            change += np.copysign(1e-9 * np.abs(flow) + 1e-22, change)
            here, there = (np.interp(at, line.flows, line.heads) for at in (flow, flow + change))
            slopes[:, link] = (there - here) / change
        return slopes

    def descent(self, flows: Floats, moves: Floats, drops: Floats) -> Floats:
        """The fraction of a step that most lowers the network's content.

        The content is the integral of the links' heads over their flows. It is convex, and least in
        the steady state.
        """
        low, high = np.zeros((len(flows), 1)), np.ones((len(flows), 1))
        for _ in range(30):
            middle = (low + high) / 2
            rate = (self.heads(flows + middle * moves, drops) - drops) * moves
            falls = rate.sum(axis=1, keepdims=True) < 0
            low, high = np.where(falls, middle, low), np.where(falls, high, middle)
        return high
