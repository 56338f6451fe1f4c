"""Whether a line is done: whether what is left of its motion could still reach a new extreme.

The test knows no kinds of device. It reads every head, and each device's flow and state.
"""

from collections import defaultdict
from typing import Literal, NamedTuple

import numpy as np

from ..base import Floats, Integers, Message
from ..network.graph import NOWHERE
from ..network.history import History
from ..results.hammering import is_flowing_back
from .block_histories import BlockHistories

_RESERVE = 2**0.5
"""The factor by which a swing may grow as waves beat: the energy at any one place may double."""
_SLACK = 0.01  # of a history's scale, by which it may yet pass its extremes
_NOISE, _RIPPLE = 1e-4, 0.02  # a lesser drift is none: of the scale, and of the swing around it
_FADING = 0.8  # a drift that shrinks by less than this from one window to the next may not end
_STEADY = 0.3  # of its range in a window: a steady drift covers that in a third of the window
_ONE_WAY = 0.2  # of its mean size: a flow with a greater mean does not merely swing
_LEAST_LEAK = 1e-8  # of the flow that would make the surge: a lesser leak is rounding


class Unsettled(NamedTuple):
    """Why a line is not done."""

    kind: Literal["shuts", "slams", "drifts", "grows", "builds", "swings"]
    subject: Message
    """The device or the history that does so."""


def what_is_unsettled(histories: BlockHistories, since: float) -> Unsettled | None:
    """Test the last three quarters of the time `since` the last operation. None if it is done.

    Each history must have stopped drifting, or be closing in on some value. That value, with its
    swing and a reserve, and with the slam of any air that is leaving, must lie within the extremes
    that the history has reached.
    """
    run, first = histories.run, int(histories.ends.searchsorted(since))
    windows = np.array_split(np.arange(first, len(histories.ends)), 4)[1:]
    if len(windows[-1]) < 4:
        return Unsettled("drifts", histories.subjects[0])
    is_late = run.times >= histories.ends[windows[-1][0]]
    if valve := _unshut_valve(run, is_late):
        return valve
    if leak := _leak(run, float(histories.ends[windows[1][0]]), is_late):
        return leak

    centres = np.array([_centres(histories.means[:, blocks]) for blocks in windows])
    highs = np.array([histories.highs[:, blocks].max(axis=1) for blocks in windows])
    lows = np.array([histories.lows[:, blocks].min(axis=1) for blocks in windows])
    to_come = _drift_to_come(centres, (highs - lows)[-1])
    carried = _drift_while_venting(histories, windows[-1])
    to_come, slam, venting = np.where(np.abs(carried) > np.abs(to_come), carried, to_come), 0.0, ""
    for element, row in histories.pockets.items():
        if to_come[row] < 0 and _RESERVE * to_come[row] + lows[-1, row] <= 0:
            to_come[row], vent = 0.0, run.network.elements[element]
            rise = np.abs(run.outflows[element, is_late]).max() * vent.site.impedance / run.surge
            slam, venting = max((slam, venting), (rise, vent.device.name))
    if np.isinf(to_come).any():
        return Unsettled("drifts", histories.subjects[int(np.isinf(to_come).argmax())])

    swings = highs - lows
    energies = (swings**2).sum(axis=1)
    if swings[-1].max() > _SLACK and (np.diff(energies) > 0.1 * energies[:-1]).all():
        return Unsettled("grows", histories.subjects[int((swings[-1] - swings[0]).argmax())])

    centre = centres[-1]
    top, bottom = histories.highs.max(axis=1), histories.lows.min(axis=1)
    above = centre + to_come.clip(min=0) + _RESERVE * (highs[-1] - centre) - top
    below = bottom - centre - to_come.clip(max=0) + _RESERVE * (centre - lows[-1])
    below[histories.first_void :] = 0  # a volume that shrinks is no extreme
    beyond = np.maximum(above, below)
    free_nodes = sorted(set(range(len(run.network.nodes))) - run.network.held_nodes)
    if slam and (beyond[free_nodes] + slam > _SLACK).any():
        return Unsettled("shuts", Message("duration.device", name=venting))
    if beyond.max() > _SLACK:
        row = int(beyond.argmax())
        kind = "drifts" if abs(to_come[row]) > _SLACK else "swings"
        return Unsettled(kind, histories.subjects[row])
    return None


