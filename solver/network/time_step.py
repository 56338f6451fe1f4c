"""Fitting the pipes' travel times to a time step. Times are rounded, and impedances never."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..base import Floats, Integers
from ..curves.periodic import Periodic
from ..curves.schedule import Schedule
from .model import Network
from .uniform_spans import Spans, spans_of

_CANDIDATES = 400
_NETWORK_ROUNDING = 0.002  # of the sum of travel times; the extremes are then within 0.5 %
_NETWORK_WORK = 1e9  # updates of one reach, which take about a second
_LEAST_FORCED_EFFORT = 0.5  # at which a crest of a pulsation is missed by 1 % at most
_NODE_WORK = 100  # the cost of a node, in updates of one reach
_CAVITY_WORK = 12  # the cost of a reach in which a cavity may open


@dataclass(frozen=True, eq=False)
class Grid:
    """A time step, and how many of them a wave takes to cross each pipe."""

    time_step: float
    delays: Integers
    steps: int
    pipe_rounding: float
    """The largest change to any span's travel time, as a fraction of that time."""
    line_rounding: float
    """The largest change to a wave's arrival, as a fraction of the whole line's travel time."""
    whole_pipes: tuple[int, ...] = ()
    """The pipes that get no gas in a run with cavities, since they are taken not to separate."""

    @property
    def times(self) -> Floats:
        return np.arange(self.steps + 1) * self.time_step


def wanted_step(
    network: Network, quickest: float, duration: float, per_crossing: float, least: float
) -> float:
    """A time step (s) that resolves the line, its manoeuvres and its `quickest` device.

    A wave crosses the line in `per_crossing` steps, or in fewer if the run is very long.
    """
    crossing = min(network.crossing_time, duration)
    step = min(max(duration / (50 * per_crossing), crossing / per_crossing), crossing / 40)
    strokes = (_stroke_time(each, duration) for each in _movements(network) if each.moves)
    resolving = min(min(strokes, default=math.inf) / 20, quickest / 10)
    return float(min(step, max(resolving, least)))


def pulsation_step(network: Network, effort: float) -> float:
    """The longest step (s) for the periodic schedules, whatever it costs. Else it is infinite."""
    return network.resolving_step / max(effort, _LEAST_FORCED_EFFORT)


