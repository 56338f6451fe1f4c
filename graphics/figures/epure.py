"""The épure: the characteristics, and one chain of lines stepped between them."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...solver import Result
from ...solver.base import Floats
from ..drawing.figure import Axis, Dots, Figure, Inset, Label, Line, Mark, Paths, Pen, Range, padded
from ..view.chain import Chain, ChainLeg
from ..view.plane import Plane, typical_state
from ..view.scales import Scale
from .characteristics import characteristics, drawn_points, operating_point, vapour_lines
from .moving_curves import moving_curves
from .wave_paths import paths

if TYPE_CHECKING:
    from ...solver.construction import StatePoint

CROSSING, ASIDE, PASSED_OVER = (
    Pen("ink", 1.2),
    Pen("muted", 1, "dashed"),
    Pen("ink", 1, opacity=0.16),
)
_MOST_LIT = 200
_MOST_FADED = 300
_KEY_ROOM = 0.22  # of the vertical axis
_SWINGS = 1.25  # after a collapse, a spiral is drawn to this many times its later extreme's time
_TURNS = 5  # and otherwise this many times as far
_SMALL = 0.22  # of the axes: a construction that fits in this gets an inset
_ROOM = 0.025  # of the axes, between two named points of one node
_SAME_SPOT = 0.004  # of the axes: points this close share a label


class ChainPoint(NamedTuple):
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

    During a drag (`is_moving`), it leaves out what is slow and small: times, arrowheads and stubs.
    """
    x, y = limits or plane_limits(plane, result, chain)
    across, up = plane.scales.across, plane.scales.up
    marks: list[Mark] = [Line(np.array([[0, y[0]], [0, y[1]]]), Pen("muted", 1, opacity=0.4))]
    curves = list(characteristics(plane, result.steady if result else None, x, y))
    curves += vapour_lines(plane, result, x, y)
    if result and chain:
        close = None if is_moving else _inset_limits(plane, chain, x, y)
        marks += _construction(plane, chain, curves, x, y, not is_moving, not close, is_moving)
        if close:
            magnified = characteristics(plane, result.steady, *close)
            lines: list[Mark] = [mark for mark in magnified if isinstance(mark, Line)]
            inner = _construction(plane, chain, lines, *close, is_timed=False, is_named=True)
            axes = _inset_axis(across, close[0]), _inset_axis(up, close[1])
            marks.append(Inset(Figure(*axes, inner)))
    else:
        marks += curves
    for state in result.operating_points if result else ():
        pen = Pen("ink", 2 if result and state is result.steady else 1.2)
        marks.append(Dots(operating_point(plane, state), pen, 13, filled=False))
    return Figure(Axis(across.title, x), Axis(up.title, y), marks)


def plane_limits(plane: Plane, result: Result | None, chain: Chain | None) -> tuple[Range, Range]:
    """Limits that hold the curves, the operating points and the whole run of the nodes on show."""
    points = [drawn_points(plane, result.steady if result else None)]
    if result:
        points += [operating_point(plane, state) for state in result.operating_points]
    if chain:
        points.append(swept(plane, chain))
        points += paths(plane, chain, _drawn_legs(chain) if chain.has_separation else [])
    for trace in plane.scales.case.presentation.traces:  # the history shares the vertical axis
        points.append(plane.points(0.0, np.array(trace.history)[:, 1]))
    for index, element in enumerate(plane.network.elements if result else ()):
        if result and element.device.rigid:  # enough to show how it bends
            positions = result.steady.positions[index] * np.array([0.3, 1.25])
            points.append(plane.curve(index, element.resting_curve(positions)))
    everything = np.concatenate(points)
    flow, head = typical_state(plane.scales.case)
    trickle = abs(plane.scales.across.shown(1e-5 * flow))
    if not len(everything) or not np.abs(everything[:, 0]).max() > trickle:
        has_heads = len(everything) and everything[:, 1].any()
        heads = everything[:, 1] if has_heads else [plane.scales.up.shown(2 * head)]
        x = padded([0, plane.scales.across.shown(2 * flow)], 0.1)
        return x, padded([*heads, plane.scales.up.shown(0.0)], 0.06, 0.2)
    above = 0.16 + _KEY_ROOM * bool(chain and chain.view.key)
    return padded([0, *everything[:, 0]], 0.1, 0.1), padded(everything[:, 1], 0.1, above)


def _drawn_legs(chain: Chain) -> list[ChainLeg]:
    return [*chain.legs_in_full, *(leg for legs in chain.asides for leg in legs)]


