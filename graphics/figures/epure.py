"""The épure: the characteristics, and one chain of lines stepped between them."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...solver import Result
from ...solver.base.arrays import Floats
from ..drawing.figure import Axis, Dots, Figure, Label, Line, Mark, Pen, Range, Segments, padded
from ..view.chain import Chain, Leg
from ..view.plane import Plane, typical_state
from .characteristics import (
    characteristics,
    drawn_points,
    operating_point,
    operating_points,
    resting_curve,
)
from .families import families

if TYPE_CHECKING:
    from ...solver import construction

_FADED_LINES = 200
_SAME_SPOT = 0.004  # of the axes: points this close share a label


class Spot(NamedTuple):
    """A point of the chain, in the units shown."""

    node: int
    step: int
    time: float
    x: float
    y: float


def epure(
    plane: Plane,
    result: Result | None,
    chain: Chain | None,
    limits: tuple[Range, Range] | None = None,
    is_moving: bool = False,
) -> Figure:
    """The plane of a case, with the construction on it if there is one.

    While it `is_moving`, it goes without the times on its curves, which are slow to place.
    """
    x, y = limits or plane_limits(plane, result, chain)
    marks: list[Mark] = [Line(np.array([[0, y[0]], [0, y[1]]]), Pen("muted", 1, opacity=0.4))]
    curves = list(characteristics(plane, result.steady if result else None, x, y))
    if result and chain:
        visited = spots(plane, chain)
        visits = {(spot.node, spot.step): spot.x for spot in visited}
        marks += families(plane, chain, visits, x, y, timed=not is_moving)
        marks += [*curves, *_lines(plane, chain), *_points(plane, chain, visited, x, y)]
    else:
        marks += curves
    if result:
        marks += operating_points(plane, result.operating_points, result.steady)
    return Figure(Axis(plane.scales.across.title, x), Axis(plane.scales.up.title, y), marks)


def ghost(plane: Plane, result: Result, chain: Chain) -> list[Mark]:
    """An earlier result, faint enough to lie behind the present one."""
    pen = Pen("muted", 1.2, "dashed", opacity=0.49)
    curves = [resting_curve(plane, i, result.steady)[1] for i in range(len(plane.network.elements))]
    lines = leg_strokes(plane, chain, (chain.legs[index] for index in chain.in_full))[0]
    return [*(Line(curve, pen._replace(width=2)) for curve in curves), Segments(lines, pen)]


def plane_limits(plane: Plane, result: Result | None, chain: Chain | None) -> tuple[Range, Range]:
    """Limits that hold the curves, the operating points and the whole run of the nodes on show."""
    points = [drawn_points(plane, result.steady if result else None)]
    if result:
        points += [operating_point(plane, state) for state in result.operating_points]
    if chain:
        points.append(swept(plane, chain))
    for trace in plane.scales.case.presentation.traces:  # the history shares the vertical axis
        points.append(plane.points(0.0, np.array(trace.history)[:, 1]))
    for index, element in enumerate(plane.network.elements if result else ()):
        if result and element.device.rigid:  # enough to show how it bends
            positions = result.steady.positions[index] * np.array([0.3, 1.25])
            points.append(plane.curve(index, element.resting_curve(positions)))
    everything = np.concatenate(points)
    if not len(everything) or not np.abs(everything[:, 0]).max() > 1e-9:
        flow, head = typical_state(plane.scales.case)
        has_heads = len(everything) and everything[:, 1].any()
        heads = everything[:, 1] if has_heads else [plane.scales.up.shown(2 * head)]
        x = padded([0, plane.scales.across.shown(2 * flow)], 0.1)
        return x, padded([*heads, plane.scales.up.shown(0.0)], 0.06, 0.2)
    return padded([0, *everything[:, 0]], 0.1, 0.1), padded(everything[:, 1], 0.1, 0.16)


def swept(plane: Plane, chain: Chain) -> Floats:
    """The corners of the boxes within which the nodes on show stay."""
    run, corners = chain.construction, []
    for node in chain.nodes:
        for pipe, side in run.network.ends[node]:
            flows = run.flows[pipe, side]
            corners.append(plane.state(pipe, flows.min(), run.extremes[node, 0]))
            corners.append(plane.state(pipe, flows.max(), run.extremes[node, 2]))
    return np.array(corners)


def spots(plane: Plane, chain: Chain) -> list[Spot]:
    """The points that the lines within the window join, in order of time."""
    found = {}
    for index in chain.in_full or range(min(len(chain.legs), 1)):
        lines = chain.lines(chain.legs[index])
        ends = [(lines[0].pipe, lines[0].origin), (lines[-1].pipe, lines[-1].target)]
        for pipe, state in ends if chain.drawn else ends[:1]:
            found.setdefault((max(state.step, 0), state.node), _spot(plane, chain, pipe, state))
    return [found[key] for key in sorted(found) if key[1] in chain.nodes]


def arrival(plane: Plane, chain: Chain, leg: Leg) -> Spot:
    line = chain.lines(leg)[-1]
    return _spot(plane, chain, line.pipe, line.target)


def _spot(plane: Plane, chain: Chain, pipe: int, state: "construction.State") -> Spot:
    step = max(state.step, 0)
    return Spot(state.node, step, chain.time(step), *plane.state(pipe, state.flow, state.head))


def strokes(plane: Plane, lines: Iterable["construction.Line"]) -> tuple[Floats, Floats]:
    """Each line from end to end, and the upright steps by which friction joins it to its states."""
    rows = [
        (plane.pipe_signs[pipe], start.flow, end.flow, start.head, leaving, arriving, end.head)
        for pipe, start, end, leaving, arriving in lines
    ]
    table = np.array(rows).reshape(-1, 7)
    signs, flows, heads = table[:, :1], table[:, 1:3], table[:, 3:]
    paths = plane.points((signs * flows).repeat(2), heads.ravel()).reshape(-1, 4, 2)
    return paths[:, 1:3], paths.reshape(-1, 2, 2)


def leg_strokes(plane: Plane, chain: Chain, legs: Iterable[Leg]) -> tuple[Floats, Floats]:
    return strokes(plane, (line for leg in legs for line in chain.lines(leg)))


def _lines(plane: Plane, chain: Chain) -> Iterator[Mark]:
    full, legs = chain.in_full, chain.legs
    room = _FADED_LINES // max((len(leg.route) for leg in legs[:2]), default=1)
    faded = legs[max(full.start - room, 0) : full.start]
    if chain.view.step is None:
        faded += legs[full.stop : full.stop + room - len(faded)]
    yield Segments(leg_strokes(plane, chain, faded)[0], Pen("ink", 1, opacity=0.16))
    lines, steps = leg_strokes(plane, chain, legs[full.start : full.stop])
    yield Segments(steps, Pen("muted", 1, "dotted"))
    yield Segments(lines, Pen("ink", 1.2), arrows="middle")
    long = [chain.lines(leg) for leg in legs[full.start : full.stop] if len(leg.route) > 6]
    yield Segments(
        strokes(plane, (each[len(each) // 2] for each in long))[0], Pen("ink", 1.2), arrows="always"
    )
    lit = leg_strokes(plane, chain, chain.lit[-room:])[0]
    yield Segments(lit, Pen("accent", 2.6 if len(lit) < 40 else 1), arrows="middle")


def _points(plane: Plane, chain: Chain, visited: list[Spot], x: Range, y: Range) -> Iterator[Mark]:
    groups: list[list[Spot]] = []
    near_x, near_y = _SAME_SPOT * (x[1] - x[0]), _SAME_SPOT * (y[1] - y[0])
    for spot in visited:
        for group in groups:
            node, _, _, across, up = group[0]
            if node == spot.node and abs(across - spot.x) < near_x and abs(up - spot.y) < near_y:
                group.append(spot)
                break
        else:
            groups.append([spot])
    groups.sort(key=lambda group: all(spot[:2] != chain.anchor for spot in group))
    for node in chain.nodes:
        own = np.array([(spot.x, spot.y) for spot in visited if spot.node == node]).reshape(-1, 2)
        yield Dots(own, Pen(plane.colour(node)), 7)
    for group in groups:
        indices = [chain.index(spot.step).split()[0] for spot in group[:-1]]
        indices.append(chain.index(group[-1].step))
        listed = (", " if " " in indices[-1] else ",").join(indices)
        subscript = (
            listed if len(listed) <= 8 or len(indices) == 1 else f"{indices[0]}…{indices[-1]}"
        )
        name = chain.construction.network.nodes[group[0].node]
        yield Label(
            np.array([(group[0].x, group[0].y)]), name, subscript, plane.colour(group[0].node), 15
        )
