"""Running the MOC: choosing its grid, and keeping a history of bounded size."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..base import CaseError, Floats, Message, limits
from ..base.compiled import column
from ..base.parallel import in_parallel
from ..base.progress import COMPILING, Progress, silent
from ..network.grid_policy import FINE_LOSS, MOC_STEPS, UNSTABLE_LOSS
from ..network.history import Extent, History, events_of
from ..network.model import Network
from ..network.time_step import Grid, grid_of
from ..steady import SteadyState
from .building import build_mesh, places, watched_points
from .marching import FINISHED, march
from .mesh import EVEN, Mesh, Samples
from .stepper import Stepper

_OTHER_GRIDS = 340, 480, 570  # reaches. The first two that differ from the first run's are taken
_CHUNK = 30_000_000  # updates between two reports of progress
_VAPOUR_CHECKS = 16  # in a run without cavities, which need not go on past vapour pressure
_BRIEF = 1_000_000  # updates, up to which a run is not worth those checks
_SETTINGS = 32_000  # worked out at a time, few enough to stay in the processor's cache
_KEPT_VALUES = 16_000_000  # a longer history keeps every n-th step; the extremes see them all
_REACHES = "run", "reaches"


@dataclass(frozen=True, eq=False)
class Simulation(History):
    frames: Floats
    """The heads at some points of every pipe, at instants `frame_interval` apart."""
    frame_interval: float

    def grade_lines(self, time: float) -> list[Floats]:
        """The heads along each pipe, at the noted instant nearest a time."""
        nearest = int(np.clip(round(time / self.frame_interval), 0, len(self.frames) - 1))
        counts = [len(points) for points in watched_points(self.grid)]
        return np.split(self.frames[nearest], np.cumsum(counts)[:-1])


def simulate(
    start: SteadyState,
    duration: float,
    reaches: int | None = None,
    progress: Progress = silent,
    effort: float = 1.0,
) -> Simulation:
    """March from a steady state, on so many reaches or on `effort` times those that it needs.

    Only a run that reaches vapour pressure, or has much free gas, is made again with that gas.
    Its grid may be coarser, unless it then misses the separation. A station's mains get the gas
    only if they turn out to need it.
    """
    network = start.network
    first_run = _unless_diverged(_run_without_cavities(start, duration, reaches, progress, effort))
    if not (start.can_separate and first_run.needs_gas):
        return first_run
    same = grid_of(network, duration, first_run.grid.time_step, first_run.grid.delays)
    if reaches:
        return _run_with_cavities(start, same, progress)

    def again(grid: Grid) -> Simulation:
        run = _run_with_cavities(start, grid, progress)
        if effort >= 1 and grid.steps < same.steps and first_run.boils and not run.separates:
            return _run_with_cavities(start, replace(same, whole_pipes=grid.whole_pipes), progress)
        return run

    trial = start.grids.with_cavities_in_pipework(duration, effort)
    if trial and first_run.bears_out(trial) and (run := again(trial)).bears_out(trial):
        return run
    return again(start.grids.moc_with_cavities(duration, effort, same))


def on_other_grids(
    start: SteadyState, run: Simulation, duration: float, progress: Progress = silent
) -> tuple[Simulation, ...]:
    """Repeat a run in which columns collide. Its peak is in doubt by as much as the runs vary."""
    grids = [run.grid]
    for reaches in _OTHER_GRIDS:
        grid = start.grids.of_about(duration, reaches)
        if run.grid.whole_pipes:
            grid = start.grids.with_cavities_in_pipework(duration, reaches / MOC_STEPS) or grid
        is_new = all(abs(grid.time_step / other.time_step - 1) > 0.05 for other in grids)
        grids += [grid] * is_new

    def again(grid: Grid, progress: Progress) -> Simulation:
        if run.cavities is None:
            first_run = _unless_diverged(_run(start, grid, progress))
            if not (start.can_separate and first_run.needs_gas):
                return first_run
        other = _run_with_cavities(start, grid, progress)
        if other.bears_out(grid):
            return other
        return _run_with_cavities(start, replace(grid, whole_pipes=()), progress)

    jobs = [partial(again, grid) for grid in grids[1 : 2 if start.grids.is_large else 3]]
    return tuple(in_parallel(jobs, progress, "MOC", lambda done: done / max(len(jobs), 1)))


def _run_with_cavities(start: SteadyState, grid: Grid, progress: Progress) -> Simulation:
    run = _run(start.with_cavities, grid, progress, with_cavities=True)
    return _unless_diverged(run.without_cavity_elements(start.network))


def check_size(start: SteadyState, duration: float, reaches: int | None = None) -> None:
    """Raise the `CaseError` that a grid past the limits would, before any time is spent."""
    is_given = reaches is not None
    _check_size(
        _forced_grid(start.network, duration, reaches) if is_given else start.grids.moc(duration, 1)
    )


def _unless_diverged(run: Simulation) -> Simulation:
    """The scheme is explicit in friction, so too much friction in one reach makes it diverge."""
    reached = (run.extremes, *(side for e in run.extents for side in (e.highest, e.lowest)))
    if not all((np.abs(values) < limits.MAGNITUDE).all() for values in reached):
        raise CaseError(Message("engine.diverges"), _REACHES)
    return run


def _run_without_cavities(
    start: SteadyState, duration: float, reaches: int | None, progress: Progress, effort: float
) -> Simulation:
    """Run on the given grid, or on one that is refined if the friction turns out to need it."""
    losses = start.network.relative_losses
    if reaches is not None:
        grid = _forced_grid(start.network, duration, reaches)
        _check_friction(grid, losses(start.flows))
        run = _run(start, grid, progress)
    else:
        run = _run(start, start.grids.moc(duration, effort), progress)
        reached = np.fmin(losses(run.largest_flows), 2 * UNSTABLE_LOSS * run.grid.delays)
        if (reached / run.grid.delays).max() > 2 * FINE_LOSS:  # the flow grew, and its friction
            finer = replace(start.grids, losses=reached).moc(duration, effort)
            if 1.5 * finer.time_step < run.grid.time_step:
                run = _run(start, finer, progress)
    _check_friction(run.grid, losses(run.largest_flows))
    return run


def _forced_grid(network: Network, duration: float, reaches: int) -> Grid:
    """Share the reaches out by travel time, with at least one for each pipe."""
    if reaches < len(network.pipes):
        raise CaseError(Message("engine.reach_for_each_pipe", least=len(network.pipes)), _REACHES)
    shares = network.travel_times * reaches / network.travel_time
    delays = np.maximum(shares.round(), 1)
    while excess := int(np.sign(delays.sum() - reaches)):
        change = np.abs((delays - excess) / shares - 1)
        delays[np.where(delays > excess, change, np.inf).argmin()] -= excess
    return grid_of(network, duration, network.travel_time / reaches, delays)


def _check_friction(grid: Grid, losses: Floats) -> None:
    if not (losses / grid.delays).max() <= UNSTABLE_LOSS:
        raise CaseError(Message("engine.too_few_reaches", reaches=int(grid.delays.sum())), _REACHES)


def _check_size(grid: Grid) -> None:
    points = int((grid.delays + 1).sum())
    is_too_long = grid.steps > limits.STEPS or points * grid.steps > limits.MOC_UPDATES
    if is_too_long or points > 10 * limits.REACHES:
        size = Message("engine.too_many_updates", steps=grid.steps, reaches=int(grid.delays.sum()))
        raise CaseError(size, ("run", "duration"))


def _run(
    start: SteadyState, grid: Grid, progress: Progress, with_cavities: bool = False
) -> Simulation:
    """A run that should have cavities, but has none, is broken off at vapour pressure."""
    _check_size(grid)
    network, stopped = start.network, None
    mesh = build_mesh(start, grid, with_cavities)
    samples = _first_samples(start, grid, with_cavities)
    for number, gas in column(mesh.devices, ["number", "earlier_volume"]).tolist():
        samples.device_states[number, 0] += gas  # that of a node's cavity, which the grid decides
    tracks = 1 + len(network.operated)
    chunk = min(_CHUNK // len(mesh.plus) + 1, _SETTINGS // tracks + 64, grid.steps)
    spans = column(mesh.pipes, ["first", "last"]).tolist()  # before any air has moved them
    first_waves, first_gas = (mesh.plus.copy(), mesh.minus.copy()), _dispersed_gas(mesh, spans)
    vapour, lacks_gas = None, grid.whole_pipes or not with_cavities
    if start.can_separate and lacks_gas and grid.steps * grid.delays.sum() > _BRIEF:
        vapour = _vapour_heads(network, mesh, grid)
        chunk = min(chunk, grid.steps // _VAPOUR_CHECKS + 1)
    stepper, step = Stepper(start, mesh, samples), 1
    while step <= grid.steps:
        progress("MOC" if march.is_ready else COMPILING, step / grid.steps)
        step, junction = stepper.advance(step, min(step + chunk, grid.steps + 1))
        if junction != FINISHED:
            stopped = network.no_intersection(junction, step * grid.time_step)
        if stopped or (vapour and _has_reached_vapour(mesh, *vapour)):
            grid = replace(grid, steps=step - 1)
            break
    *histories, stride = samples
    times = np.arange(0, grid.steps + 1, stride, dtype=float)
    times *= grid.time_step
    extremes, collapses = _extremes(mesh, grid), column(mesh.pipes, "collapse_step")
    extents = tuple(_extents(mesh, grid, network, extremes, spans))
    has_zone = bool(mesh.filter.first_step[0])
    return Simulation(
        network,
        grid,
        times,
        *(history[..., : len(times)] for history in histories),
        extremes=extremes,
        extents=tuple(_with_earlier(mesh, extents, spans)) if has_zone else extents,
        inner_collapse=float(np.where(collapses < 0, np.inf, collapses).min()) * grid.time_step,
        events=events_of(mesh.devices, grid),
        stopped=stopped,
        frames=mesh.frames[: grid.steps // mesh.frame_stride + 1],
        frame_interval=mesh.frame_stride * grid.time_step,
        line_pack=_line_pack(mesh, *first_waves) + first_gas - _dispersed_gas(mesh, spans),
        zone_closure=int(mesh.filter.first_step[0]) * grid.time_step or math.inf,
        later_extents=extents if has_zone else (),
        leg_air=np.column_stack([column(mesh.legs, name) for name in ("least_air", "most_air")]),
        fired=stepper.sequencer.fired,
        settings=stepper.sequencer.settings(stepper.steering.settings[:, : len(times)]),
    )


def _line_pack(mesh: Mesh, first_plus: Floats, first_minus: Floats) -> float:
    """The water gained (m³): Δt/B for a unit of head in each wet reach, and the creep."""
    plus, minus, pack = mesh.plus - first_plus, mesh.minus - first_minus, 0.0
    fields = ["first", "last", "admittance", "first_term", "first_creep", "last_term"]
    for first, last, admittance, base, creep, end in column(mesh.pipes, fields).tolist():
        heads = (plus[first:last].sum() + minus[first + 1 : last + 1].sum()) / 2
        if creep < end:
            crept = mesh.wall.values[creep - base : end - base, first : last + 1]
            heads += np.trapezoid(crept).sum()
        pack += heads * admittance * mesh.time_step
    return float(pack)


def _dispersed_gas(mesh: Mesh, spans: list[tuple[int, int]]) -> float:
    """The volume (m³) of the gas within the pipes, but for that which counts as cavities."""
    gas = sum(mesh.gas_volumes[:, first + 1 : last].sum() for first, last in spans) / 2
    return float(gas - column(mesh.pipes, "cavity_volume").sum())


def _vapour_heads(network: Network, mesh: Mesh, grid: Grid) -> tuple[Floats, Floats]:
    """The vapour heads at the nodes, and twice those at the inner points, that have no cavity."""
    along, inner = np.full(len(mesh.plus), -np.inf), column(mesh.pipes, "first") + 1
    for pipe, at in enumerate(places(grid)):
        if not grid.whole_pipes or pipe in grid.whole_pipes:
            along[inner[pipe] :][: len(at) - 2] = 2 * network.vapour_heads_in(pipe, at)[1:-1]
    at_nodes = network.vapour_heads[column(mesh.nodes, "number")]
    return np.full_like(at_nodes, -np.inf) if grid.whole_pipes else at_nodes, along


def _has_reached_vapour(mesh: Mesh, at_nodes: Floats, along: Floats) -> bool:
    return bool((mesh.lowest < along).any() or (column(mesh.nodes, "lowest") < at_nodes).any())


def _first_samples(start: SteadyState, grid: Grid, with_cavities: bool) -> Samples:
    """Room for a whole history, which begins with the steady state."""
    states = np.array([each.initial_state for each in start.dynamics])
    firsts = start.first_heads, np.column_stack((start.flows, start.flows)), start.outflows, states
    firsts += (np.zeros(with_cavities * len(start.flows)),)
    most = _KEPT_VALUES / (3 if start.grids.is_large else 1)
    stride = math.ceil(sum(first.size for first in firsts) * grid.steps / most)
    rooms = [np.empty((*first.shape, grid.steps // stride + 1)) for first in firsts]
    for room, first in zip(rooms, firsts, strict=True):
        room[..., 0] = first
    heads, flows, outflows, states, cavity_volumes = rooms
    return Samples(heads, flows, outflows, states, cavity_volumes, stride)


def _extremes(mesh: Mesh, grid: Grid) -> Floats:
    """A row of `Extremes` for each node of the network."""
    highest, peak = column(mesh.nodes, "highest"), column(mesh.nodes, "peak_step")
    lowest, trough = column(mesh.nodes, "lowest"), column(mesh.nodes, "trough_step")
    rows = np.column_stack((highest, peak * grid.time_step, lowest, trough * grid.time_step))
    return rows[np.argsort(column(mesh.nodes, "number"))]


def _extents(
    mesh: Mesh, grid: Grid, network: Network, extremes: Floats, spans: list[tuple[int, int]]
) -> Iterator[Extent]:
    """The envelopes of each pipe, with the last instant, which the sweep may have left out."""
    latest = mesh.plus + mesh.minus
    if len(mesh.vapour_heads):
        latest = np.where(mesh.gas_volumes[EVEN] > 0, 2 * mesh.heads, latest)
    wet = column(mesh.pipes, ["first", "last"]).tolist()
    for (first, last), (first_wet, last_wet) in zip(spans, wet, strict=True):
        latest[first : first_wet + 1] = latest[last_wet : last + 1] = np.nan
    highest, lowest = np.fmax(mesh.highest, latest) / 2, np.fmin(mesh.lowest, latest) / 2
    peak, trough = (column(mesh.dated, name).clip(min=0) for name in ("peak_step", "trough_step"))
    rows = np.column_stack((highest, peak * grid.time_step, lowest, trough * grid.time_step))
    for pipe, at, (first, last) in zip(network.pipes, places(grid), spans, strict=True):
        yield Extent.between(extremes[[pipe.start, pipe.end]], at, rows[first + 1 : last])


def _with_earlier(
    mesh: Mesh, later: tuple[Extent, ...], spans: list[tuple[int, int]]
) -> Iterator[Extent]:
    """Take in the highest heads from before the filter started."""
    for extent, (first, last) in zip(later, spans, strict=True):
        earlier = mesh.filter.earlier[first : last + 1]
        heads, steps = column(earlier, "highest") / 2, column(earlier, "peak_step").clip(min=0)
        heads[[0, -1]] = -np.inf  # the nodes keep their own
        times = np.where(
            extent.highest > heads + mesh.tie, extent.high_times, steps * mesh.time_step
        )
        yield extent._replace(highest=np.maximum(extent.highest, heads), high_times=times)
