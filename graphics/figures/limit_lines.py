"""The limits on the profile: a line for each, which is named where several could be confused."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...solver.base import Floats
from ...solver.criteria.criterion import PressureBound
from ..drawing.figure import Area, Label, Line, Mark, Pen, Range
from ..drawing.geometry import runs_where
from ..view.scales import Scales

LIMIT = Pen("danger", 1.2, "dash-dot")
_ON_STEADY = Pen("danger", 1.0, "long")
_BREACH, _AT_VAPOUR = Pen("danger", opacity=0.25), Pen("danger", 7, opacity=0.45)
_MOST_LABELS = 6
_ANCHORS = 24


class LimitLine(NamedTuple):
    """One limit, over a part of the route in which it does not change."""

    title: str
    bound: PressureBound
    pressure_head: float
    points: Floats
    scenarios: str = ""
    """A phrase that names the scenarios in which it holds, unless it holds in all."""

    @property
    def pen(self) -> Pen:
        return _ON_STEADY if self.bound.is_steady else LIMIT

    def is_within(self, limits: Range) -> bool:
        return self.points[:, 1].min() < limits[1] and self.points[:, 1].max() > limits[0]


def distinct(lines: Iterable[LimitLine]) -> list[LimitLine]:
    """Limits that coincide, as a rating and its surge rating may, are one line with both names."""
    found: dict[object, LimitLine] = {}
    for line in sorted(lines, key=lambda line: line.bound.is_steady):
        key = round(line.pressure_head, 3), line.points[[0, -1]].tobytes(), line.scenarios
        if (other := found.setdefault(key, line)).title != line.title:
            found[key] = other._replace(title=f"{line.title}, {other.title}")
    return list(found.values())


def drawn(lines: Iterable[LimitLine]) -> list[Mark]:
    """A limit of atmospheric pressure has no line, since that is the pipe's own."""
    return [Line(line.points, line.pen) for line in lines if line.pressure_head]


def shaded(
    edge: Floats, reached: Floats, is_breached: np.ndarray, is_vapour: bool
) -> Iterator[Mark]:
    """Shade between a limit and the envelope, at the points at which that passes it."""
    beyond = np.where(is_breached[:, None], reached, edge)
    yield Area(np.vstack((beyond, edge[::-1])), _BREACH)
    if is_vapour:  # too thin to see as an area
        yield from (Line(part, _AT_VAPOUR) for part in runs_where(beyond, is_breached))


def named(lines: Iterable[LimitLine], scales: Scales, limits: Range) -> Iterator[Mark]:
    """Label each line, somewhere along the part of it that lies within the axis."""
    for text, alike in _by_label(lines, scales).items():
        points = np.vstack([_anchors(line.points, 1 + _ANCHORS // len(alike)) for line in alike])
        if len(seen := points[(points[:, 1] > limits[0]) & (points[:, 1] < limits[1])]):
            anchors = seen[np.abs(seen[:, 0] - seen[:, 0].mean()).argsort()[:_ANCHORS]]
            yield Label(anchors, text, colour="muted", size=11.5, required=bool(drawn(alike)))


def off_the_scale(lines: Iterable[LimitLine], scales: Scales) -> list[tuple[str, Pen]]:
    """An entry of the legend for the limits that lie too far away to be drawn."""
    texts = "; ".join(_by_label(lines, scales))
    return [(f"off the scale: {texts}", LIMIT)] * bool(texts)


def _by_label(lines: Iterable[LimitLine], scales: Scales) -> dict[str, list[LimitLine]]:
    """Each value has its own label. If there are too many, each kind has one, with their range."""
    gauge, kinds = scales.gauge, dict[tuple[str, str], dict[str, list[LimitLine]]]()
    for line in sorted(lines, key=lambda line: line.pressure_head):
        values = kinds.setdefault((line.title, line.scenarios), {})
        values.setdefault(gauge.number(line.pressure_head, 3), []).append(line)
    if sum(map(len, kinds.values())) > _MOST_LABELS:
        for kind, values in kinds.items():
            numbers = list(values)
            both = " to ".join(dict.fromkeys((numbers[0], numbers[-1])))
            kinds[kind] = {both: [line for alike in values.values() for line in alike]}
    return {
        f"{title} {value} {gauge.unit}{scenarios}": alike
        for (title, scenarios), values in kinds.items()
        for value, alike in values.items()
    }


def _anchors(points: Floats, count: int) -> Floats:
    x = np.linspace(points[0, 0], points[-1, 0], count + 2)[1:-1]
    return np.column_stack((x, np.interp(x, *points.T)))