def swept(plane: Plane, chain: Chain) -> Floats:
    """The least and the greatest flow and head at each node on show, as points of the plane."""
    run, corners = chain.construction, []
    for node in chain.nodes:
        for pipe, side in run.network.ends[node]:
            flows = run.flows[pipe, side]
            corners.append(plane.state(pipe, flows.min(), run.extremes[node, 0]))
            corners.append(plane.state(pipe, flows.max(), run.extremes[node, 2]))
    return np.array(corners)


def chain_points(plane: Plane, chain: Chain) -> list[ChainPoint]:
    """The points that the lines within the window join, in order of time."""
    found = {}
    for leg in chain.legs_in_full or chain.legs[:1]:
        lines = chain.lines(leg)
        ends = [(lines[0].pipe, lines[0].origin), (lines[-1].pipe, lines[-1].target)]
        for pipe, state in ends if chain.drawn else ends[:1]:
            if chain.starts_at_rest and (0, state.node) not in found:
                at_rest = chain.construction.state(pipe, state.node, 0)
                found[0, state.node] = _chain_point(plane, chain, pipe, at_rest)
            point = _chain_point(plane, chain, pipe, state)
            found.setdefault((point.step, point.node), point)
    return [found[key] for key in sorted(found) if key[1] in chain.nodes]


def arrival(plane: Plane, chain: Chain, leg: ChainLeg) -> ChainPoint:
    line = chain.lines(leg)[-1]
    return _chain_point(plane, chain, line.pipe, line.target)


def _chain_point(plane: Plane, chain: Chain, pipe: int, state: "StatePoint") -> ChainPoint:
    step, (x, y) = max(state.step, 0), plane.state(pipe, state.flow, state.head)
    return ChainPoint(state.node, step, chain.time(step), x, y)


def _construction(
    plane: Plane,
    chain: Chain,
    curves: list[Mark],
    x: Range,
    y: Range,
    is_timed: bool,
    is_named: bool,
    is_moving: bool = False,
) -> list[Mark]:
    visited = chain_points(plane, chain)
    named = _with_room_for_names(chain, _coincident(visited, x, y), x, y) if is_named else []
    visits = {(spot.node, spot.step): spot.x for group in named for spot in group}
    asides = [] if is_moving else chain.asides
    met = [[arrival(plane, chain, leg) for leg in legs] for legs in asides]
    visits |= {(spot.node, spot.step): spot.x for spots in met for spot in spots if is_named}
    marks = [*moving_curves(plane, chain, visits, x, y, is_timed, is_moving), *curves]
    marks += [*_spirals(plane, chain), *_lines(plane, chain, is_moving)]
    marks += [Paths(paths(plane, chain, legs), ASIDE) for legs in asides]
    marks += [mark for spots in met if is_named for mark in _points_aside(plane, spots)]
    for node in chain.nodes if is_named else ():
        dots = np.array([(spot.x, spot.y) for spot in visited if spot.node == node]).reshape(-1, 2)
        is_dense = len(dots) > 2 * sum(group[0].node == node for group in named)
        marks.append(Dots(dots, Pen(plane.colour(node)), 4 if is_dense else 7))
    return [*marks, *(_point_label(plane, chain, group) for group in named)]


def _points_aside(plane: Plane, spots: list[ChainPoint]) -> Iterator[Mark]:
    """The points on the way to a turn that the chain passes by. The turn is named by its time."""
    for spot in spots:
        yield Dots(np.array([(spot.x, spot.y)]), Pen(plane.colour(spot.node)), 5)
    node, _, time, across, up = spots[-1]
    name, subscript = plane.network.nodes[node], plane.scales.time.text(time, 3)
    yield Label(np.array([(across, up)]), name, subscript, plane.colour(node), 14)


def _inset_limits(plane: Plane, chain: Chain, x: Range, y: Range) -> tuple[Range, Range] | None:
    """The limits of an inset, if all that happens is too small to see."""
    run, lines = chain.construction, paths(plane, chain, _drawn_legs(chain))
    if not lines or run.surge < 1e-5 * np.ptp(run.heads[:, 0]) + 1e-7:
        return None
    corners = swept(plane, chain) if chain.mass_oscillation_nodes else np.vstack(lines)
    width, height = np.ptp(corners, axis=0) / (x[1] - x[0], y[1] - y[0])
    if max(width, height) > _SMALL or width < 1e-7 or chain.view.step is not None:
        return None
    return padded(corners[:, 0], 0.2, 0.2), padded(corners[:, 1], 0.25, 0.25)


