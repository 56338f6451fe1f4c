"""The frequency response at a node: the head over the flow, for a small sine that is fed in there.

A peak may be far narrower than any even grid, so the samples crowd round each mode, and each
maximum is then closed in on.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..base import Floats, Measure, Message
from ..base.arrays import Complexes
from ..case.model import Case
from ..modes.point_stability import grows
from ..steady import SteadyState
from .linear_line import LinearLine, linear_line

_PLANE_WAVES = 1.8412 / math.pi  # f D / a at which a round pipe's first cross mode can travel
_USUAL_MODES = 10  # of a wave's crossing, that are shown unless more are asked for
_MOST_MODES, _MODES_BY_PIPES = 4000, 100_000  # that are sought
_EVEN, _AROUND, _MOST_ROWS = 600, 41, 24_000  # samples: in the even grid, at a mode, at all modes
_PROMINENCE = 1.001  # of a peak over the troughs beside it. Less is round-off
_HELD = 1e-6  # times a pipe's impedance
_ZOOMS = 7  # on a peak, each of which leaves a quarter of the interval


class ResponsePeak(NamedTuple):
    frequency: float
    impedance: float | None
    """None if the mode does not decay, so that the swing has no bound."""
    damping_ratio: float | None
    """That of the mode which makes the peak, if one mode does."""


@dataclass(frozen=True, eq=False)
class FrequencyResponse:
    node: str
    frequencies: Floats = field(repr=False)
    """In Hz, rising. They are not evenly spaced."""
    impedances: Complexes = field(repr=False)
    """Head over flow (s/m²)."""
    peaks: list[ResponsePeak]
    is_stable: bool | None
    """None if that could not be told."""
    warnings: list[Message]

    @property
    def is_held(self) -> bool:
        """Whether a level holds the node, so that its head does not answer at all."""
        return not self.impedances.any()


def frequency_response(case: Case, state: SteadyState, node: str, top: float) -> FrequencyResponse:
    """The response up to a `top` frequency (Hz)."""
    line, index = linear_line(state), state.network.nodes.index(node)
    most = max(min(_MOST_MODES, _MODES_BY_PIPES // len(state.network.pipes)), _USUAL_MODES)
    modes = line.modes_between(0, top, most)
    frequencies = _samples(line, modes, top, most)
    impedances = line.impedances(index, frequencies)
    is_stable = None if (does := grows(state)) is None else not does
    if (
        np.abs(impedances).max() < _HELD * state.network.impedance
        or index in state.network.held_nodes
    ):
        even, held = np.linspace(0, top, _EVEN + 1)[1:], Message("resonance.held", node=node)
        return FrequencyResponse(node, even, np.zeros(_EVEN, complex), [], is_stable, [held])
    tops = _closed_in(line, index, frequencies, _maxima(np.abs(impedances)))
    at_tops = line.impedances(index, tops)
    peaks = [_peak(line, modes, *top) for top in zip(tops, np.abs(at_tops), strict=True)]
    frequencies, first = np.unique(np.append(tops, frequencies), return_index=True)
    warnings = [*_warnings(case, peaks, is_stable, top, most * line.spacing)]
    impedances = np.append(at_tops, impedances)[first]
    return FrequencyResponse(node, frequencies, impedances, peaks, is_stable, warnings)


def usual_top(state: SteadyState) -> float:
    """A frequency (Hz) that takes in the first ten modes, and the strongest pulsations."""
    network = state.network
    tops = [_USUAL_MODES / (2 * network.crossing_time)]
    for _, schedule in network.pulsations:
        strongest = sorted(schedule.harmonics, key=lambda harmonic: harmonic.amplitude)[-2:]
        tops += [1.25 * harmonic.frequency for harmonic in strongest]
    unit = 10.0 ** (math.floor(math.log10(max(tops))) - 1)
    return float(f"{math.ceil(max(tops) / unit - 1e-9) * unit:.2g}")


def plane_wave_limit(case: Case) -> tuple[float, str] | None:
    """The frequency (Hz) from which a wave need not be plane, and the pipe in which that is least.

    It is 0.586 a/D, as recalled for a rigid round pipe. The pipe's own wave speed errs low.
    """
    limits = (
        (_PLANE_WAVES * p.length / p.travel_time / p.diameter, p.whole) for p in case.liquid_pipes
    )
    return min(limits, default=None)


def beyond_plane_waves(case: Case, frequency: float) -> Iterator[Message]:
    if (limit := plane_wave_limit(case)) and frequency > limit[0]:
        yield Message("resonance.not_plane", limit=Measure.frequency(limit[0], 2), pipe=limit[1])


def _samples(line: LinearLine, modes: Complexes, top: float, most: int) -> Floats:
    even = np.linspace(0, top, max(_EVEN, 4 * min(math.ceil(top / line.spacing), most)) + 1)
    count = max(min(_AROUND, _MOST_ROWS // max(len(modes), 1)), 5) | 1
    centres = modes.imag[:, None] / math.tau
    widths = np.maximum(np.abs(modes.real), line.least_decay)[:, None] / math.tau
    spread = np.arcsinh(np.minimum(centres, line.spacing / 2) / widths) * np.linspace(-1, 1, count)
    slow = even[1] * np.geomspace(0.01, 1, 8, endpoint=False)
    found = np.sort(np.concatenate((even[1:], slow, (centres + widths * np.sinh(spread)).ravel())))
    found = found[(found >= min(slow[0], centres.min(initial=top) / 10)) & (found <= top)]
    return found[np.diff(found, append=np.inf) > 1e-9 * line.spacing]


def _maxima(sizes: Floats) -> list[int]:
    """The indices of the maxima that stand out on both sides."""
    found, trough, crest, is_rising = [], 0, 0, False
    values = sizes.tolist()
    for index, value in enumerate(values):
        if is_rising and value > values[crest]:
            crest = index
        elif is_rising and _PROMINENCE * value < values[crest]:
            found.append(crest)
            trough, is_rising = index, False
        elif not is_rising and value < values[trough]:
            trough = index
        elif not is_rising and value > _PROMINENCE * values[trough]:
            crest, is_rising = index, True
    return found


def _closed_in(line: LinearLine, node: int, frequencies: Floats, maxima: list[int]) -> Floats:
    """The frequency of each maximum, between the samples on its two sides."""
    at, rows = np.array(maxima, dtype=int), np.arange(len(maxima))
    lows, bests, highs = frequencies[at - 1], frequencies[at], frequencies[at + 1]
    for _ in range(_ZOOMS if maxima else 0):
        tried = np.hstack((np.linspace(lows, bests, 5).T, np.linspace(bests, highs, 5).T[:, 1:]))
        best = np.abs(line.impedances(node, tried.ravel())).reshape(tried.shape)[:, 1:-1].argmax(1)
        lows, bests, highs = (tried[rows, best + offset] for offset in range(3))
    return bests


def _peak(line: LinearLine, modes: Complexes, frequency: float, size: float) -> ResponsePeak:
    """A peak belongs to a mode if it lies within that mode's own width."""
    offsets = np.abs(modes - math.tau * 1j * frequency)
    mode = modes[offsets.argmin()] if len(modes) else None
    if mode is None or offsets.min() > 2 * abs(mode.real) + 10 * line.least_decay:
        return ResponsePeak(float(frequency), float(size), None)
    if abs(mode.real) < line.least_decay:
        return ResponsePeak(float(mode.imag / math.tau), None, 0.0)
    ratio = float(-mode.real / abs(mode))
    return ResponsePeak(float(frequency), float(size) if ratio > 0 else None, ratio)


def _warnings(
    case: Case, peaks: list[ResponsePeak], is_stable: bool | None, top: float, searched: float
) -> Iterator[Message]:
    if not is_stable:
        yield Message("resonance.unstable" if is_stable is False else "hunting.modes_not_found")
    if undamped := [peak for peak in peaks if peak.damping_ratio == 0]:
        first = Measure.frequency(undamped[0].frequency, 4)
        yield Message("resonance.undamped", first=first, count=len(undamped) - 1)
    if top > searched:
        yield Message("resonance.too_many_modes", top=Measure.frequency(searched, 2))
    yield from beyond_plane_waves(case, top)
