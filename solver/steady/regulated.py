"""Steady states in which devices hold a pressure: reducing valves, open air valves, and outfalls.

Each such device takes up some head, its *break*: a valve's loss, or the height of a slack pipe. The
breaks are sought for one device at a time, until every one holds its pressure.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..base import CaseError, Message
from ..network.model import Network, SlackFlow
from .search import settled
from .set_points import at_set_point, regulator_groups
from .state import SteadyState

_SWEEPS = 60
_MARGIN = 10.0  # m
_TRACE_OF_AIR = 1e-12  # m³, which marks an outfall that the water does not reach
_ROUNDING = 1e-6  # m


def regulated(state: SteadyState) -> SteadyState:
    """The nearest state in which every regulating device holds its pressure, if it can and must."""
    elements = list(enumerate(state.network.elements))
    points = {i: at for i, e in elements if (at := e.device.set_point(e.site)) is not None}
    order = sorted(points, key=lambda index: -points[index])
    regulators = regulator_groups(state.network)
    for _ in range(_SWEEPS):
        before = state
        for index in order:
            device = state.network.elements[index].device
            hold = _spilling if device.spills else _vented if device.admits_air else _throttled
            state = hold(state, index, points[index])
        for group in regulators:
            state = at_set_point(state, group)
        if state is before:
            return state
    return state.with_residuals(np.abs(state.heads - before.heads))  # pyright: ignore


def _throttled(state: SteadyState, index: int, head: float) -> SteadyState:
    """The state in which a reducing valve holds its outlet at `head`, or is wide open or shut."""
    element = state.network.elements[index]
    excess = state.heads[element.node] - head
    is_shut = element.site.preset and not state.outflows[index] and state.positions[index] <= 1e-9
    holds_it = (excess < 0 and not element.site.preset) or abs(excess) < state.tolerance(1e-9)
    most = max(np.ptp(state.heads), state.heads.max() - head) + _MARGIN
    if holds_it or (is_shut and excess > 0 and _is_held(state, index)):
        return state
    found = _with_break(state, partial(state.network.preset, index), element.node, head, most, 1)
    if found.heads[element.node] - head < found.tolerance(1e-6):
        return found
    across = max(found.heads[element.other] - found.heads[element.node], 1e-6)  # it is shut
    return settled(found.network.preset(index, float(across)), found)


def _is_held(state: SteadyState, index: int) -> bool:
    """Whether something else sets the head behind a shut valve."""
    element = state.network.elements[index]
    tighter = settled(state.network.preset(index, element.site.preset + 1), state, afresh=True)
    return bool(tighter.heads[element.node] > state.heads[element.node] - 0.5)


def _spilling(state: SteadyState, index: int, elevation: float) -> SteadyState:
    """The state in which no water comes back over an outfall's crest. It may stand lower."""
    network, element = state.network, state.network.elements[index]
    crest, tolerance = element.device.held_level(element.site), state.tolerance(1e-7)
    assert crest
    if not element.site.preset:
        if state.outflows[index] * network.impedance >= -tolerance:
            return state
        state = settled(network.preset(index, _TRACE_OF_AIR), state, afresh=True)
    elif state.heads[element.node] > crest.first + tolerance:
        return settled(network.preset(index, 0.0), state, afresh=True)
    return _vented(state, index, elevation)


def _vented(state: SteadyState, index: int, head: float) -> SteadyState:
    """The state in which an air valve keeps its node from falling below `head`, by slack flow."""
    network, node = state.network, state.network.elements[index].node
    present = next((slack for slack in network.slack_flows if slack.element == index), None)
    lack = head - state.heads[node]
    if (lack < 0 and not present) or abs(lack) < state.tolerance(1e-9):
        return state
    others = tuple(slack for slack in network.slack_flows if slack is not present)

    def sunk(pipe: int, side: int, drop: float) -> Network:
        slacks = (*others, SlackFlow(index, pipe, side, drop)) if drop else others
        return replace(network, slack_flows=slacks)

    outflows = {(p, side): state.flows[p] * (1 - 2 * side) for p, side in network.ends[node]}
    most = head - state.heads.min() + _MARGIN + (present.drop if present else 0)
    for end in [present[1:3]] if present else sorted(outflows, key=lambda end: -outflows[end]):
        found = _with_break(state, partial(sunk, *end), node, head, most, -1)
        runs_down = found.flows[end[0]] * (1 - 2 * end[1]) * network.impedance > -1e-6
        if runs_down and found.heads[node] > head - found.tolerance(1e-6):
            return found
    raise _never_full(network, index)


def _with_break(
    near: SteadyState,
    breaking: Callable[[float], Network],
    node: int,
    head: float,
    most: float,
    sign: int,
) -> SteadyState:
    """The state at the break in head that brings a node to `head`, or else at the nearer limit.

    `sign` is 1 if a greater break lowers that head.
    """
    from scipy.optimize import brentq

    states: dict[float, SteadyState] = {}

    def excess(value: float) -> float:
        if value not in states:
            states[value] = settled(breaking(value), near, afresh=not near.flows.all())
        return sign * float(states[value].heads[node] - head)

    if excess(0.0) <= 0 or excess(most) >= 0:
        return states[0.0 if excess(0.0) <= 0 else most]
    excess(root := float(brentq(excess, 0.0, most, xtol=1e-11, rtol=1e-14)))  # type: ignore
    return states[root]


def with_air(state: SteadyState) -> SteadyState:
    """The state with the air that stands in each slack pipe, once the flows are final."""
    network, slacks = state.network, []
    for slack in network.slack_flows:
        conduit = network.pipes[slack.pipe]
        loss = abs(conduit.loss(state.flows[slack.pipe]))
        places, levels = network.centrelines[slack.pipe].seen_from(slack.side)
        drops = levels[0] - levels - loss * places
        reached = drops >= slack.drop - _ROUNDING
        if not reached.any():
            raise _never_full(network, slack.element)
        after = int(reached.argmax())
        around = np.s_[max(after - 1, 0) : after + 1]
        dry = float(np.interp(slack.drop, drops[around], places[around]))
        slacks.append(slack._replace(dry_fraction=dry))
        network = network.preset(slack.element, dry * conduit.volume)
    return replace(state, network=replace(network, slack_flows=tuple(slacks))) if slacks else state


def _never_full(network: Network, index: int) -> CaseError:
    device = network.elements[index].device
    if device.spills:
        return CaseError(Message("outfall.never_reached", device=device.name))
    return CaseError(Message("steady.never_full", device=device.name))
