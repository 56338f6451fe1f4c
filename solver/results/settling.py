"""Whether a line is done: whether what is left of its motion could still reach a new extreme.

The test knows no kinds of device. It reads every head, and all that the devices pass and keep.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..devices import Device
from ..network.graph import NOWHERE
from ..network.history import History

RESERVE = 2**0.5
"""By how much a swing may grow as waves beat: the energy at any one place is allowed to double."""
_BLOCKS = 1024  # into which each history is gathered
_SLACK = 0.01  # of a history's scale, by which it may yet pass its extremes
_NOISE, _LEAKAGE = 1e-4, 0.02  # a lesser drift is none: of the scale, and of the swing around it
_FADING = 0.8  # a drift that shrinks by less than this from one window to the next may not end
_ONE_WAY = 0.2  # of its mean size: a flow with a greater mean does not merely swing
_TRICKLE = 1e-8  # of the flow that would make the surge: a lesser leak is rounding
_FLOW_WEIGHT = 0.1  # a flow is no criterion, and tells only of heads to come
_FLOW_SLACK = 3  # and so its own extremes may be passed by this much more again


class Unrest(NamedTuple):
    """Why a line is not done."""

    kind: Literal["shuts", "slams", "drifts", "grows", "swings"]
    subject: str
    """What does so, in words."""


@dataclass(frozen=True, eq=False)
class Course:
    """A run's histories in blocks of time, as rows. Each is over its scale, such as the surge."""

    run: History
    subjects: list[str]
    ends: Floats
    """When each block ends (s)."""
    highs: Floats
    lows: Floats
    means: Floats
    pockets: dict[int, int]
    """The row of each air valve that has let air in, by its element."""
    is_judged: Floats
    """Whether each is a head or has a limit, and does not only tell of others, as a flow does."""
    first_void: int
    """The rows from here on are volumes of air or vapour."""

    @classmethod
    def of(cls, run: History) -> "Course":
        network, count = run.network, len(run.times)
        starts = np.unique(np.linspace(0, count, _BLOCKS + 1)[:-1].astype(int))
        surge = max(run.surge, 1e-6 * (1 + float(np.abs(run.heads[:, 0]).max())))
        kept, voids = _readings(run), _voids(run)
        own = np.array([*kept.values(), *voids.values()]).reshape(-1, count)
        highs, lows, sums = (
            np.vstack(
                [gather.reduceat(rows, starts, axis=1) for rows in (run.heads, run.draws, own)]
            )
            for gather in (np.maximum, np.minimum, np.add)
        )
        nodes, devices = len(network.nodes), len(network.elements)
        _, flows, others = np.split(highs.max(axis=1) - lows.min(axis=1), [nodes, nodes + devices])
        joukowsky = [surge / element.site.impedance for element in network.elements]
        # A free bar may gather speed for ever, and a shorted line current, and come to no harm.
        flows = np.maximum(flows, np.inf if network.starts_unloaded else joukowsky)
        others = np.maximum(others, 1e-9 + 1e-4 * np.abs(own[:, 0]))
        has_limits = [bool(device.reading_limits()) for device in kept]
        is_judged = np.array([True] * nodes + [False] * devices + has_limits + [True] * len(voids))
        scales = np.concatenate((np.full(nodes, surge), flows, others))
        scales = np.where(is_judged, scales, scales / _FLOW_WEIGHT)[:, None]
        subjects = [f'the head at "{name}"' for name in network.nodes]
        subjects += [f'the flow at "{element.device.name}"' for element in network.elements]
        subjects += [
            f'the {device.reading.name.replace("_", " ")} of "{device.name}"'
            for device in kept
            if device.reading
        ]
        first_void, stops = nodes + devices + len(kept), np.append(starts[1:], count)
        return cls(
            run,
            [*subjects, *voids],
            run.times[stops - 1],
            highs / scales,
            lows / scales,
            sums / (stops - starts) / scales,
            {element: first_void + row for row, element in enumerate(run.pockets)},
            is_judged,
            first_void,
        )

    def last_extreme(self, slack: float, of_voids: bool = True) -> float:
        """The time (s) from which no history passes its earlier range by more than `slack`."""
        rows = np.s_[: None if of_voids else self.first_void]
        sides = np.vstack((self.highs[rows], -self.lows[rows]))
        slacks = np.tile(np.where(self.is_judged[rows], slack, _FLOW_SLACK * slack), 2)
        is_near = sides >= (sides.max(axis=1) - slacks)[:, None]
        return float(self.ends[is_near.argmax(axis=1).max()])

    def last_volume(self, slack: float) -> float:
        """The same for what tanks and vessels hold, and for the most air at each air valve."""
        nodes = len(self.run.network.nodes)
        stores = nodes + np.flatnonzero(self.is_judged[nodes : self.first_void])
        rising = [*stores, *self.pockets.values()]
        sides = np.vstack((self.highs[rising], -self.lows[stores]))
        is_near = sides >= sides.max(axis=1, keepdims=True) - slack
        return float(self.ends[is_near.argmax(axis=1).max(initial=0)])

    def unrest(self, since: float) -> Unrest | None:
        """Judged by the last three quarters of the time `since` the last operation.

        Each history must have stopped drifting, or be closing in on some value. That value, with
        its swing and a `RESERVE`, and with the slam of any air that is leaving, must lie within the
        extremes that it has reached.
        """
        run, first = self.run, int(self.ends.searchsorted(since))
        windows = np.array_split(np.arange(first, len(self.ends)), 4)[1:]
        if len(windows[-1]) < 4:
            return Unrest("drifts", self.subjects[0])
        lately = run.times >= self.ends[windows[-1][0]]
        if closing := _closing(run, lately):
            return closing
        if filling := _filling(run, float(self.ends[windows[1][0]]), lately):
            return filling

        centres = np.array([_centres(self.means[:, own]) for own in windows])
        highs = np.array([self.highs[:, own].max(axis=1) for own in windows])
        lows = np.array([self.lows[:, own].min(axis=1) for own in windows])
        to_come, slam, venting = _drift_to_come(centres, (highs - lows)[-1]), 0.0, ""
        for element, row in self.pockets.items():
            if to_come[row] < 0 and RESERVE * to_come[row] + lows[-1, row] <= 0:
                to_come[row], vent = 0.0, run.network.elements[element]
                own = np.abs(run.draws[element, lately]).max() * vent.site.impedance / run.surge
                slam, venting = max((slam, venting), (own, f'"{vent.device.name}"'))
        if np.isinf(to_come).any():
            return Unrest("drifts", self.subjects[int(np.isinf(to_come).argmax())])

        swings = highs - lows
        energies = (swings**2).sum(axis=1)
        if swings[-1].max() > _SLACK and (np.diff(energies) > 0.1 * energies[:-1]).all():
            return Unrest("grows", self.subjects[int((swings[-1] - swings[0]).argmax())])

        centre = centres[-1]
        reach = (
            centre + to_come.clip(min=0) + RESERVE * (highs[-1] - centre) - self.highs.max(axis=1),
            self.lows.min(axis=1) - centre - to_come.clip(max=0) + RESERVE * (centre - lows[-1]),
        )
        reach[1][self.first_void :] = 0  # a volume that shrinks is no extreme
        beyond = np.maximum(*reach)
        if slam and (beyond[self._free_nodes] + slam > _SLACK).any():
            return Unrest("shuts", venting)
        if beyond.max() > _SLACK:
            row = int(beyond.argmax())
            return Unrest("drifts" if abs(to_come[row]) > _SLACK else "swings", self.subjects[row])
        return None

    @cached_property
    def _free_nodes(self) -> list[int]:
        network = self.run.network
        return sorted(set(range(len(network.nodes))) - network.held_nodes)


