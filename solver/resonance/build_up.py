"""How long a forced swing takes to become steady, by linear theory.

A pulsation that starts at 0 s also sets every mode ringing. A sine of amplitude a and angular
frequency ω gives the mode s the amplitude 2 a ω R / |s² + ω²|, where R is the mode's residue. The
swing is steady once all that ringing has died away.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..modes.point_stability import grows
from ..network.model import Network
from ..steady import SteadyState
from .excitations import scheduled, steady_swings
from .linear_line import linear_line

_STEADY = 0.004  # of the steady swing: the ringing that may be left
_FEWEST_CYCLES = 12
_NEIGHBOURS = 4  # modes that are sought to each side of an excitation, and above 0 Hz
_MOST_STEPS, _MOST_WORK = 3e5, 3e9  # of a run until then. The work is in updates of one reach
_FEWEST_REACHES = 40


class BuildUp(NamedTuple):
    time: float = 0.0
    """The time (s) until the swing is steady, but for modes that ring too long to be waited for."""
    is_complete: bool = True
    """Whether there are no such modes."""


@lru_cache(maxsize=8)
def build_up(network: Network, state: SteadyState) -> BuildUp:
    """The build-up of a network's pulsations about a state, which may be that after its events."""
    if not network.pulsations:
        return BuildUp()
    least = _FEWEST_CYCLES / min(each.harmonics[0].frequency for _, each in network.pulsations)
    if grows(state) is not False:
        return BuildUp(least, False)
    line = linear_line(state)
    excitations, reach = scheduled(network, line), _NEIGHBOURS * line.spacing
    swing = float(steady_swings(excitations, line).max())
    slowest, ringing, decays = line.modes_between(0, reach, _NEIGHBOURS + 1), [], []
    for each in excitations:
        low, angular = max(each.frequency - reach, reach), math.tau * each.frequency
        near = line.modes_between(low, each.frequency + reach, 2 * _NEIGHBOURS + 1)
        modes = np.append(slowest, near)
        residues = line.residues(line.port_of(each.element), modes)
        ringing += [*2 * each.flow * angular * residues / (np.abs(modes**2 + angular**2) + 1e-300)]
        decays += [*-np.real(modes)]
    shares, rates = np.array(ringing) / (swing or math.inf), np.maximum(decays, 0)

    step = min(network.resolving_step, network.crossing_time / _FEWEST_REACHES)
    longest = min(_MOST_STEPS * step, _MOST_WORK * step**2 / network.travel_time)
    dies = shares * np.exp(-rates * longest) < _STEADY
    is_loud = (shares >= _STEADY) & dies
    times = np.geomspace(least, max(least, longest), 200)
    is_left = np.exp(-np.outer(times, rates[is_loud])) @ shares[is_loud] > _STEADY
    return BuildUp(float(times[min(is_left.sum(), len(times) - 1)]), bool(dies.all()))
