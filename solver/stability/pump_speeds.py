"""Where a pump is unstable across its speeds, and the path of its duty point."""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base import CaseError, Floats, Progress
from ..case.model import Case
from ..case.validation import validate
from ..modes.near_limit import idle_pumps
from ..network.model import Network
from ..solving import steady_state
from ..steady import SteadyState
from .regions import MapRegion, Standing
from .unstable_ranges import unstable_ranges

_STEP, LOWEST_SPEED = 0.05, 0.4
_HALVINGS = 9
_FINER = 10  # steps in place of one, where the duty point nears a limit
_DRAWN = np.arange(5, 16) / 10  # the speeds at which the curve is drawn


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
    curves: dict[float, Floats]
    """The pump's curve at every tenth of its rated speed, from a half up."""


def across_speeds(case: Case, index: int, has_a_hump: bool, progress: Progress) -> SpeedStability:
    """Lower the speed of one pump, with all else as it is."""

    @cache
    def case_at(speed: float) -> Case:
        progress("Stability across speeds", max(1 - speed, 0))
        return validate(case.draft.set(("device", index, "speed"), speed))

    @cache
    def state_at(speed: float) -> SteadyState | None:
        try:
            return steady_state(case_at(speed))
        except CaseError:
            return None

    @cache
    def standing(speed: float) -> Standing:
        return Standing(state_at(speed))

    def delivers(speed: float) -> bool:
        return bool((state := state_at(speed)) and index not in idle_pumps(state))

    def is_safe(speed: float) -> bool:
        return not standing(speed).reaches(MapRegion.UNSTABLE)

    def duty(speed: float) -> Floats:
        state = state_at(speed)
        assert state
        return state.network.resting_curves[index](state.positions[[index]])[0]

    top = max(float(case.devices[index].schedules["speed"].values.max()), 1.0)
    speeds, region = np.arange(top, LOWEST_SPEED - 1e-9, -_STEP).round(9).tolist(), []
    for state in filter(None, map(state_at, speeds)) if has_a_hump else ():
        ranges = unstable_ranges(state, index, progress)
        if unstable := ranges.unstable_as_controlled:
            region.append(ranges.points(np.linspace(*unstable[0], 16)))
    tried = speeds[:1]
    for high, low in pairwise(speeds):  # a thin unstable band may lie between two safe speeds
        are_safe = is_safe(high) and is_safe(low)
        is_near = are_safe and any(standing(end).reaches(MapRegion.MARGINAL) for end in (high, low))
        tried += [*np.linspace(high, low, _FINER + 1)[1:-1].tolist() * is_near, low]
    least = low = None  # the slowest of the first safe speeds, and the unsafe one that follows
    for speed in tried:
        if is_safe(speed):
            least = speed
        elif least:
            low = speed
            break
    for _ in range(_HALVINGS):
        if least and low:
            middle = (least + low) / 2
            least, low = (middle, low) if is_safe(middle) else (least, middle)
    falling = sorted({*tried, least or top, low or top}, reverse=True)
    path = np.reshape([duty(speed) for speed in falling if delivers(speed)], (-1, 2))
    stalls = low is not None and standing(low).reaches(MapRegion.NO_DELIVERY)
    curves = {speed: _curve(case_at(speed), index) for speed in _DRAWN[top >= _DRAWN].tolist()}
    return SpeedStability(region, path, least, duty(least) if least else None, stalls, curves)


def _curve(case: Case, index: int) -> Floats:
    element = Network.of(case).elements[index]
    low, high = element.characteristic.drawn
    return element.resting_curve(np.linspace(max(low, 0), high, 80))
