"""A short run on a fine grid, over the moments in which a station's check valves shut.

A run of minutes cannot afford a step that resolves a pipe of a few metres, and the slam in that
pipe is over within seconds.
"""

from dataclasses import replace

import numpy as np

from ..base import CaseError, Progress
from ..network.grid_policy import StationGrids, valves_of
from ..network.history import History
from ..results.cross_check import AFTER_COLLAPSE
from ..verdict.result import Result

_RINGING = 1.0  # s, for which the pipework is watched after the last valve has shut
_WORTH = 1.5  # times finer than the whole run, for a close-up to be made


def with_close_up(result: Result, progress: Progress) -> Result:
    """Add the MOC's close-up, if the line is a station and a finer grid can be had."""
    start, run = result.steady, result.moc
    if not (run and isinstance(start.grids, StationGrids)) or result.stopped:
        return result
    if result.case.run.reaches or not (closures := _first_closures(run)):
        return result
    from ..moc import simulate

    duration = min(1.1 * max(closures) + _RINGING, result.duration)
    if _WORTH * start.grids.moc(duration, 1.0).time_step > run.grid.time_step:
        return result
    try:
        close_up = simulate(start, duration, None, progress)
    except CaseError:  # the friction needs another grid
        return result
    return result if close_up.stopped else replace(result, close_up=close_up)


def is_settled_by_close_up(result: Result) -> bool:
    """Whether only the pipework parts, and the close-up holds both its collapse and the peak.

    More long runs would then add nothing but their own errors in that pipework.
    """
    run, close_up, check = result.moc, result.close_up, result.cross_check
    if not (run and run.grid.whole_pipes and close_up and close_up.collapse) or result.hammering:
        return False
    holds_the_peak = result.extremes.max_pressure.spot.time <= close_up.times[-1]
    return holds_the_peak and (not check or check.deviation_after <= AFTER_COLLAPSE)


def _first_closures(run: History) -> list[float]:
    """When each pump or check valve that has passed water first passes none (s)."""
    flows = np.abs(run.outflows[valves_of(run.network)])
    is_open = flows > 1e-6 * flows.max(axis=1, keepdims=True) + 1e-12
    has_shut = np.logical_or.accumulate(is_open, axis=1) & ~is_open
    return [float(run.times[row.argmax()]) for row in has_shut if row.any()]
