"""Steady states of a closed circuit, whose pressure is that to which its vessel was filled.

The flows of such a circuit follow from its pumps and losses, but nothing in it sets the head. So
its vessel stands in as a reservoir while the states are sought. If that reservoir then passes no
water, the fill pressure holds. If it does pass some, something else sets the head there.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..base import CaseError
from ..curves.schedule import Schedule
from ..devices.reservoir import Reservoir
from ..network.model import Network
from .state import SteadyState

Search = Callable[[Network], list[SteadyState]]
"""A function that finds the steady states of a network, or raises a `CaseError`."""


def fill_heads(network: Network) -> dict[int, float]:
    """The head (m above datum) to which each vessel is filled, by element."""
    stores = ((i, e.device.storage, e.site) for i, e in enumerate(network.elements))
    heads = {i: storage.fill_head(site) for i, storage, site in stores if storage}
    return {index: head for index, head in heads.items() if head is not None}


def filled_states(network: Network, search: Search) -> list[SteadyState]:
    """The steady states in which each vessel in turn holds its fill pressure, if it can."""
    filled, found, refusal = (), [], None
    for index in fill_heads(network):
        try:
            states = _holding(replace(network, filled=(*filled, index)), search)
        except CaseError as error:
            states, refusal = [], error
        if states:
            filled, found = (*filled, index), states
    try:
        return found or search(network)
    except CaseError as error:
        is_asked_again = error.place[-1:] == ("fill_pressure",)
        raise (refusal if refusal and is_asked_again else error) from None


def _holding(network: Network, search: Search) -> list[SteadyState]:
    """The states in which the network's `filled` vessels hold their heads, and pass no water."""
    states, vessels = search(with_levels(network)), list(network.filled)
    return [
        _with_vessels(state, network)
        for state in states
        if np.abs(state.outflows[vessels]).max() * network.impedance < state.tolerance(1e-6)
    ]


def with_levels(network: Network) -> Network:
    """The network with a reservoir in place of each of its `filled` vessels."""
    if not network.filled:
        return network
    elements, heads = list(network.elements), fill_heads(network)
    for index in network.filled:
        vessel, head = elements[index], Schedule.constant(heads[index])
        level = Reservoir.model_construct(name=vessel.device.name, at=vessel.device.at, head=head)
        elements[index] = replace(vessel, device=level)
    return replace(network, elements=tuple(elements))


def _with_vessels(state: SteadyState, network: Network) -> SteadyState:
    """Restate a state that was found `with_levels` as a state of the network itself."""
    elements = list(state.network.elements)
    positions, outflows = state.positions.copy(), state.outflows.copy()
    for index in network.filled:
        elements[index] = vessel = network.elements[index]
        positions[index], outflows[index] = state.heads[vessel.node], 0.0
    restored = replace(state.network, elements=tuple(elements))
    return replace(state, network=restored, positions=positions, outflows=outflows)
