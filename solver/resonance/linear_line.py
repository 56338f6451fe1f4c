"""The linearised line that gives the modes, driven at one place by a flow that goes as exp(st)."""

import math
import threading
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..base.arrays import Complexes, Floats
from ..modes.linearised import Linearised, ModesNotFound
from ..modes.point_stability import linearise
from ..network.graph import NOWHERE
from ..steady import SteadyState

Port = tuple[int, int]
"""The node into which a flow is fed, and the node from which it is taken, or `NOWHERE`."""

_OFF_THE_AXIS = 1e-8  # a growth in one travel time, which keeps a pipe without loss regular
_UNDAMPED = 1e-6  # a decay in one travel time that is only the error of a root
_HELD, _LOSSLESS = 1e-11, 1e-7  # times a pipe's impedance: of a level, and of a device in the line
_SEEDS = 4  # for each mode that is expected
_SAME_ROOT = 1e-6


class LinearLine:
    """A small steady oscillation about one operating point. Frequencies are in Hz."""

    def __init__(self, state: SteadyState) -> None:
        self.state, self.network = state, state.network
        line = linearise(state)
        # At a corner of a curve, the side that damps less counts.
        is_one = len(line.slopes) == 1 or (
            self.network.graph.is_network and not line.is_active.any()
        )
        side = 0 if is_one else int(line.growth().argmax())
        # The kernels' working space goes with the state, so this copy is ours alone.
        self._line = Linearised(replace(state), line.slopes[[side]], line.flows[[side]])
        self._in_use = threading.Lock()
        self._matrix, responses = self._line.nodal_form()
        self._responses = responses[0].copy()
        for index, element in enumerate(self.network.elements):
            if not self._responses[index, 1].any():
                self._responses[index, 1] = self._least(element.other) * self._responses[index, 0]
        steps = self._matrix.eliminations
        self._substitutions = np.ascontiguousarray(steps[steps[:, 0] < self._matrix.nodes])

    @property
    def spacing(self) -> float:
        """How far apart the natural frequencies lie, on average."""
        return 0.5 / self.network.travel_time

    @property
    def least_decay(self) -> float:
        """The rate (1/s) below which a mode counts as undamped."""
        return _UNDAMPED / self.network.travel_time

    def port_of(self, element: int) -> Port:
        return self.network.elements[element].node, self.network.elements[element].other

    def admittance(self, element: int) -> float:
        """The change in a device's outflow (m³/s) for a unit of head, along its curve."""
        outflow, head = self._line.slopes[0, element].tolist()
        least = self._least(self.network.elements[element].other)
        return outflow / (head or least * outflow or 1)

    def impedances(self, node: int, frequencies: Floats) -> Complexes:
        """The head at a node over the flow that is fed in there (s/m²)."""
        return self._forced((node, NOWHERE), math.tau * 1j * frequencies, everywhere=False)[0]

    def gains(self, port: Port, frequencies: Floats, damping: float = 0.0) -> Floats:
        """The greatest amplitude of head anywhere, for a unit of flow that is fed in (s/m²).

        `damping` is a ratio to critical damping, which is added to that of every mode.
        """
        return self._forced(port, math.tau * (1j + damping) * frequencies, everywhere=True)[1]

    def residues(self, port: Port, modes: Complexes) -> Floats:
        """How strongly a port drives each mode: close to one, the gain is this over |s - mode|."""
        step = 100 * self.least_decay
        return step * self._forced(port, modes + step, everywhere=True)[1]

    def modes_between(self, low: float, high: float, most: int) -> Complexes:
        """The complex frequencies (1/s) of the modes in a band, of which so many are sought."""
        count = _SEEDS * min(math.ceil((high - low) / self.spacing) + 1, most)
        seeds = low + (high - low) * (np.arange(count + 1) + 0.3) / count
        if low < self.spacing:  # the rigid column swings on a vessel far below the waves
            seeds = np.append(seeds, np.geomspace(max(low, 1e-4 * high, 1e-9), high, 12))
            seeds = np.append(seeds, self.spacing * np.geomspace(1e-4, 0.2, 10))
        modes = self.modes_near(math.tau * 1j * seeds)
        return modes[(modes.imag >= math.tau * low) & (modes.imag <= math.tau * high)]

    def modes_near(self, seeds: Complexes) -> Complexes:
        """The oscillating modes to which some seeds lead, each once, by rising frequency."""
        try:
            with self._in_use:
                roots = self._line.modes_from(seeds)[0]
        except ModesNotFound:
            return np.zeros(0, complex)
        scale = 1 / self.network.travel_time
        roots = roots[np.isfinite(roots) & (np.abs(roots.imag) > _SAME_ROOT * scale)]
        roots = (roots.real + 1j * np.abs(roots.imag))[np.abs(roots.imag).argsort()]
        gaps = np.abs(np.diff(roots, prepend=0))
        return roots[gaps > _SAME_ROOT * (scale + np.abs(roots) / 10)]

    def _least(self, other: int) -> float:
        """The resistance (s/m²) that stands in for none, in a device that has this `other` node."""
        return self.network.impedance * (_HELD if other == NOWHERE else _LOSSLESS)

    def _forced(self, port: Port, rates: Complexes, everywhere: bool) -> tuple[Complexes, Floats]:
        from .kernel import force_line

        rates = np.ascontiguousarray(rates + _OFF_THE_AXIS / self.network.travel_time, complex)
        matrix = self._matrix._replace(entries=np.empty_like(self._matrix.entries))
        line = matrix, self._substitutions, self._responses, self._line.resistances[0]
        at_node, greatest = np.empty_like(rates), np.empty(len(rates) * everywhere)
        force_line(*line, *port, rates, np.empty(matrix.nodes, complex), at_node, greatest)
        return at_node, greatest


linear_line = lru_cache(maxsize=8)(LinearLine)
