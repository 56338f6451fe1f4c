"""Running the construction: choosing its time step and its friction stations."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..base import limits
from ..base.arrays import Floats, Integers
from ..base.compiled import column
from ..base.errors import CaseError
from ..base.progress import COMPILING, Progress, silent
from ..base.units import show
from ..curves.characteristic import Motion
from ..network.history import Extent, events_of
from ..network.model import Network
from ..network.timing import Grid, fit, network_grid, wanted_step
from ..steady import SteadyState
from .board import Board, Node, Points, Station
from .drawing import Drawing
from .layout import lay_out, lump_friction, slots, spread_posts
from .result import Construction
from .stepping import FINISHED, advance

ROUNDING = 0.001
_PER_CROSSING = 500  # interleaved chains
_FINER = 1.13  # in a network, than the MOC's step, so that the two do not round alike
_WATCHED = 48  # stations along the whole line, at which its extremes are taken
_PARTING_STATIONS = 360  # the same once it parts
_SKETCH = 0.15  # less effort roughens the curves, but takes no more stations from a parting line
_EASY_PASSAGES = 10_000_000  # stations × steps
_EASY_POINTS = 400_000  # more than these are spent only to hold the rounding of the whole line
_CHUNK = 300_000  # points between two reports of progress
_LOOKS = 12  # for vapour, after which a run without cavities need not go on
_BRIEF = 15_000  # points, fewer than which are not worth a look
_KEPT_VALUES = 6_000_000  # of a network
_POSE = len(Motion._fields) + 1  # and a shear
_FINE_LOSS = 0.004  # of a station, over Joukowsky's head, at which friction counts as distributed
_LUMPING = 0.004  # the error allowed to lumping, well inside the cross-check's 1 %


def construct(
    start: SteadyState,
    duration: float,
    stations: int | Sequence[int] | None = None,
    progress: Progress = silent,
    effort: float = 1.0,
) -> Construction:
    """Step from a steady state, with so many friction stations a pipe or the fewest that will do.

    The fewest are found against a construction with very many, never against the MOC. Only a
    run that reaches vapour pressure is made again with cavities. `effort` scales the number of
    interleaved chains.
    """
    grid = _within_limits(start, _whole_grid(start, duration, effort))
    whole = _with_enough_stations(start, grid, stations, progress, effort)
    if not (start.can_part and whole.boils):
        return whole
    grid = _within_limits(start, _parting_grid(start, duration, grid, effort))
    posts = (grid.delays + 1).tolist()
    counts = whole.stations if isinstance(stations, int) else posts
    parted = _run(start.with_cavities, grid, counts, posts, progress, effort, parts=True)
    return replace(parted.without_cavity_elements(start.network), stations_given=counts != posts)


def check_size(start: SteadyState, duration: float) -> None:
    """Raise the `CaseError` that a run past the limits would, before any time is spent."""
    _within_limits(start, _whole_grid(start, duration, 1.0))


def _whole_grid(start: SteadyState, duration: float, effort: float) -> Grid:
    network = start.network
    if network.graph.is_network:
        return network_grid(network, start.quickest, duration, _FINER * effort)
    least = duration * len(network.nodes) / (min(effort, 1) * effort * _EASY_POINTS)
    wanted = wanted_step(network, start.quickest, duration, effort * _PER_CROSSING, least)
    return fit(network, duration, wanted, least, ROUNDING)


def _parting_grid(start: SteadyState, duration: float, whole: Grid, effort: float) -> Grid:
    """One with a station at every step.

    Between stations farther apart a wave is trapped, and rings up to peaks half as high again.
    """
    if start.network.graph.is_network:
        return network_grid(start.network, start.quickest, duration, _FINER * effort, parts=True)
    crossing, effort = start.network.travel_time, max(effort, _SKETCH)
    least = min(math.sqrt(duration * crossing / _EASY_PASSAGES), crossing / 100) / effort
    usual = crossing / (effort * _PARTING_STATIONS)
    wanted = max(min(usual, whole.time_step), usual / 1.6, least)
    return fit(start.network, duration, wanted, wanted / 1.2, 4 * ROUNDING / effort)


def _with_enough_stations(
    start: SteadyState,
    grid: Grid,
    stations: int | Sequence[int] | None,
    progress: Progress,
    effort: float,
) -> Construction:
    """Or the first run that shows the line to part."""
    network, posts = start.network, spread_posts(grid, _WATCHED * min(2 * effort, 1))
    remembering = [index for index, damping in start.dampings.items() if damping.lining.remembers]
    posts = [max(own, 3) if index in remembering else own for index, own in enumerate(posts)]

    def run(counts: Sequence[int], is_watched: bool = True) -> Construction:
        return _run(start, grid, counts, posts if is_watched else counts, progress, effort)

    if stations is not None:
        counts = [stations] * len(network.pipes) if isinstance(stations, int) else stations
        return replace(run(counts), stations_given=True)
    if network.graph.is_network:
        return run(_ample_stations(start))
    if remembering:  # the later peaks matter then, which the extremes tell nothing of
        return run(np.maximum(posts, _ample_stations(start)).tolist())
    first = run([1] * len(network.pipes), is_watched=not network.has_friction)
    is_cut_short = start.can_part and first.boils
    losses = network.relative_losses(first.largest_flows)
    if not losses.any():
        return run(first.stations) if network.has_friction else first

    def spread(spans: int) -> list[int]:
        """Each pipe gets its share, by its loss, of the spans in the pipe that loses most."""
        return [1 + math.ceil(spans * loss / losses.max() - 1e-9) for loss in losses]

    finest = int(np.clip(losses.max() / _FINE_LOSS, 8, 400))
    fine, trial, spans = run(spread(finest)), first, 1
    if is_cut_short or (start.can_part and fine.boils):
        return fine
    while (
        np.abs(trial.extremes - fine.extremes)[:, [0, 2]].max()
        > _LUMPING * fine.surge + 1e-9 * start.scale
    ):
        if spans >= finest:
            return fine
        trial, spans = run(spread(spans), is_watched=False), math.ceil(1.5 * spans)
    return fine if start.can_part and trial.boils else replace(trial, extents=fine.extents)


def _ample_stations(start: SteadyState) -> list[int]:
    """Without a search. Flows may turn and grow, so no pipe gets fewer than three."""
    losses = start.network.relative_losses(2 * start.flows)
    return np.ceil(1 + losses / (2 * _FINE_LOSS)).clip(3, 400).astype(int).tolist()


def _values(start: SteadyState) -> int:
    """How many are kept of each instant."""
    network = start.network
    values = 3 * (len(network.nodes) + len(network.pipes)) + 2 * len(network.elements)
    return values + _POSE * len(slots(start))


def _stride(start: SteadyState, grid: Grid) -> int:
    """Every step of a line is kept, and as many of a network as there is room for."""
    is_network = start.network.graph.is_network
    return math.ceil(_values(start) * grid.steps / _KEPT_VALUES) if is_network else 1


def _within_limits(start: SteadyState, grid: Grid) -> Grid:
    nodes = len(start.network.nodes)
    most = min(limits.CONSTRUCTION_POINTS // nodes, limits.CONSTRUCTION_VALUES // _values(start))
    most = min(
        limits.NETWORK_POINTS // nodes if start.network.graph.is_network else most, limits.STEPS
    )
    if grid.steps > most:
        raise CaseError(
            f"run, duration: the construction would take {grid.steps:,} steps, and can keep "
            f"{most:,}. Shorten the run to {show(0.99 * most * grid.time_step, 2)} s or less.",
            ("run", "duration"),
        )
    if grid.delays.sum() > 10 * limits.REACHES:
        raise CaseError(
            "run, duration: the run is over long before a wave has crossed the line. Lengthen it.",
            ("run", "duration"),
        )
    return grid


def _run(
    start: SteadyState,
    grid: Grid,
    stations: Sequence[int],
    watched: Sequence[int],
    progress: Progress,
    effort: float,
    parts: bool = False,
) -> Construction:
    network, stride = start.network, _stride(start, grid)
    drawings = _drawings(start, is_rough=effort < _SKETCH)
    friction = lump_friction(start, grid, stations)
    evenly = friction if stations == watched else lump_friction(start, grid, watched)
    posts = [np.union1d(own[0], even[0]) for own, even in zip(friction, evenly, strict=True)]
    board = lay_out(start, grid, friction, posts, drawings, parts)
    posed = {
        n: slot for n, slot in slots(start).items() if not network.elements[n].device.is_implicit
    }
    points = _first_points(start, grid.steps // stride + 1, stride, len(posed), parts)
    places, pack = len(board.nodes) + len(board.stations), _line_pack(board, 0)
    chunk = min(max(_CHUNK // places, 64), 20_000, grid.steps)
    is_a_trial = start.can_part and not parts
    chunk = min(chunk, max(grid.steps // _LOOKS, _BRIEF // places)) if is_a_trial else chunk
    motions, stopped = np.empty((len(network.operated), chunk, len(Motion._fields))), None
    for first in range(1, grid.steps + 1, chunk):
        progress("Construction" if advance.is_ready else COMPILING, first / (grid.steps + 1))
        times = np.arange(first, min(first + chunk, grid.steps + 1)) * grid.time_step
        for number, motion in zip(network.operated, motions, strict=True):
            drawings[number].motion(times, out=motion[: len(times)].T)
        step, junction = advance(board, motions, points, first, first + len(times))
        if junction != FINISHED:
            stopped = network.missed(junction, step * grid.time_step)
            grid = replace(grid, steps=step - 1)
            break
        if is_a_trial and _has_boiled(board, network):
            grid = replace(grid, steps=step - 1)
            break
    times = grid.times[::stride]
    heads, flows, draws, kept, voids = (values[..., : len(times)] for values in points[:5])
    extremes = _extremes(board.nodes, grid.time_step)[np.argsort(column(board.nodes, "number"))]
    closings = column(board.stations, "collapse_step")
    return Construction(
        network,
        grid,
        times,
        heads,
        flows,
        draws,
        kept,
        voids,
        extremes,
        tuple(_extents(board, network, posts, extremes)),
        min(closings[closings >= 0].tolist(), default=math.inf) * grid.time_step,
        events_of(board.polylines, grid),
        stopped,
        drawings,
        friction,
        tuple(stations),
        {number: points.poses[slot] for number, slot in posed.items()},
        stride,
        line_pack=_line_pack(board, grid.steps) - pack,
        leg_air=np.column_stack([column(board.surfaces, n) for n in ("least_air", "most_air")]),
    )


def _line_pack(board: Board, step: int) -> float:
    """Each observer on his way stands for Δt/2B of water for a unit of his intercept."""
    lanes = column(board.ends, ["departures", "mask", "delay", "impedance"]).tolist()
    pack = sum(
        board.lanes[first + ((step - np.arange(delay)) & mask)].sum() / (2 * impedance)
        for first, mask, delay, impedance in lanes
    )
    creeping = column(board.dampers, ["first_creep", "last_term"]).tolist()
    crept = sum(board.terms[first:last, 2].sum() for first, last in creeping)
    return float(pack * board.time_step + crept)


def _has_boiled(board: Board, network: Network) -> bool:
    at_nodes = column(board.nodes, "lowest") < network.floors[column(board.nodes, "number")]
    within = column(board.stations, "lowest") < column(board.stations, "floor")
    return bool(at_nodes.any() or within.any())


def _first_points(start: SteadyState, count: int, stride: int, posed: int, parts: bool) -> Points:
    """Room for so many instants, of which the first is the steady state."""
    nodes, pipes, elements = len(start.heads), len(start.flows), len(start.draws)
    shapes = (nodes,), (pipes, 2), (elements,), (elements,), (parts * pipes,)
    heads, flows, draws, kept, voids = (np.zeros((*shape, count)) for shape in shapes)
    heads[:, 0], flows[..., 0], draws[:, 0] = start.first_heads, start.flows[:, None], start.draws
    kept[:, 0] = [moving.reading for moving in start.dynamics]
    return Points(heads, flows, draws, kept, voids, np.zeros((posed, count, _POSE)), stride)


def _extremes(watchers: Sequence[Node | Station], time_step: float) -> Floats:
    names = "highest", "peak_step", "lowest", "trough_step"
    return np.column_stack([column(watchers, name) for name in names]) * (
        1,
        time_step,
        1,
        time_step,
    )


@lru_cache(maxsize=2)
def _drawings(start: SteadyState, is_rough: bool) -> tuple[Drawing, ...]:
    return tuple(Drawing.of(*course, is_rough) for course in start.courses)


def _extents(
    board: Board, network: Network, posts: Sequence[Integers], extremes: Floats
) -> Iterator[Extent]:
    rows = _extremes(board.stations, board.time_step)
    inner = np.split(rows, np.cumsum([len(own) - 2 for own in posts])[:-1])
    for pipe, own, reached in zip(network.pipes, posts, inner, strict=True):
        yield Extent.between(extremes[[pipe.start, pipe.end]], own / own[-1], reached)
