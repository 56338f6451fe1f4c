"""The profile: the pipe, its grade lines and its limits along one route from the inlet."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ...solver import Result
from ...solver.base import Floats
from ...solver.classical.primary_surge import primary_surge
from ...solver.schema.scenario import BASE
from ...solver.studies.whole_design import WholeDesign
from ..drawing.figure import Area, Axis, Figure, Line, Mark, Pen, Range, padded
from ..view.route import Route
from . import profile_labels
from .design_profile import EnvelopeOnRoute
from .limit_lines import LimitLine, ProfileLimits, shaded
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
        entered = " as entered" * bool(self.design.results[BASE].case.uncertainty)
        return f"{f'only {solved} of ' * (solved < count)}{count} design scenarios{entered}"


class _InFront(NamedTuple):
    """The envelope that the profile is of, with all that belongs to it."""

    title: str
    highest: Floats
    lowest: Floats
    vapour_head: float
    limits: list[LimitLine]
    shading: list[Mark]
    labels: list[Mark]
    behind: tuple[Floats, ...] = ()
    """The other envelope: the scenario's behind the design's, or the design's behind that."""
    behind_title: str = ""


def profile(
    result: Result, route: Route, joints: bool = False, shown: DesignOnShow | None = None
) -> Figure:
    """Draw the profile, fitted to the pipe and the envelopes. A distant limit lies outside it.

    `joints` adds the primary surge, and what each joint does to it.
    """
    if shown and shown.leads:
        front = _of_design(result, route, shown)
    else:
        front = _of_result(result, route, shown)
    steady = [result.steady.heads[[pipe.start, pipe.end]] for pipe in route.network.pipes]
    centreline = np.vstack([route.above_centreline(pipe, 0.0) for pipe in route.pipes])
    vapour = np.vstack([route.above_centreline(pipe, front.vapour_head) for pipe in route.pipes])
    primary = list(_primary(result, route, steady)) if joints else []
    heights = np.vstack((centreline, front.highest, front.lowest, *front.behind, *primary))[:, 1]
    y = _holding(heights, front.limits, route) if shown else padded(heights, 0.14, 0.3)
    limits = ProfileLimits(front.limits, route.scales, y, bool(shown))
    marks: list[Mark] = [
        Area(np.vstack((front.highest, front.lowest[::-1])), Pen("series0", opacity=0.07)),
        *front.shading,
        *(Line(points, _BEHIND) for points in front.behind),
        Line(vapour, _VAPOUR),
        *limits.lines(),
        *(Line(points, _PRIMARY) for points in primary),
        Line(centreline, _PIPE),
        Line(front.lowest, _LOWEST),
        Line(front.highest, _HIGHEST),
        Line(route.grade_line(steady), _STEADY),
        *profile_labels.nodes(result, route, joints),
        *profile_labels.bends(route),
        *front.labels,
        *limits.labels(),
    ]
    legend = [(front.title, _HIGHEST), ("steady", _STEADY), ("lowest", _LOWEST)]
    legend += [(front.behind_title, _BEHIND)] * bool(front.behind)
    legend += [(limits.with_pipe("atmospheric" if route.in_pressure else "pipe"), _PIPE)]
    legend += [("vapour", _VAPOUR)] * bool(vapour[:, 1].max() > y[0])
    legend += limits.legend() + [("primary surge", _PRIMARY)] * bool(primary)
    x = padded(centreline[:, 0], MARGIN, MARGIN)
    return Figure(Axis(route.scales.length.title, x), Axis(route.up.title, y), marks, legend)


def _of_result(result: Result, route: Route, shown: DesignOnShow | None) -> _InFront:
    front = _InFront(
        "highest",
        *route.envelopes(result),
        result.case.vapour_head,
        list(_limits(result, route)),
        list(_breaches(result, route)),
        list(profile_labels.of_result(result, route)),
    )
    if not shown:
        return front
    whole = EnvelopeOnRoute(shown.design.envelope, route)
    title = shown.title + ", out of date" * (not shown.is_current)
    return front._replace(behind=(whole.highest, whole.lowest), behind_title=title)


def _of_design(result: Result, route: Route, shown: DesignOnShow) -> _InFront:
    whole = EnvelopeOnRoute(shown.design.envelope, route)
    return _InFront(
        f"highest of {shown.title}",
        whole.highest,
        whole.lowest,
        whole.vapour_head,
        list(whole.limits()),
        [*whole.breaches(), *whole.held_apart()],
        list(profile_labels.of_design(shown.design, route)),
        route.envelopes(result) if shown.scenario else (),
        f'"{shown.scenario}" alone',
    )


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
    say = cache(route.scales.say)
    for assessment in result.criteria:
        for bound, pipe in product(assessment.bounds, route.pipes):
            if (head := bound.heads[pipe]) is not None and not bound.is_vapour:
                title = say(assessment.limit_title(bound, pipe))
                yield LimitLine(title, bound, head, route.above_centreline(pipe, head))


def _breaches(result: Result, route: Route) -> Iterator[Mark]:
    """Shade where the pressure passes the limit of a criterion that is not met."""
    for pipe in route.pipes:
        places = result.envelopes[pipe].places
        for bound in (bound for bound in bounds_in(result, pipe) if bound.is_breached.any()):
            edge, reached = (route.points(pipe, h, places) for h in (bound.heads, bound.reached))
            flags = bound.is_breached[:: 1 if np.diff(route.span(pipe)) > 0 else -1]
            yield from shaded(edge, reached, flags, bound.is_vapour)
