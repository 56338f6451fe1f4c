"""A finished construction, which can give the lines and the curves that made each point."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..curves.characteristic import Motion
from ..network.history import History
from .layout import FrictionStations
from .polyline import Drawing


class StatePoint(NamedTuple):
    """A point of the construction, with one pipe's flow, counted from its start to its end."""

    node: int
    step: int
    flow: float
    head: float


class WaveLine(NamedTuple):
    """One crossing of a pipe.

    Its slope is exactly the pipe's impedance. Friction sets its two ends above or below the points
    that it joins.
    """

    pipe: int
    origin: StatePoint
    target: StatePoint
    leaving_head: float
    arriving_head: float


@dataclass(frozen=True, eq=False)
class Construction(History):
    drawings: tuple[Drawing, ...]
    friction: list[FrictionStations]
    stations: tuple[int, ...]
    """How many friction stations each pipe has."""
    poses: dict[int, np.ndarray]
    """The `Pose` of each characteristic that has a state, at each of `times`."""
    stride: int
    """The steps from one of `times` to the next: 1, but for a very large run."""
    stations_given: bool = False
    """Whether `stations` were imposed, and so were not shown to be enough."""

    def state(self, pipe: int, node: int, step: int) -> StatePoint:
        """The point of a pipe at one of its nodes. Before step 0 it is that of the steady state."""
        flows = self.flows[pipe, int(node == self.network.pipes[pipe].end)]
        return StatePoint(node, step, self.at(flows, step), self.at(self.heads[node], step))

    def at(self, history: Floats, step: int) -> float:
        """A value at a step. Between two steps that were kept, it is interpolated."""
        sample, past = divmod(max(step, 0), self.stride)
        if not past or sample + 1 == len(history):
            return history.item(sample)
        return history.item(sample) + past / self.stride * float(np.diff(history[sample:][:2])[0])

    def line(self, pipe: int, node: int, step: int) -> WaveLine:
        """The line that reaches a node through a pipe at a step."""
        conduit = self.network.pipes[pipe]
        forward = node == conduit.end
        neighbour, sign = (conduit.start, 1) if forward else (conduit.end, -1)
        origin = self.state(pipe, neighbour, step - self.grid.delays.item(pipe))
        target = self.state(pipe, node, step)
        loss = self.friction[pipe].shares.item(0 if forward else -1) * conduit.loss(origin.flow)
        leaving = origin.head - sign * loss
        arriving = leaving - sign * conduit.impedance * (target.flow - origin.flow)
        return WaveLine(pipe, origin, target, leaving, arriving)

    def pose(self, element: int, step: int) -> tuple[Motion, float]:
        """Where a device's polyline lay at a step, and its shear."""
        if element not in self.poses:
            time = max(step * self.grid.time_step - self.origin(element), 0.0)
            return self.drawings[element].motion_at(time), 0.0
        sample = min(max(round(step / self.stride), 1), len(self.times) - 1)
        *motion, shear = self.poses[element][sample].tolist()
        return Motion(*motion), shear

    def curve(self, element: int, step: int) -> Floats:
        """The polyline that the lines met at a step, as rows of outflow and head."""
        return self.drawings[element].posed(*self.pose(element, step))