def _inset_axis(scale: Scale, limits: Range) -> Axis:
    digits = 2 + max(math.ceil(math.log10(max(map(abs, limits)) / (limits[1] - limits[0]))), 0)
    low, high = map(scale.si, limits)
    return Axis(f"{scale.number(low, digits)} to {scale.text(high, digits)}", limits)


def _spirals(plane: Plane, chain: Chain) -> Iterator[Mark]:
    """The path of the state at each tank or vessel during its mass oscillation."""
    run = chain.construction
    for node in chain.mass_oscillation_nodes:
        if node not in chain.nodes or not run.network.ends[node]:
            continue
        pipe, side = max(run.network.ends[node], key=lambda end: run.grid.delays[end[0]])
        end = int(_SWINGS * max(run.heads[node].argmax(), run.heads[node].argmin()))
        if not run.parts and run.collapse is None:
            end = min(_TURNS * end + chain.anchor[1] // run.stride, len(run.times))
        shown = slice(0, end, 1 + end // 1500)
        flows, heads = run.flows[pipe, side, shown], run.heads[node, shown]
        spiral = plane.points(plane.pipe_signs[pipe] * flows, heads)
        yield Line(spiral, Pen(plane.colour(node), 1, opacity=0.7))


def _lines(plane: Plane, chain: Chain, is_moving: bool) -> Iterator[Mark]:
    """The chain's lines. Those just before and after them fade, unless a spiral shows.

    So do those between the round trips that are drawn of a long swing.
    """
    full, legs = chain.in_full, chain.legs
    room = 0 if chain.mass_oscillation_nodes else chain.window
    faded = [] if chain.starts_at_rest else legs[max(full.start - room, 0) : full.start]
    if chain.view.step is None and not chain.has_separation and len(full) == chain.window:
        faded += legs[full.stop : full.stop + room - len(faded)]
    if chain.is_sampled and len(full) <= _MOST_FADED and not is_moving:
        faded += sorted({*legs[full.start : full.stop]} - {*chain.legs_in_full})
    yield Paths(paths(plane, chain, faded), PASSED_OVER, arrows=False)
    yield Paths(paths(plane, chain, chain.legs_in_full), CROSSING, arrows=not is_moving)
    lit = paths(plane, chain, chain.highlighted[-_MOST_LIT:])
    yield Paths(lit, Pen("accent", 2.6 if len(lit) < 40 else 1))


def _coincident(visited: list[ChainPoint], x: Range, y: Range) -> list[list[ChainPoint]]:
    """Group the points of one node that coincide."""
    groups: list[list[ChainPoint]] = []
    for spot in visited:
        same = (g for g in groups if g[0].node == spot.node and _gap(g[0], spot, x, y) < _SAME_SPOT)
        if group := next(same, None):
            group.append(spot)
        else:
            groups.append([spot])
    return groups


def _with_room_for_names(
    chain: Chain, groups: list[list[ChainPoint]], x: Range, y: Range
) -> list[list[ChainPoint]]:
    """The groups that have room for their names, starting with the anchor's."""
    named: list[list[ChainPoint]] = []
    room = _ROOM * (1 if chain.counts_crossings else 2)
    room *= 2.5 if chain.mass_oscillation_nodes else 1
    for group in sorted(groups, key=lambda group: all(spot[:2] != chain.anchor for spot in group)):
        others = (other[0] for other in named if other[0].node == group[0].node)
        if all(_gap(other, group[0], x, y) > room for other in others):
            named.append(group)
    return named


def _gap(one: ChainPoint, other: ChainPoint, x: Range, y: Range) -> float:
    return math.hypot((one.x - other.x) / (x[1] - x[0]), (one.y - other.y) / (y[1] - y[0]))


def _point_label(plane: Plane, chain: Chain, group: list[ChainPoint]) -> Label:
    indices = [chain.index(spot.step, with_unit=False) for spot in group[:-1]]
    indices.append(chain.index(group[-1].step))
    has_unit = chain.clock.unit and not chain.counts_crossings and group[-1].step > 0
    listed = (", " if has_unit else ",").join(indices)
    subscript = listed if len(listed) <= 8 or len(indices) == 1 else f"{indices[0]}…{indices[-1]}"
    node, _, _, across, up = group[0]
    name = chain.construction.network.nodes[node]
    return Label(np.array([(across, up)]), name, subscript, plane.colour(node), 15)
