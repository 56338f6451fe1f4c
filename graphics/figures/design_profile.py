"""The envelope of several scenarios on the profile, against the limits of each."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...solver.base import Floats
from ...solver.studies.design_envelope import DesignEnvelope, ScenarioLimit
from ..drawing.figure import Label, Line, Mark, Pen
from ..text import summary
from ..view.route import Route
from .limit_lines import LimitLine, shaded

_HELD_APART = {"max": Pen("series1", 1.1, "long"), "min": Pen("series0", 1.1, "dotted")}
_FEW_SCENARIOS = 2


class _SharedLimit(NamedTuple):
    """A limit that some scenarios share, over a part of the route in which it does not change."""

    limits: list[ScenarioLimit]
    part: slice


class EnvelopeOnRoute:
    """An envelope in the coordinates of a route, which may be that of any scenario of the line.

    A pressure is drawn as a head of that scenario's liquid, so that a limit in bars is one line.
    """

    def __init__(self, envelope: DesignEnvelope, route: Route) -> None:
        self._envelope, self._route, self._weight = envelope, route, route.scales.case.weight
        stations, spans = envelope.stations, envelope.spans(route.scales.case)
        indices, centreline = [np.zeros(0, dtype=int)], [np.zeros((0, 2))]
        for pipe in (pipe for pipe in route.pipes if np.isfinite(spans[pipe]).all()):
            start, end = spans[pipe]
            points = np.arange(stations.searchsorted(start), stations.searchsorted(end, "right"))
            places = (stations[points] - start) / (end - start)
            elevations = route.network.centrelines[pipe].at(places)
            centreline.append(route.points(pipe, elevations, places))
            indices.append(points if np.diff(route.span(pipe)) >= 0 else points[::-1])
        self._indices, self._centreline = np.concatenate(indices), np.vstack(centreline)
        self.highest, self.lowest = (self.points(envelope.extreme(s)[0]) for s in summary.SIDES)

    def points(self, pressures: Floats, part: slice = slice(None)) -> Floats:
        """Pressures (Pa) at the envelope's stations, as points along the route or a part of it."""
        points = self._centreline[part].copy()
        points[:, 1] += pressures[self._indices[part]] / (self._weight * self._route.up.size)
        return points

    @property
    def vapour_head(self) -> float:
        """The highest vapour pressure of any scenario."""
        cases = (result.case for result in self._envelope.results)
        return max(case.vapour_head * case.weight for case in cases) / self._weight

    def limits(self) -> Iterator[LimitLine]:
        for limits, part in self._shared:
            if not (first := limits[0]).bound.is_vapour:
                point = int(self._indices[part.start])
                title = self._route.scales.say(first.title(point))
                head = float(first.allowed[point]) / self._weight
                points = self.points(first.allowed, part)
                yield LimitLine(title, first.bound, head, points, self._within(limits))

    def breaches(self) -> Iterator[Mark]:
        """Shade where a scenario passes a limit of its own, in a criterion that is not met."""
        for limits, part in self._shared:
            flags = np.any([limit.is_breached[self._indices[part]] for limit in limits], axis=0)
            if flags.any():
                edge, reached = (self.points(p, part) for p in (limits[0].allowed, _worst(limits)))
                yield from shaded(edge, reached, flags, limits[0].bound.is_vapour)

    def held_apart(self) -> Iterator[Mark]:
        """Where the envelope passes a limit that holds in only some scenarios, draw their own."""
        for limits, part in self._shared:
            bound, within = limits[0].bound, self._within(limits)
            if not within or bound.is_steady or bound.is_vapour:
                continue
            is_upper, points = bound.side == "max", self.points(_worst(limits), part)
            whole = (self.highest if is_upper else self.lowest)[part, 1]
            beyond = (whole - self.points(limits[0].allowed, part)[:, 1]) * (1 if is_upper else -1)
            if ((beyond > 0) & (whole != points[:, 1])).any():
                text, pen = ("highest" if is_upper else "lowest") + within, _HELD_APART[bound.side]
                yield Line(points, pen)
                yield Label(points[:: 1 + len(points) // 12], text, colour=pen.colour, size=11.5)

    @cached_property
    def _shared(self) -> list[_SharedLimit]:
        found: dict[object, _SharedLimit] = {}
        for limit in self._envelope.limits if len(self._indices) else ():
            allowed = np.round(limit.allowed[self._indices])
            changes = np.flatnonzero(np.diff(np.nan_to_num(allowed, nan=1e30))) + 1
            for start, stop in pairwise((0, *changes.tolist(), len(allowed))):
                if np.isfinite(allowed[start]):
                    key = (
                        limit.title(self._indices[start]),
                        limit.bound.is_steady,
                        allowed[start],
                        start,
                        stop,
                    )
                    found.setdefault(key, _SharedLimit([], slice(start, stop))).limits.append(limit)
        return list(found.values())

    def _within(self, limits: list[ScenarioLimit]) -> str:
        names = [self._envelope.names[limit.scenario] for limit in limits]
        if len(names) >= len(self._envelope.names):
            return ""
        if len(names) > _FEW_SCENARIOS:
            return f" in {len(names)} scenarios"
        return self._route.scales.wording.fill(" in {names:quoted and}", names=names)


def _worst(limits: list[ScenarioLimit]) -> Floats:
    """The envelope of the scenarios that share a limit, on its side."""
    return (np.fmax if limits[0].bound.side == "max" else np.fmin).reduce(
        [e.reached for e in limits]
    )
