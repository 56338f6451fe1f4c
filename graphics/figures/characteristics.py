"""The end characteristics in the plane, as the case has them at rest."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from ...solver.base.arrays import Floats
from ...solver.network.model import Element
from ...solver.steady import SteadyState
from ..drawing.figure import Dots, Label, Line, Mark, Pen, Range
from ..drawing.geometry import clipped, remembered, spread
from ..view.plane import Plane

BOLD = 2.6
_SPACING = 0.02
_FAR = 1e6  # how far a curve is extended, in positions along it


def resting_curve(plane: Plane, element: int, steady: SteadyState | None) -> tuple[Floats, Floats]:
    """A device's whole characteristic before anything moves, and the part that the user drew."""
    vertices, drawn = _resting_vertices(plane.network.elements[element])
    whole = plane.curve(element, vertices, plane.beyond(element, steady))
    return whole, whole[drawn]


@lru_cache(maxsize=256)
def _resting_vertices(element: Element) -> tuple[Floats, slice]:
    knots, (low, high) = element.characteristic.knots(_SPACING), element.characteristic.drawn
    knots = np.concatenate(([knots[0] - _FAR], knots, [knots[-1] + _FAR]))
    drawn = slice(knots.searchsorted(low), knots.searchsorted(high, "right"))
    return element.resting_curve(knots), drawn


def drawn_points(plane: Plane, steady: SteadyState | None) -> Floats:
    """What must be in view of the curves: all that was drawn by hand, and each level."""
    parts = [np.zeros((0, 2))]
    for index, element in enumerate(plane.network.elements):
        if np.isfinite(element.characteristic.drawn[1]):
            drawn = resting_curve(plane, index, steady)[1]
            parts.append(drawn if np.isfinite(element.characteristic.drawn[0]) else drawn[2:])
            for time in element.device.movements["curve"].times[1:]:
                joints = np.arange(element.characteristic.drawn[1] + 1)
                vertices = element.characteristic.at(time)(joints)
                parts.append(plane.curve(index, vertices, plane.beyond(index, steady)))
        elif element.device.holds_head:
            parts.append(plane.points(0.0, element.device.schedules["head"].values))
    return np.concatenate(parts)


def characteristics(plane: Plane, steady: SteadyState | None, x: Range, y: Range) -> Iterator[Mark]:
    network = plane.network
    for index, element in enumerate(network.elements):
        colour = plane.colour(element.node)
        if element.device.name in plane.hidden:
            continue
        if element.device.is_protection and not _resting_vertices(element)[0][:, 0].any():
            continue  # at rest it draws nothing: it shows only as it moves
        whole, drawn = resting_curve(plane, index, steady)
        span = _resting_vertices(element)[1]
        extensions = whole[: span.start + 1], whole[span.stop - 1 :]
        yield from (Line(part, Pen(colour, 1, "dashed")) for part in extensions if len(part) > 1)
        yield Line(drawn, Pen(colour, BOLD))
        if (stiff := element.device.rigid) and not element.device.opens_evenly:
            rigid = stiff.characteristic(element.site)
            curve = plane.curve(index, rigid.at(0.0)(rigid.knots(_SPACING)))
            yield Line(curve, Pen(colour, 1.2, "dotted"))
            yield Label(along(curve, x, y), "if rigid", colour=colour, size=12)
        if element.device.may_fold and len(knots := self_crossings(drawn)):
            yield Dots(knots, Pen("danger", 2), 12, "cross")
            yield Label(knots, "crosses itself", colour="danger", size=12, required=True)
        name = f"{element.device.name} ({element.device.node})"
        yield Label(along(drawn, x, y), name, colour=colour, required=True)
    closed_end = plane.scales.case.medium.closed_end
    for node, name in enumerate(network.nodes if closed_end else ()):
        is_end = len(network.ends[node]) == len(network.neighbours[node]) == 1
        if is_end and not network.elements_at(node):
            wall = np.array([[0, y[0] - 1e3 * np.ptp(y)], [0, y[1] + 1e3 * np.ptp(y)]])
            yield Line(wall, Pen(plane.colour(node), BOLD))
            yield Label(along(wall, x, y), f"{closed_end} ({name})", colour=plane.colour(node))
    yield from _outlet_with_loss(plane, x, y)
    if plane.scales.case.medium.is_liquid:
        yield from _vapour_lines(plane, x, y)


