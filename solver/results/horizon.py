"""How long a run must last to hold its own extremes."""

import math

import numpy as np

from ..devices.dynamics import Memory
from ..devices.equation import Law
from ..network.history import History
from ..steady import SteadyState

PERIODS_WATCHED = 2
"""For how many of the line's longest periods a run goes on after the last manoeuvre."""
_RUN_DOWNS = 3  # times in which a tripped pump would stop under its rated torque
_GROWTH = 1e-3  # of the surge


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
        if moving.constants.memory == Memory.SPEED
    ]
    return max(ends, default=0) + _swing(start) + PERIODS_WATCHED * 4 * start.network.travel_time


def is_unfinished(run: History) -> bool:
    """Whether a longer run might reach further."""
    return _still_spreads(run) or _still_coasts(run) or _still_parted(run)


def _swing(start: SteadyState) -> float:
    """The period 2π√(IC) of all the water on all tanks and vessels, and the time to fill them.

    I is Σ L/gA and C the volume stored for a unit of head. They fill by the head lost to friction.
    """
    network = start.network
    inertance = float(network.impedances @ network.travel_times)
    storage = sum(
        float(response[0, 1])
        for index, response in start.responses.items()
        if network.elements[index].device.stores
    )
    filling = storage * float(network.relative_losses(start.flows) @ network.impedances)
    return 2 * math.pi * math.sqrt(inertance * storage) + 2 * filling


def _still_spreads(run: History) -> bool:
    """Whether the last quarter takes some node past all its earlier heads."""
    earlier, last = np.array_split(run.heads, [1 + 3 * len(run.times) // 4], axis=1)
    if not last.size:
        return False
    gains = last.max(axis=1) - earlier.max(axis=1), earlier.min(axis=1) - last.min(axis=1)
    return bool(np.max(gains) > _GROWTH * run.surge + 1e-12 * np.abs(run.heads).max() + 1e-9)


def _still_coasts(run: History) -> bool:
    """Whether a column is slowing down and has yet to turn, as it will against a check valve."""
    flows = run.flows.mean(axis=1)
    if flows.shape[1] < 8:
        return False
    forward = flows * np.sign(flows[:, :1])
    *_, before, last = (part.mean(axis=1) for part in np.array_split(forward, 8, axis=1))
    runs_on = (forward.min(axis=1) > 0) & (last > 0.01 * forward[:, 0])
    return bool((runs_on & (before - last > 0.01 * forward[:, 0])).any())


def _still_parted(run: History) -> bool:
    """Whether the largest cavity or pocket of air has yet to collapse."""
    pockets = (
        volumes
        for element, volumes in zip(run.network.elements, run.kept, strict=True)
        if element.equation.law == Law.POCKET
    )
    largest = max((*(run.cavities or {}).values(), *pockets), key=np.max, default=np.zeros(1))
    return bool(largest[largest.argmax() :].min() > 0.1 * largest.max() > 0)
