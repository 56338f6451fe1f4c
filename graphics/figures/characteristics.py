"""The end characteristics in the plane, as the case has them at rest."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from ...solver import Result
from ...solver.base import Floats
from ...solver.network.model import Element
from ...solver.steady import SteadyState
from ...solver.steady.system_curve import system_curve
from ..drawing.figure import Dots, Label, Line, Mark, Pen, Range, padded
from ..drawing.geometry import clipped, remembered, spread
from ..view.plane import Plane

BOLD = 2.6
SYSTEM_PEN = Pen(width=1.4, dash="dash-dot")
_SPACING = 0.02
_FAR = 1e6  # how far a curve is extended, in positions along it


def resting_curve(plane: Plane, element: int, steady: SteadyState | None) -> tuple[Floats, Floats]:
    """A device's whole characteristic before anything moves, and the part that the user drew."""
    vertices, drawn = _resting_vertices(plane.network.elements[element])
    whole = plane.curve(element, vertices, plane.inlet_head(element, steady))
    return whole, whole[drawn]


@lru_cache(maxsize=256)
def _resting_vertices(element: Element) -> tuple[Floats, slice]:
    knots, (low, high) = element.characteristic.knots(_SPACING), element.characteristic.drawn
    knots = np.concatenate(([knots[0] - _FAR], knots, [knots[-1] + _FAR]))
    drawn = slice(knots.searchsorted(low), knots.searchsorted(high, "right"))
    return element.resting_curve(knots), drawn


@lru_cache(maxsize=256)
def _length_of_wall(element: Element) -> int:
    """How many vertices of a drawn curve lie on the endless wall that a check valve adds to it."""
    if np.isfinite(element.characteristic.drawn[0]):
        return 0
    return 1 + int(element.characteristic.knots(_SPACING).searchsorted(0))


def drawn_points(plane: Plane, steady: SteadyState | None) -> Floats:
    """The points that must be in view: every curve that the user drew, and each fixed level."""
    parts = [np.zeros((0, 2))]
    for index, element in enumerate(plane.network.elements):
        if plane.is_out_of_view(index):
            continue
        if np.isfinite(element.characteristic.drawn[1]):
            drawn = resting_curve(plane, index, steady)[1]
            parts.append(drawn[_length_of_wall(element) :])
            blending = element.device.movements.get("curve")
            for time in blending.times[1:] if blending else ():
                joints = np.arange(element.characteristic.drawn[1] + 1)
                vertices = element.characteristic.at(time)(joints)
                parts.append(plane.curve(index, vertices, plane.inlet_head(index, steady)))
        elif level := element.device.held_level(element.site):
            parts.append(plane.points(0.0, level.values))
    parts += [_combined_curve(plane, pumps, steady)[-1:] for pumps in parallel_pumps(plane)]
    return np.concatenate(parts)


def characteristics(plane: Plane, steady: SteadyState | None, x: Range, y: Range) -> Iterator[Mark]:
    groups = parallel_pumps(plane)
    for index, element in enumerate(plane.network.elements):
        if plane.is_out_of_view(index) or element.device.name in plane.hidden:
            continue
        if element.device.is_protection and not _resting_vertices(element)[0][:, 0].any():
            continue  # it passes no flow at rest, and shows only as it moves
        pumps = next((group for group in groups if index in group), [])
        yield from _device_curve(plane, index, pumps, steady, x, y)
    network, bare_end = plane.network, plane.scales.say(plane.scales.case.medium.bare_end)
    for node in sorted(plane.nodes) if bare_end else ():
        is_end = len(network.ends[node]) == network.graph.degree(node) == 1
        if is_end and not network.elements_at(node):
            wall = np.array([[0, y[0] - 1e3 * np.ptp(y)], [0, y[1] + 1e3 * np.ptp(y)]])
            name, colour = f"{bare_end} ({network.nodes[node]})", plane.colour(node)
            yield Line(wall, Pen(colour, BOLD))
            yield Label(along(wall, x, y), name, colour=colour)
    yield from _system_curve(plane, steady, x, y)
    for pumps in groups:
        together, element = _combined_curve(plane, pumps, steady), network.elements[pumps[0]]
        name, colour = f"all pumps ({element.device.node})", plane.colour(element.node)
        yield Line(together, Pen(colour, BOLD))
        yield Label(along(together, x, y), name, colour=colour, required=True)


def _device_curve(
    plane: Plane, index: int, pumps: list[int], steady: SteadyState | None, x: Range, y: Range
) -> Iterator[Mark]:
    """One device's curve and name. `pumps` is its group of pumps in parallel, if it has one."""
    element = plane.network.elements[index]
    device, colour, span = element.device, plane.colour(element.node), _resting_vertices(element)[1]
    whole, drawn = resting_curve(plane, index, steady)
    extensions = whole[: span.start + 1], whole[span.stop - 1 :]
    yield from (Line(part, Pen(colour, 1, "dashed")) for part in extensions if len(part) > 1)
    yield Line(drawn, Pen(colour, 1 if pumps else BOLD))
    if (stiff := device.rigid) and stiff != device:
        rigid = stiff.characteristic(element.site)
        curve = plane.curve(index, rigid.at(0.0)(rigid.knots(_SPACING)))
        yield Line(curve, Pen(colour, 1.2, "dotted"))
        yield Label(along(curve, x, y), "if rigid", colour=colour, size=12)
    if device.may_be_multivalued and len(knots := self_crossings(drawn)):
        yield Dots(knots, Pen("danger", 2), 12, "cross")
        yield Label(knots, "crosses itself", colour="danger", size=12, required=True)
    alike = [i for i in pumps if plane.network.elements[i].device.curves == device.curves]
    if not pumps:
        count = device.pumping.machines if device.pumping else 1
        name = f"{count} × " * (count > 1) + f"{device.name} ({device.node})"
        yield Label(along(drawn, x, y), name, colour=colour, required=True)
    elif index == alike[0]:
        several = "each pump" if alike == pumps else f"like {device.name}"
        name, flowing = several if alike[1:] else device.name, drawn[drawn[:, 0] != 0]
        yield Label(along(flowing, x, y)[::-1], name, colour=colour, size=12, required=True)