def _closing(run: History, lately: Floats) -> Unrest | None:
    """A device that has yet to shut, or else one that opens and shuts again and again."""
    found = None
    for element, draws in zip(run.network.elements, run.draws, strict=True):
        backflows = element.device.backflows(draws[lately])
        is_open = backflows * element.site.impedance > _NOISE * run.surge
        if is_open.any():
            closings = np.count_nonzero(is_open[:-1] & ~is_open[1:])
            found = Unrest("slams" if closings > 1 else "shuts", f'"{element.device.name}"')
            if found.kind == "shuts":
                break
    return found


def _filling(run: History, since: float, lately: Floats) -> Unrest | None:
    """A part of the line with no free surface that gains or loses water, with no end in sight.

    A leak shows in the sum of the flows long before it does under a swing of the heads.
    """
    network, before = run.network, (run.times >= since) & ~lately
    sections, gains = network.graph.sections, defaultdict[int, Floats | float](float)
    surfaces = [*network.held_nodes, *(network.elements[element].node for element in run.pockets)]
    closed = set(sections) - {sections[node] for node in surfaces}
    for element, draws in zip(network.elements, run.draws, strict=True):
        for node, sign in ((element.node, -1), (element.other, 1)):
            if node != NOWHERE and not element.device.stores and sections[node] in closed:
                gains[sections[node]] += sign * draws
    trickle = _TRICKLE * run.surge / network.impedance
    for section, gain in gains.items():
        earlier, later = np.asarray(gain)[before], np.asarray(gain)[lately]
        least = max(trickle, _ONE_WAY * np.abs(later).mean(), _FADING * abs(earlier.mean()))
        if abs(later.mean()) > least:
            return Unrest("drifts", f'the head at "{network.nodes[section]}"')
    return None


def _readings(run: History) -> dict[Device, Floats]:
    """What a device keeps counts only while it passes water, unlike a rotor behind a shut valve."""
    found = {}
    for index, element in enumerate(run.network.elements):
        device, kept = element.device, run.kept[index]
        if device.reading and not device.admits_air and np.ptp(kept):
            changes = np.diff(kept, prepend=kept[0]) * (np.abs(run.draws[index]) > 1e-12)
            found[device] = kept[0] + np.cumsum(changes)
    return found


def _voids(run: History) -> dict[str, Floats]:
    elements = run.network.elements
    found = {f'the air at "{elements[n].device.name}"': air for n, air in run.pockets.items()}
    if run.vapour is not None:
        found["the volume of vapour"] = run.vapour
    return found


def _centres(values: Floats) -> Floats:
    """Each row's mean under Hann's window, which a swing hardly moves."""
    weights = np.hanning(values.shape[1] + 2)[1:-1]
    return values @ weights / weights.sum()


def _drift_to_come(centres: Floats, swings: Floats) -> Floats:
    """How far each centre will go on from the last of three. Infinite if it is not slowing.

    The geometric series is doubled, for a drift that dies as a power of the time.
    """
    earlier, later = np.diff(centres, axis=0)
    is_drifting = np.abs(later) > _NOISE + _LEAKAGE * swings
    ratios = np.divide(later, earlier, out=np.ones(len(later)), where=earlier != 0)
    fading = np.abs(ratios).clip(max=_FADING)
    rest = np.where(ratios < _FADING, 2 * later * fading / (1 - fading), np.copysign(np.inf, later))
    return np.where(is_drifting, rest, 0.0)
