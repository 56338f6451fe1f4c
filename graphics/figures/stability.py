"""Stability in the plane: the verdict on each operating point, and the limits on each curve."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ...solver.base import Floats, Measure, Message
from ...solver.base.units import show
from ...solver.stability.analysis import Stability
from ...solver.stability.pump_speeds import SpeedStability
from ...solver.stability.unstable_ranges import CurveRange, UnstableRanges
from ...solver.steady import SteadyState
from ..drawing.figure import Area, Dots, Label, Line, Mark, Paths, Pen, Range, padded
from ..drawing.palette import VERDICT_COLOURS
from ..text.stability import fate_in_words, shading_name
from ..view.plane import Plane
from .characteristics import operating_point

_BAND = Pen("danger", 13, opacity=0.25)
_LOOP = Pen("accent", 3)
_MOST_MARKED = 4  # limits or summits on one curve; more would bury it


def shading(
    plane: Plane, stability: Stability, with_speeds: bool | None
) -> tuple[list[Mark], list[tuple[str, Pen]]]:
    """The marks of the unstable ranges, and the legend that names them."""
    shown = [ranges for ranges in _on_show(plane, stability) if _relevant_ranges(ranges)]
    marks = list(_other_speeds(plane, stability, with_speeds))
    for ranges in shown:
        for low, high in _relevant_ranges(ranges):
            positions = np.union1d(np.linspace(low, high, 60), np.arange(np.ceil(low), high))
            marks.append(Line(_on_curve(plane, ranges, positions), _BAND))
    return marks, [(name, _BAND) for name in dict.fromkeys(map(shading_name, shown))]


def _relevant_ranges(ranges: UnstableRanges) -> list[CurveRange]:
    return [each for each in ranges.unstable_as_controlled if ranges.is_past_shutoff(each[1])]


def _other_speeds(plane: Plane, stability: Stability, wanted: bool | None) -> Iterator[Mark]:
    """Each pump's curve at several speeds, the limit across them, and the duty point's path."""
    for element, speeds in speeds_on_show(plane, stability, wanted).items():
        beyond = plane.inlet_head(element, stability.duty.state)
        yield from _family(plane, element, speeds, beyond)
        if len(speeds.path) > 1:
            yield Paths([plane.curve(element, speeds.path, beyond)], Pen("accent", 2))
        if speeds.least and speeds.last is not None:
            point = plane.curve(element, speeds.last[None], beyond)
            text = f"least safe speed {show(math.ceil(1000 * speeds.least) / 10)} %"
            yield Dots(point, Pen("accent"), 8, "diamond")
            yield Label(point, text, colour="accent", size=12.5, required=True, key="least speed")


def _family(plane: Plane, element: int, speeds: SpeedStability, beyond: float) -> Iterator[Mark]:
    placed, say = plane.network.elements[element], plane.scales.say
    assert placed.device.pumping
    colour = plane.colour(placed.node)
    if len(speeds.region) > 1:
        lows, highs = ([curve[end] for curve in speeds.region] for end in (0, -1))
        outline = np.vstack((speeds.region[0], highs, speeds.region[-1][::-1], lows[::-1]))
        yield Area(plane.curve(element, outline, beyond), Pen("danger", opacity=0.14))
        limit, text = (
            plane.curve(element, np.array(highs), beyond),
            Message("stability.speed_limit"),
        )
        yield Line(limit, Pen("danger", 1.8, "dashed"))
        yield Label(
            limit[len(limit) // 2 :], say(text), colour="danger", size=12, key="speed limit"
        )
    for speed, points in speeds.curves.items():
        if abs(speed - placed.device.pumping.speed.first) > 0.005:
            curve, text = plane.curve(element, points, beyond), say(Measure.percent(speed))
            yield Line(curve, Pen(colour, 1))
            yield Label(curve[::-8], text, colour=colour, size=11.5)


def _limit_cycle(plane: Plane, stability: Stability) -> Iterator[Mark]:
    """The loop that the feeding device goes round, on its own curve and in its own flow."""
    if not (stability.fate and len(points := _cycle_points(plane, stability))):
        return
    is_settled = stability.fate.kind == "limit cycle"
    text = Message("stability.loop_label" if is_settled else "stability.unsettled_label")
    ends = points[[points[:, 0].argmin(), points[:, 0].argmax()]]
    yield Paths([points], _LOOP)
    yield Dots(ends, Pen(_LOOP.colour), 7, "square")
    yield Label(ends, plane.scales.say(text), colour=_LOOP.colour, size=12.5, required=True)


def _cycle_points(plane: Plane, stability: Stability) -> Floats:
    if not (stability.fate and (loop := stability.fate.loop)) or loop.device in plane.hidden:
        return np.zeros((0, 2))
    beyond = plane.inlet_head(loop.element, stability.duty.state)
    return plane.curve(loop.element, loop.points, beyond)


def speeds_on_show(
    plane: Plane, stability: Stability, wanted: bool | None
) -> dict[int, SpeedStability]:
    """The pumps that are drawn at other speeds, by element."""
    shown = {}
    for name, speeds in stability.speeds.items():
        ranges = stability.curves[name]
        is_usual = "speed" in stability.case.devices[ranges.element].model_fields_set
        is_wanted = is_usual and ranges.has_a_hump if wanted is None else wanted
        if is_wanted and name not in plane.hidden:
            shown[ranges.element] = speeds
    return shown


def with_room(
    limits: tuple[Range, Range], plane: Plane, stability: Stability, with_speeds: bool | None
) -> tuple[Range, Range]:
    """Limits of the plane that also hold the limit cycle, and each speed's head at no flow."""
    parts = [_cycle_points(plane, stability)]
    for element, speeds in speeds_on_show(plane, stability, with_speeds).items():
        beyond = plane.inlet_head(element, stability.duty.state)
        parts += [plane.curve(element, curve[:1], beyond) for curve in speeds.curves.values()]
    if not len(points := np.vstack(parts)):
        return limits
    x, y = (
        (min(low, padded([*own, high], 0.08)[0]), max(high, padded([*own, low], 0, 0.08)[1]))
        for (low, high), own in zip(limits, points.T, strict=True)
    )
    return x, y


def verdicts(
    plane: Plane, states: list[SteadyState], stability: Stability, always: bool = False
) -> Iterator[Mark]:
    """The verdict on each operating point, and the limits on each curve.

    Where all is stable there are no words, unless they are `always` wanted.
    """
    scales, unsettled = (
        plane.scales,
        any(stability.word_of(point) != "stable" for point in stability.points),
    )
    for rank, (state, verdict) in enumerate(zip(states, stability.points, strict=True)):
        point, colour = (
            operating_point(plane, state),
            VERDICT_COLOURS[word := stability.word_of(verdict)],
        )
        yield Dots(point, Pen(colour, 2.4 if verdict is stability.duty else 1.4), 13, filled=False)
        if verdict.word == "unstable":
            yield Dots(point, Pen(colour, 1.6), 8, "cross")
        if not (always or unsettled or len(states) > 1):
            continue
        text = f"{word}: " * (word != "unstable") + fate_in_words(verdict, scales)
        key, is_required = f"verdict {rank + 1}", always or verdict is stability.duty
        yield Label(point, text, colour=colour, size=12.5, required=is_required, key=key)
    yield from _limit_cycle(plane, stability)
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
