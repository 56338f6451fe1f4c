"""Running the construction: choosing its time step and its friction stations."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from functools import lru_cache

import numpy as np

from ..base import CaseError, Floats, Integers, Message, limits
from ..base.compiled import as_table, column
from ..base.progress import COMPILING, Progress, silent
from ..network.grid_policy import SKETCH
from ..network.history import Extent, Extremes, Unconverged, events_of
from ..network.model import Network
from ..network.sequencing import Sequencer
from ..network.time_step import Grid
from ..steady import SteadyState
from .controls import control_room
from .layout import lay_out, lump_friction, pose_rows
from .polyline import Drawing
from .result import Construction
from .state import JunctionNode, Pose, Recording, RunState, Station
from .stepping import FINISHED, advance

MOST_SPANS = 400  # between the friction stations of one pipe
_WATCHED = 48  # stations along the whole line, at which its extremes are taken
_CHUNK = 300_000  # points between two reports of progress
_VAPOUR_CHECKS = 12  # in a run without cavities, which need not go on past vapour pressure
_BRIEF = 15_000  # points between two of those checks, at least
_KEPT_VALUES = 6_000_000  # in the history of a large system. Others keep five times as many
_POSE_VALUES = len(fields(Pose))
_FINE_LOSS = 0.004  # of a station, over Joukowsky's head, at which friction counts as distributed
_LUMPING = 0.004  # of the surge: the error allowed to lumping, well inside the cross-check's 1 %
_Counts = Sequence[int]  # of stations, by pipe


def construct(
    start: SteadyState,
    duration: float,
    stations: int | _Counts | None = None,
    progress: Progress = silent,
    effort: float = 1.0,
) -> Construction:
    """Step from a steady state, with so many friction stations a pipe or the fewest that will do.

    The fewest are found against a construction with very many, never against the MOC. Only a
    run that reaches vapour pressure, or has much free gas, is made again with that gas. `effort`
    scales the number of interleaved chains.
    """
    grid = _within_limits(start, start.grids.construction(duration, effort))
    given = [stations] * len(grid.delays) if isinstance(stations, int) else stations
    run = _with_enough_stations(start, grid, given, progress, effort)
    if not (start.can_separate and run.needs_gas):
        return run
    given = run.stations if isinstance(stations, int) else None
    trial = start.grids.with_cavities_in_pipework(duration, max(effort, SKETCH))
    if trial and run.bears_out(trial):
        run = _with_cavities(start, _within_limits(start, trial), given, progress, effort)
        if effort >= 1 and trial.steps < grid.steps and not run.separates:  # it is too coarse
            trial = replace(grid, whole_pipes=trial.whole_pipes)
            run = _with_cavities(start, trial, given, progress, effort)
        if run.bears_out(trial):
            return run
    grid = _within_limits(start, start.grids.construction_with_cavities(duration, effort, grid))
    return _with_cavities(start, grid, given, progress, effort)


def check_size(start: SteadyState, duration: float, separates: bool = False) -> None:
    """Raise the `CaseError` that a run past the limits would, before any time is spent."""
    grid = _within_limits(start, start.grids.construction(duration, 1.0))
    if separates:
        _within_limits(start, start.grids.construction_with_cavities(duration, 1.0, grid))


def _with_cavities(
    start: SteadyState, grid: Grid, stations: _Counts | None, progress: Progress, effort: float
) -> Construction:
    """A pipe has a station at every step, or if it is to stay whole, enough for its friction."""
    whole, counts = list(grid.whole_pipes), grid.delays + 1
    counts[whole] = np.maximum(_watched(start, grid, effort), _ample_stations(start))[whole]
    every = counts.tolist()
    lumped = stations or every
    run = _run(start.with_cavities, grid, lumped, every, progress, effort, with_cavities=True)
    return replace(run.without_cavity_elements(start.network), stations_given=lumped != every)


def _with_enough_stations(
    start: SteadyState, grid: Grid, stations: _Counts | None, progress: Progress, effort: float
) -> Construction:
    """A run with enough friction stations, or else the first that shows the column to separate."""
    network, watched, damped = start.network, _watched(start, grid, effort), _damped(start)

    def run(counts: _Counts, is_watched: bool = True) -> Construction:
        return _run(start, grid, counts, watched if is_watched else counts, progress, effort)

    if stations is not None:
        return replace(run(stations), stations_given=True)
    if start.grids.is_rough:
        return run(_ample_stations(start))
    if damped or not start.grids.searches_stations:  # extremes do not show a later peak's error
        return run(np.maximum(watched, _ample_stations(start)).tolist())
    first = run([1] * len(network.pipes), is_watched=not network.has_friction)
    is_cut_short = start.can_separate and first.needs_gas
    losses = network.relative_losses(first.largest_flows)
    if not losses.any():
        return run(first.stations) if network.has_friction else first

    def spread(spans: int) -> list[int]:
        """Each pipe gets its share, by its loss, of the spans in the pipe that loses most."""
        return [1 + math.ceil(spans * loss / losses.max() - 1e-9) for loss in losses]

    distributed = max(losses.max() / _FINE_LOSS, 8)
    finest = int(min(distributed, MOST_SPANS))
    fine, trial, spans = run(spread(finest)), first, 1
    if is_cut_short or (start.can_separate and fine.boils):
        return fine
    while (gap := _largest_gap(trial, fine)).residual > _LUMPING * fine.surge + 1e-9 * start.scale:
        if spans >= finest:  # `fine` is then unproven, unless its friction counts as distributed
            unproven = (gap,) if distributed > MOST_SPANS else ()
            return replace(fine, unconverged=fine.unconverged + unproven)
        trial, spans = run(spread(spans), is_watched=False), math.ceil(1.5 * spans)
    return fine if start.can_separate and trial.boils else replace(trial, extents=fine.extents)


def _watched(start: SteadyState, grid: Grid, effort: float) -> list[int]:
    """The number of stations in each pipe at which its extremes are taken."""
    per_step, damped = min(_WATCHED * min(2 * effort, 1) / grid.delays.sum(), 1), _damped(start)
    counts = (1 + np.ceil(grid.delays * per_step)).astype(int).tolist()
    return [max(count, 3) if pipe in damped else count for pipe, count in enumerate(counts)]


def _damped(start: SteadyState) -> list[int]:
    """The pipes with unsteady friction or creep."""
    return [index for index, damping in start.dampings.items() if damping.lining.has_history]


def _largest_gap(trial: Construction, fine: Construction) -> Unconverged:
    """Where and when two runs differ most in a node's highest or lowest head."""
    gaps = np.abs(trial.extremes - fine.extremes)
    in_highest, _, in_lowest, _ = gaps.T
    node = int(np.maximum(in_highest, in_lowest).argmax())
    gap, at = Extremes(*gaps[node].tolist()), Extremes(*fine.extremes[node].tolist())
    residual, time = max((gap.max_head, at.max_time), (gap.min_head, at.min_time))
    return Unconverged(fine.network.nodes[node], time, 1, residual)


