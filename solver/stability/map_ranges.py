"""Choosing a stability map's ranges, so that they hold a boundary between stable and unstable."""

from collections.abc import Callable

import numpy as np

from ..base import Progress, silent
from ..case.parameters import Parameter
from ..modes.linearised import NEUTRAL
from .stability_map import MapSolver, growth_per_round_trip

Range = tuple[float, float]
_DISTANCES = 2.0 ** np.arange(-2, 6)  # times the distance to an end of the usual range
_HALVINGS = 16
_NARROWEST = 0.12  # the least share of a range that lies beyond the boundary


def ranges_with_a_boundary(
    across: Parameter, up: Parameter, progress: Progress = silent
) -> list[Range]:
    """The usual ranges, unless they hold no boundary and either parameter alone leads to one."""
    ranges = [across.usual_range, up.usual_range]
    x, y = (np.linspace(*usual, 7) for usual in ranges)
    if not MapSolver(across, up, x, y).complete(progress).has_a_boundary:
        for index, parameter in enumerate((across, up)):
            found = (_towards(parameter, end, progress) for end in ranges[index][::-1])
            if wider := next(filter(None, found), None):
                ranges[index] = wider
                break
    return ranges


def _towards(parameter: Parameter, end: float, progress: Progress) -> Range | None:
    """A range with a boundary in the direction of `end`, if there is one.

    A band of the other verdict often lies just short of where there is no steady state.
    """

    def verdict(value: float) -> bool | None:
        progress("Looking for a boundary", 0.5)
        growth = growth_per_round_trip(parameter.set(value))
        return None if np.isnan(growth) else growth > NEUTRAL

    here, present = parameter.value, verdict(parameter.value)
    values = (here + _DISTANCES * (end - here)).tolist()
    if (beyond := next((value for value in values if verdict(value) != present), None)) is None:
        return None
    edge = _edge(lambda value: verdict(value) == present, here, beyond)
    if verdict(edge) is None:
        return None
    far = beyond
    if verdict(beyond) is None:
        far = _edge(lambda value: verdict(value) is not None, edge, beyond)
    band = np.sign(far - edge) * min(abs(far - edge), abs(edge - here) / 2)
    is_wide = abs(band) > _NARROWEST * abs(edge - here)
    near = here - 0.1 * (edge - here) if is_wide else edge - band / _NARROWEST
    low, high = sorted((float(near), float(edge + 2 * band)))
    return (max(low, high / 100) if parameter.quantity.sign != "any" else low), high


def _edge(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    """The first value at which a test no longer holds."""
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return outside
