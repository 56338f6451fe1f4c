"""Running the MOC: choosing its grid, and keeping a history of bounded size."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..base import limits
from ..base.arrays import Floats
from ..base.compiled import column
from ..base.errors import CaseError
from ..base.parallel import in_parallel
from ..base.progress import COMPILING, Progress, silent
from ..devices.equation import old_equation
from ..network.history import Extent, History, events_of
from ..network.model import Network
from ..network.timing import Grid, fit, grid_of, network_grid, wanted_step
from ..steady import SteadyState
from .building import build_mesh, places, watched_points
from .marching import FINISHED, Samples, march
from .mesh import Mesh

ROUNDING = 0.01
_PER_CROSSING = 400
_OTHER_GRIDS = 340, 480, 570  # reaches. The first two that differ from a run's own are taken
_EASY_UPDATES = 100_000_000  # more than these are spent only where accuracy demands it
_CHUNK = 30_000_000  # updates between two reports of progress
_LOOKS, _BRIEF = 16, 1_000_000  # for vapour, in a run of more updates than that
_SETTINGS = 32_000  # worked out at a time, few enough to stay in the processor's cache
_KEPT_VALUES = 16_000_000  # a longer history keeps every n-th step; the extremes see them all
_FINE_LOSS = 0.002  # of one reach, over Joukowsky's head: the scheme is of first order in it
_UNSTABLE_LOSS = 0.5


@dataclass(frozen=True, eq=False)
class Simulation(History):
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
    start: SteadyState,
    duration: float,
    reaches: int | None = None,
    progress: Progress = silent,
    effort: float = 1.0,
) -> Simulation:
    """March from a steady state, on so many reaches or on `effort` times those that it needs.

    Only a run that reaches vapour pressure is made again, with the slower gas cavities.
    """
    network, whole = (
        start.network,
        _finite(_on_a_fit_grid(start, duration, reaches, progress, effort)),
    )
    if not (start.can_part and whole.boils):
        return whole
    grid = grid_of(network, duration, whole.grid.time_step, whole.grid.delays)
    if reaches is None:
        usual = _grid_of_about(start, duration, effort * _PER_CROSSING)
        is_coarse = grid.delays.sum() < _OTHER_GRIDS[0] and usual.steps > grid.steps
        grid = usual if effort < 1 or is_coarse or network.graph.is_network else grid
    return _parted(start, grid, progress)


def on_other_grids(
    start: SteadyState, run: Simulation, duration: float, progress: Progress = silent
) -> tuple[Simulation, ...]:
    """A run in which columns collide, made again. Its peak is in doubt by as much as they vary."""
    grids = [run.grid]
    for reaches in _OTHER_GRIDS:
        grid = _grid_of_about(start, duration, reaches)
        is_new = all(abs(grid.time_step / other.time_step - 1) > 0.05 for other in grids)
        grids += [grid] * is_new

    def again(grid: Grid, progress: Progress) -> Simulation:
        whole = _finite(_run(start, grid, progress)) if run.cavities is None else None
        stays_whole = whole and not (start.can_part and whole.boils)
        return whole if whole and stays_whole else _parted(start, grid, progress)

    jobs = [partial(again, grid) for grid in grids[1 : 2 if start.network.graph.is_network else 3]]
    return tuple(in_parallel(jobs, progress, "MOC", lambda done: done / max(len(jobs), 1)))


def _grid_of_about(start: SteadyState, duration: float, reaches: float) -> Grid:
    """Fewer, in proportion, for a very long run, and more for a network."""
    network = start.network
    if network.graph.is_network:
        return network_grid(network, start.quickest, duration, reaches / _PER_CROSSING, parts=True)
    least = math.sqrt(duration * network.travel_time / _EASY_UPDATES)
    wanted = max(network.travel_time, least * _PER_CROSSING) / reaches
    return fit(network, duration, wanted, wanted / 1.1, ROUNDING)


def _parted(start: SteadyState, grid: Grid, progress: Progress) -> Simulation:
    run = _run(start.with_cavities, grid, progress, parts=True)
    return _finite(run.without_cavity_elements(start.network))


def check_reaches(network: Network, duration: float, reaches: int) -> None:
    """Raise the `CaseError` that a grid past the limits would, before any time is spent."""
    _check_size(_forced_grid(network, duration, reaches))


def _finite(run: Simulation) -> Simulation:
    """The scheme is explicit in friction, so too much of that in one reach makes it diverge."""
    reached = (run.extremes, *(side for e in run.extents for side in (e.highest, e.lowest)))
    if not all((np.abs(values) < limits.MAGNITUDE).all() for values in reached):
        raise CaseError(
            "run, reaches: the MOC diverges. Check each pipe's friction, or give more reaches.",
            ("run", "reaches"),
        )
    return run


def _on_a_fit_grid(
    start: SteadyState, duration: float, reaches: int | None, progress: Progress, effort: float
) -> Simulation:
    network = start.network
    losses = network.relative_losses
    if reaches is not None:
        grid = _forced_grid(network, duration, reaches)
        _check_friction(grid, losses(start.flows))
        run = _run(start, grid, progress)
    else:
        run = _run(start, _chosen_grid(start, duration, losses(start.flows), effort), progress)
        reached = np.fmin(losses(run.largest_flows), 2 * _UNSTABLE_LOSS * run.grid.delays)
        if (reached / run.grid.delays).max() > 2 * _FINE_LOSS:  # the flow grew, and its friction
            finer = _chosen_grid(start, duration, reached, effort)
            run = (
                _run(start, finer, progress) if 1.5 * finer.time_step < run.grid.time_step else run
            )
    _check_friction(run.grid, losses(run.largest_flows))
    return run


def _chosen_grid(start: SteadyState, duration: float, losses: Floats, effort: float) -> Grid:
    network = start.network
    rate = (losses / network.travel_times).max()
    if network.graph.is_network:
        grid = network_grid(network, start.quickest, duration, effort)
        finer = (losses / grid.delays).max() / (_UNSTABLE_LOSS / 4)
        return (
            grid if finer < 1 else network_grid(network, start.quickest, duration, effort * finer)
        )
    least = math.sqrt(duration * network.travel_time / _EASY_UPDATES) / effort**2
    for_friction = max(_FINE_LOSS / rate, min(least / 3, 0.05 / rate)) if rate else math.inf
    wanted = min(
        wanted_step(network, start.quickest, duration, effort * _PER_CROSSING, least), for_friction
    )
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
    """One that might have cavities, but has none, is broken off once it reaches vapour."""
    _check_size(grid)
    network, stopped = start.network, None
    is_a_trial = start.can_part and not parts and grid.steps * grid.delays.sum() > _BRIEF
    mesh, samples = build_mesh(start, grid, parts), _first_samples(start, grid, parts)
    equations = [old_equation(network.elements[number].equation) for number in network.operated]
    chunk = min(_CHUNK // len(mesh.plus) + 1, _SETTINGS // (1 + len(equations)) + 64, grid.steps)
    spans = column(mesh.pipes, ["first", "last"]).tolist()  # before any air has moved them
    first_waves = mesh.plus.copy(), mesh.minus.copy()
    floors = _floors(start, mesh, grid) if is_a_trial else None
    chunk = chunk if floors is None else min(chunk, grid.steps // _LOOKS + 1)
    settings = np.zeros((len(equations), 2, chunk))
    for first in range(1, grid.steps + 1, chunk):
        progress("MOC" if march.is_ready else COMPILING, first / grid.steps)
        times = np.arange(first, min(first + chunk, grid.steps + 1), dtype=float) * grid.time_step
        for (setting, shape), equation in zip(settings[..., : len(times)], equations, strict=True):
            setting[:], shape[:] = equation.setting(times), equation.shape(times)
        step, group = march(mesh, settings, samples, first, first + len(times))
        if group != FINISHED:
            stopped = network.missed(group, step * grid.time_step)
            grid = replace(grid, steps=step - 1)
            break
        if floors is not None and _has_boiled(mesh, *floors):
            grid = replace(grid, steps=step - 1)
            break
    times = np.arange(0, grid.steps + 1, samples.stride, dtype=float)
    times *= grid.time_step
    extremes, closings = _extremes(mesh, grid), column(mesh.pipes, "collapse_step")
    heads, flows, draws, kept, voids = (values[..., : len(times)] for values in samples[:5])
    return Simulation(
        network,
        grid,
        times,
        heads,
        flows,
        draws,
        kept,
        voids,
        extremes,
        tuple(_extents(mesh, grid, network, extremes, spans)),
        float(np.where(closings < 0, np.inf, closings).min()) * grid.time_step,
        events_of(mesh.devices, grid),
        stopped,
        mesh.frames[: grid.steps // mesh.frame_stride + 1],
        mesh.frame_stride * grid.time_step,
        line_pack=_line_pack(mesh, *first_waves),
        leg_air=np.column_stack([column(mesh.legs, name) for name in ("least_air", "most_air")]),
    )


def _line_pack(mesh: Mesh, first_plus: Floats, first_minus: Floats) -> float:
    """Each wet reach gains Δt/B of water for a unit of head. Its creep is kept as a head too."""
    plus, minus, pack = mesh.plus - first_plus, mesh.minus - first_minus, 0.0
    fields = ["first", "last", "admittance", "first_term", "first_creep", "last_term"]
    for first, last, admittance, own, creep, end in column(mesh.pipes, fields).tolist():
        heads = (plus[first:last].sum() + minus[first + 1 : last + 1].sum()) / 2
        if creep < end:
            heads += np.trapezoid(mesh.wall.memory[creep - own : end - own, first : last + 1]).sum()
        pack += heads * admittance * mesh.time_step
    return float(pack)


def _floors(start: SteadyState, mesh: Mesh, grid: Grid) -> tuple[Floats, Floats]:
    """The vapour heads at the nodes, and twice those at the inner grid points."""
    along = np.full(len(mesh.plus), -np.inf)
    for index, (first, own) in enumerate(
        zip(column(mesh.pipes, "first"), places(grid), strict=True)
    ):
        along[first + 1 : first + len(own) - 1] = 2 * start.network.floors_in(index, own)[1:-1]
    return start.network.floors[column(mesh.nodes, "number")], along


def _has_boiled(mesh: Mesh, at_nodes: Floats, along: Floats) -> bool:
    return bool((mesh.lowest < along).any() or (column(mesh.nodes, "lowest") < at_nodes).any())


def _first_samples(start: SteadyState, grid: Grid, parts: bool) -> Samples:
    """Room for a whole history, which begins with the steady state."""
    readings = np.array([moving.reading for moving in start.dynamics])
    firsts = start.first_heads, np.column_stack((start.flows, start.flows)), start.draws, readings
    firsts += (np.zeros(parts * len(start.flows)),)
    most = _KEPT_VALUES / (3 if start.network.graph.is_network else 1)
    stride = math.ceil(sum(first.size for first in firsts) * grid.steps / most)
    rooms = [np.empty((*first.shape, grid.steps // stride + 1)) for first in firsts]
    for room, first in zip(rooms, firsts, strict=True):
        room[..., 0] = first
    heads, flows, draws, kept, voids = rooms
    return Samples(heads, flows, draws, kept, voids, stride)


def _extremes(mesh: Mesh, grid: Grid) -> Floats:
    names = "highest", "peak_step", "lowest", "trough_step"
    rows = np.column_stack([column(mesh.nodes, name) for name in names])
    rows[:, 1::2] *= grid.time_step
    return rows[np.argsort(column(mesh.nodes, "number"))]


def _extents(
    mesh: Mesh, grid: Grid, network: Network, extremes: Floats, spans: list[tuple[int, int]]
) -> Iterator[Extent]:
    """With the last instant, which the sweep may not have taken in."""
    latest = 2 * mesh.heads if len(mesh.floors) else mesh.plus + mesh.minus
    wet = column(mesh.pipes, ["first", "last"]).tolist()
    for (first, last), (first_wet, last_wet) in zip(spans, wet, strict=True):
        latest[first : first_wet + 1] = latest[last_wet : last + 1] = np.nan
    rows = mesh.records.clip(min=0) * grid.time_step
    rows[:, 0], rows[:, 2] = np.fmax(mesh.highest, latest) / 2, np.fmin(mesh.lowest, latest) / 2
    for pipe, own, (first, last) in zip(network.pipes, places(grid), spans, strict=True):
        yield Extent.between(extremes[[pipe.start, pipe.end]], own, rows[first + 1 : last])