def fit(network: Network, duration: float, wanted: float, least: float, tolerance: float) -> Grid:
    """A grid no coarser than `wanted` that rounds no pipe by more than `tolerance`.

    If that takes a step below `least`, as beside a very short pipe, the tolerance is held for
    the line as a whole instead.
    """
    spans = spans_of(network)
    times = spans.travel_times
    coarsest = math.ceil(times.max() / wanted - 1e-9)
    finest = max(math.floor(times.max() / least), 2 * coarsest if least <= wanted / 2 else coarsest)
    for lowest, highest in _octaves(coarsest, finest):
        steps, delays = _candidates(spans, lowest, highest)
        errors = np.abs(delays * steps[:, None] / times - 1).max(axis=1)
        if errors.min() < tolerance:
            scores = errors + _corner_misfit(network, duration, steps) + 1e-9 * wanted / steps
            best = np.where(errors < tolerance, scores, np.inf).argmin()
            return grid_of(network, duration, steps[best], spans.shared_out(delays[best]))
    for lowest, highest in _octaves(max(coarsest, finest // 2), 1000 * finest):
        counts = np.unique(np.linspace(lowest, highest, _CANDIDATES).round())
        steps = times.max() / counts
        delays = np.maximum(np.rint(times / steps[:, None]), spans.counts)
        errors = _line_rounding(spans, delays * steps[:, None] - times)
        if errors.min() < tolerance:
            break
    step, best = steps[errors.argmin()], delays[errors.argmin()]  # pyright: ignore
    return grid_of(network, duration, step, spans.shared_out(best))


def best_fit(
    network: Network,
    duration: float,
    coarsest: float,
    finest: float,
    misfit: Callable[[Network, Floats, Floats], Floats],
    enough: float,
) -> Grid:
    """The coarsest grid between two steps whose misfit is small enough, or else the best.

    `misfit` scores some time steps, given each one's row of the spans' delays.
    """
    spans = spans_of(network)
    longest = spans.travel_times.max()
    counts = np.unique(np.ceil(longest / np.geomspace(coarsest, finest, 2 * _CANDIDATES) - 1e-9))
    steps = longest / counts
    delays = np.maximum(np.rint(spans.travel_times / steps[:, None]), spans.counts)
    best = np.maximum(misfit(network, steps, delays), enough).argmin()
    return grid_of(network, duration, steps[best], spans.shared_out(delays[best]))


def rounding(network: Network, steps: Floats, delays: Floats) -> Floats:
    """A misfit for `best_fit`: the rounding of the whole line, or a tenth of any one span's."""
    spans = spans_of(network)
    shifts = delays * steps[:, None] - spans.travel_times
    of_one = np.abs(shifts / spans.travel_times).max(axis=1)
    return np.maximum(_line_rounding(spans, shifts), of_one / 10)


def step_work(reaches: float, nodes: int, separates: bool) -> float:
    """About what one time step costs, in updates of one reach."""
    per_reach, per_node = (_CAVITY_WORK, 2 * _NODE_WORK) if separates else (1, _NODE_WORK)
    return reaches * per_reach + nodes * per_node


def network_grid(
    network: Network, quickest: float, duration: float, effort: float, separates: bool = False
) -> Grid:
    """The grid of a network. No step fits hundreds of pipes, so only their mean rounding is held.

    The step is coarser if the work would be too great. A pipe shorter than a step takes one step.
    """
    spans = spans_of(network)
    times = spans.travel_times
    per_step = step_work(times.sum(), 0, separates), step_work(0, len(network.nodes), separates)
    rates = np.roots((*per_step, -_NETWORK_WORK / duration))
    least = 1 / rates.max()
    resolving = wanted_step(network, quickest, duration, _CANDIDATES, least)
    wanted = max(min(4 * _NETWORK_ROUNDING * times.mean(), resolving), least) / effort
    wanted = min(wanted, pulsation_step(network, effort))
    steps = wanted * np.linspace(1, 0.94, 40)
    delays = np.maximum(np.rint(times / steps[:, None]), spans.counts)
    best = np.abs(delays * steps[:, None] - times).sum(axis=1).argmin()
    return grid_of(network, duration, steps[best], spans.shared_out(delays[best]))


def grid_of(network: Network, duration: float, time_step: float, delays: Floats) -> Grid:
    spans = spans_of(network)
    times = spans.travel_times
    shifts = spans.totals(delays) * time_step - times
    return Grid(
        float(time_step),
        delays.astype(np.int64),
        steps=max(math.ceil(duration / time_step - 1e-6), 1),
        pipe_rounding=float(np.abs(shifts / times).max()),
        line_rounding=float(_line_rounding(spans, shifts[None])[0]),
    )


def _octaves(first: int, last: int) -> list[tuple[int, int]]:
    count = max(math.ceil(math.log2(last / first)), 1)
    return [(first << octave, min(first << (octave + 1), last)) for octave in range(count)]


def _candidates(spans: Spans, lowest: int, highest: int) -> tuple[Floats, Floats]:
    """Time steps that divide the longest pipe exactly, each then eased to share out the error."""
    times = spans.travel_times
    counts = np.arange(lowest, highest + 1, 1 + (highest - lowest) // (4 * _CANDIDATES))
    delays = np.maximum(np.rint(times / times.max() * counts[:, None]), spans.counts)
    exact = times / delays
    return 2 / (1 / exact.min(axis=1) + 1 / exact.max(axis=1)), delays


def _line_rounding(spans: Spans, shifts: Floats) -> Floats:
    """The error in a wave's arrival, or in the line's inertia or elasticity if that is greater."""
    times, impedances = spans.travel_times, spans.impedances
    weights = np.maximum(
        impedances / (impedances @ times), 1 / impedances / (times / impedances).sum()
    )
    arrivals = np.abs(np.cumsum(shifts, axis=1)).max(axis=1) / times.sum()
    return np.maximum(arrivals, np.abs(shifts * weights).max(axis=1))


def _corner_misfit(network: Network, duration: float, steps: Floats) -> Floats:
    """How far the manoeuvres' corners, at which peaks arise, fall from each grid's instants."""
    corners = [t for schedule in _movements(network) for t in schedule.times[:8] if t <= duration]
    counts = np.array([0.0, *corners]) / steps[:, None]
    return np.abs(counts - counts.round()).max(axis=1) * steps / network.crossing_time


def _movements(network: Network) -> list[Schedule]:
    """The schedules of manoeuvres. A periodic one has no corners, and `pulsation_step` holds it."""
    schedules = (each for e in network.elements for each in e.device.movements.values())
    return [each for each in schedules if not isinstance(each, Periodic)]


@lru_cache(maxsize=64)
def _stroke_time(schedule: Schedule, duration: float) -> float:
    """The time (s) in which a schedule, at its steepest, would cross its whole range."""
    rises, spans = np.abs(np.diff(schedule.values)), np.diff(schedule.times)
    ramps = (rises > 0) & (spans > 0) & (schedule.times[:-1] < duration)
    strokes = np.ptp(schedule.values) * spans[ramps] / rises[ramps]
    jumps = np.unique(schedule.times[1:][(rises > 0) & (spans == 0)])
    return min([*strokes, *np.diff(jumps)], default=math.inf)
