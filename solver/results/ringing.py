"""The waves within a pipe, from the histories at its ends, and how fast they die away."""

import numpy as np

from ..base import Floats
from ..network.history import History

_HARDLY = 0.02  # of the surge. A lesser swing tires no pipe


def crossing_samples(run: History, pipe: int) -> int:
    """The number of a history's samples in which a wave crosses a pipe."""
    interval = run.times[1] - run.times[0]
    return max(round(run.grid.delays[pipe] * run.grid.time_step / interval), 1)


def heads_inside(run: History, pipe: int, points: list[int]) -> Floats:
    """The history of the head at points that lie so many samples' travel from a pipe's start.

    The head is the mean of H + BQ, which travels from the start to the end, and of H - BQ, which
    travels back. Each is known as it leaves and as it arrives, and what it loses on the way is
    shared out evenly. So these histories are as fine as those at the nodes, but one crossing
    shorter.
    """
    lag, conduit = crossing_samples(run, pipe), run.network.pipes[pipe]
    heads, waves = run.heads[[conduit.start, conduit.end]], conduit.impedance * run.flows[pipe]
    forward, back = (np.pad(heads + sign * waves, ((0, 0), (lag, 0)), "edge") for sign in (1, -1))
    count = max(len(run.times) - lag, 1)

    def passing(at_ends: Floats, travelled: int) -> Floats:
        leaves, arrives = at_ends
        left, will_arrive = leaves[lag - travelled :], arrives[2 * lag - travelled :]
        will_arrive = np.resize(will_arrive if len(will_arrive) else arrives[-1:], count)
        return left[:count] + travelled / lag * (will_arrive - left[:count])

    return np.array([passing(forward, n) + passing(back[::-1], lag - n) for n in points]) / 2


def late_quarters(run: History, since: float) -> tuple[slice, slice]:
    """The last two quarters of the samples `since` some time."""
    end = len(run.times)
    quarter = max((end - int(run.times.searchsorted(since))) // 4, 1)
    return slice(max(end - 2 * quarter, 0), end - quarter), slice(end - quarter, end)


def decay(run: History, pipe: int, since: float) -> float:
    """The share of their amplitude that a pipe's waves lose between those two quarters."""
    earlier, later = (_amplitude(run, pipe, window) for window in late_quarters(run, since))
    return 1 - later / earlier if earlier else 1.0


def is_quiet(run: History, pipe: int, since: float) -> bool:
    """Whether the waves in a pipe have all but gone by the last of those quarters."""
    return _amplitude(run, pipe, late_quarters(run, since)[1]) <= _HARDLY * run.surge


def _amplitude(run: History, pipe: int, window: slice) -> float:
    """That of the sine with the same energy (m). Under Hann's window the phase hardly matters."""
    conduit = run.network.pipes[pipe]
    heads, flows = run.heads[[conduit.start, conduit.end], window], run.flows[pipe, :, window]
    rows, weights = np.vstack((heads, conduit.impedance * flows)), np.hanning(len(heads[0]) + 2)
    swings = rows - np.average(rows, 1, weights[1:-1])[:, None]
    return float(np.sqrt(np.average(swings**2, 1, weights[1:-1]).sum()))
