"""What the joints between pipes do to a wave, after Oguey."""

from typing import NamedTuple

from ..steady import SteadyState


class Passage(NamedTuple):
    """The first wave of an instant stop, as it enters one pipe."""

    surge: float
    transmission: float | None
    """The factor of the joint that it crossed, 2B₂/(B₁ + B₂). The reflection is 1 less."""
    entry: int
    """The node at which the wave enters the pipe."""


def primary_surge(state: SteadyState) -> dict[int, Passage]:
    """The first wave in each pipe, up to any device: aV/g times the transmissions on the way.

    The flow is stopped at the first end that is operated, or else at the outlet.
    """
    network = state.network
    others = (e for e in network.elements if not (e.device.holds_head or e.device.is_protection))
    ends = [element for element in others if network.graph.degree(element.node) == 1]
    outlet = ends[-1].node if ends else network.from_inlet[-1]
    source = next((end.node for end in ends if end.device.is_operated), outlet)
    passages: dict[int, Passage] = {}
    arrived_by: dict[int, int] = {}
    for node, parent, pipe, _ in network.graph.outwards(source):
        if pipe is None:
            continue
        conduit = network.pipes[pipe]
        if parent == source:
            inflow = state.flows[pipe] if conduit.end == source else -state.flows[pipe]
            passages[pipe] = Passage(float(conduit.impedance * inflow), None, parent)
        elif parent in arrived_by and not network.device_counts[parent]:
            share = network.transmission(arrived_by[parent], parent)
            passages[pipe] = Passage(share * passages[arrived_by[parent]].surge, share, parent)
        if pipe in passages:
            arrived_by.setdefault(node, pipe)
    return passages
