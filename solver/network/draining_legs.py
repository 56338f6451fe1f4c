"""The pipes into which the air of an air valve or an outfall can spread during a run.

The air pushes the water along each pipe like a piston. The dry part has no friction, inertia or
waves. The head under it is that of the air, less the height by which the water has sunk.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..base import Floats
from .model import Network


class Leg(NamedTuple):
    """One pipe, seen from the end at which air enters. Legs in series form a chain."""

    node: int
    """The node at which the air enters."""
    pipe: int
    side: int
    """0 if the air enters at the pipe's start, and 1 if at its end."""
    lead: int
    """The index, among all legs, of the first leg of this chain."""
    before: float
    """The volume of the legs between that node and this one (m³)."""
    chart: Floats
    """Rows of the air in this pipe (m³), and of the height by which its water has then sunk (m)."""
    air: float
    """The air in the whole chain at the start of the run (m³)."""
    capacity: float = 0.0
    """The volume of the whole chain (m³)."""
    is_open_ended: bool = False
    """Whether the chain ends at a fork or a device, past which the air cannot be followed.

    Otherwise it ends at an outlet, and its flow stops when it is empty.
    """


@lru_cache(maxsize=8)
def legs_of(network: Network) -> tuple[Leg, ...]:
    legs: list[Leg] = []
    vented = {element.node for element in network.elements if element.device.admits_air}
    vented = vented - network.held_nodes | {e.node for e in network.elements if e.device.spills}
    dry = {(slack.pipe, slack.side): slack.dry_fraction for slack in network.slack_flows}
    for node in sorted(vented):
        for first in network.ends[node]:
            lead, volume, deepest, chain = len(legs), 0.0, 0.0, []
            air, top = dry.get(first, 0.0) * network.pipes[first[0]].volume, None
            for pipe, side in _onwards(network, *first):
                places, levels = network.centrelines[pipe].seen_from(side)
                top = levels[0] if top is None else top
                drops = np.maximum.accumulate((top - levels - deepest).clip(0))
                chart = _with_level_stretches(places * network.pipes[pipe].volume, drops, levels)
                chain.append(Leg(node, pipe, side, lead, volume, chart, air))
                volume, deepest = volume + chart[-1, 0], deepest + drops[-1]
            end = _far_node(network, chain[-1].pipe, chain[-1].side)
            is_outlet = network.graph.degree(end) == 1 or end in vented | network.held_nodes
            legs += [leg._replace(capacity=volume, is_open_ended=not is_outlet) for leg in chain]
    return tuple(legs)


def _with_level_stretches(volumes: Floats, drops: Floats, levels: Floats) -> Floats:
    """Rows of air volume and drop, with a corner added where the drop resumes after a hump.

    Air passes over a hump at the level of the dip before it, until the pipe sinks below that.
    """
    gains, descents = np.diff(drops), -np.diff(levels)
    resumes = np.flatnonzero((gains > 0) & (descents > gains + 1e-9))
    shares = gains[resumes] / descents[resumes]
    corners = volumes[resumes + 1] - shares * np.diff(volumes)[resumes]
    rows = np.column_stack((corners, drops[resumes]))
    return np.insert(np.column_stack((volumes, drops)), resumes + 1, rows, axis=0)


def _onwards(network: Network, pipe: int, side: int) -> Iterator[tuple[int, int]]:
    """Yield a pipe, and the pipes that follow it through joints with no device and no branch."""
    busy = {n for e in network.elements if not e.device.is_implicit for n in (e.node, e.other)}
    while True:
        yield pipe, side
        joint = _far_node(network, pipe, side)
        if joint in busy or len(network.ends[joint]) != 2:
            return
        pipe, side = next(end for end in network.ends[joint] if end[0] != pipe)


def _far_node(network: Network, pipe: int, side: int) -> int:
    return network.pipes[pipe].start if side else network.pipes[pipe].end
