"""Stability in the plane: the verdict on each operating point, and the limits on each curve."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ...solver.base import Floats
from ...solver.base.units import show
from ...solver.stability.analysis import Stability
from ...solver.stability.unstable_ranges import CurveRange, UnstableRanges
from ...solver.steady import SteadyState
from ..drawing.figure import Area, Dots, Label, Line, Mark, Paths, Pen
from ..drawing.palette import VERDICT_COLOURS
from ..text.stability import fate_in_words, shading_name
from ..view.plane import Plane
from .characteristics import operating_point

_BAND = Pen("danger", 13, opacity=0.25)
_MOST_MARKED = 4  # limits or summits on one curve; more would bury it


def shading(plane: Plane, stability: Stability) -> tuple[list[Mark], list[tuple[str, Pen]]]:
    """The marks of the unstable ranges, and the legend that names them."""
    shown = [ranges for ranges in _on_show(plane, stability) if _relevant_ranges(ranges)]
    marks = list(_regions(plane, stability))
    for ranges in shown:
        for low, high in _relevant_ranges(ranges):
            positions = np.union1d(np.linspace(low, high, 60), np.arange(np.ceil(low), high))
            marks.append(Line(_on_curve(plane, ranges, positions), _BAND))
    return marks, [(name, _BAND) for name in dict.fromkeys(map(shading_name, shown))]


def _relevant_ranges(ranges: UnstableRanges) -> list[CurveRange]:
    return [each for each in ranges.unstable_as_controlled if ranges.is_past_shutoff(each[1])]


def _regions(plane: Plane, stability: Stability) -> Iterator[Mark]:
    for name, speeds in stability.speeds.items():
        if name in plane.hidden:
            continue
        element = stability.curves[name].element
        beyond = plane.inlet_head(element, stability.duty.state)
        if len(speeds.region) > 1:
            lows, highs = ([curve[end] for curve in speeds.region] for end in (0, -1))
            outline = np.vstack((speeds.region[0], highs, speeds.region[-1][::-1], lows[::-1]))
            yield Area(plane.curve(element, outline, beyond), Pen("danger", opacity=0.14))
        if len(speeds.path) > 1:
            yield Paths([plane.curve(element, speeds.path, beyond)], Pen("accent", 2))
        if speeds.least and speeds.last is not None:
            point = plane.curve(element, speeds.last[None], beyond)
            text = f"least safe speed {show(math.ceil(1000 * speeds.least) / 10)} %"
            yield Dots(point, Pen("accent"), 8, "diamond")
            yield Label(point, text, colour="accent", size=12.5, required=True, key="least speed")


def verdicts(
    plane: Plane, states: list[SteadyState], stability: Stability, always: bool = False
) -> Iterator[Mark]:
    """The verdict on each operating point, and the limits on each curve.

    Where all is stable there are no words, unless they are `always` wanted.
    """
    scales, unsettled = plane.scales, any(point.word != "stable" for point in stability.points)
    for rank, (state, verdict) in enumerate(zip(states, stability.points, strict=True)):
        point, colour = operating_point(plane, state), VERDICT_COLOURS[verdict.word]
        yield Dots(point, Pen(colour, 2.4 if verdict is stability.duty else 1.4), 13, filled=False)
        if verdict.word == "unstable":
            yield Dots(point, Pen(colour, 1.6), 8, "cross")
        if not (always or unsettled or len(states) > 1):
            continue
        text = f"{verdict.word}: " * (verdict.word != "unstable") + fate_in_words(verdict, scales)
        key, is_required = f"verdict {rank + 1}", always or verdict is stability.duty
        yield Label(point, text, colour=colour, size=12.5, required=is_required, key=key)
    for ranges in _on_show(plane, stability):
        for position, name in _landmarks(ranges, always).items():
            point = _on_curve(plane, ranges, [position])
            colour = "danger" if name.startswith("limit") else "ink"
            text = f"{name} {scales.across.text(scales.across.si(point[0, 0]))}"
            key = f"{name} {position:.1f}"
            yield Dots(point, Pen(colour, 1.4), 7, "diamond")
            yield Label(point, text, colour=colour, size=12, required=always, key=key)


def _landmarks(ranges: UnstableRanges, in_full: bool) -> dict[float, str]:
    """Names by position on a curve: its limits, and `in_full` also Schnyder's, and its summits."""
    marked = {"limit": ranges.limits(_relevant_ranges(ranges))}
    if marked["limit"] and in_full:
        lumped = [] if ranges.is_throttled else ranges.limits(ranges.unstable_lumped)
        marked |= {"Schnyder's limit": lumped, "summit": ranges.summits}
    names: dict[float, list[str]] = {}
    for name, positions in marked.items():
        for position in positions[:_MOST_MARKED]:
            same = next((other for other in names if abs(other - position) < 1e-3), position)
            if name != "Schnyder's limit" or "limit" not in names.get(same, ()):
                names.setdefault(same, []).append(name)
    return {position: " and ".join(together) for position, together in names.items()}


def _on_show(plane: Plane, stability: Stability) -> list[UnstableRanges]:
    return [ranges for name, ranges in stability.curves.items() if name not in plane.hidden]


def _on_curve(plane: Plane, ranges: UnstableRanges, positions: ArrayLike) -> Floats:
    element = ranges.element
    points = plane.network.resting_curves[element](np.array(positions, dtype=float))
    return plane.curve(element, points, plane.inlet_head(element, ranges.state))