def _unshut_valve(run: History, is_late: Floats) -> Unsettled | None:
    """A check valve that has yet to shut, or else one that opens and shuts again and again."""
    found = None
    for index, element in enumerate(run.network.elements):
        is_open = is_flowing_back(run, index, _NOISE)[is_late]
        if is_open.any():
            closings = np.count_nonzero(is_open[:-1] & ~is_open[1:])
            valve = Message("duration.device", name=element.device.name)
            found = Unsettled("slams" if closings > 1 else "shuts", valve)
            if found.kind == "shuts":
                break
    return found


def _leak(run: History, since: float, is_late: Floats) -> Unsettled | None:
    """A part of the line with no free surface that gains or loses water, with no end in sight.

    A leak shows in the sum of the flows long before it shows under a swing of the heads.
    """
    network, before = run.network, (run.times >= since) & ~is_late
    sections, gains = network.graph.sections, defaultdict[int, Floats | float](float)
    surfaces = [*network.held_nodes, *(network.elements[element].node for element in run.pockets)]
    closed = set(sections) - {sections[node] for node in surfaces}
    for element, outflows in zip(network.elements, run.outflows, strict=True):
        for node, sign in ((element.node, -1), (element.other, 1)):
            if node != NOWHERE and not element.device.storage and sections[node] in closed:
                gains[sections[node]] += sign * outflows
    least_leak = _LEAST_LEAK * run.surge / network.impedance
    for section, gain in gains.items():
        earlier, later = np.asarray(gain)[before], np.asarray(gain)[is_late]
        least = max(least_leak, _ONE_WAY * np.abs(later).mean(), _FADING * abs(earlier.mean()))
        if abs(later.mean()) > least:
            return Unsettled("drifts", Message("duration.head", name=network.nodes[section]))
    return None


def _centres(values: Floats) -> Floats:
    """Each row's mean under Hann's window, which a swing hardly moves."""
    weights = np.hanning(values.shape[1] + 2)[1:-1]
    return values @ weights / weights.sum()


def _drift_to_come(centres: Floats, swings: Floats) -> Floats:
    """How much further each row will drift, from its centres in three windows of time.

    It is infinite if the drift is not slowing. The sum of the geometric series is doubled, to allow
    for a drift that dies as a power of the time.
    """
    earlier, later = np.diff(centres, axis=0)
    is_drifting = np.abs(later) > _NOISE + _RIPPLE * swings
    ratios = np.divide(later, earlier, out=np.ones(len(later)), where=earlier != 0)
    fading = np.abs(ratios).clip(max=_FADING)
    rest = np.where(ratios < _FADING, 2 * later * fading / (1 - fading), np.copysign(np.inf, later))
    return np.where(is_drifting, rest, 0.0)


def _drift_while_venting(histories: BlockHistories, window: Integers) -> Floats:
    """How far each history goes on at its present rate, until air that leaves steadily is gone.

    A quick drift that has died can hide so slow a one from the geometric series.
    """
    thirds = np.array_split(window, 3)
    centres = np.array([_centres(histories.means[:, blocks]) for blocks in thirds])
    earlier, later = np.diff(centres, axis=0)
    swings = histories.highs[:, window].max(axis=1) - histories.lows[:, window].min(axis=1)
    is_steady = (np.abs(later) > _STEADY * swings) & (earlier * later > 0)
    rates = np.where(is_steady, later, 0.0)
    left = (centres[-1, row] / -rates[row] for row in histories.pockets.values() if rates[row] < 0)
    return rates * max(left, default=0.0)
