"""The histories of a run, gathered into blocks of time and brought to one scale."""

import numpy as np

from ..base import Floats, Message
from ..devices import Device
from ..network.grid_policy import pipework_nodes
from ..network.history import History

_BLOCKS = 1024
_FLOW_WEIGHT = 0.1  # no criterion limits a flow, which only foretells the heads to come
_FLOW_SLACK = 3  # times the slack of a head, by which a flow may pass its earlier extremes
_RINGING_SLACK = 0.1  # of the surge, by which the grid alone can move the ringing of pipework
_AT_THE_LIP = 0.5  # m of pipe: water that recedes less from an outfall only laps at it


class BlockHistories:
    """A run's histories as rows, in blocks of time, each divided by a scale such as the surge."""

    def __init__(self, run: History) -> None:
        network, count = run.network, len(run.times)
        starts = np.unique(np.linspace(0, count, _BLOCKS + 1)[:-1].astype(int))
        surge = max(run.surge, 1e-6 * (1 + float(np.abs(run.heads[:, 0]).max())))
        readings, voids = _readings(run), _voids(run)
        settings = {network.elements[index].device: row for index, row in run.settings.items()}
        states = np.array([*readings.values(), *settings.values(), *voids.values()]).reshape(
            -1, count
        )
        tables = run.heads, run.outflows, states
        highs, lows, sums = (
            np.vstack([gather.reduceat(rows, starts, axis=1) for rows in tables])
            for gather in (np.maximum, np.minimum, np.add)
        )
        nodes, devices = len(network.nodes), len(network.elements)
        _, flows, others = np.split(highs.max(axis=1) - lows.min(axis=1), [nodes, nodes + devices])
        joukowsky = [surge / element.site.impedance for element in network.elements]
        # A free bar may gather speed for ever, and a shorted line current, and come to no harm.
        flows = np.maximum(flows, np.inf if network.starts_unloaded else joukowsky)
        others = np.maximum(others, 1e-9 + 1e-4 * np.abs(states[:, 0]))
        has_limits = [bool(device.limits) for device in readings] + [False] * len(settings)
        is_judged = [True] * nodes + [False] * devices + has_limits + [True] * len(voids)
        self.is_judged = np.array(is_judged)
        """Whether each row is a head or has a limit. The others, such as flows, foretell those."""
        scales = np.concatenate((np.full(nodes, surge), flows, others))
        scales = np.where(self.is_judged, scales, scales / _FLOW_WEIGHT)[:, None]
        self.subjects = [
            *(Message("duration.head", name=name) for name in network.nodes),
            *(Message("duration.flow", name=e.device.name) for e in network.elements),
            *(Message("duration.reading", reading=d.reading, name=d.name) for d in readings),
            *(Message("duration.reading", reading=d.controlled, name=d.name) for d in settings),
            *voids,
        ]
        """The name of each row, for a finding."""
        self.run, stops = run, np.append(starts[1:], count)
        self.ends = run.times[stops - 1]
        """When each block ends (s)."""
        self.highs, self.lows = highs / scales, lows / scales
        self.means = sums / (stops - starts) / scales
        self.first_void = nodes + devices + len(readings) + len(settings)
        """The rows from here on are volumes of air or vapour."""
        self.pockets = {element: self.first_void + row for row, element in enumerate(run.pockets)}
        """The row of each air valve that has let air in, by its element."""

    def last_extreme(self, slack: float, of_voids: bool = True) -> float:
        """The time (s) from which no history passes its earlier range by more than `slack`."""
        rows = np.s_[: None if of_voids else self.first_void]
        sides = np.vstack((self.highs[rows], -self.lows[rows]))
        slacks = np.where(self.is_judged[rows], slack, _FLOW_SLACK * slack)
        slacks[pipework_nodes(self.run.network)] = max(slack, _RINGING_SLACK)
        is_near = sides >= (sides.max(axis=1) - np.tile(slacks, 2))[:, None]
        return float(self.ends[is_near.argmax(axis=1).max()])

    def last_volume(self, slack: float) -> float:
        """The time (s) of the last extreme of the water in any store, or of any pocket of air."""
        nodes = len(self.run.network.nodes)
        stores = nodes + np.flatnonzero(self.is_judged[nodes : self.first_void])
        rising = [*stores, *self.pockets.values()]
        sides = np.vstack((self.highs[rising], -self.lows[stores]))
        is_near = sides >= sides.max(axis=1, keepdims=True) - slack
        return float(self.ends[is_near.argmax(axis=1).max(initial=0)])


def _readings(run: History) -> dict[Device, Floats]:
    """A device's state counts only while it passes water. A rotor behind a shut valve does not."""
    found = {}
    for index, element in enumerate(run.network.elements):
        device, states = element.device, run.device_states[index]
        least = _AT_THE_LIP * element.site.area if device.spills else 0.0
        if device.reading and not device.admits_air and np.ptp(states) > least:
            changes = np.diff(states, prepend=states[0]) * (np.abs(run.outflows[index]) > 1e-12)
            found[device] = states[0] + np.cumsum(changes)
    return found


def _voids(run: History) -> dict[Message, Floats]:
    """The volume of air at each air valve, and that of all vapour cavities together."""
    elements = run.network.elements
    found = {
        Message("duration.air", name=elements[n].device.name): air for n, air in run.pockets.items()
    }
    if run.vapour is not None:
        found[Message("duration.vapour")] = run.vapour
    return found
