"""Choosing the two parameters of a stability map, and ranges that show a boundary."""

from collections.abc import Callable
from functools import cache

from ..base import Progress, silent
from ..case.model import Case
from ..case.parameters import Parameter, parameters
from .regions import MapRegion, Standing
from .stability_map import Span

_DISTANCES = [2.0**power for power in range(-1, 6)]  # times that to an end of the usual range
_LEAST_SHARE = 0.01  # of a positive value. A boundary below that would lie on the map's edge
_HALVINGS = 8
_MORE_HALVINGS = 12  # for a thin unstable band just short of where there is no steady state
_BEYOND = 0.35  # of the way to a boundary: how much shows on its far side
_GAINS = (
    "governor.transient_droop",
    "governor.reset_time",
    "regulator.gain",
    "regulator.integral_time",
)
_DECIDING = (
    {"flexible_valve": "deflection", "reducing_valve": "stroke_time"},
    {"reservoir": "head", "outfall": "crest"},
    {"pump": "speed"},
    {"nozzle": "diameter"},
)
"""The key of each kind of device that most affects stability, with the weightiest first."""


def usual_axes(case: Case) -> list[str]:
    """The keys of the two parameters of a case that most often decide its stability."""
    keys = [f"{device.name}.{gain}" for device in case.devices for gain in _GAINS]
    for rank in _DECIDING:
        found = sorted((rank[d.kind], d.name) for d in case.devices if d.kind in rank)
        keys += [f"{name}.{key}" for key, name in found]
    offered = list(parameters(case))
    keys += [f"{case.pipes[0].name}.length", f"{case.pipes[0].name}.diameter", *offered]
    return [*dict.fromkeys(key for key in keys if key in offered), "", ""][:2]


def range_with_a_boundary(parameter: Parameter, progress: Progress = silent) -> Span:
    """The usual range, widened to the nearest value that is stable and the nearest that is not."""

    @cache
    def standing(value: float) -> Standing:
        progress("Looking for a boundary", 0.5)
        return Standing.of(parameter.set(value))

    here, ends = parameter.value, list(parameter.usual_range)
    for region in (MapRegion.MARGINAL, MapRegion.UNSTABLE):
        if region == MapRegion.MARGINAL and not standing(here).reaches(region):
            continue  # the marginal band lies on the way to the unstable region
        if (edge := _nearest_edge(parameter, standing, region)) is not None:
            beyond = edge + _BEYOND * (edge - here)
            ends.append(beyond if parameter.quantity.sign == "any" else max(beyond, edge / 2))
    return min(ends), max(ends)


def _nearest_edge(
    parameter: Parameter, standing: Callable[[float], Standing], region: MapRegion
) -> float | None:
    """The nearest value, to either side, at which the case enters a region or leaves it."""
    here = parameter.value
    present, reached = standing(here).reaches(region), dict.fromkeys(parameter.usual_range, here)
    for distance in _DISTANCES:
        for end, inside in list(reached.items()):
            outside = here + distance * (end - here)
            if parameter.quantity.sign != "any" and 0 < end < here:
                outside = max(here * (end / here) ** distance, _LEAST_SHARE * here)
            reached[end] = outside
            if standing(outside).reaches(region) == present:
                if standing(outside).reaches(MapRegion.UNSOLVED):
                    del reached[end]
                continue
            for halving in range(_HALVINGS + _MORE_HALVINGS):
                if halving >= _HALVINGS and not standing(outside).reaches(MapRegion.UNSOLVED):
                    return outside
                middle = (inside + outside) / 2
                is_same = standing(middle).reaches(region) == present
                inside, outside = (middle, outside) if is_same else (inside, middle)
            del reached[end]
    return None
