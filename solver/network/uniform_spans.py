"""Spans: equal pipes in series with nothing at their joints, which a wave takes for one pipe.

On a main with many offtakes, a span runs through those too.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..base import Floats
from .model import Network

_FEW_OFFTAKES = 40


@dataclass(frozen=True, eq=False)
class Spans:
    network: Network
    members: list[list[int]]
    """The pipes of each span in their order along it. The spans are in order from the inlet."""

    def totals(self, of_pipes: Floats) -> Floats:
        """Add up a quantity of the pipes over each span."""
        return np.array([of_pipes[pipes].sum() for pipes in self.members])

    @cached_property
    def travel_times(self) -> Floats:
        return self.totals(self.network.travel_times)

    @cached_property
    def impedances(self) -> Floats:
        return self.network.impedances[[pipes[0] for pipes in self.members]]

    @cached_property
    def counts(self) -> Floats:
        return np.array([len(pipes) for pipes in self.members], dtype=float)

    def shared_out(self, delays: Floats) -> Floats:
        """Share each span's time steps among its pipes, so that every pipe has at least one."""
        shares = np.empty(len(self.network.pipes))
        for pipes, delay in zip(self.members, delays.tolist(), strict=True):
            if len(pipes) == 1:
                shares[pipes[0]] = delay
                continue
            arrivals = np.cumsum(self.network.travel_times[pipes])
            ranks = np.arange(1, len(pipes) + 1)
            spare = (np.rint(arrivals / arrivals[-1] * delay) - ranks).clip(0, delay - len(pipes))
            shares[pipes] = np.diff(np.maximum.accumulate(spare) + ranks, prepend=0)
        return shares


@lru_cache(maxsize=8)
def spans_of(network: Network) -> Spans:
    members: list[list[int]] = []
    reaching: dict[int, list[int]] = {}
    is_passed = _joins_like_pipes if has_many_offtakes(network) else is_bare
    for node, parent, pipe, _ in network.graph.outwards(network.inlet):
        if pipe is None:
            continue
        span = reaching[parent] if parent in reaching and is_passed(network, parent) else []
        members += [] if span else [span]
        span.append(pipe)
        reaching.setdefault(node, span)
    return Spans(network, members)


def is_bare(network: Network, node: int) -> bool:
    """Whether a node only joins two pipes of the same impedance."""
    return not network.device_counts[node] and _joins_like_pipes(network, node)


@lru_cache(maxsize=8)
def has_many_offtakes(network: Network) -> bool:
    """Whether a line has so many devices along its pipes that no time step could fit them all."""
    if len(network.nodes) <= _FEW_OFFTAKES or network.graph.is_network:
        return False
    at_nodes = {element.node for element in network.elements if not element.device.is_implicit}
    return sum(_joins_like_pipes(network, node) for node in at_nodes) > _FEW_OFFTAKES


def _joins_like_pipes(network: Network, node: int) -> bool:
    ends = [network.pipes[pipe].impedance for pipe, _ in network.ends[node]]
    return len(ends) == network.graph.degree(node) == 2 and math.isclose(*ends, rel_tol=1e-6)
