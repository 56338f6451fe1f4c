"""The system curve: the head that the rest of a line asks at one node, for each flow."""

import numpy as np

from ..base import Floats
from .closed_circuit import with_levels
from .device_polyline import Polyline, outlines_of
from .first_guess import passive_states
from .state import SteadyState

_POINTS = 61


def system_curve(state: SteadyState, node: int, low: float, high: float) -> Floats | None:
    """Rows of the flow into a node's pipes and of its head, from about `low` to `high` (m³/s).

    It is None if that would only repeat one device's curve, or if the flow is imposed.
    """
    network = state.network
    at_node = [index for index, element in enumerate(network.elements) if element.node == node]
    acting = [e for e in network.elements if e.node != node and not e.device.is_protection]
    if not at_node or not acting or (len(acting) == 1 and not network.has_friction):
        return None
    protection_flows = state.outflows[[e.device.is_protection for e in network.elements]]
    if len(acting) == 1 and not network.graph.loops and not protection_flows.any():
        return _in_series(state, network.elements.index(acting[0]), low, high)
    return _of_a_network(state, node, at_node, low, high)


def _in_series(state: SteadyState, outlet: int, low: float, high: float) -> Floats | None:
    """The outlet's curve, with the pipes' losses added."""
    network = state.network
    _, flows, heads = outlines_of(network)[outlet].exact
    flows = flows / network.impedance
    if not np.ptp(flows) or network.elements[outlet].device.in_line:
        return None
    wanted, changes = np.linspace(low, high, _POINTS), np.diff(flows)
    long = np.flatnonzero(np.abs(changes) > wanted[1] - wanted[0])
    shares = (wanted - flows[long, None]) / changes[long, None]
    whole = np.arange(len(flows))
    places = np.union1d(whole, (long[:, None] + shares)[(shares > 0) & (shares < 1)])
    flows, heads = np.interp(places, whole, flows), np.interp(places, whole, heads)
    carrying = np.abs(state.flows) >= 0.5 * abs(state.outflows[outlet])
    heads = heads + network.losses(flows[:, None]) @ carrying + network.drops.sum()
    return np.column_stack((flows, heads))


def _of_a_network(
    state: SteadyState, node: int, at_node: list[int], low: float, high: float
) -> Floats | None:
    """Sweep the first device at the node through its range, with the others there shut."""
    network = with_levels(state.network)
    lines = [outline.passive for outline in outlines_of(network)]
    for index in at_node[1:]:
        lines[index] = Polyline(np.zeros(2), np.zeros(2), np.array([-1e9, 1e9]))
    other = network.elements[at_node[0]].other
    rise = state.heads[node] - (state.heads[other] if other >= 0 else 0)
    reach = np.ptp(state.heads) + state.scale
    sweep = np.linspace(low * network.impedance - reach, high * network.impedance + reach, _POINTS)
    with np.errstate(all="ignore"):
        (heads, _, _), outflows = passive_states(network, lines, {at_node[0]: rise + sweep})
    flows = -outflows[:, at_node[0]] / network.impedance
    is_sound = np.isfinite(heads).all() and np.ptp(flows) > 1e-3 * (high - low)
    return np.column_stack((flows, heads[:, node])) if is_sound else None
