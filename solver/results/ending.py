"""Whether a run ends before it has shown its extremes."""

import numpy as np

from ..base.units import instant
from ..network.history import History
from ..steady import SteadyState

_LAST = 0.02  # of the run
_GAIN = 1e-3  # of the surge


def why_too_short(start: SteadyState, run: History) -> str | None:
    """Of a run that went its whole length. A disturbed one has no manoeuvre to finish."""
    if start.disturbance:
        return None
    cause = _unfinished_manoeuvre(start, run) or _spreading(start, run)
    return cause and f"The run ends {cause}, so the extremes may come later. Lengthen the run."


def _unfinished_manoeuvre(start: SteadyState, run: History) -> str | None:
    end = run.grid.steps * run.grid.time_step * (1 + 1e-6)
    for device in (element.device for element in start.network.elements):
        if (trip := device.trip_time) and trip >= end:
            return f'before "{device.name}" trips at {instant(trip)}'
        for key, schedule in device.movements.items():
            if schedule.moves and (last := schedule.moving_rows[-1][0]) > end:
                return f'before the {key} of "{device.name}" comes to rest at {instant(last)}'
    return None


def _spreading(start: SteadyState, run: History) -> str | None:
    """Whether the line's highest or lowest head is that of the last instant, and is new."""
    earlier = run.heads[:, : max(int((1 - _LAST) * len(run.times)), 1)]
    margin = _GAIN * run.surge + 1e-6 * start.scale
    for sign, word in ((1, "rising"), (-1, "falling")):
        heads = sign * run.heads
        node = heads[:, -1].argmax()
        is_moving = (np.diff(heads[node, -2:]) > start.tolerance(1e-12)).any()
        if is_moving and heads[node, -1] == heads.max() > (sign * earlier).max() + margin:
            return f"while the head at {run.network.nodes[node]} is still {word}"
    return None
