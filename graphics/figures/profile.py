"""The profile: the pipe, its grade lines and its limits along one route from the inlet."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...solver import Result
from ...solver.base import Floats
from ...solver.classical.primary_surge import primary_surge
from ...solver.studies.whole_design import WholeDesign
from ..drawing.figure import Area, Axis, Figure, Line, Mark, Pen, Range, padded
from ..view.route import Route
from . import limit_lines, profile_labels
from .design_profile import EnvelopeOnRoute
from .limit_lines import LIMIT, LimitLine
from .limits import bounds_in

MARGIN = 0.02
_PIPE, _STEADY = Pen("ink", 3), Pen("ink", 1.2)
_HIGHEST, _LOWEST = Pen("series1", 2), Pen("series0", 2, "dashed")
_VAPOUR, _PRIMARY = Pen("muted", 1.2, "dotted"), Pen("series3", 1.2, "dash-dot")
_BEHIND = Pen("muted", 1, opacity=0.55)
_MOST_GROWTH = {False: 1.7, True: 3.2}
"""How far the axis of a design grows to hold a limit: that of heads, and that of pressures."""


class DesignOnShow(NamedTuple):
    """A design of several scenarios, and how it stands to the result that the profile is of."""

    design: WholeDesign
    scenario: str = ""
    """The result's scenario, if its own envelope is to be drawn too."""
    is_current: bool = True

    @property
    def leads(self) -> bool:
        """The design is drawn in front, unless it is out of date or the result is no part of it."""
        return self.is_current and self.scenario in ("", *self.design.results)

    @property
    def title(self) -> str:
        solved, count = len(self.design.results), len(self.design.outcomes)
        return f"{f'only {solved} of ' * (solved < count)}{count} design scenarios"


def profile(
    result: Result, route: Route, joints: bool = False, shown: DesignOnShow | None = None
) -> Figure:
    """Draw the profile, fitted to the pipe and the envelopes. A distant limit lies outside it.

    `joints` adds the primary surge, and what each joint does to it.
    """
    scales, own = route.scales, route.envelopes(result)
    steady = [result.steady.heads[[pipe.start, pipe.end]] for pipe in route.network.pipes]
    centreline = np.vstack([route.above_centreline(pipe, 0.0) for pipe in route.pipes])
    primary = list(_primary(result, route, steady)) if joints else []
    whole = shown and EnvelopeOnRoute(shown.design.envelope, route)
    both = (whole.highest, whole.lowest) if whole else ()
    if shown and whole and shown.leads:
        (highest, lowest), vapour_head = (whole.highest, whole.lowest), whole.vapour_head
        limits, behind = list(whole.limits()), [*whole.breaches(), *whole.held_apart()]
        labels = profile_labels.of_design(shown.design, route)
        thin, thin_title = (own, f'"{shown.scenario}" alone') if shown.scenario else ((), "")
        title = f"highest of {shown.title}"
    else:
        (highest, lowest), vapour_head = own, result.case.vapour_head
        limits, behind = list(_limits(result, route)), list(_breaches(result, route))
        labels = profile_labels.of_result(result, route)
        thin, thin_title = (
            both,
            shown.title + ", out of date" * (not shown.is_current) if shown else "",
        )
        title = "highest"

    heights = np.vstack((centreline, *own, *both, *primary))[:, 1]
    limits = limit_lines.distinct(limits)
    y = _holding(heights, limits, route) if shown else padded(heights, 0.14, 0.3)
    near = [line for line in limits if line.is_within(y)]
    lines = limit_lines.drawn(near)
    is_named = bool(shown) or len({line.title for line in near if line.pressure_head}) > 1
    vapour = np.vstack([route.above_centreline(pipe, vapour_head) for pipe in route.pipes])
    marks: list[Mark] = [
        Area(np.vstack((highest, lowest[::-1])), Pen("series0", opacity=0.07)),
        *behind,
        *(Line(points, _BEHIND) for points in thin),
        Line(vapour, _VAPOUR),
        *lines,
        *(Line(points, _PRIMARY) for points in primary),
        Line(centreline, _PIPE),
        Line(lowest, _LOWEST),
        Line(highest, _HIGHEST),
        Line(route.grade_line(steady), _STEADY),
        *profile_labels.nodes(result, route, joints),
        *labels,
        *(limit_lines.named(near, scales, y) if is_named else ()),
    ]
    legend = [(title, _HIGHEST), ("steady", _STEADY), ("lowest", _LOWEST)]
    legend += [("atmospheric" if route.in_pressure else "pipe", _PIPE)]
    legend += [("vapour", _VAPOUR)] * bool(vapour[:, 1].max() > y[0])
    legend += [("limit", LIMIT)] * bool(lines and not is_named)
    legend += [("primary surge", _PRIMARY)] * bool(primary) + [(thin_title, _BEHIND)] * bool(thin)
    if shown:
        legend += limit_lines.off_the_scale((e for e in limits if not e.is_within(y)), scales)
    x = padded(centreline[:, 0], MARGIN, MARGIN)
    return Figure(Axis(scales.length.title, x), Axis(route.up.title, y), marks, legend)


def wave(result: Result, route: Route, time: float) -> list[Mark]:
    """The grade line at one instant."""
    moc = result.moc
    return [Line(route.grade_line(moc.grade_lines(time)), Pen("accent", 2.4))] if moc else []


def _primary(result: Result, route: Route, steady: list[Floats]) -> Iterator[Floats]:
    """Oguey's surge of an instant stop, as unbroken runs of pipes."""
    passages, run = primary_surge(result.steady), []
    for pipe in (*route.pipes, -1):
        if pipe in passages and passages[pipe].surge:
            run.append(route.points(pipe, steady[pipe] + passages[pipe].surge))
        elif run:
            yield np.vstack(run)
            run = []


def _holding(heights: Floats, limits: list[LimitLine], route: Route) -> Range:
    """An axis for some heights that holds the limits too, but for those that would dwarf them."""
    low, high = heights.min(), heights.max()
    most = _MOST_GROWTH[route.in_pressure] * (high - low)
    spans = ((line.points[:, 1].min(), line.points[:, 1].max()) for line in limits)
    for bottom, top in sorted(spans, key=lambda span: max(span[1], high) - min(span[0], low)):
        if max(top, high) - min(bottom, low) <= most:
            low, high = min(bottom, low), max(top, high)
        elif 0 < bottom - low <= most:  # over a steep line, only the part that comes nearest
            high = max(high, min(bottom + 0.1 * most, low + most))
    return padded([low, high], 0.14, 0.36)


def _limits(result: Result, route: Route) -> Iterator[LimitLine]:
    for assessment in result.criteria:
        if (bound := assessment.bound) and not bound.is_vapour:
            title = route.scales.say(assessment.limit_title)
            for pipe in route.pipes:
                if (head := bound.heads[pipe]) is not None:
                    yield LimitLine(title, bound, head, route.above_centreline(pipe, head))


def _breaches(result: Result, route: Route) -> Iterator[Mark]:
    """Shade where the pressure passes the limit of a criterion that is not met."""
    for pipe in route.pipes:
        places = result.envelopes[pipe].places
        for bound in (bound for bound in bounds_in(result, pipe) if bound.is_breached.any()):
            edge, reached = (route.points(pipe, h, places) for h in (bound.heads, bound.reached))
            flags = bound.is_breached[:: 1 if np.diff(route.span(pipe)) > 0 else -1]
            yield from limit_lines.shaded(edge, reached, flags, bound.is_vapour)
