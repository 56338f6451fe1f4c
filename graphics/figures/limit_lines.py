"""The limits on the profile: a line for each, and the names by which a reader tells them apart.

Each kind has its own dashes, and is named in the legend. Lower limits never have a label, since
they crowd under the pipe, where one could be taken for its neighbour's.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ...solver.base import Floats
from ...solver.criteria.criterion import PressureBound
from ..drawing.figure import Area, Label, Line, Mark, Pen, Range
from ..drawing.geometry import runs_where
from ..view.scales import Scales

_LIMIT, _ON_STEADY = Pen("danger", 1.2, "dash-dot"), Pen("danger", 1.0, "long")
_LOWER = Pen("danger", 1.0, "dashed"), Pen("danger", 1.2, "dash-dot-dot"), Pen("danger", 0.8)
_BREACH, _AT_VAPOUR = Pen("danger", opacity=0.25), Pen("danger", 7, opacity=0.45)
_MOST_LABELS, _ANCHORS = 5, 24


class LimitLine(NamedTuple):
    """One limit, over a part of the route in which it does not change."""

    title: str
    bound: PressureBound
    pressure_head: float
    points: Floats
    scenarios: str = ""
    """A phrase that names the scenarios in which it holds, unless it holds in all."""


class ProfileLimits:
    """A limit of atmospheric pressure has no line, since that is the pipe's own."""

    def __init__(
        self, lines: Sequence[LimitLine], scales: Scales, y: Range, of_design: bool
    ) -> None:
        """The profile of one scenario with one kind of limit in view just calls that "limit"."""
        self._gauge, self._y = scales.gauge, y
        self._at_pipe = [line for line in lines if not line.pressure_head]
        near, self._far = list[LimitLine](), list[LimitLine]()
        for line in (line for line in lines if line.pressure_head):
            is_near = line.points[:, 1].min() < y[1] and line.points[:, 1].max() > y[0]
            (near if is_near else self._far).append(line)
        is_mixed = len(_by_title(near)) > 1 or any(line.bound.is_steady for line in near)
        self._is_named = of_design or is_mixed
        lower = _by_title(line for line in near if line.bound.side == "min" and self._is_named)
        pens = dict(zip(lower, cycle(_LOWER), strict=False))
        self._by_pen: dict[Pen, list[LimitLine]] = {}
        for line in near:
            pen = pens.get(line.title, _ON_STEADY if line.bound.is_steady else _LIMIT)
            self._by_pen.setdefault(pen, []).append(line)

    def lines(self) -> Iterator[Mark]:
        return (Line(line.points, pen) for pen, lines in self._by_pen.items() for line in lines)

    def labels(self) -> Iterator[Mark]:
        """Tell apart the upper limits that look alike, if they are few and there is room."""
        for pen in (_LIMIT, _ON_STEADY) if self._is_named else ():
            groups: dict[str, list[LimitLine]] = {}
            for line in self._by_pen.get(pen, ()):
                groups.setdefault(self._text([line]) + line.scenarios, []).append(line)
            is_conditional = any(lines[0].scenarios for lines in groups.values())
            if (len(groups) > 1 or is_conditional) and len(groups) <= _MOST_LABELS:
                yield from (self._label(text, alike) for text, alike in groups.items())

    def _label(self, text: str, alike: Sequence[LimitLine]) -> Label:
        points = np.vstack([_along(line.points, 1 + _ANCHORS // len(alike)) for line in alike])
        order = np.lexsort((np.abs(points[:, 0] - points[:, 0].mean()), points[:, 1] > self._y[1]))
        return Label(points[order[:_ANCHORS]], text, colour="muted", size=11.5)

    def with_pipe(self, title: str) -> str:
        """The legend's name for the pipe, with that of any limit which lies on it."""
        limits = ", ".join(_by_title(self._at_pipe)) if self._is_named else ""
        return f"{title} ({limits})" if limits else title

    def legend(self) -> list[tuple[str, Pen]]:
        if not self._is_named:
            return [("limit", pen) for pen in self._by_pen]
        entries = [(self._listed(lines), pen) for pen, lines in self._by_pen.items()]
        return entries + [(f"off the scale: {self._listed(self._far)}", _LIMIT)] * bool(self._far)

    def _listed(self, lines: Iterable[LimitLine]) -> str:
        return "; ".join(map(self._text, _by_title(lines).values()))

    def _text(self, alike: Sequence[LimitLine]) -> str:
        """Such as "rating 10 to 16 bar"."""
        heads = [line.pressure_head for line in alike]
        low, high = self._gauge.number(min(heads), 3), self._gauge.text(max(heads), 3)
        is_range = low != self._gauge.number(max(heads), 3)
        return f"{alike[0].title} {f'{low} to ' * is_range}{high}"


def shaded(
    edge: Floats, reached: Floats, is_breached: np.ndarray, is_vapour: bool
) -> Iterator[Mark]:
    """Shade between a limit and the envelope, at the points at which that passes it."""
    beyond = np.where(is_breached[:, None], reached, edge)
    yield Area(np.vstack((beyond, edge[::-1])), _BREACH)
    if is_vapour:  # too thin to see as an area
        yield from (Line(part, _AT_VAPOUR) for part in runs_where(beyond, is_breached))


def _by_title(lines: Iterable[LimitLine]) -> dict[str, list[LimitLine]]:
    found: dict[str, list[LimitLine]] = {}
    for line in lines:
        found.setdefault(line.title, []).append(line)
    return found


def _along(points: Floats, count: int) -> Floats:
    x = np.linspace(points[0, 0], points[-1, 0], count + 2)[1:-1]
    return np.column_stack((x, np.interp(x, *points.T)))
