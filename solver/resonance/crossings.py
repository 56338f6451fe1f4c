"""The natural frequencies that an excitation can meet, and which of them deserve a warning.

A long main has a mode near every frequency, so nearness alone tells nothing. A crossing counts
only if the mode magnifies the swing, and the swing is then a notable part of the pressure.
"""

import math
from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..case.model import Case
from ..schema.guess import WAVE_SPEED, WAVE_SPEED_FACTORS
from ..steady import SteadyState
from .excitations import Excitation
from .linear_line import LinearLine

MARGIN = 0.1
"""How near a mode, as a share of its frequency, counts as on it. It is usual, as recalled."""
LEAST_MAGNIFICATION = 5
"""That of a lone mode with a tenth of critical damping."""
NOTABLE = 0.01
"""The share of the highest steady pressure from which the amplitude of a swing matters."""
PIPEWORK_DAMPING = 0.01
"""The damping ratio that is added for an impeller's pulses, whose frequencies are high.

There the boundary layer, bubbles and the supports take far more than steady friction does. So
much leaves a pipe about six modes that stand out. It is a judgement, and no measured value.
"""
_DEAD = 0.5  # a damping ratio at which no mode magnifies anything
_MOST_MODES, _MODES_BY_PIPES = 200, 20_000  # that are sought in one band
_WINDOW = 4  # modes to each side of a frequency, in a band that holds more than those
_SCAN = 0.005  # the step of frequency with which such a band is scanned, as a share


class Crossing(NamedTuple):
    """An excitation, if it were at a natural frequency."""

    excitation: Excitation
    frequency: float
    damping_ratio: float | None
    """None for a hump of the response that many modes make together."""
    magnification: float
    """The swing over that of the same line if nothing resonated. It is infinite if undamped."""
    swing: float
    """The greatest amplitude of head (m) anywhere."""
    is_a_warning: bool

    @property
    def separation(self) -> float:
        """How far the excitation's band stays from this frequency, as a share of it."""
        low, high = self.excitation.band
        return max(low / self.frequency - 1, 1 - high / self.frequency, 0.0)

    @property
    def gravity(self) -> tuple[float, ...]:
        """A key that sorts the gravest last. Of swings that are alike, the nearest is graver."""
        size = round(math.log(min(self.swing, 1e9) + 1e-9, 1.5))
        return self.is_a_warning, size, -abs(self.frequency / self.excitation.frequency - 1)


def margin_of(case: Case) -> float:
    """The margin is wider if a wave speed is only estimated."""
    is_estimated = any(WAVE_SPEED in pipe.guesses() for pipe in case.liquid_pipes)
    return max(MARGIN, WAVE_SPEED_FACTORS[1] - 1) if is_estimated else MARGIN


def crossings(
    excitation: Excitation, line: LinearLine, margin: float, band: tuple[float, float] | None = None
) -> list[Crossing]:
    """The crossings within a band of frequencies, or else within the margin of the excitation."""
    nearest, farthest = excitation.band[0] / (1 + margin), excitation.band[1] / (1 - margin)
    port, added = line.port_of(excitation.element), PIPEWORK_DAMPING * (not excitation.is_simulated)
    frequencies, decays = _natural_frequencies(excitation, line, *band or (nearest, farthest))
    gains = line.gains(port, frequencies, added)
    magnifications = gains / (line.gains(port, frequencies, _DEAD) + 1e-300)
    is_endless = (decays < line.least_decay) & (magnifications > 1e3)
    swings = np.where(is_endless, np.inf, excitation.flow * gains)
    warns = (magnifications >= LEAST_MAGNIFICATION) & (swings >= NOTABLE * _pressure(line.state))
    warns &= (nearest <= frequencies) & (frequencies <= farthest) & (excitation.flow > 0)
    ratios = (decays / np.hypot(decays, math.tau * frequencies)).tolist()
    ratios = [None if math.isnan(ratio) else max(ratio, 0.0) for ratio in ratios]
    columns = np.where(is_endless, np.inf, magnifications).tolist(), swings.tolist(), warns.tolist()
    rows = zip(frequencies.tolist(), ratios, *columns, strict=True)
    return [Crossing(excitation, *row) for row in rows]


def _natural_frequencies(
    excitation: Excitation, line: LinearLine, low: float, high: float
) -> tuple[Floats, Floats]:
    """Frequencies, and their rates of decay (1/s).

    In a band with very many, only those near the excitation itself are found, and near the highest
    humps of the smoothed response. A hump that has no mode of its own has a rate of NaN.
    """
    most = max(min(_MOST_MODES, _MODES_BY_PIPES // len(line.network.pipes)), 2 * _WINDOW)
    if (high - low) / line.spacing <= most:
        modes = line.modes_between(low, high, most + 1)
        return modes.imag / math.tau, -modes.real
    least = max(low, high / 100)
    scan = np.geomspace(least, high, math.ceil(math.log(high / least) / _SCAN) + 2)
    gains = line.gains(line.port_of(excitation.element), scan, PIPEWORK_DAMPING)
    is_top = (gains[1:-1] > gains[:-2] * (1 + 1e-6)) & (gains[1:-1] >= gains[2:])
    humps = scan[1:-1][is_top][gains[1:-1][is_top].argsort()[-3:]]
    window = line.spacing * np.linspace(-_WINDOW, _WINDOW, 8 * _WINDOW)
    seeds = np.add.outer([excitation.frequency, *humps], window).ravel()
    modes = line.modes_near(math.tau * 1j * seeds)
    modes = modes[(modes.imag >= math.tau * low) & (modes.imag <= math.tau * high)]
    found = modes.imag / math.tau
    bare = [hump for hump in humps if not (np.abs(found / hump - 1) < 2 * _SCAN).any()]
    return np.append(found, bare), np.append(-modes.real, [np.nan] * len(bare))


def _pressure(state: SteadyState) -> float:
    """The highest steady pressure head (m), with which a swing is compared."""
    return float(np.abs(state.heads - state.network.elevations).max()) + 1e-9