def parallel_pumps(plane: Plane) -> list[list[int]]:
    """The groups of pumps in parallel, as indices of elements."""
    groups = defaultdict(list)
    for index, element in enumerate(plane.network.elements):
        if element.device.pumping and not plane.is_out_of_view(index):
            groups[element.node, element.other].append(index)
    return [group for group in groups.values() if group[1:]]


def operating_point(plane: Plane, state: SteadyState) -> Floats:
    """Where a steady state lies on the inlet's characteristic."""
    node, pipe = _first_pipe(plane)
    return np.array([plane.state(pipe, state.flows[pipe], state.heads[node])])


def _first_pipe(plane: Plane) -> tuple[int, int]:
    """The node at which the route's first pipe is entered, and that pipe."""
    steps = plane.route_steps or plane.network.graph.tree(plane.network.inlet)
    return next((step.parent, step.pipe) for step in steps if step.pipe is not None)


def self_crossings(polyline: Floats) -> Floats:
    """The points at which a polyline meets itself."""
    is_plain = len(polyline) < 4 or (np.diff(polyline[:, 0]) > 0).all()
    if is_plain or shapely.LineString(polyline).is_simple:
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


def vapour_lines(plane: Plane, result: Result | None, x: Range, y: Range) -> Iterator[Mark]:
    """The vapour heads in view: at the largest cavity, or else at the nodes that have a device."""
    case, names = plane.scales.case, defaultdict(list)
    for spot, *_ in result.cavities[:1] if result and result.case is case else ():
        pipe, place = case.locate(spot.pipe or "", spot.chainage) if not spot.node else (0, 0.0)
        elevation = plane.network.centrelines[pipe].at(np.array([place]))[0]
        level = case.elevations[spot.node] if spot.node else elevation
        names[level].append(spot.node or plane.scales.length.text(spot.chainage))
    in_view = (d for index, d in enumerate(case.devices) if not plane.is_out_of_view(index))
    at_risk = (device.node for device in in_view if not (device.holds_head or device.admits_air))
    for node in dict.fromkeys(at_risk) if case.medium.is_liquid and not names else ():
        names[case.elevations[node]].append(node)
    for elevation, places in names.items():
        if y[0] < (level := plane.scales.up.shown(elevation + case.vapour_head)) < y[1]:
            line = np.array([(x[0], level), (x[1], level)])
            yield Line(line, Pen("danger", 1.2, "dotted"))
            text = "vapour" + f" at {', '.join(places)}" * (len({*case.elevations.values()}) > 1)
            yield Label(along(line, x, y), text, colour="danger", size=12, required=True)


def _system_curve(plane: Plane, steady: SteadyState | None, x: Range, y: Range) -> Iterator[Mark]:
    """Schnyder's system curve: the head that the line needs at its inlet, against flow."""
    network, outlet = plane.network, plane.nodes[-1]
    ends = [e.device for e in network.elements if e.node == outlet and not e.device.is_protection]
    if not steady or network.graph.is_network or any(end.name in plane.hidden for end in ends):
        return
    node, pipe = _first_pipe(plane)
    sign = plane.pipe_signs[pipe] * (1 if network.pipes[pipe].start == node else -1)
    flows = sign * plane.scales.across.si(np.array(padded(list(x), 0.3, 0.3)))
    if (asked := system_curve(steady, node, *sorted(flows.tolist()))) is None:
        return
    curve, colour = plane.points(sign * asked[:, 0], asked[:, 1]), plane.colour(outlet)
    yield Line(curve, SYSTEM_PEN._replace(colour=colour))
    downstream = sum(not e.device.is_protection and e.node != node for e in network.elements)
    name = f"{ends[0].name} + friction" if len(ends) == downstream == 1 else "system"
    yield Label(along(curve, x, y), name, colour=colour, size=12, required=True)


def _combined_curve(plane: Plane, pumps: list[int], steady: SteadyState | None) -> Floats:
    """Add parallel pumps' flows at equal head. Unlike pumps with a hump each give their most."""
    curves = [_resting_vertices(plane.network.elements[index]) for index in pumps]
    first, drawn = curves[0]
    if all(np.array_equal(curve, first) for curve, _ in curves):
        together = first[max(drawn.start, 0) : drawn.stop] * (len(pumps), 1)
    else:
        heads = np.unique(np.concatenate([curve[span][:, 1] for curve, span in curves]))[::-1]
        rising = [(np.maximum.accumulate(curve[::-1, 1]), curve[::-1, 0]) for curve, _ in curves]
        together = np.column_stack((sum(np.interp(heads, *pump) for pump in rising), heads))
    return plane.curve(pumps[0], together, plane.inlet_head(pumps[0], steady))
