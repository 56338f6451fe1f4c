"""Where a pump is unstable across its speeds, and the path of its duty point."""

from typing import NamedTuple

import numpy as np

from ..base import CaseError, Floats, Progress
from ..case.model import Case
from ..case.validation import validate
from ..modes.point_stability import is_unstable
from ..solving import steady_state
from ..steady import SteadyState, is_far_fetched
from .unstable_ranges import unstable_ranges

_STEP, LOWEST_SPEED = 0.05, 0.4
_HALVINGS = 9


class SpeedStability(NamedTuple):
    """Points are rows of outflow from the line (m³/s) and head (m). Speeds are over the rated."""

    region: list[Floats]
    """The first unstable range of the pump's curve, at each speed that has one."""
    path: Floats
    """The duty points, as the speed falls from full for as long as the pump delivers."""
    least: float | None
    """The least speed down to which the pump is stable and delivers. None if it never is."""
    last: Floats | None
    """The duty point at the least speed."""
    stalls: bool
    """Whether below that speed the pump delivers nothing, and does not merely oscillate."""


def across_speeds(case: Case, index: int, progress: Progress) -> SpeedStability:
    def state_at(speed: float) -> SteadyState | None:
        progress("Stability across speeds", 1 - speed)
        try:
            return steady_state(validate(case.draft.set(("device", index, "speed"), speed)))
        except CaseError:
            return None

    def duty(state: SteadyState) -> Floats:
        return state.network.resting_curves[index](state.positions[[index]])[0]

    def delivers(state: SteadyState | None) -> bool:
        return bool(state and state.outflows[index] < -1e-9 and not is_far_fetched(state))

    def is_safe(state: SteadyState | None) -> bool:
        return state is not None and delivers(state) and not is_unstable(state)

    top = max(float(case.devices[index].schedules["speed"].values.max()), 1.0)
    speeds = np.arange(top, LOWEST_SPEED - 1e-9, -_STEP).tolist()
    states, region = {speed: state_at(speed) for speed in speeds}, []
    for state in filter(None, states.values()):
        ranges = unstable_ranges(state, index)
        if unstable := ranges.unstable_as_controlled:
            region.append(ranges.points(np.linspace(*unstable[0], 16)))
    least = low = None  # the slowest of the first safe speeds, and the unsafe one that follows
    for speed in speeds:
        if is_safe(states[speed]):
            least = speed
        elif least:
            low = speed
            break
    for _ in range(_HALVINGS):
        if least and low:
            middle = (least + low) / 2
            states[middle] = state_at(middle)
            least, low = (middle, low) if is_safe(states[middle]) else (least, middle)
    falling = (states[speed] for speed in sorted(states, reverse=True))
    path = np.reshape([duty(state) for state in falling if state and delivers(state)], (-1, 2))
    last = states[least] if least else None
    stalls = low is not None and not delivers(states[low])
    return SpeedStability(region, path, least, last and duty(last), stalls)
