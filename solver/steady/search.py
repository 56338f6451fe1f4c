"""Finding every steady state: roughly on polylines, then exactly on the devices' laws."""

from collections.abc import Sequence

import numpy as np

from ..base import CaseError, Message
from ..case.topology import connected_nodes
from ..network.graph import NOWHERE
from ..network.model import Network
from .device_polyline import Outline, outlines_of
from .equations import Unknowns
from .first_guess import passive_states
from .multiple_states import Folds
from .newton import newton_from, newton_states
from .state import SteadyState, distinct


def steady_states(network: Network, every: bool = True) -> list[SteadyState]:
    """The steady states by rising flow: `every` one, or only those first found.

    A far-fetched state, on the far extension of a curve, is given only if there is no other.
    """
    if not network.elements:
        raise CaseError(Message("steady.no_device"))
    outlines = outlines_of(network)
    with np.errstate(all="ignore"):  # a guess that leads nowhere may overflow on its way
        found = newton_states(network, _first_guess(network, outlines))
        is_done = found and (is_only_state(found[0]) if every else not is_far_fetched(found[0]))
        if not is_done and any(outline.folds for outline in outlines):
            found = _across_folds(Folds(network, outlines), found)
    if not found:
        raise CaseError(_why_none(network))
    likely = [state for state in found if not is_far_fetched(state)]
    return sorted(likely or found, key=lambda state: (state.flow, state.heads.sum()))


def settled(network: Network, near: SteadyState, afresh: bool = False) -> SteadyState:
    """The steady state of a network that differs a little from the network of `near`."""
    found = [] if afresh else newton_from(near, network)
    if found and not is_far_fetched(found[0]) and found[0].flows.all():
        return found[0]
    return nearest_state(steady_states(network), near.flow)


def nearest_state(states: Sequence[SteadyState], flow: float | None) -> SteadyState:
    """The state nearest a given flow, or else the one of greatest flow."""
    if flow is not None:
        return min(states, key=lambda s: min(abs(s.flow - flow), abs(s.flows[0] - flow)))
    return max(states, key=_duty)


def joined_to_a_level(state: SteadyState, by_drains: bool = True) -> set[int]:
    """The nodes whose head some end sets, with no shut device on the way.

    An end at the point of opening, such as a pump at its shut-off head, counts as setting it.
    One that could only drain, such as a relief valve on its seat, counts if `by_drains`: it limits
    the head, but a real line may stand anywhere below that limit.
    """
    network = state.network
    joined = {network.elements[index].node for index in network.filled}
    links = [(pipe.start, pipe.end) for pipe in network.pipes]
    for element, position in zip(network.elements, state.positions, strict=True):
        around = position + np.array([-1e-5, 0, 1e-5]) * max(abs(position), 1)
        outflows = element.resting_shape(around)[:, 0]
        yields = np.diff(outflows) != 0
        if not element.device.in_line:
            only_drains = not yields.all() and outflows.min() >= 0
            if yields.any() and (by_drains or not only_drains):
                joined.add(element.node)
        elif yields.all() or (yields.any() and element.device.may_be_multivalued):
            links.append((element.node, element.other))
    links += [(NOWHERE, node) for node in joined]
    return set(connected_nodes(links, NOWHERE)) - {NOWHERE}


def _duty(state: SteadyState) -> float:
    """The flow that the pumps deliver, or else that the drawn curves pass, or else the greatest."""
    elements = list(zip(state.network.elements, state.outflows, strict=True))
    if any(element.device.pumping for element, _ in elements):
        return state.flow
    drawn = [e.site.sense * outflow for e, outflow in elements if e.device.curves]
    return sum(drawn) if drawn else float(np.abs(state.flows).max())


def _first_guess(network: Network, outlines: Sequence[Outline]) -> Unknowns:
    lines = [outline.passive for outline in outlines]
    ends = [index for index, o in enumerate(outlines) if not o.element.device.in_line]
    if not all(outlines[index].imposes_flow for index in ends):
        return passive_states(network, lines, {})[0]
    flows = np.array([outlines[index].exact.flows[0] for index in ends])
    if abs(flows.sum()) > 1e-9 * np.abs(flows).sum():
        raise CaseError(_why_none(network))
    if not network.starts_unloaded:
        raise _no_head(network)
    return passive_states(network, lines, {ends[0]: -flows[:1]})[0]


def _across_folds(folds: Folds, found: list[SteadyState]) -> list[SteadyState]:
    found = folds.states(found, far=False)
    if all(map(is_far_fetched, found)):
        found = folds.states(found, far=True)
    anchored = []
    for state in found:
        floats = len(joined_to_a_level(state)) < len(state.heads)
        anchored += folds.with_shut_heads_set(state) if floats else [state]
    return distinct(anchored or found)


def is_only_state(state: SteadyState) -> bool:
    """Whether a state is sure to be the network's only likely one."""
    for outline, position in zip(outlines_of(state.network), state.positions, strict=True):
        if outline.folds:
            ((outflow, head),) = outline.element.resting_curve(np.array([position]))
            if not outline.is_clear_of_folds(outflow * outline.impedance, head):
                return False
    return not is_far_fetched(state)


def is_far_fetched(state: SteadyState) -> bool:
    """Whether a state rests on a curve's extension, against the drawn flow or very far out."""
    flows = state.outflows[:, None] * state.network.impedance
    rows = zip(outlines_of(state.network), state.positions[:, None], flows, strict=True)
    return any(outline.is_far_fetched(position, flow)[0] for outline, position, flow in rows)


def _no_head(network: Network) -> CaseError:
    """The error for a line whose flows are known, but whose pressure nothing sets."""
    devices = [element.device for element in network.elements]
    for index, device in enumerate(devices):
        if device.storage and device.storage.can_be_filled:
            place = "device", index, "fill_pressure"
            return CaseError(Message("steady.no_fill_pressure", device=device.name), place)
    if network.graph.loops and any(device.pumping for device in devices):
        return CaseError(Message("steady.closed_circuit"))
    return CaseError(Message("steady.no_head"))


def _why_none(network: Network) -> Message:
    names = [element.device.name for element in network.elements]
    are_levels = all(element.device.holds_head for element in network.elements)
    remedy = Message("steady.add_friction" if are_levels else "steady.move_a_curve")
    return Message("steady.never_cross", devices=names, count=len(names), remedy=remedy)