def _ample_stations(start: SteadyState) -> list[int]:
    """Enough stations without a search. Flows may turn and grow, so each pipe gets at least 3."""
    losses = start.network.relative_losses(2 * start.flows)
    return np.ceil(1 + losses / (2 * _FINE_LOSS)).clip(3, MOST_SPANS).astype(int).tolist()


def _values_per_step(start: SteadyState) -> int:
    network = start.network
    values = 3 * (len(network.nodes) + len(network.pipes)) + 2 * len(network.elements)
    return values + _POSE_VALUES * len(pose_rows(start))


def _within_limits(start: SteadyState, grid: Grid) -> Grid:
    places = max(len(start.network.nodes), len(start.network.elements))
    most = min(limits.CONSTRUCTION_POINTS // places, limits.STEPS)
    place = "run", "duration"
    if grid.steps > most:
        raise CaseError(Message("engine.too_many_steps", steps=grid.steps, most=most), place)
    if grid.delays.sum() > 10 * limits.REACHES:
        raise CaseError(Message("engine.too_brief"), place)
    return grid


def _run(
    start: SteadyState,
    grid: Grid,
    stations: _Counts,
    watched: _Counts,
    progress: Progress,
    effort: float,
    with_cavities: bool = False,
) -> Construction:
    """A run that should have cavities, but has none, is broken off at vapour pressure."""
    network, elements = start.network, start.network.elements
    most = _KEPT_VALUES * (1 if start.grids.is_large else 5)
    stride = math.ceil(_values_per_step(start) * grid.steps / most)
    drawings = _drawings(start, is_rough=effort < SKETCH)
    friction = lump_friction(start, grid, stations)
    evenly = friction if stations == watched else lump_friction(start, grid, watched)
    steps = [np.union1d(a.steps, b.steps) for a, b in zip(friction, evenly, strict=True)]
    state = lay_out(start, grid, friction, steps, drawings, with_cavities)
    posed = {n: row for n, row in pose_rows(start).items() if not elements[n].device.is_implicit}
    recording = _recording(start, grid.steps // stride + 1, stride, len(posed), with_cavities)
    places, first_pack = len(state.nodes) + len(state.stations), _line_pack(state, 0)
    chunk = min(max(_CHUNK // places, 64), 20_000, grid.steps)
    is_a_trial = start.can_separate and (grid.whole_pipes or not with_cavities)
    chunk = min(chunk, max(grid.steps // _VAPOUR_CHECKS, _BRIEF // places)) if is_a_trial else chunk
    poses, stopped = as_table(Pose, np.empty((len(network.operated), chunk, _POSE_VALUES))), None
    room, step = control_room(start, state, grid.steps // stride + 1), 1
    sequencer = Sequencer(network, start.dynamics, start.controls, state.laws, {})
    sequencer.note_firings(room.switches)
    while (first := step) <= grid.steps:
        progress("Construction" if advance.is_ready else COMPILING, first / (grid.steps + 1))
        times = np.arange(first, min(first + chunk, grid.steps + 1)) * grid.time_step
        for number, track in zip(network.operated, poses, strict=True):
            motion = drawings[number].motion(sequencer.schedule_times(number, times))
            for name, values in motion._asdict().items():
                track[name][: len(times)] = values
        commands, last = sequencer.commands(times), first + len(times)
        step, junction = advance(state, poses, room, commands, recording, first, last)
        sequencer.note_firings(room.switches)
        if junction != FINISHED:
            stopped = network.no_intersection(junction, step * grid.time_step)
        if stopped or (is_a_trial and _has_reached_vapour(state, network, with_cavities)):
            grid = replace(grid, steps=step - 1)
            break
    times = grid.times[::stride]
    *histories, recorded_poses, _ = recording
    extremes = _extremes(state.nodes, grid.time_step)[np.argsort(column(state.nodes, "number"))]
    collapses = column(state.stations, "collapse_step")
    return Construction(
        network,
        grid,
        times,
        *(history[..., : len(times)] for history in histories),
        extremes=extremes,
        extents=tuple(_extents(state, network, steps, extremes)),
        inner_collapse=min(collapses[collapses >= 0].tolist(), default=math.inf) * grid.time_step,
        events=events_of(state.curves, grid),
        stopped=stopped,
        drawings=drawings,
        friction=friction,
        stations=tuple(stations),
        poses={number: np.asarray(recorded_poses[row]) for number, row in posed.items()},
        stride=stride,
        line_pack=_line_pack(state, grid.steps) - first_pack,
        zone_closure=column(state.zone, "closure_step").item() * grid.time_step or math.inf,
        leg_air=np.column_stack([column(state.surfaces, n) for n in ("least_air", "most_air")]),
        unconverged=tuple(_unconverged(state, network)),
        fired=sequencer.fired,
        settings=sequencer.settings(room.settings[:, : len(times)]),
    )


def _unconverged(state: RunState, network: Network) -> Iterator[Unconverged]:
    """Each junction at which the tangents did not settle, by the name of its first node."""
    for index in np.flatnonzero(column(state.junctions, "unconverged_steps")):
        wanted = ["first_unconverged", "unconverged_steps", "residual"]
        first, steps, residual = column(state.junctions, wanted)[index].item()
        node = network.nodes[network.junctions[index].nodes[0]]
        yield Unconverged(node, first * state.time_step, steps, residual)


def _line_pack(state: RunState, step: int) -> float:
    """The water stored in the pipes (m³): Δt/2B for a unit of each intercept, and the creep.

    The gas takes its room from the water. That which counts as cavities is recorded apart.
    """
    rings = column(state.ends, ["departures", "mask", "delay", "impedance"]).tolist()
    pack = sum(
        state.intercepts[first + ((step - np.arange(delay)) & mask)].sum() / (2 * impedance)
        for first, mask, delay, impedance in rings
    )
    creeping = column(state.dampers, ["first_creep", "last_term"]).tolist()
    values = column(state.terms, "value")
    crept = sum(values[first:last].sum() for first, last in creeping if first < last)
    gas = column(state.stations, "gas_volume")[~column(state.stations, "has_cavity")].sum()
    return float(pack * state.time_step + crept - gas)


def _has_reached_vapour(state: RunState, network: Network, with_cavities: bool) -> bool:
    """Whether it has at some place where no cavity can open."""
    at_nodes = column(state.nodes, "lowest") < network.vapour_heads[column(state.nodes, "number")]
    within = column(state.stations, "lowest") < column(state.stations, "vapour_head")
    within &= column(state.stations, "gas_constant") == 0
    return bool(within.any() or (at_nodes.any() and not with_cavities))


def _recording(
    start: SteadyState, count: int, stride: int, posed: int, with_cavities: bool
) -> Recording:
    """Room for so many instants, of which the first is the steady state."""
    nodes, pipes, elements = len(start.heads), len(start.flows), len(start.outflows)
    shapes = (nodes,), (pipes, 2), (elements,), (elements,), (with_cavities * pipes,)
    heads, flows, outflows, states, cavities = (np.zeros((*shape, count)) for shape in shapes)
    heads[:, 0], flows[..., 0] = start.first_heads, start.flows[:, None]
    outflows[:, 0], states[:, 0] = start.outflows, [each.initial_state for each in start.dynamics]
    poses = as_table(Pose, np.zeros((posed, count, _POSE_VALUES)))
    return Recording(heads, flows, outflows, states, cavities, poses, stride)


def _extremes(places: Sequence[JunctionNode | Station], time_step: float) -> Floats:
    """A row of `Extremes` for each place."""
    highest, peak = column(places, "highest"), column(places, "peak_step")
    lowest, trough = column(places, "lowest"), column(places, "trough_step")
    return np.column_stack((highest, peak * time_step, lowest, trough * time_step))


@lru_cache(maxsize=2)
def _drawings(start: SteadyState, is_rough: bool) -> tuple[Drawing, ...]:
    return tuple(Drawing.of(curve, at, is_rough) for curve, at in start.running_curves)


def _extents(
    state: RunState, network: Network, station_steps: Sequence[Integers], extremes: Floats
) -> Iterator[Extent]:
    rows = _extremes(state.stations, state.time_step)
    inner = np.split(rows, np.cumsum([len(steps) - 2 for steps in station_steps])[:-1])
    for pipe, steps, reached in zip(network.pipes, station_steps, inner, strict=True):
        yield Extent.between(extremes[[pipe.start, pipe.end]], steps / steps[-1], reached)
