"""The steady equations of any network: continuity at each node, and the head across each link.

A *link* is a pipe or a device, in that order. Flows are multiplied by the network's impedance, so
that they compare with heads. Every array has a row for each of several states, solved at once.
"""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..network.model import Network

_DENSE = 80  # unknowns, up to which a sparse solver costs more than it saves


class Unknowns(NamedTuple):
    heads: Floats
    flows: Floats
    """The flow in each pipe, times the network's impedance."""
    positions: Floats
    """The position of each device along its characteristic."""


def side_by_side(*blocks: Floats) -> Floats:
    """Set arrays side by side. These three helpers are quicker than numpy's on small arrays."""
    return np.concatenate(blocks, axis=1)


def largest(values: Floats) -> Floats:
    """The largest magnitude in each row."""
    return np.maximum.reduce(np.abs(values), axis=1)


def ranges(values: Floats) -> Floats:
    """The range of each row."""
    return np.maximum.reduce(values, axis=1) - np.minimum.reduce(values, axis=1)


class Balance:
    """The linearised equations of one layout of nodes and links."""

    def __init__(self, nodes: int, ends: tuple[tuple[int, int], ...]) -> None:
        self.nodes, self.size = nodes, nodes + len(ends)
        self._starts, self._ends = np.array(ends).T
        links, sides = np.nonzero(np.array(ends) >= 0)  # a device at a node has one side only
        self._links, self._joined, self._signs = links, np.array(ends)[links, sides], 1 - 2 * sides
        diagonal, along = nodes + np.arange(len(ends)), nodes + links
        self._rows = np.concatenate((self._joined, along, diagonal))
        self._columns = np.concatenate((along, self._joined, diagonal))

    @classmethod
    def of(cls, network: Network) -> "Balance":
        return _balance(len(network.nodes), tuple(network.link_nodes))

    def drops(self, heads: Floats) -> Floats:
        """The drop in head across each link."""
        return heads[:, self._starts] - heads[:, self._ends] * (self._ends >= 0)

    def net_outflows(self, flows: Floats) -> Floats:
        """The net outflow at each node, which is zero in a steady state."""
        places = self._joined + self.nodes * np.arange(len(flows))[:, None]
        totals = np.bincount(places.ravel(), (flows[:, self._links] * self._signs).ravel())
        return totals.reshape(len(flows), self.nodes)

    def step(
        self, flow_slopes: Floats, head_slopes: Floats, net_outflows: Floats, gaps: Floats
    ) -> tuple[Floats, Floats]:
        """One step of Newton's method: the change in each head, and along each link's tangent.

        `gaps` are the heads that the links ask for, less the drops across them. A singular row
        gives NaN.
        """
        along = self._signs * flow_slopes[:, self._links]
        entries = side_by_side(along, self._signs[None].repeat(len(along), axis=0), -head_slopes)
        solve = self._dense if self.size <= _DENSE else self._sparse
        changes = solve(entries, side_by_side(-net_outflows, gaps))
        return changes[:, : self.nodes], changes[:, self.nodes :]

    def _dense(self, entries: Floats, wanted: Floats) -> Floats:
        matrices = np.zeros((len(entries), self.size, self.size))
        matrices[:, self._rows, self._columns] = entries
        try:
            return np.linalg.solve(matrices, wanted[..., None])[..., 0]
        except np.linalg.LinAlgError:
            return self._sparse(entries, wanted)

    def _sparse(self, entries: Floats, wanted: Floats) -> Floats:
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        changes = np.full(wanted.shape, np.nan)
        for row in np.flatnonzero(np.isfinite(entries).all(axis=1)):
            matrix = csc_array((entries[row], (self._rows, self._columns)), (self.size,) * 2)
            with suppress(RuntimeError):
                changes[row] = splu(matrix).solve(wanted[row])
        return changes


_balance = lru_cache(maxsize=8)(Balance)
