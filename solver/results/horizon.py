"""How long a run must last to hold its own extremes. Runs and studies share this one rule."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TypeVar

import numpy as np

from ..base.arrays import Floats
from ..base.errors import CaseError
from ..devices.dynamics import Memory
from ..modes.verdict import is_unstable
from ..network.history import History
from ..network.model import Network
from ..steady import SteadyState

Run = TypeVar("Run", bound=History)

PERIODS_WATCHED = 2
"""For how many of the line's longest periods a run goes on after the last manoeuvre."""
SCOUTING = 0.4
"""The effort of a run that only looks for what is yet to come."""
_RUN_DOWNS = 3  # times in which a tripped pump would stop under its rated torque
_ROTORS = Memory.SPEED, Memory.RUNNER
_GROWTH = 1e-3  # of the surge, or of a volume's range
_NETWORK_GROWTH = 5e-3
_DOUBLINGS = 7


def lasting(
    start: SteadyState,
    run_for: Callable[[float, float], Run],
    at_least: float = 0.0,
    effort: float = 1.0,
) -> tuple[float, Run]:
    """A duration that is doubled until its run is finished, or is as long as a run may be.

    `run_for` takes a duration and an effort. Coarse runs scout ahead of the one that is kept.
    """
    duration = max(first_duration(start), at_least)
    is_costly = start.network.graph.is_network and not at_least
    scouting = min(effort, SCOUTING)
    run, doubled = run_for(duration, scouting if is_costly else effort), 0

    def kept(duration: float, scout: Run) -> tuple[float, Run]:
        return duration, scout if effort == scouting else run_for(duration, effort)

    def goes_on(run: History) -> bool:
        most = _DOUBLINGS if doubled < 2 or not is_unstable(start) else 2
        return doubled < most and not run.stopped and is_unfinished(run)

    if is_costly:  # each full run takes seconds, and the scouts' word is taken
        while goes_on(run):
            duration, doubled = 2 * duration, doubled + 1
            run = run_for(duration, scouting)
        return kept(duration, run)
    with suppress(CaseError):
        while goes_on(run):
            longer, doubled = 2 * duration, doubled + 1
            while goes_on(scout := run_for(longer, scouting)):
                longer, doubled = 2 * longer, doubled + 1
            duration, run = kept(longer, scout)
    return duration, run


def first_duration(start: SteadyState) -> float:
    """The horizon, rounded up to two digits."""
    time = horizon(start)
    unit = 10.0 ** (math.floor(math.log10(time)) - 1)
    return float(f"{math.ceil(time / unit - 1e-9) * unit:.2g}")


def horizon(start: SteadyState) -> float:
    """The end of the last manoeuvre, and then the line's slowest swing and some wave periods."""
    ends = [
        schedule.moving_rows[-1][0]
        for element in start.network.elements
        for schedule in element.device.movements.values()
        if schedule.moves
    ]
    ends += [
        moving.constants.trip_time + _RUN_DOWNS * moving.constants.inertia
        for moving in start.dynamics
        if moving.constants.memory in _ROTORS and moving.constants.trip_time < math.inf
    ]
    return max(ends, default=0) + _swing(start) + PERIODS_WATCHED * _period(start.network)


def is_unfinished(run: History) -> bool:
    """Whether a longer run might reach further."""
    if run.surge <= 1e-9 * (1 + np.abs(run.heads[:, 0]).max()):
        return False
    return _still_spreads(run) or _still_coasts(run) or any(_on_their_way(run))


def _period(network: Network) -> float:
    """Of a line's waves. The many branches of a network scatter them in one crossing."""
    return (1 if network.graph.is_network else 4) * network.crossing_time


