"""Making a run of the MOC again, to see what it did not keep: every step, within the pipes.

The grid is the same, and so is the run. The heads at some grid points are noted at each step, so
no front passes unseen. Flows bear only on friction and on ρV², and are noted less often.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base import Floats, Integers, Progress
from ..base.compiled import column
from ..moc import Simulation
from ..moc.building import build_mesh
from ..moc.mesh import Mesh, Samples
from ..moc.stepper import Stepper
from ..steady import SteadyState

_MOST_FLOWS = 4_000_000  # that are noted, over all grid points and instants
_SPEEDS = np.geomspace(1e-4, 30, 400)  # m/s, at which a friction factor that varies is tabulated


class _Snapshot(NamedTuple):
    """One pipe at one instant. As a whole history, each field has a first axis of time."""

    waves: Floats
    """C+ - C- at each grid point."""
    wet: Floats
    """The first and the last grid point that air has not taken."""
    surface_heads: Floats
    """The heads at those two."""
    end_heads: Floats
    """The heads at the pipe's two nodes."""


@dataclass(frozen=True, eq=False)
class WatchedPipe:
    """What a replay has seen of one pipe. Its grid points count from 0, at its start."""

    heads: Mapping[int, Floats]
    """By watched grid point: the head at every step."""
    steps: Integers
    """The steps at which the rest was noted. It is the first axis of those arrays."""
    flows: Floats
    """At each grid point (m³/s)."""
    losses: Floats
    """The head that the water loses from the start of the pipe to each grid point (m)."""
    wet: Floats
    surface_heads: Floats
    air_pressures: Floats
    """The pressure head (m) at each of the pipe's nodes, which any air in that end has too."""

    def at_every_step(self, noted: Floats) -> Floats:
        return np.interp(np.arange(self.steps[-1] + 1), self.steps, noted)

    def driving_head(self, point: int) -> Floats:
        """The head at a grid point, with the loss up to it. It is level in steady flow.

        A point in the air has that of the water's surface, since air has nothing to accelerate.
        """
        heads = self._unless_dry(point, self.heads[point], self.surface_heads)
        return heads + self.at_every_step(self.losses[:, point])

    def pressure_head(self, point: int, elevation: float) -> Floats:
        return self._unless_dry(point, self.heads[point] - elevation, self.air_pressures)

    def _unless_dry(self, point: int, values: Floats, by_end: Floats) -> Floats:
        is_dry = np.column_stack((point < self.wet[:, 0], point > self.wet[:, 1]))
        if not is_dry.any():
            return values
        noted = np.select([*is_dry.T], [*by_end.T], values[self.steps])
        was_dry = self.at_every_step(is_dry.any(axis=1).astype(float)) > 0
        return np.where(was_dry, self.at_every_step(noted), values)


def replay(
    steady: SteadyState, run: Simulation, points: Mapping[int, list[int]], progress: Progress
) -> dict[int, WatchedPipe]:
    """Watch some grid points of some pipes."""
    grid, has_gas = run.grid, run.cavities is not None
    start = steady.with_cavities if has_gas else steady
    mesh = build_mesh(start, grid, has_gas)
    spans = column(mesh.pipes, ["first", "last"]).tolist()  # before any air has moved them
    watched = np.concatenate([spans[pipe][0] + np.array(own) for pipe, own in points.items()])
    frames = np.empty((grid.steps + 1, len(watched)))
    frames[0] = (mesh.plus[watched] + mesh.minus[watched]) / 2
    size = int((grid.delays[list(points)] + 1).sum())
    stride = max(mesh.frame_stride, grid.steps * size // _MOST_FLOWS)
    mesh = mesh._replace(watched=watched, frames=frames, frame_stride=1)
    steps, snapshots = [], {pipe: list[_Snapshot]() for pipe in points}
    pipes = column(mesh.pipes, ["first", "last", "start", "end"])
    heads = column(mesh.nodes, "head")
    for step in _marched(start, mesh, grid.steps, stride):
        progress("Forces", step / grid.steps)
        steps.append(step)
        for pipe, noted in snapshots.items():
            (first, last), (top, foot, inlet, outlet) = spans[pipe], pipes[pipe].item()
            plus, minus = mesh.plus[first : last + 1], mesh.minus[first : last + 1]
            wet = np.array((top - first, foot - first))
            surfaces = (plus[wet] + minus[wet]) / 2
            noted.append(_Snapshot(plus - minus, wet, surfaces, heads[[inlet, outlet]]))
    histories = iter(frames.T)
    return {
        pipe: _watched(
            steady,
            pipe,
            {point: next(histories) for point in own},
            np.array(steps),
            _Snapshot(*map(np.array, zip(*snapshots[pipe], strict=True))),
        )
        for pipe, own in points.items()
    }


def _marched(start: SteadyState, mesh: Mesh, steps: int, stride: int) -> Iterator[int]:
    """Take all the steps, and pause at the start, after the first and then after each `stride`."""
    nothing = np.zeros((0, 1))
    unsampled = Samples(nothing, np.zeros((0, 2, 1)), nothing, nothing, nothing, steps + 1)
    stepper, step = Stepper(start, mesh, unsampled), 1
    yield 0
    while (first := step) <= steps:
        step, _ = stepper.advance(first, 2 if first == 1 else min(first + stride, steps + 1))
        assert step > first, "the run has taken this step before"
        yield step - 1


def _watched(
    steady: SteadyState, pipe: int, heads: dict[int, Floats], steps: Integers, noted: _Snapshot
) -> WatchedPipe:
    conduit, reaches = steady.network.pipes[pipe], noted.waves.shape[1] - 1
    points, (top, foot) = np.arange(reaches + 1), noted.wet.T[..., None]
    loss = _loss_law(steady, pipe)
    flows = leaving = noted.waves / (2 * conduit.impedance)
    for _ in range(4):  # C+ and C- are kept with the loss of the next reach already taken
        flows = leaving + loss(flows) / reaches / conduit.impedance
    flows = np.where((top <= points) & (points <= foot), flows, 0.0)
    rates = loss(flows) / reaches
    is_wet = (top <= points[:-1]) & (points[1:] <= foot)
    losses = np.pad((is_wet * (rates[:, 1:] + rates[:, :-1]) / 2).cumsum(axis=1), ((0, 0), (1, 0)))
    pressures = noted.end_heads - steady.network.elevations[[conduit.start, conduit.end]]
    return WatchedPipe(heads, steps, flows, losses, noted.wet, noted.surface_heads, pressures)


def _loss_law(steady: SteadyState, pipe: int) -> Callable[[Floats], Floats]:
    """The head that a whole pipe loses, as a function of its flow."""
    conduit = steady.network.pipes[pipe]
    if not ((model := conduit.friction_model) and model.follows_the_flow):
        return lambda flows: (conduit.resistance * abs(flows) + conduit.viscous_resistance) * flows
    known = np.union1d(_SPEEDS * model.pipe.area, np.abs(steady.flows[[pipe]]))
    secants = [model.secant(flow) for flow in known.tolist()]
    return lambda flows: np.interp(abs(flows), known, secants) * flows
