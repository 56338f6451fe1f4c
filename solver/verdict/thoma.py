"""Thoma's criterion: the least area with which a surge tank settles under a governor.

A governor holds the power, so a turbine takes more flow as the level falls, and feeds the swing.
Only the friction of the tunnel damps it. The water is taken as a rigid column, and the efficiency
as constant.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..network.graph import NOWHERE
from ..network.model import Element
from ..steady import SteadyState

_FREQUENCY = 0.05  # rad/s: a usual mass oscillation. It matters only to how twin tunnels share it


class GovernedTank(NamedTuple):
    """A tank or an air cushion that feeds a turbine, or takes its discharge."""

    element: Element
    area: float
    """The area of all the free surfaces at its node (m²). An air cushion counts as V / (n p)."""
    least_area: float
    """Thoma's area (m²). It is infinite if no area will do."""


def thoma_area(inertance: float, flow: float, loss: float, head: float) -> float:
    """Thoma's area (V²/2g) LA / (h H) in m².

    The tunnel has the inertance L/gA (s²/m²), the flow VA (m³/s) and the loss h (m). H is the net
    head (m).

    >>> round(thoma_area(3000 / (9.81 * 10), 20, 4, 200), 2)
    7.65
    """
    return inertance * flow**2 / (2 * loss * head)


def turbines_of(state: SteadyState) -> list[int]:
    return [n for n, element in enumerate(state.network.elements) if element.device.generating]


def governed_tanks(state: SteadyState) -> Iterator[GovernedTank]:
    """The tanks that turbines act on, largest first. A larger one counts as a fixed level."""
    if not turbines_of(state):
        return
    network, areas, tanks = state.network, dict[int, float](), dict[int, Element]()
    for index, response in state.responses.items():
        if (element := network.elements[index]).device.storage:
            areas[element.node] = areas.get(element.node, 0.0) + float(response[0, 1])
            tanks.setdefault(element.node, element)
    for node in sorted(areas.keys() - network.held_nodes, key=lambda node: -areas[node]):
        levels = network.held_nodes | {other for other in areas if areas[other] > areas[node]}
        if (least := _least_area(state, _riser_foot(state, node), levels)) is not None:
            yield GovernedTank(tanks[node], areas[node], least)


def _riser_foot(state: SteadyState, node: int) -> int:
    """The node at which a tank joins the flowing water: that of the tank, or its riser's foot."""
    network = state.network
    flowing = {end for n in np.flatnonzero(state.flows) for end in network.pipes[n][1:3]}
    found = network.graph.nearest(node, flowing)
    return node if found is None else found


def _least_area(state: SteadyState, foot: int, levels: set[int]) -> float | None:
    """Thoma's area. None if no turbine acts on the tank, or no fixed level lies behind it."""
    links = list(_impedances(state))
    reach, ring = {foot}, {foot}
    while ring:
        ring = {b for one, other, _ in links for a, b in ((one, other), (other, one)) if a in ring}
        ring, reach = ring - reach - levels, reach | ring
    swinging = sorted(reach - levels)
    turbines = [
        (abs(float(state.outflows[n])), _effective_head(state, n, side, foot))
        for n in turbines_of(state)
        for side in (state.network.elements[n].node, state.network.elements[n].other)
        if side in swinging and state.outflows[n]
    ]
    if not turbines or foot in levels or reach.isdisjoint(levels):
        return None
    tunnel = _impedance_at(foot, swinging, links)
    if tunnel.real <= 1e-6 * tunnel.imag or min(head for _, head in turbines) <= 0:
        return math.inf
    flow = sum(each for each, _ in turbines)
    head = flow / sum(each / net_head for each, net_head in turbines)
    return thoma_area(tunnel.imag / _FREQUENCY, flow, tunnel.real * flow / 2, head)


def _impedances(state: SteadyState) -> Iterator[tuple[int, int, complex]]:
    """The two nodes and the impedance dH/dQ + iωL/gA (s/m²) of each pipe and each open valve."""
    network, turbines = state.network, turbines_of(state)
    for pipe, slope in zip(network.pipes, network.loss_slopes(state.flows), strict=True):
        yield pipe.start, pipe.end, complex(slope, _FREQUENCY * pipe.impedance * pipe.travel_time)
    for index, (element, outflow) in enumerate(zip(network.elements, state.outflows, strict=True)):
        if element.other != NOWHERE and outflow and index not in turbines:
            loss = state.heads[element.node] - state.heads[element.other]
            yield element.node, element.other, complex(max(2 * loss / outflow, 1e-9))


def _impedance_at(foot: int, nodes: list[int], links: list[tuple[int, int, complex]]) -> complex:
    """The head at `foot` for a unit of flow fed in there, with all but these `nodes` held."""
    row = {node: index for index, node in enumerate(nodes)}
    admittances = np.zeros((len(nodes) + 1,) * 2, dtype=complex)
    for one, other, impedance in links:
        ends = [row.get(one, -1), row.get(other, -1)]
        admittances[np.ix_(ends, ends)] += np.array([[1, -1], [-1, 1]]) / impedance
    fed = np.array(nodes) == foot
    return complex(np.linalg.solve(admittances[:-1, :-1], fed)[row[foot]])


def _effective_head(state: SteadyState, turbine: int, side: int, foot: int) -> float:
    """A turbine's net head (m), less twice the losses between the free surfaces beside it."""
    network, heads, unit = state.network, state.heads, state.network.elements[turbine]
    lost = abs(heads[foot] - heads[side])
    if unit.other == NOWHERE:
        assert unit.device.generating
        tailwater = unit.device.generating.tailwater(unit.site)
        return float(heads[side] - tailwater - 2 * lost)
    beyond = unit.node + unit.other - side
    surfaces = network.held_nodes | {e.node for e in network.elements if e.device.storage}
    if (surface := network.graph.nearest(beyond, surfaces, side)) is not None:
        lost += abs(heads[surface] - heads[beyond])
    return float(abs(heads[side] - heads[beyond]) - 2 * lost)