def operating_points(
    plane: Plane, states: list[SteadyState], chosen: SteadyState
) -> Iterator[Mark]:
    for state in states:
        yield Dots(
            operating_point(plane, state),
            Pen("ink", 2 if state is chosen else 1.2),
            13,
            filled=False,
        )


def operating_point(plane: Plane, state: SteadyState) -> Floats:
    """Where a steady state lies on the inlet's characteristic."""
    network = state.network
    node = next(node for node in network.from_inlet if network.ends[node])
    pipe = network.ends[node][0][0]
    return np.array([plane.state(pipe, state.flows[pipe], state.heads[node])])


def self_crossings(polyline: Floats) -> Floats:
    """The points at which a polyline meets itself."""
    if (
        len(polyline) < 4
        or (np.diff(polyline[:, 0]) > 0).all()
        or shapely.LineString(polyline).is_simple
    ):
        return polyline[:0]
    distinct = polyline[np.append(True, np.diff(polyline, axis=0).any(axis=1))]
    segments: Any = shapely.linestrings(np.stack((distinct[:-1], distinct[1:]), axis=1))
    first, second = shapely.STRtree(segments).query(segments, "intersects")
    apart = second > first + 1
    meetings = shapely.intersection(segments[first[apart]], segments[second[apart]])
    return np.unique(shapely.get_coordinates(meetings), axis=0)


@remembered
def along(polyline: Floats, x: Range, y: Range, count: int = 12) -> Floats:
    """Anchors for a label, spread over the part of a polyline in view, from its top right."""
    if len(polyline) < 2:
        return polyline
    origin, size = np.array((x[0], y[0])), np.array((x[1] - x[0], y[1] - y[0]))
    parts = clipped((polyline - origin) / size, (0.03, 0.04, 0.97, 0.96))
    return spread(parts, count) * size + origin if parts else polyline[:0]


def _vapour_lines(plane: Plane, x: Range, y: Range) -> Iterator[Mark]:
    """Those in view, of the nodes that have a device."""
    case, names = plane.scales.case, defaultdict(list)
    for node in dict.fromkeys(device.node for device in case.devices if not device.holds_head):
        names[case.elevations[node] + case.vapour_head].append(node)
    for head, nodes in names.items():
        if y[0] < (level := plane.scales.up.shown(head)) < y[1]:
            line = np.array([(x[0], level), (x[1], level)])
            yield Line(line, Pen("danger", 1.2, "dotted"))
            where = f" at {', '.join(nodes)}" if len(set(case.elevations.values())) > 1 else ""
            yield Label(
                along(line, x, y), f"vapour{where}", colour="danger", size=12, required=True
            )


def _outlet_with_loss(plane: Plane, x: Range, y: Range) -> Iterator[Mark]:
    """Schnyder's curve: what a plain line asks of its inlet. It crosses the inlet's own."""
    network = plane.network
    *_, outlet = network.from_inlet
    at_outlet = network.elements_at(outlet)
    if not (at_outlet and network.is_plain and network.has_friction):
        return
    element, (left, right) = network.elements[at_outlet[0]], x
    if element.device.name in plane.hidden:
        return
    edges = plane.draw_sign(outlet) * plane.scales.across.si(np.array((left, right)))
    vertices = _with_vertices_between(element, *sorted(edges.tolist()))
    draws = vertices[:, 0]
    if draws.min() == draws.max():
        return
    curve, colour = plane.curve(at_outlet[0], vertices), plane.colour(outlet)
    curve[:, 1] += network.losses(draws[:, None]).sum(axis=1) / plane.scales.up.size
    yield Line(curve, Pen(colour, 1.4, "dash-dot"))
    name = f"{element.device.name} + friction"
    yield Label(along(curve, x, y), name, colour=colour, size=12, required=True)


@lru_cache(maxsize=4)
def _with_vertices_between(element: Element, low: float, high: float) -> Floats:
    """Its resting curve, with enough vertices in and around a range of flows to be bent."""
    polyline = _resting_vertices(element)[0]
    flows = np.linspace(2 * low - high, 2 * high - low, 150)
    starts, changes = polyline[:-1, 0], np.diff(polyline[:, 0])
    long = np.flatnonzero(np.abs(changes) > flows[1] - flows[0])
    fractions = (flows - starts[long, None]) / changes[long, None]
    whole = np.arange(len(polyline))
    places = np.union1d(whole, (long[:, None] + fractions)[(fractions > 0) & (fractions < 1)])
    return np.column_stack([np.interp(places, whole, values) for values in polyline.T])
