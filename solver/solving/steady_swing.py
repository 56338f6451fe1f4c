"""Whether the swing that a pulsation forces has become steady, as the run itself shows.

Linear theory tells how long that takes, but not where the losses go as the square of the swing.
Here each harmonic is followed by itself, so that a faint one cannot build up behind a strong one.
"""

import math

import numpy as np

from ..base import Message
from ..base.arrays import Complexes
from ..network.history import History

_STEADY = 0.01  # of the swing, by which it may still be from its end
_ROUND_OFF = 1e-9


def still_building(run: History) -> Message | None:
    """The device whose swing is not yet steady. None if all are, or if the run is not forced.

    Near one mode, a harmonic's complex amplitudes in three equal windows differ by a geometric
    series of some ratio r, so the last is r/(1 - r) times the last difference from their limit.
    That holds for a slow rise and for a slow beat alike, and is endless if nothing damps them.
    """
    network = run.network
    acting = [(index, each) for index, each in network.pulsations if run.origin(index) < math.inf]
    if not acting or run.collapse is not None:
        return None
    first = int(run.times.searchsorted(run.last_operation))
    size = (len(run.times) - first) // 4
    harmonics = [(index, own) for index, each in acting for own in each.harmonics]
    if size < 8:
        return Message("duration.device", name=network.elements[harmonics[0][0]].device.name)
    windows = [slice(len(run.times) - n * size, len(run.times) - (n - 1) * size) for n in (3, 2, 1)]
    frequencies = [harmonic.frequency for _, harmonic in harmonics]
    early, middle, late = (_amplitudes(run, window, frequencies) for window in windows)
    before, after = middle - early, late - middle
    swing = float(np.abs(late).max(axis=1).sum())
    floor = _ROUND_OFF * (swing + float(np.abs(run.heads[:, 0]).max()))
    ratios = (before.conj() * after).sum(axis=1) / ((np.abs(before) ** 2).sum(axis=1) + floor**2)
    to_come = np.abs(after).max(axis=1) * np.abs(ratios) / (np.abs(1 - ratios) + _ROUND_OFF)
    if to_come.sum() <= _STEADY * swing + floor:
        return None
    device = network.elements[harmonics[int(to_come.argmax())][0]].device
    return Message("duration.device", name=device.name)


def _amplitudes(run: History, window: slice, frequencies: list[float]) -> Complexes:
    """By frequency: the complex amplitude of each head, and of each flow as a head (m).

    The flows count since a pipe between two levels swings only within.
    """
    times, waves = run.times[window], run.flows[:, 0, window] * run.network.impedances[:, None]
    rows, weights = np.vstack((run.heads[:, window], waves)), np.hanning(len(times) + 2)[1:-1]
    weights /= weights.sum()
    rows = (rows - (rows @ weights)[:, None]) * weights
    angles = (math.tau * frequency * times for frequency in frequencies)
    return 2 * np.array([rows @ np.cos(angle) - 1j * (rows @ np.sin(angle)) for angle in angles])
