"""The shape of a mode: how its head and its flow vary along every pipe.

At a mode's complex frequency, the linearised equations of the pipes, the devices and the nodes have
a solution without any cause. One step of inverse iteration finds it.
"""

import cmath
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Complexes, Floats
from ..modes.linearised import Linearised
from ..network.graph import NOWHERE

_OFF_THE_MODE = 1e-9  # in one travel time, which keeps the equations just regular
_LEAK = 1e-13  # the same for a node between shut valves, or for two levels side by side
_PER_WAVE, _FEWEST, _MOST = 48, 9, 600  # points along a pipe


@dataclass(frozen=True, eq=False)
class ModeShape:
    """Amplitudes are complex. The greatest head in the line is 1 m, at phase zero."""

    line: Linearised
    """Its one row is the side of any corner that counts."""
    root: complex
    """The complex frequency (1/s)."""

    def places(self, pipe: int) -> Floats:
        """The fractions of a pipe's length at which its amplitudes are given."""
        waves = abs(self.root) * self.line.network.pipes[pipe].travel_time / math.tau
        is_few = len(self.line.network.pipes) < _FEWEST
        count = np.clip(_PER_WAVE * waves, _PER_WAVE if is_few else _FEWEST, _MOST)
        return np.linspace(0, 1, int(count) | 1)

    @cached_property
    def heads(self) -> list[Complexes]:
        """The head (m) along each pipe, from its start."""
        return [heads / self._greatest for _, heads in self._along]

    @cached_property
    def flows(self) -> list[Complexes]:
        """The flow (m³/s) along each pipe, towards its end."""
        return [flows / self._greatest for flows, _ in self._along]

    @property
    def powers(self) -> Floats:
        """The power that each device takes from the mode, to any scale. A feeder's is negative."""
        heads, _, outflows = self._solution
        sides = np.array([(e.node, e.other) for e in self.line.network.elements]).T
        across = heads[sides[0]] - np.where(sides[1] == NOWHERE, 0, heads[sides[1]])
        return (across * outflows.conj()).real

    @cached_property
    def _greatest(self) -> complex:
        heads = np.concatenate([heads for _, heads in self._along])
        return complex(heads[np.abs(heads).argmax()]) or 1

    @cached_property
    def _along(self) -> list[tuple[Complexes, Complexes]]:
        heads, flows, _ = self._solution
        found = []
        for index, pipe in enumerate(self.line.network.pipes):
            start = complex(flows[index]), complex(heads[pipe.start])
            along = [self._carried(index, place, *start) for place in self.places(index).tolist()]
            found.append(tuple(np.transpose(along)))
        return found

    def _carried(
        self, pipe: int, share: float, flow: complex, head: complex
    ) -> tuple[complex, complex]:
        """The flow and the head at some fraction of a pipe, from those at its start."""
        from ..modes.transfer import DISTRIBUTED, TreeBranch, through_pipe

        matrix, s = self._nodal_form[0], self._frequency
        whole = TreeBranch(*matrix.pipes[pipe].tolist())
        part = replace(whole, travel_time=share * whole.travel_time)
        resistance = share * float(self.line.resistances[0, pipe])
        carry = getattr(through_pipe, "py_func", through_pipe)  # which runs against the flow
        flow, head = carry(part, matrix.terms, resistance, DISTRIBUTED, s, -flow, head)
        factor = cmath.exp(part.travel_time * s)
        return -flow * factor, head * factor

    @cached_property
    def _nodal_form(self) -> tuple[Any, Floats]:
        return self.line.nodal_form()

    @property
    def _frequency(self) -> complex:
        return self.root + _OFF_THE_MODE / self.line.network.travel_time

    @cached_property
    def _solution(self) -> list[Complexes]:
        """The head at each node, the flow at each pipe's start, and each device's outflow."""
        from scipy.sparse import coo_array
        from scipy.sparse.linalg import splu

        network = self.line.network
        nodes, pipes, impedance = len(network.nodes), len(network.pipes), network.impedance
        entries: list[tuple[int, int, complex]] = [(node, node, _LEAK) for node in range(nodes)]
        for index, pipe in enumerate(network.pipes):  # flows are scaled to heads by the impedance
            own = nodes + index
            by_flow = self._carried(index, 1, 1 / impedance, 0)
            for column, (flow, head) in (
                (own, by_flow),
                (pipe.start, self._carried(index, 1, 0, 1)),
            ):
                entries += (own, column, head), (pipe.end, column, -flow * impedance)
            entries += (own, pipe.end, -1), (pipe.start, own, 1)
        responses = self._nodal_form[1][0]
        terms = responses @ self._frequency ** np.arange(responses.shape[2])
        terms *= (impedance, 1, impedance)
        terms /= np.abs(terms).max(axis=1, keepdims=True).clip(1e-300)
        for index, element in enumerate(network.elements):
            own, (flow, head, sensed) = nodes + pipes + index, terms[index].tolist()
            entries += (own, own, -head - _LEAK), (own, network.sensed_node(index), sensed)
            for node, sign in ((element.node, 1), (element.other, -1)):
                entries += [(own, node, sign * flow), (node, own, sign)] * (node != NOWHERE)
        rows, columns, values = zip(*entries, strict=True)
        matrix = coo_array((np.array(values, complex), (rows, columns))).tocsc()
        causes = np.zeros(nodes + pipes + len(network.elements), complex)
        driven = [*(n for n in range(nodes) if network.ends[n]), *range(nodes, nodes + pipes)]
        causes[driven] = np.exp(1j * np.arange(len(driven)) ** 2)  # no mode is deaf to all these
        heads, flows, outflows = np.split(splu(matrix).solve(causes), [nodes, nodes + pipes])
        return [heads, flows / impedance, outflows / impedance]