def _swing(start: SteadyState) -> float:
    """The period 2π√(IC) of all the water on all tanks and vessels, and the time to fill them.

    I is Σ L/gA and C the volume stored for a unit of head. They fill by the head lost to friction.
    """
    network = start.network
    share = network.crossing_time / network.travel_time  # of a network, one way through it
    inertance = share * float(network.impedances @ network.travel_times)
    storage = sum(
        float(response[0, 1])
        for index, response in start.responses.items()
        if network.elements[index].device.stores
    )
    filling = share * storage * float(network.relative_losses(start.flows) @ network.impedances)
    return 2 * math.pi * math.sqrt(inertance * storage) + 2 * filling


def _still_spreads(run: History) -> bool:
    """Whether the last quarter takes some node past all its earlier heads.

    Collapses come in no order of size, so after one the line's peak must lie in the first half.
    """
    earlier, last = np.array_split(run.heads, [1 + 3 * len(run.times) // 4], axis=1)
    if not last.size:
        return False
    if run.collapse is not None and not run.network.graph.is_network:
        pipes = zip(run.extents, run.network.grounds, strict=True)
        peaks = np.hstack([(e.highest - g.at(e.places), e.high_times) for e, g in pipes])
        if peaks[1, peaks[0].argmax()] > run.times[-1] / 2:
            return True
    gains = last.max(axis=1) - earlier.max(axis=1), earlier.min(axis=1) - last.min(axis=1)
    growth = _NETWORK_GROWTH if run.network.graph.is_network else _GROWTH
    return bool(np.max(gains) > growth * run.surge + 1e-12 * np.abs(run.heads).max() + 1e-9)


def _still_coasts(run: History) -> bool:
    """Whether a column has yet to turn, as it will against a check valve, or has only just."""
    network, flows = run.network, run.flows
    if network.graph.is_network:  # elsewhere in it, flows merely find new ways
        beside = (network.ends[e.node] for e in network.elements if e.device.delivers)
        flows = flows[[pipe for ends in beside for pipe, _ in ends] or [0]]
    flows = flows.mean(axis=1)
    if flows.shape[1] < 8:
        return False
    forward = flows * np.sign(flows[:, :1])
    *_, before, last = (part.mean(axis=1) for part in np.array_split(forward, 8, axis=1))
    runs_on = (forward.min(axis=1) > 0) & (last > 0.01 * forward[:, 0])
    turns = run.times[(forward <= 0.01 * forward[:, :1]).argmax(axis=1)]
    if turns.max() > max(run.times[-1] - _period(network), 0):
        return True
    return bool((runs_on & (before - last > 0.01 * forward[:, 0])).any())


def _on_their_way(run: History) -> Iterator[bool]:
    """For each tank, vessel and pocket of air, and the largest cavity."""
    if len(run.times) < 16:
        return
    settled = np.searchsorted(run.times, 0.9 * run.times[-1] - _period(run.network))
    for element, readings in zip(run.network.elements, run.kept, strict=True):
        if element.device.stores:
            yield _has_yet_to_turn(readings, int(settled))
    voids = list(run.pockets.values())
    if run.cavities is not None:
        largest = max((*run.cavities.values(), *run.voids), key=np.max)
        voids.append((largest - largest[0] - 0.02 * largest.max()).clip(min=0))
    for volumes in voids:
        yield _has_yet_to_turn(volumes, int(settled)) and not _grows_for_ever(volumes)


def _has_yet_to_turn(readings: Floats, settled: int) -> bool:
    """Whether it is still going out on its widest swing, or coming back from it."""
    change = readings - readings[0]
    farthest = int(np.abs(change).argmax())
    back = farthest + int((np.sign(change[farthest]) * change[farthest:]).argmin())
    return back >= settled and bool(np.ptp(readings[settled:]) > _GROWTH * np.ptp(readings))


def _grows_for_ever(volumes: Floats) -> bool:
    """As beside a summit from which the line runs off, whose falling level is not modelled."""
    before, last = np.diff(volumes[:: len(volumes) // 4][-3:])
    return bool(last > 0.98 * before > 0 and last < 1.02 * before)
