"""Running the MOC: choosing its grid, and keeping a history of bounded size."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..base import limits
from ..base.arrays import Floats
from ..base.compiled import column
from ..base.errors import CaseError
from ..base.progress import COMPILING, Progress, silent
from ..network.history import History, events_of
from ..network.model import Network
from ..network.timing import Grid, fit, grid_of, wanted_step
from ..steady import SteadyState
from .building import build_mesh, vapour_heads, watched_points
from .marching import FINISHED, Samples, march
from .mesh import Mesh

ROUNDING = 0.01
_PER_CROSSING = 400
_EASY_UPDATES = 100_000_000  # more than these are spent only where accuracy demands it
_CHUNK = 30_000_000  # updates between two reports of progress
_SETTINGS = 32_000  # worked out at a time, few enough to stay in the processor's cache
_KEPT_VALUES = 16_000_000  # a longer history keeps every n-th step; the extremes see them all
_FINE_LOSS = 0.002  # of one reach, over Joukowsky's head: the scheme is of first order in it
_UNSTABLE_LOSS = 0.5


@dataclass(frozen=True, eq=False)
class Simulation(History):
    envelopes: tuple[Floats, ...]
    """For each pipe, the highest and then the lowest head at each grid point from its start."""
    frames: Floats
    """The heads at some points of every pipe, at instants `frame_interval` apart."""
    frame_interval: float

    def grade_lines(self, time: float) -> list[Floats]:
        """The heads along each pipe, at the noted instant nearest a time."""
        frame = self.frames[
            int(np.clip(round(time / self.frame_interval), 0, len(self.frames) - 1))
        ]
        return np.split(
            frame, np.cumsum([len(points) for points in watched_points(self.grid)])[:-1]
        )


def simulate(
    start: SteadyState, duration: float, reaches: int | None = None, progress: Progress = silent
) -> Simulation:
    """March from a steady state, on so many reaches or on as many as the case needs.

    Only a run that reaches vapour pressure is made again, with the slower gas cavities.
    """
    network, whole = start.network, _finite(_on_a_fit_grid(start, duration, reaches, progress))
    if start.can_part and _boils(whole):
        grid = grid_of(network, duration, whole.grid.time_step, whole.grid.delays)
        parted = _run(start.with_cavities, grid, progress, parts=True)
        return _finite(parted.without_cavity_elements(network))
    return whole


def check_reaches(network: Network, duration: float, reaches: int) -> None:
    """Raise the `CaseError` that a grid past the limits would, before any time is spent."""
    _check_size(_forced_grid(network, duration, reaches))


def _finite(run: Simulation) -> Simulation:
    """The scheme is explicit in friction, so too much of that in one reach makes it diverge."""
    if not all(
        (np.abs(values) < limits.MAGNITUDE).all() for values in (run.extremes, *run.envelopes)
    ):
        raise CaseError(
            "run, reaches: the MOC diverges. Check each pipe's friction, or give more reaches.",
            ("run", "reaches"),
        )
    return run


def _boils(run: Simulation) -> bool:
    along = zip(run.envelopes, vapour_heads(run.network, run.grid), strict=True)
    in_pipes = any((lowest < floor).any() for (_, lowest), floor in along)
    return in_pipes or bool((run.extremes[:, 2] < run.network.floors).any())


def _on_a_fit_grid(
    start: SteadyState, duration: float, reaches: int | None, progress: Progress
) -> Simulation:
    network = start.network
    losses = network.relative_losses
    if reaches is not None:
        grid = _forced_grid(network, duration, reaches)
        _check_friction(grid, losses(start.flows))
        run = _run(start, grid, progress)
    else:
        run = _run(start, _chosen_grid(start, duration, losses(start.flows)), progress)
        reached = np.fmin(losses(run.largest_flows), 2 * _UNSTABLE_LOSS * run.grid.delays)
        if (reached / run.grid.delays).max() > 2 * _FINE_LOSS:  # the flow grew, and its friction
            finer = _chosen_grid(start, duration, reached)
            run = _run(start, finer, progress) if finer.steps > 1.5 * run.grid.steps else run
    _check_friction(run.grid, losses(run.largest_flows))
    return run


def _chosen_grid(start: SteadyState, duration: float, losses: Floats) -> Grid:
    network = start.network
    least = math.sqrt(duration * network.travel_time / _EASY_UPDATES)
    rate = (losses / network.travel_times).max()
    for_friction = max(_FINE_LOSS / rate, min(least / 3, 0.05 / rate)) if rate else math.inf
    wanted = min(wanted_step(network, start.quickest, duration, _PER_CROSSING, least), for_friction)
    return fit(network, duration, wanted, least, ROUNDING)


def _forced_grid(network: Network, duration: float, reaches: int) -> Grid:
    """Share the reaches out by travel time, with at least one for each pipe."""
    if reaches < len(network.pipes):
        raise CaseError(
            f"run, reaches: each pipe needs one. Give at least {len(network.pipes)}.",
            ("run", "reaches"),
        )
    shares = network.travel_times * reaches / network.travel_time
    delays = np.maximum(shares.round(), 1)
    while excess := int(np.sign(delays.sum() - reaches)):
        change = np.abs((delays - excess) / shares - 1)
        delays[np.where(delays > excess, change, np.inf).argmin()] -= excess
    return grid_of(network, duration, network.travel_time / reaches, delays)


def _check_friction(grid: Grid, losses: Floats) -> None:
    worst = (losses / grid.delays).max()
    if not worst <= _UNSTABLE_LOSS:
        raise CaseError(
            f"run, reaches: {grid.delays.sum()} are too few for this much friction. "
            "Check each pipe's friction, or give many more.",
            ("run", "reaches"),
        )


def _check_size(grid: Grid) -> None:
    points = int((grid.delays + 1).sum())
    if (
        grid.steps > limits.STEPS
        or points * grid.steps > limits.MOC_UPDATES
        or points > 10 * limits.REACHES
    ):
        raise CaseError(
            f"run, duration: the MOC would take {grid.steps:,} steps on {grid.delays.sum():,} "
            "reaches, which is past its limit. Shorten the run, or give fewer reaches.",
            ("run", "duration"),
        )


def _run(start: SteadyState, grid: Grid, progress: Progress, parts: bool = False) -> Simulation:
    _check_size(grid)
    network, stopped = start.network, None
    mesh, samples = build_mesh(start, grid, parts), _first_samples(start, grid)
    equations = [network.elements[number].equation for number in column(mesh.devices, "number")]
    chunk = min(_CHUNK // len(mesh.plus) + 1, _SETTINGS // len(equations), grid.steps)
    settings = np.zeros((len(equations), 2, chunk))
    for first in range(1, grid.steps + 1, chunk):
        progress("MOC" if march.is_ready else COMPILING, first / grid.steps)
        times = np.arange(first, min(first + chunk, grid.steps + 1), dtype=float) * grid.time_step
        for (setting, shape), equation in zip(settings[..., : len(times)], equations, strict=True):
            setting[:] = equation.setting(times)
            if equation.shape:
                shape[:] = equation.shape(times)
        step, group = march(mesh, settings, samples, first, first + len(times))
        if group != FINISHED:
            stopped = network.missed(group, step * grid.time_step)
            grid = replace(grid, steps=step - 1)
            break
    times = np.arange(0, grid.steps + 1, samples.stride, dtype=float)
    times *= grid.time_step
    heads, flows, draws, kept = (values[..., : len(times)] for values in samples[:4])
    return Simulation(
        network,
        grid,
        times,
        heads,
        flows,
        draws,
        kept,
        _extremes(mesh, grid),
        events_of(mesh.devices, grid),
        stopped,
        tuple(_envelopes(mesh)),
        mesh.frames[: grid.steps // mesh.frame_stride + 1],
        mesh.frame_stride * grid.time_step,
    )


def _first_samples(start: SteadyState, grid: Grid) -> Samples:
    """Room for a whole history, which begins with the steady state."""
    readings = np.array([moving.reading for moving in start.dynamics])
    firsts = start.first_heads, np.column_stack((start.flows, start.flows)), start.draws, readings
    stride = math.ceil(sum(first.size for first in firsts) * grid.steps / _KEPT_VALUES)
    heads, flows, draws, kept = (np.empty((*f.shape, grid.steps // stride + 1)) for f in firsts)
    heads[:, 0], flows[..., 0], draws[:, 0], kept[:, 0] = firsts
    return Samples(heads, flows, draws, kept, stride)


def _extremes(mesh: Mesh, grid: Grid) -> Floats:
    names = "highest", "peak_step", "lowest", "trough_step"
    rows = np.column_stack([column(mesh.nodes, name) for name in names])
    rows[:, 1::2] *= grid.time_step
    return rows[np.argsort(column(mesh.nodes, "number"))]


def _envelopes(mesh: Mesh) -> Iterator[Floats]:
    """With the last instant, which the sweep may not have taken in, and with the pipes' ends."""
    latest = 2 * mesh.heads if len(mesh.floors) else mesh.plus + mesh.minus
    whole = np.array((np.fmax(mesh.highest, latest), np.fmin(mesh.lowest, latest))) / 2
    at_nodes = np.array([column(mesh.nodes, name) for name in ("highest", "lowest")])
    for first, last, start, end in column(mesh.pipes, ["first", "last", "start", "end"]):
        whole[:, [first, last]] = at_nodes[:, [start, end]]
        yield whole[:, first : last + 1]
