"""The first duration of a run, and its doubling while the run still finds new extremes."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numpy as np

from ..base import CaseError
from ..devices.dynamics import PumpRundown, TurbineRunner
from ..modes.point_stability import grows
from ..network.grid_policy import grid_policy
from ..network.history import History
from ..network.model import Network
from ..resonance.build_up import build_up
from ..results.hammering import hammering_in
from ..results.runs import Runs, is_at_rest
from ..steady import SteadyState
from .block_histories import BlockHistories
from .last_state import last_state

Run = TypeVar("Run", bound=History)

PERIODS_WATCHED = 2
"""For how many of the line's longest wave periods a run goes on after the last manoeuvre."""
_COARSE_EFFORT = 0.4
"""The effort of a run that only tries out a duration."""
EARLY = 0.75
"""The share of a run within which all its extremes must come."""
DOUBLINGS = 4
"""How often a first duration is doubled for the extremes of single nodes and devices."""
_RUN_DOWNS = 3  # times in which a tripped pump would stop under its rated torque
_GAIN = 1e-3  # of the surge, or of another history's range. A lesser gain is no new extreme
_NETWORK_GAIN, _COLLAPSE_GAIN = 5e-3, 1e-2  # where the grid alone moves an extreme by more


def run_long_enough(
    known: Runs, run_for: Callable[[float, float], Run], effort: float
) -> tuple[float, Run]:
    """Double the duration until its run is finished, or is as long as a run may be.

    `run_for` takes a duration and an effort. Coarse runs go ahead of the one that is kept, which
    lasts at least as long as the `known` runs.
    """
    start, first = known.steady, first_duration(known.steady)
    duration = max(first, known.duration)
    is_costly = start.grids.is_rough and not known.duration
    coarse_effort = min(effort, _COARSE_EFFORT)
    run = run_for(duration, coarse_effort if is_costly else effort)

    def in_full(duration: float, coarse: Run) -> tuple[float, Run]:
        return duration, coarse if effort == coarse_effort else run_for(duration, effort)

    def goes_on(duration: float, run: History) -> bool:
        if duration >= 2**DOUBLINGS * first or run.stopped or not _is_unfinished(run):
            return False
        # A line that hunts is never finished, and a few periods show enough of it.
        if grows(start):
            return duration < 4 * first
        return duration < 2 * first or not last_state(known.case, start, run).is_unstable

    if is_costly:  # each full run takes seconds, so the coarse runs decide
        while goes_on(duration, run):
            duration *= 2
            run = run_for(duration, coarse_effort)
        return in_full(duration, run)
    with suppress(CaseError):
        while goes_on(duration, run):
            longer = 2 * duration
            while goes_on(longer, coarse := run_for(longer, coarse_effort)):
                longer *= 2
            duration, run = in_full(longer, coarse)
    return duration, run


def first_duration(start: SteadyState) -> float:
    """The least duration (s), rounded up to two digits."""
    time = least_duration(start)
    unit = 10.0 ** (math.floor(math.log10(time)) - 1)
    return float(f"{math.ceil(time / unit - 1e-9) * unit:.2g}")


def least_duration(start: SteadyState) -> float:
    """The time (s) for all operations and rundowns, one mass oscillation and a few waves.

    A forced run lasts at least until its last quarter is steady.
    """
    ends = [start.network.last_operation]
    for dynamics in start.dynamics:
        match dynamics.law:
            case (
                PumpRundown(trip_time=time, rundown_time=lag)
                | TurbineRunner(rejection_time=time, starting_time=lag)
            ) if time < math.inf:
                ends.append(time + _RUN_DOWNS * lag)
    settling = max((control.settling_time for control in start.controls.values()), default=0.0)
    free = settling + _mass_oscillation(start) + PERIODS_WATCHED * _wave_period(start.network)
    return max(ends) + max(free, build_up(start.network, start).time / EARLY)


def _is_unfinished(run: History) -> bool:
    """Whether a run's last quarter still takes a head, a flow or a level past its earlier range.

    Collapses come in no order of size, so after one the line's peak must lie in the first half.
    This is the quick test of a run by itself. `settling.py` has the full one.
    """
    if run.fired and run.last_operation + _wave_period(run.network) > EARLY * run.times[-1]:
        return True
    if is_at_rest(run):
        return False
    is_network, end = grid_policy(run.network).is_rough, run.times[-1]
    least_gain = _NETWORK_GAIN if is_network or run.network.pulsations else _GAIN
    if run.collapse is not None and not is_network:
        valve = hammering_in([run])  # its spikes come by chance, and the peak allows for them
        least_gain = max(valve.spike, _COLLAPSE_GAIN) if valve else _COLLAPSE_GAIN
        pipes = zip(run.extents, run.network.centrelines, strict=True)
        peaks = np.hstack([(e.highest - axis.at(e.places), e.high_times) for e, axis in pipes])
        early = run.heads[:, : len(run.times) // 2 + 1].max(axis=1) - run.network.elevations
        gain = peaks[0].max() - early.max()
        if peaks[1, peaks[0].argmax()] > end / 2 and gain > least_gain * run.surge:
            return True
    return BlockHistories(run).last_extreme(least_gain, of_voids=False) > EARLY * end


def _wave_period(network: Network) -> float:
    """The period 4L/a (s). The many branches of a network scatter a wave in one crossing."""
    return (1 if grid_policy(network).is_rough else 4) * network.crossing_time


def _mass_oscillation(start: SteadyState) -> float:
    """The period 2π√(IC) of the rigid column on all tanks and vessels, plus their filling (s).

    I is the inertance Σ L/gA (s²/m²), and C the volume stored for a unit of head (m²). They fill by
    the head that was lost to friction.
    """
    network = start.network
    share = network.crossing_time / network.travel_time  # of a network, one way through it
    inertance = share * float(network.impedances @ network.travel_times)
    storage = sum(
        float(response[0, 1])
        for index, response in start.responses.items()
        if network.elements[index].device.storage
    )
    filling = share * storage * float(network.relative_losses(start.flows) @ network.impedances)
    return 2 * math.pi * math.sqrt(inertance * storage) + 2 * filling
